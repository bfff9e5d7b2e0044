//! Decides, in the order of arrival, what becomes of each request.

use std::sync::{Arc, Mutex};
use std::time::Duration;

use tokio::runtime::Handle;
use tokio::sync::{Semaphore, oneshot};
use tracing::Instrument;

use super::duplicates::Verdict;
use super::endpoint::Handler;
use super::execution::{Job, Turn};
use super::outcome::Outcome;
use super::responder::Responder;
use super::reuse::Answers;
use super::workload::Seat;
use crate::connection::{Delivery, Recipient};
use crate::protocol::envelope::{self, DEFAULT_TIMEOUT, IncomingHeaders};
use crate::protocol::payload::check_size;
use crate::protocol::topic::{Pattern, check_topic};
use crate::sync::lock;
use crate::transport::Message;
use crate::transport::rules::matches_filter;
use crate::{Connection, Context, HeaderError, HybridTimestamp, Payload, header, status};

/// What the endpoints of one server have in common.
pub(super) struct Policy {
    pub(super) runtime: Handle,
    pub(super) content_type: Option<&'static str>,
    pub(super) execution_timeout: Duration,
    pub(super) permits: Option<Semaphore>,
    /// Filters for the response topics that may be used. Without any, all may.
    pub(super) response_topics: Vec<String>,
    /// Dropped with the last route or request, which tells the server that its work is done.
    pub(super) _busy: oneshot::Sender<()>,
}

/// An endpoint that is being served.
pub(super) struct Service {
    pub(super) handler: Handler,
    pub(super) pattern: Arc<Pattern>,
    pub(super) repeatable: bool,
    /// For an ordered endpoint, the end of the latest request's turn.
    pub(super) latest_turn: Option<Mutex<Option<oneshot::Receiver<()>>>>,
    pub(super) answers: Option<Mutex<Answers>>,
    pub(super) policy: Arc<Policy>,
}

impl Recipient for Service {
    fn receive(self: Arc<Self>, connection: &Connection, delivery: Delivery) {
        let Delivery { mut message, arrival, ack } = delivery;
        let topic = match self.policy.take_response_topic(&mut message) {
            Ok(topic) => topic,
            Err(problem) => {
                let topic = message.topic;
                tracing::warn!(topic, "dropped a request for its response topic: {problem}");
                return;
            }
        };
        let expiry = read_expiry(&message, connection);
        let mut responder = Responder {
            connection: connection.clone(),
            topic,
            correlation: message.correlation_data.clone(),
            deadline: arrival + *expiry.as_ref().unwrap_or(&DEFAULT_TIMEOUT),
            ack,
            key: None,
        };
        let span = tracing::debug_span!("request", topic = message.topic);
        let policy = Arc::clone(&self.policy);
        match self.admit(message, expiry.map(drop), &mut responder) {
            Ok(Some(job)) => drop(policy.runtime.spawn(job.run(responder).instrument(span))),
            Ok(None) => tracing::debug!(parent: &span, "a duplicate waits for its original"),
            Err(outcome) => {
                tracing::debug!(parent: &span, outcome.status, "answered without the handler");
                let needs_ack = responder.ack.is_some();
                let confirmed = responder.respond(outcome);
                // Nothing bounds the number of requests that need no acknowledgement.
                if needs_ack {
                    policy.runtime.clone().spawn(async move {
                        confirmed.await;
                        drop(policy);
                    });
                }
            }
        }
    }
}

impl Service {
    /// Returns work for the handler, none for the duplicate of a running request, or the response.
    fn admit(
        self: Arc<Self>,
        mut message: Message,
        expiry: Result<(), HeaderError>,
        responder: &mut Responder,
    ) -> Result<Option<Job>, Outcome> {
        let correlation = read_correlation(&message)?;
        if !self.repeatable {
            let acknowledged_until = responder.connection.acknowledged_until();
            let verdict = lock(&responder.connection.workload().duplicates).begin(
                &responder.topic,
                correlation,
                &mut responder.ack,
                acknowledged_until,
            );
            match verdict {
                Verdict::New(key) => responder.key = Some(key),
                Verdict::Running => return Ok(None),
                Verdict::Answered(outcome) => return Err(Arc::unwrap_or_clone(outcome)),
                Verdict::Full => return Err(overloaded("the duplicate cache is full")),
            }
        }
        // Only now, as a duplicate of a request that has run must not be refused.
        expiry?;
        let timestamp = self.check(&message, &responder.connection)?;
        let seat = Seat::take(&responder.connection)
            .ok_or_else(|| overloaded("too many requests are in flight"))?;

        let headers = IncomingHeaders::take_from(&mut message, timestamp);
        let payload = Payload::take_from(&mut message);
        let pattern = Arc::clone(&self.pattern);
        Ok(Some(Job {
            context: Context::received(message.topic, pattern, headers, responder.deadline.into()),
            payload,
            turn: self.latest_turn.as_ref().map(|latest| Turn::after(&mut lock(latest))),
            seat,
            service: self,
        }))
    }

    fn check(
        &self,
        message: &Message,
        connection: &Connection,
    ) -> Result<Option<HybridTimestamp>, Outcome> {
        envelope::check_version(message)?;
        let timestamp = envelope::observe_timestamp(message, connection.clock())?;
        envelope::check_content_type(message, self.policy.content_type)?;
        check_size(&message.payload, connection.limits().payload_size)
            .map_err(|error| Outcome::failure(status::BAD_REQUEST, error))?;
        Ok(timestamp)
    }
}

impl Policy {
    fn take_response_topic(&self, message: &mut Message) -> Result<String, &'static str> {
        let topic = message.response_topic.take().ok_or("it is missing")?;
        check_topic(&topic)?;
        let allowed = &self.response_topics;
        if allowed.is_empty() || allowed.iter().any(|filter| matches_filter(filter, &topic)) {
            Ok(topic)
        } else {
            Err("the server does not allow it")
        }
    }
}

fn overloaded(reason: &str) -> Outcome {
    tracing::warn!(reason, "refused a request");
    Outcome::failure(status::UNAVAILABLE, reason)
}

fn read_correlation(message: &Message) -> Result<[u8; 16], HeaderError> {
    let name = header::CORRELATION_DATA;
    let bytes = message.correlation_data.as_deref().ok_or(HeaderError::Missing(name))?;
    bytes.try_into().map_err(|_| HeaderError::Invalid {
        name,
        value: String::from_utf8_lossy(bytes).into_owned(),
    })
}

fn read_expiry(message: &Message, connection: &Connection) -> Result<Duration, HeaderError> {
    let name = header::MESSAGE_EXPIRY;
    let seconds = message.expiry.ok_or(HeaderError::Missing(name))?;
    let expiry = Duration::from_secs(seconds.into());
    if expiry > connection.limits().request_expiry {
        let value = seconds.to_string();
        return Err(HeaderError::Invalid { name, value });
    }
    Ok(expiry)
}
