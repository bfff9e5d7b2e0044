//! Sends a request's response, and then lets the request be acknowledged.

use bytes::Bytes;
use tokio::time::{Instant, timeout_at};

use super::duplicates::Key;
use super::outcome::Outcome;
use crate::connection::Ack;
use crate::protocol::envelope::{self};
use crate::sync::lock;
use crate::transport::{Completion, Message, ReasonCode, TransportError};
use crate::{Connection, header};

pub(super) struct Responder {
    pub(super) connection: Connection,
    pub(super) topic: String,
    pub(super) correlation: Option<Bytes>,
    pub(super) deadline: Instant,
    pub(super) ack: Option<Ack>,
    /// The request's entry in the duplicate cache, until its outcome is known.
    pub(super) key: Option<Key>,
}

impl Responder {
    /// Sends `outcome` at once. The future ends when the broker has answered.
    pub(super) fn respond(mut self, outcome: Outcome) -> impl Future<Output = ()> {
        let duplicates = self.record(&outcome);
        let published = self.publish(outcome);
        async move {
            let Some(published) = published else {
                tracing::debug!(topic = self.topic, "dropped a response past its deadline");
                return;
            };
            // An error means that the deadline passed, and then nobody is waiting.
            if let Ok(Err(error)) = timeout_at(self.deadline, self.confirm(published)).await {
                tracing::warn!(topic = self.topic, %error, "a response was not delivered");
            }
            drop(duplicates);
        }
    }

    async fn confirm(&self, published: Completion) -> Result<(), TransportError> {
        match published.await {
            // The caller should hear of this, and not be left to time out.
            Err(
                error @ (TransportError::TooLarge { .. }
                | TransportError::Invalid(_)
                | TransportError::PublishRefused(ReasonCode(0x95 | 0x99))),
            ) => match self.publish(Outcome::unsendable(&error)) {
                Some(published) => published.await,
                None => Err(error),
            },
            verdict => verdict,
        }
    }

    fn record(&mut self, outcome: &Outcome) -> Vec<Ack> {
        let Some(key) = self.key.take() else {
            return Vec::new();
        };
        let deadline = self.deadline.max(Instant::now());
        lock(&self.connection.workload().duplicates).finish(key, outcome, deadline)
    }

    fn publish(&self, outcome: Outcome) -> Option<Completion> {
        let time_left = self.deadline - Instant::now();
        if time_left.is_zero() {
            return None;
        }
        let mut message = match outcome.payload {
            Some(payload) => payload.into_message(self.topic.clone()),
            None => Message::new(self.topic.clone(), Bytes::new()),
        };
        message.correlation_data.clone_from(&self.correlation);
        message.expiry = Some(envelope::expiry_seconds(time_left));
        let handler_failed = if outcome.handler_failed { "true" } else { "false" };
        let headers = [
            (header::STATUS, &*outcome.status.to_string()),
            (header::IS_APPLICATION_ERROR, handler_failed),
            (header::HIGH_PRIORITY, ""),
        ];
        envelope::seal(&mut message, &self.connection, &headers, outcome.headers);
        Some(self.connection.transport().publish(message))
    }
}

impl Drop for Responder {
    /// The runtime shut down under the handler. It may have had its effect, so must not run again.
    fn drop(&mut self) {
        if self.key.is_some() {
            self.record(&Outcome::handler_failure("it was abandoned"));
        }
    }
}
