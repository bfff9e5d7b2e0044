//! Takes a request that has been admitted through its waits to its response.

use std::sync::Arc;

use tokio::sync::oneshot;
use tokio::time::timeout_at;

use super::drain::Unstarted;
use super::outcome::Outcome;
use super::responder::Responder;
use super::seats::Ticket;
use super::service::Service;
use crate::connection::Hold;
use crate::{Context, Payload, status};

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
    /// `None` if the connection began to close before the handler could start.
    pub(super) async fn run(mut self, responder: Responder) -> Option<()> {
        let deadline = responder.deadline.instant();
        let (responder, seat) = match self.ticket {
            Ticket::Seated(seat) => (responder, Some(seat)),
            Ticket::Waiting(seat, _room) => {
                // Boxed, to keep the task of every other request small.
                let waited = Box::pin(Unstarted::wait(responder, timeout_at(deadline, seat)));
                let (mut responder, seat) = waited.await?;
                responder.hold_as(Hold::Running);
                (responder, seat.ok().and_then(Result::ok))
            }
        };
        let policy = &self.service.policy;
        let turn_and_permit = async {
            Turn::wait(&mut self.turn).await;
            policy.permits.as_ref()?;
            timeout_at(deadline, policy.permit()).await.ok()
        };
        let (mut responder, permit) = Unstarted::wait(responder, turn_and_permit).await?;
        if responder.connection.is_closing() {
            responder.leave();
            return None;
        }
        let outcome = self.service.answer(self.context, self.payload, &responder).await;
        responder.seat = seat;
        let confirmed = responder.respond(outcome);
        drop((permit, self.turn));
        confirmed.await;
        Some(())
    }
}

impl Service {
    async fn answer(&self, context: Context, payload: Payload, responder: &Responder) -> Outcome {
        // Whoever is without a seat or a permit by now has waited until the deadline.
        if let Some(refusal) = self.refusal(&context, responder) {
            return refusal;
        }
        let reply = async { (self.handler)(context.clone(), payload).await };
        self.policy.run(reply, &context, &responder.connection, &responder.topic).await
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
}
