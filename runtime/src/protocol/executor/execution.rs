//! Takes a request that has been admitted through its waits to its response.

use std::sync::Arc;

use tokio::sync::oneshot;
use tokio::time::timeout_at;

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
            Some(_) => timeout_at(responder.deadline.instant(), self.policy.permit()).await.ok(),
            None => None,
        };
        if responder.connection.is_closing() {
            return None;
        }
        // Whoever is without a seat or a permit by now has waited until the deadline.
        if let Some(refusal) = self.refusal(&context, responder) {
            return Some(refusal);
        }
        let reply = async { (self.handler)(context.clone(), payload).await };
        Some(self.policy.run(reply, &context, &responder.connection, &responder.topic).await)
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
