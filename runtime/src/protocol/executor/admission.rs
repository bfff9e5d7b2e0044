//! Decides, in the order of arrival, what becomes of each request.

use std::sync::Arc;
use std::time::Duration;

use tracing::Instrument;

use super::duplicates::{Key, Original};
use super::execution::{Job, Turn};
use super::outcome::Outcome;
use super::responder::Responder;
use super::seats::Ticket;
use super::service::{Policy, Service};
use crate::connection::{Ack, Delivery, Hold, Recipient};
use crate::deadline::Deadline;
use crate::protocol::envelope::{self, DEFAULT_TIMEOUT, IncomingHeaders};
use crate::protocol::payload::check_size;
use crate::protocol::topic::check_topic;
use crate::sync::lock;
use crate::transport::filter::matches_filter;
use crate::transport::{Message, QoS};
use crate::{Connection, Context, HeaderError, HybridTimestamp, Payload, header, status};

/// What becomes of a request that is not answered at once.
enum Admission {
    Run(Job),
    AwaitOriginal,
    /// The connection is stopping. This has the size of the request.
    TurnAway(usize),
}

impl Recipient for Service {
    fn receive(self: Arc<Self>, connection: &Connection, delivery: Delivery) {
        let Delivery { mut message, arrival, ack, .. } = delivery;
        let topic = match self.policy.take_response_topic(&mut message) {
            // The broker would bring it to every server that ever starts.
            _ if message.retain => {
                return tracing::warn!(message.topic, "dropped a retained request");
            }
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
            deadline: Deadline::new(arrival, *expiry.as_ref().unwrap_or(&DEFAULT_TIMEOUT)),
            ack,
            key: None,
            is_kept: false,
            seat: None,
            lost_sessions: connection.workload().lost_sessions(),
        };
        let span = tracing::debug_span!("request", topic = message.topic);
        let policy = Arc::clone(&self.policy);
        match self.admit(message, expiry.map(drop), connection, &mut responder) {
            Ok(Admission::Run(job)) => {
                drop(policy.runtime.spawn(job.run(responder).instrument(span)));
            }
            Ok(Admission::AwaitOriginal) => {
                tracing::debug!(parent: &span, "a duplicate waits for its original");
            }
            Ok(Admission::TurnAway(size)) => {
                connection.workload().unstarted.turn_away(responder, size);
            }
            Err(outcome) => {
                tracing::debug!(parent: &span, outcome.status, "answered without the handler");
                responder.hold_as(Hold::Running);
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

/// For how long to keep a request that no server takes. `None` if a server that has since stopped
/// took it before: the next process must not get it.
pub(crate) fn unserved(connection: &Connection, delivery: &mut Delivery) -> Option<Duration> {
    let Delivery { message, ack, .. } = delivery;
    if let (Ok(correlation), Some(topic)) = (read_correlation(message), &message.response_topic)
        && find_original(connection, message, topic, correlation, ack).1.is_some()
    {
        ack.take().into_iter().for_each(Ack::settle_urgently);
        return None;
    }
    let inheritance = &connection.workload().inheritance;
    if read_correlation(message).is_ok_and(|correlation| inheritance.doubts(message, correlation)) {
        // If only the Telemetry before it were acknowledged, the next process would run it.
        ack.take().into_iter().for_each(Ack::settle_urgently);
    }
    Some(read_expiry(message, connection).unwrap_or(DEFAULT_TIMEOUT))
}

fn find_original(
    connection: &Connection,
    request: &Message,
    response_topic: &str,
    correlation: [u8; 16],
    ack: &mut Option<Ack>,
) -> (Key, Option<Original>) {
    let acknowledged_until = connection.acknowledged_until();
    let mut duplicates = lock(&connection.workload().duplicates);
    let key = duplicates.key(&request.topic, response_topic, correlation);
    (key, duplicates.find(key, ack, acknowledged_until))
}

impl Service {
    /// The error is the response to send at once.
    fn admit(
        self: Arc<Self>,
        mut message: Message,
        expiry: Result<(), HeaderError>,
        connection: &Connection,
        responder: &mut Responder,
    ) -> Result<Admission, Outcome> {
        let workload = connection.workload();
        let correlation = read_correlation(&message)?;
        let mut key = None;
        if !self.repeatable {
            let Responder { topic, ack, .. } = responder;
            match find_original(connection, &message, topic, correlation, ack) {
                (_, Some(Original::Running)) => return Ok(Admission::AwaitOriginal),
                (_, Some(Original::Answered(outcome))) => {
                    responder.is_kept = true;
                    return Err(Arc::unwrap_or_clone(outcome));
                }
                _ if workload.inheritance.doubts(&message, correlation) => {
                    // Its acknowledgement is as urgent as that of the answer it may have had.
                    responder.is_kept = true;
                    return Err(Outcome::in_doubt(message.user_property(header::TIMESTAMP)));
                }
                (new, None) => key = Some(new),
            }
        }
        if workload.unstarted.is_stopping(connection) {
            return Ok(Admission::TurnAway(message.packet_size()));
        }
        if key.is_some_and(|key| !lock(&workload.duplicates).begin(key)) {
            return Err(overloaded("the duplicate cache is full"));
        }
        (responder.key, responder.is_kept) = (key, key.is_some());
        // Only now, as a duplicate of a request that has run must not be refused.
        expiry?;
        let timestamp = self.check(&message, connection)?;
        let ticket = take_ticket(&message, responder)
            .ok_or_else(|| overloaded("too many requests are in flight"))?;

        let headers = IncomingHeaders::take_from(&mut message, timestamp);
        let payload = Payload::take_from(&mut message);
        let (pattern, deadline) = (Arc::clone(&self.pattern), responder.deadline.instant());
        Ok(Admission::Run(Job {
            context: Context::received(
                message.topic,
                pattern,
                self.name.clone(),
                headers,
                deadline.into(),
            ),
            payload,
            turn: self.latest_turn.as_ref().map(|latest| Turn::after(&mut lock(latest))),
            ticket,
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

/// A request without an acknowledgement cannot hold the broker back, so it cannot wait.
fn take_ticket(request: &Message, responder: &mut Responder) -> Option<Ticket> {
    let seats = &responder.connection.workload().seats;
    let ticket = seats.take().or_else(|| {
        (request.qos != QoS::AtMostOnce && seats.exist()).then_some(())?;
        Some(seats.queue(seats.room(request.packet_size(), responder.connection.window())?))
    })?;
    responder.hold_as(match &ticket {
        Ticket::Seated(_) => Hold::Running,
        Ticket::Waiting(_, room) => room.hold(),
    });
    Some(ticket)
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
    // Mosquitto leaves the expiry out in a message's last second. A caller that stamps its requests
    // speaks the protocol, and so had set one.
    let last_second = || message.user_property(header::TIMESTAMP).map(|_| 1);
    let seconds = message.expiry.or_else(last_second).ok_or(HeaderError::Missing(name))?;
    let expiry = Duration::from_secs(seconds.into());
    if expiry > connection.limits().request_expiry {
        let value = seconds.to_string();
        return Err(HeaderError::Invalid { name, value });
    }
    Ok(expiry)
}
