//! Sends one request, and again for as long as it is known not to have been taken.
//!
//! Every attempt has the same correlation data, so a server that did get two runs only one.

use std::time::Duration;

use bytes::Bytes;
use tokio::time::timeout_at;
use uuid::Uuid;

use super::{Invoker, Response, Route};
use crate::deadline::Deadline;
use crate::protocol::envelope;
use crate::transport::{Completion, Message, Reach, TransportError};
use crate::{Connection, Error, Metadata, Payload, header};

const FIRST_DELAY: Duration = Duration::from_millis(100);
const LONGEST_DELAY: Duration = Duration::from_secs(1);

pub(super) struct Attempts {
    pub(super) invoker: Invoker,
    /// Its topics are in their namespace.
    pub(super) route: Route,
    pub(super) own_namespace: Option<String>,
    pub(super) payload: Payload,
    pub(super) metadata: Metadata,
    pub(super) correlation: Uuid,
    pub(super) deadline: Deadline,
    pub(super) fail_fast: bool,
    pub(super) is_quiet: bool,
    /// The broker's latest word.
    pub(super) reach: Option<Reach>,
}

impl Attempts {
    /// Ends with the response, an error, or the deadline.
    pub(super) async fn until_settled(&mut self) -> Result<Response<Payload>, Error> {
        match timeout_at(self.deadline.instant(), self.until_answered()).await {
            Ok(Err(Error::Transport(TransportError::Expired))) | Err(_) => {
                self.log_timeout();
                Err(Error::Timeout(self.deadline.allowed()))
            }
            Ok(response) => {
                Response::read(response?, self.connection(), self.invoker.0.content_type)
            }
        }
    }

    fn connection(&self) -> &Connection {
        &self.invoker.0.client.connection
    }

    async fn until_answered(&mut self) -> Result<Message, Error> {
        let (own_filter, own_namespace) = (&self.route.own_filter, &self.own_namespace);
        self.invoker.subscribe(own_filter.as_ref(), own_namespace.as_deref()).await?;
        let connection = self.connection().clone();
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
                error = self.send(&mut delay) => return Err(error),
            };
            match response.user_property(header::RESEND).filter(|_| !self.fail_fast) {
                None => return Ok(response),
                Some("") => {}
                Some(attempt) => replaced.push(attempt.to_owned()),
            }
            delay = longer(delay);
        }
    }

    /// Sends until somebody may have the request. Ends only with an error.
    async fn send(&mut self, delay: &mut Duration) -> Error {
        loop {
            if !delay.is_zero() {
                // Boxed, to keep the future of every other call small.
                Box::pin(tokio::time::sleep(*delay)).await;
            }
            let time_left = self.deadline.left();
            if time_left.is_zero() {
                return TransportError::Expired.into();
            }
            match self.publish(time_left).reach().await {
                Err(error) => return error.into(),
                Ok(Reach::Nobody) if self.fail_fast => return Error::NoResponder,
                Ok(reach) => self.reach = Some(reach),
            }
            if self.reach == Some(Reach::Subscribers) {
                return std::future::pending().await;
            }
            *delay = longer(*delay);
        }
    }

    fn publish(&self, time_left: Duration) -> Completion {
        let connection = self.connection();
        let mut message = self.payload.clone().into_message(self.route.topic.clone());
        message.correlation_data = Some(Bytes::copy_from_slice(self.correlation.as_bytes()));
        message.response_topic = Some(self.route.response_topic.clone());
        message.expiry = Some(envelope::expiry_seconds(time_left));
        let routing = [(header::PARTITION, connection.client_id()), (header::HIGH_PRIORITY, "")];
        envelope::seal(&mut message, connection, &routing, self.metadata.clone());
        connection.transport().publish(message)
    }

    fn log_timeout(&self) {
        let finding = match self.reach {
            None => {
                "the broker did not confirm the request, so whether anyone is subscribed is unknown"
            }
            Some(Reach::Nobody) => "nobody is subscribed",
            Some(Reach::Subscribers) => {
                "somebody is subscribed, or this broker never tells that nobody is"
            }
        };
        let (topic, timeout) = (&self.route.topic, self.deadline.allowed());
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
