//! Runs the handler for a request that has been admitted.

use std::any::Any;
use std::future::poll_fn;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::pin::pin;
use std::sync::Arc;
use std::task::Poll;

use tokio::sync::oneshot;
use tokio::time::{timeout, timeout_at};

use super::outcome::Outcome;
use super::responder::Responder;
use super::reuse::Question;
use super::seats::Ticket;
use super::service::Service;
use crate::connection::Hold;
use crate::protocol::Reply;
use crate::protocol::cloud_event::EventDefaults;
use crate::sync::lock;
use crate::{Context, Error, Payload, header, status};

pub(super) struct Job {
    pub(super) context: Context,
    pub(super) payload: Payload,
    pub(super) turn: Option<Turn>,
    pub(super) ticket: Ticket,
    pub(super) service: Arc<Service>,
}

/// A request's place in the line of an ordered endpoint. The next one starts when it is dropped.
pub(super) struct Turn {
    previous: Option<oneshot::Receiver<()>>,
    _ongoing: oneshot::Sender<()>,
}

impl Turn {
    pub(super) fn after(latest: &mut Option<oneshot::Receiver<()>>) -> Self {
        let (ongoing, end) = oneshot::channel();
        Self { previous: latest.replace(end), _ongoing: ongoing }
    }

    /// Giving up on this would let the next request overtake the previous one.
    async fn wait(turn: &mut Option<Self>) {
        if let Some(previous) = turn.as_mut().and_then(|turn| turn.previous.take()) {
            let _ = previous.await;
        }
    }
}

impl Job {
    pub(super) async fn run(mut self, mut responder: Responder) {
        let seat = match self.ticket {
            Ticket::Seated(seat) => Some(seat),
            Ticket::Waiting(seat, _room) => {
                let seat = timeout_at(responder.deadline.instant(), seat).await;
                responder.hold_as(Hold::Running);
                seat.ok().and_then(Result::ok)
            }
        };
        Turn::wait(&mut self.turn).await;
        let Some(outcome) = self.service.answer(self.context, self.payload, &responder).await
        else {
            return responder.leave();
        };
        let confirmed = responder.respond(outcome);
        drop(self.turn);
        // The seat is kept meanwhile, as it also bounds the responses that wait for the network.
        confirmed.await;
        drop(seat);
    }
}

impl Service {
    /// `None` if the connection began to close before the handler could start.
    async fn answer(
        &self,
        context: Context,
        payload: Payload,
        responder: &Responder,
    ) -> Option<Outcome> {
        let _permit = match &self.policy.permits {
            Some(permits) => timeout_at(responder.deadline.instant(), permits.acquire()).await.ok(),
            None => None,
        };
        if responder.connection.is_closing() {
            return None;
        }
        // Whoever is without a seat or a permit by now has waited until the deadline.
        Some(match self.refusal(&context, responder) {
            Some(refusal) => refusal,
            None => self.reuse_or_handle(context, payload, responder).await,
        })
    }

    fn refusal(&self, context: &Context, responder: &Responder) -> Option<Outcome> {
        let topic = context.topic();
        if responder.deadline.has_passed() {
            tracing::warn!(topic, "dropped a request that expired before its turn");
            return Some(Outcome::failure(status::TIMEOUT, "the request expired before its turn"));
        }
        let (limit, stamp) = (self.policy.max_age?, context.timestamp()?);
        let age = stamp.age();
        (age > limit).then(|| {
            tracing::warn!(topic, ?age, "refused a request that is too old");
            Outcome::too_old(stamp, limit)
        })
    }

    async fn reuse_or_handle(
        &self,
        context: Context,
        payload: Payload,
        responder: &Responder,
    ) -> Outcome {
        let cache = (self.answers.as_ref()).map(|cache| (cache, Question::new(&context, &payload)));
        if let Some((answers, question)) = &cache
            && let Some(outcome) = lock(answers).get(question)
        {
            return outcome;
        }
        let reply = match self.handle(context.clone(), payload).await {
            Ok(reply) => reply,
            Err(failure) => return failure,
        };
        let is_error = reply.is_error;
        let outcome = finish(reply, &context, responder).unwrap_or_else(Outcome::unsendable);
        if let Some((answers, question)) = cache
            && !is_error
            && !outcome.handler_failed
            && outcome.headers.get(header::ERROR_CODE).is_none()
        {
            lock(answers).insert(question, &outcome);
        }
        outcome
    }

    async fn handle(&self, context: Context, payload: Payload) -> Result<Reply, Outcome> {
        let limit = self.policy.execution_timeout;
        // Dropping a stalled handler and displaying its error run the application's code too.
        let mut guarded = pin!(async {
            let Ok(result) = timeout(limit, (self.handler)(context, payload)).await else {
                tracing::warn!(?limit, "stopped a handler at its execution timeout");
                return Err(Outcome::execution_timeout(limit));
            };
            result.map_err(Outcome::from)
        });
        poll_fn(|waker| {
            catch_unwind(AssertUnwindSafe(|| guarded.as_mut().poll(waker))).unwrap_or_else(
                |panic| {
                    tracing::error!(panic = panic_text(&*panic), "a handler panicked");
                    Poll::Ready(Err(Outcome::handler_failure("it ended unexpectedly")))
                },
            )
        })
        .await
    }
}

/// Joins a handler's reply with the headers that it set.
fn finish(reply: Reply, context: &Context, responder: &Responder) -> Result<Outcome, Error> {
    let connection = &responder.connection;
    reply.payload.check_outgoing(connection.limits().payload_size)?;
    if let Some((code, json)) = reply.error_headers {
        context.set_application_error(code, json);
    }
    let headers = context.take_response_headers().finish(&EventDefaults {
        event_type: "ms.aio.rpc.response",
        topic: &responder.topic,
        content_type: reply.payload.content_type(),
        ids: connection.ids(),
    })?;
    Ok(Outcome::success(reply.payload, headers))
}

fn panic_text(panic: &(dyn Any + Send)) -> Option<&str> {
    let formatted = panic.downcast_ref::<String>().map(String::as_str);
    formatted.or_else(|| panic.downcast_ref::<&str>().copied())
}
