//! Sends a request's response, and lets the request be acknowledged.
//!
//! As a rule that happens once the broker has confirmed the response. But in a lasting session, a
//! request that must not run twice is acknowledged just ahead of its response, on the same stream.
//! Whenever the process stops, a caller then cannot have seen an answer to what the broker still has.

use std::time::Duration;

use bytes::Bytes;
use tokio::time::{Instant, timeout_at};

use super::duplicates::Key;
use super::outcome::Outcome;
use super::seats::Seat;
use crate::Connection;
use crate::connection::{Ack, Hold};
use crate::deadline::Deadline;
use crate::sync::lock;
use crate::transport::{Completion, Reach, ReasonCode, TransportError};

const RETRY_DELAY: Duration = Duration::from_millis(500);

pub(super) struct Responder {
    pub(super) connection: Connection,
    pub(super) topic: String,
    pub(super) correlation: Option<Bytes>,
    pub(super) deadline: Deadline,
    pub(super) ack: Option<Ack>,
    /// The request's entry in the duplicate cache, until its outcome is known.
    pub(super) key: Option<Key>,
    /// Whether the outcome is one that the duplicate cache keeps.
    pub(super) is_kept: bool,
    /// The connection's count when the request arrived.
    pub(super) lost_sessions: u32,
    /// Kept until the broker's verdict, as it also bounds the responses that wait for the network.
    pub(super) seat: Option<Seat>,
}

impl Responder {
    pub(super) fn hold_as(&mut self, hold: Hold) {
        if let Some(ack) = &mut self.ack {
            ack.hold_as(hold);
        }
    }

    pub(super) fn is_with_the_broker(&self) -> bool {
        self.ack.as_ref().is_some_and(Ack::is_owed)
    }

    /// Neither runs nor answers the request, as the connection is closing.
    pub(super) fn leave(self) {
        if !(self.connection.is_lasting() && self.is_with_the_broker()) {
            tracing::warn!(
                response_topic = self.topic,
                "dropped a request: the connection is closing"
            );
        }
    }

    /// Sends `outcome` at once. The future ends when the broker has answered, and dropping it
    /// acknowledges the request.
    pub(super) fn respond(mut self, outcome: Outcome) -> impl Future<Output = ()> {
        let mut duplicates = self.record(&outcome);
        let mut ack = self.ack.take();
        if self.is_kept && self.connection.is_lasting() {
            duplicates.drain(..).chain(ack.take()).for_each(Ack::settle_urgently);
        }
        let published = self.publish(outcome.clone());
        async move {
            let Some(published) = published else {
                tracing::warn!(topic = self.topic, "dropped a response past its deadline");
                return;
            };
            // An error means that the deadline passed, and then nobody is waiting.
            if let Ok(Err(error)) =
                timeout_at(self.deadline.instant(), self.confirm(published, outcome)).await
            {
                tracing::warn!(topic = self.topic, %error, "a response was not delivered");
            }
            drop((ack, duplicates));
        }
    }

    async fn confirm(
        &mut self,
        published: Completion,
        outcome: Outcome,
    ) -> Result<(), TransportError> {
        let mut verdict = published.reach().await;
        self.seat = None;
        // A broker that has lost this session has lost the caller's too, which may be back later.
        while verdict == Ok(Reach::Nobody)
            && self.connection.workload().lost_sessions() != self.lost_sessions
        {
            Box::pin(tokio::time::sleep(RETRY_DELAY)).await;
            let Some(published) = self.publish(outcome.clone()) else { break };
            verdict = published.reach().await;
        }
        match verdict {
            // The caller should hear of this, and not be left to time out.
            Err(
                error @ (TransportError::TooLarge { .. }
                | TransportError::Invalid(_)
                | TransportError::PublishRefused(ReasonCode(0x95 | 0x99))),
            ) => match self.publish(Outcome::unsendable(&error)) {
                Some(published) => published.await,
                None => Err(error),
            },
            verdict => verdict.map(drop),
        }
    }

    fn record(&mut self, outcome: &Outcome) -> Vec<Ack> {
        let Some(key) = self.key.take() else {
            return Vec::new();
        };
        let deadline = self.deadline.instant().max(Instant::now());
        lock(&self.connection.workload().duplicates).finish(key, outcome, deadline)
    }

    fn publish(&self, outcome: Outcome) -> Option<Completion> {
        let time_left = self.deadline.left();
        if time_left.is_zero() {
            return None;
        }
        let mut message = outcome.into_message(self.topic.clone(), time_left, &self.connection);
        message.correlation_data.clone_from(&self.correlation);
        Some(self.connection.transport().publish(message))
    }
}

impl Drop for Responder {
    /// Without a response, the request stays unacknowledged for the next process. Its handler may
    /// have been cut short after having its effect, so it must not run again in this one.
    fn drop(&mut self) {
        let outcome = self.key.is_some().then(|| Outcome::handler_failure("it was abandoned"));
        let duplicates = outcome.map(|outcome| self.record(&outcome));
        duplicates.into_iter().flatten().chain(self.ack.take()).for_each(Ack::abandon);
    }
}
