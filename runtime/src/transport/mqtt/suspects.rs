//! Finds the packet, if there is one, that makes the broker hang up.
//!
//! Brokers have limits that they do not announce, and may enforce them by disconnecting. Sending
//! such a packet again on every new connection would keep the client offline for good. So an
//! operation that was unconfirmed each time a connection ended is sent alone, and given up if that
//! ends the connection too.

use std::collections::VecDeque;
use std::hash::{DefaultHasher, Hash, Hasher};

use super::operation::{Operation, Request};
use crate::deadline::Moment;
use crate::transport::expiry::Expiry;
use crate::transport::{ReasonCode, TransportError};

const LOSSES_TO_SUSPECT: u8 = 2;
/// For when the broker gives no reason, and the network may be at fault instead.
const LOSSES_TO_CONVICT: u8 = 6;
const REMEMBERED: usize = 64;
const REMEMBERED_FOR_SECONDS: u32 = 60;

pub(super) fn is_suspect(operation: &Operation) -> bool {
    operation.losses >= LOSSES_TO_SUSPECT
}

/// Messages given up lately. A redelivered request brings the same response again.
#[derive(Default)]
pub(super) struct Culprits(VecDeque<(u64, Expiry, TransportError)>);

impl Culprits {
    /// Judges an operation that was unconfirmed when `cause` ended the connection, and gives the
    /// error to fail it with if it is to blame.
    pub(super) fn judge(
        &mut self,
        operation: &mut Operation,
        cause: &TransportError,
    ) -> Option<TransportError> {
        let was_alone = is_suspect(operation);
        operation.losses = operation.losses.saturating_add(1);
        let error = match *cause {
            TransportError::Disconnected(code) if blames_a_packet(code) => {
                operation.losses = operation.losses.max(LOSSES_TO_SUSPECT);
                was_alone.then(|| operation.refusal(code))?
            }
            // Giving up a restoration would leave an endpoint deaf, and it was accepted before.
            _ if operation.losses >= LOSSES_TO_CONVICT && !operation.is_restoration() => {
                cause.clone()
            }
            _ => return None,
        };
        tracing::warn!(%error, "giving up a packet that keeps ending the connection");
        if let Some(fingerprint) = fingerprint(operation) {
            let expiry = Expiry::after(Some(REMEMBERED_FOR_SECONDS));
            self.0.push_front((fingerprint, expiry, error.clone()));
            self.0.truncate(REMEMBERED);
        }
        Some(error)
    }

    /// Fails a message that is the same as one given up.
    pub(super) fn check(
        &mut self,
        operation: &Operation,
        now: Moment,
    ) -> Result<(), TransportError> {
        self.0.retain(|(_, expiry, _)| !expiry.has_passed(now));
        if self.0.is_empty() {
            return Ok(());
        }
        let fingerprint = fingerprint(operation);
        match self.0.iter().find(|(known, ..)| Some(*known) == fingerprint) {
            Some((.., error)) => Err(error.clone()),
            None => Ok(()),
        }
    }
}

/// Whether a DISCONNECT's reason can be about one packet, rather than the broker or the session.
fn blames_a_packet(code: ReasonCode) -> bool {
    matches!(code.0, 0x80..=0x83 | 0x87 | 0x8F | 0x90 | 0x95 | 0x99..=0x9B | 0x9E | 0xA2)
}

fn fingerprint(operation: &Operation) -> Option<u64> {
    let Request::Publish(message) = &operation.request else {
        return None;
    };
    let mut hasher = DefaultHasher::new();
    (&message.topic, &message.correlation_data, &message.payload).hash(&mut hasher);
    Some(hasher.finish())
}
