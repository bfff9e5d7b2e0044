//! Attempts to connect that were given up, but may yet reach the broker.
//!
//! The operating system goes on sending a CONNECT after its socket is closed. Arriving late, it takes
//! the session over from this client's own newer connection.

use std::time::Duration;

use tokio::time::Instant;

use super::Settings;
use super::handshake::{self, Accepted};
use crate::transport::TransportError;

/// How long TCP may keep a segment of a closed socket alive.
const LIFETIME: Duration = Duration::from_mins(2);

/// When each was given up.
#[derive(Default)]
pub(super) struct Strays(Vec<Instant>);

impl Strays {
    /// Makes one attempt, and remembers it if it times out.
    pub(super) async fn attempt(
        &mut self,
        settings: &Settings,
        clean_start: bool,
    ) -> Result<Accepted, TransportError> {
        let Settings { address, connect_timeout, .. } = settings;
        let handshake = handshake::shake_hands(settings, clean_start);
        tokio::time::timeout(*connect_timeout, handshake).await.unwrap_or_else(|_| {
            self.forget_old();
            self.0.push(Instant::now());
            Err(TransportError::Network(format!("{address} did not answer in {connect_timeout:?}")))
        })
    }

    /// Whether one of them can be the cause of a takeover. Each explains only one.
    pub(super) fn explain_takeover(&mut self) -> bool {
        self.forget_old();
        self.0.pop().is_some()
    }

    fn forget_old(&mut self) {
        self.0.retain(|given_up| given_up.elapsed() < LIFETIME);
    }
}
