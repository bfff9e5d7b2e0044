//! Attempts to connect that were given up, but may yet reach the broker.
//!
//! The operating system goes on sending a CONNECT after its socket is closed. Arriving late, it takes
//! the session over from this client's own newer connection.

use std::time::Duration;

use tokio::time::Instant;

use super::Settings;
use super::handshake::{self, Accepted};
use crate::transport::TransportError;
use crate::transport::will::LinkId;

/// How long TCP may keep a segment of a closed socket alive.
const LIFETIME: Duration = Duration::from_mins(2);

pub(super) struct Strays {
    /// When each was given up.
    given_up: Vec<Instant>,
    /// Of the latest attempt, since a stray has a Will too.
    link: LinkId,
}

impl Default for Strays {
    fn default() -> Self {
        Self { given_up: Vec::new(), link: LinkId::of_new_run() }
    }
}

impl Strays {
    /// Makes one attempt, and remembers it if it times out.
    pub(super) async fn attempt(
        &mut self,
        settings: &Settings,
        clean_start: bool,
    ) -> Result<Accepted, TransportError> {
        let Settings { address, connect_timeout, .. } = settings;
        self.link.number += 1;
        let handshake = handshake::shake_hands(settings, clean_start, self.link);
        tokio::time::timeout(*connect_timeout, handshake).await.unwrap_or_else(|_| {
            self.forget_old();
            self.given_up.push(Instant::now());
            Err(TransportError::Network(format!("{address} did not answer in {connect_timeout:?}")))
        })
    }

    /// Whether one of them can be the cause of a takeover. Each explains only one.
    pub(super) fn explain_takeover(&mut self) -> bool {
        self.forget_old();
        self.given_up.pop().is_some()
    }

    fn forget_old(&mut self) {
        self.given_up.retain(|given_up| given_up.elapsed() < LIFETIME);
    }
}
