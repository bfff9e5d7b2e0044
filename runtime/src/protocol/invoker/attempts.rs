//! Sends one request, and again for as long as it is known not to have been taken.
//!
//! Every attempt has the same correlation data, so a server that did get two runs only one.

use std::time::Duration;

use uuid::Uuid;

use crate::deadline::Deadline;
use crate::protocol::envelope;
use crate::transport::{Message, Reach, TransportError};
use crate::{Connection, Error, Metadata, header};

const FIRST_DELAY: Duration = Duration::from_millis(100);
const LONGEST_DELAY: Duration = Duration::from_secs(1);

pub(super) struct Attempts<'a> {
    connection: &'a Connection,
    /// Without the headers that depend on when it is sent.
    request: Message,
    metadata: Metadata,
    correlation: Uuid,
    deadline: Deadline,
    is_quiet: bool,
    /// The broker's latest word.
    reach: Option<Reach>,
}

impl<'a> Attempts<'a> {
    pub(super) fn new(
        connection: &'a Connection,
        request: Message,
        metadata: Metadata,
        correlation: Uuid,
        deadline: Deadline,
        is_quiet: bool,
    ) -> Self {
        Self { connection, request, metadata, correlation, deadline, is_quiet, reach: None }
    }

    pub(super) async fn until_answered(&mut self, fail_fast: bool) -> Result<Message, Error> {
        let connection = self.connection;
        let _awaiting = connection.await_reply();
        let mut delay = Duration::ZERO;
        let mut replaced = Vec::new();
        loop {
            let (_registration, response) =
                connection.calls().register(self.correlation, replaced.clone(), self.is_quiet);
            // The response settles the call even if the broker's confirmation got lost.
            let response = tokio::select! {
                biased;
                response = response => response.map_err(|_| connection.close_cause())?,
                error = self.send(&mut delay, fail_fast) => return Err(error),
            };
            match response.user_property(header::RESEND).filter(|_| !fail_fast) {
                None => return Ok(response),
                Some("") => {}
                Some(attempt) => replaced.push(attempt.to_owned()),
            }
            delay = longer(delay);
        }
    }

    /// Sends until somebody may have the request. Ends only with an error.
    async fn send(&mut self, delay: &mut Duration, fail_fast: bool) -> Error {
        loop {
            if !delay.is_zero() {
                // Boxed, to keep the future of every other call small.
                Box::pin(tokio::time::sleep(*delay)).await;
            }
            let time_left = self.deadline.left();
            if time_left.is_zero() {
                return TransportError::Expired.into();
            }
            let mut message = self.request.clone();
            let routing =
                [(header::PARTITION, self.connection.client_id()), (header::HIGH_PRIORITY, "")];
            envelope::seal(&mut message, self.connection, &routing, self.metadata.clone());
            message.expiry = Some(envelope::expiry_seconds(time_left));
            match self.connection.transport().publish(message).reach().await {
                Err(error) => return error.into(),
                Ok(Reach::Nobody) if fail_fast => return Error::NoResponder,
                Ok(reach) => self.reach = Some(reach),
            }
            if self.reach == Some(Reach::Subscribers) {
                return std::future::pending().await;
            }
            *delay = longer(*delay);
        }
    }

    pub(super) fn log_timeout(&self, timeout: Duration) {
        let finding = match self.reach {
            None => {
                "the broker did not confirm the request, so whether anyone is subscribed is unknown"
            }
            Some(Reach::Nobody) => "nobody is subscribed",
            Some(Reach::Subscribers) => {
                "somebody is subscribed, or this broker never tells that nobody is"
            }
        };
        let topic = &self.request.topic;
        if self.is_quiet {
            tracing::debug!(topic, ?timeout, "a call timed out: {finding}");
        } else {
            tracing::warn!(topic, ?timeout, "a call timed out: {finding}");
        }
    }
}

fn longer(delay: Duration) -> Duration {
    (delay * 2).clamp(FIRST_DELAY, LONGEST_DELAY)
}
