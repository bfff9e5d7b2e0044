//! Runs the handler for a request that has been admitted.

use std::any::Any;
use std::future::poll_fn;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::pin::pin;
use std::sync::Arc;
use std::task::Poll;

use tokio::sync::oneshot;
use tokio::time::{Instant, timeout, timeout_at};

use super::admission::Service;
use super::outcome::Outcome;
use super::responder::Responder;
use super::reuse::Question;
use super::workload::Seat;
use crate::protocol::Reply;
use crate::protocol::cloud_event::EventDefaults;
use crate::sync::lock;
use crate::{Context, Error, Payload, header, status};

pub(super) struct Job {
    pub(super) context: Context,
    pub(super) payload: Payload,
    pub(super) turn: Option<Turn>,
    pub(super) seat: Seat,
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
}

impl Job {
    pub(super) async fn run(mut self, responder: Responder) {
        // Giving up here would let the next request overtake the previous one.
        if let Some(previous) = self.turn.as_mut().and_then(|turn| turn.previous.take()) {
            let _ = previous.await;
        }
        let outcome = (self.service.answer(self.context, self.payload, &responder)).await;
        drop(self.seat);
        let confirmed = responder.respond(outcome);
        drop(self.turn);
        confirmed.await;
    }
}

impl Service {
    async fn answer(&self, context: Context, payload: Payload, responder: &Responder) -> Outcome {
        let expired = || Outcome::failure(status::TIMEOUT, "the request expired before its turn");
        let _permit = match &self.policy.permits {
            Some(permits) => match timeout_at(responder.deadline, permits.acquire()).await {
                Ok(permit) => Some(permit),
                Err(_) => return expired(),
            },
            None => None,
        };
        if Instant::now() >= responder.deadline {
            return expired();
        }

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
