//! Where the transport's events enter the connection.

use std::sync::atomic::Ordering;

use super::acks::AckQueue;
use super::delivery::Delivery;
use super::router::{Role, Route};
use super::{Connection, Routing, WeakConnection};
use crate::deadline::Moment;
use crate::sync::lock;
use crate::transport::extended::Extended;
use crate::transport::{ConnectionState, Message, Receipt, Sink};

pub(super) struct Inlet(pub(super) WeakConnection);

impl Sink for Inlet {
    fn deliver(&self, message: Message, receipt: Option<Receipt>) {
        let Some(connection) = self.0.upgrade() else {
            return;
        };
        let shared = &*connection.0;
        let arrival = Moment::now();
        let ack = receipt.map(|receipt| shared.acks.hold(receipt, arrival.instant));
        shared.tenant.arriving(&message);
        let mut delivery = Delivery::new(message, arrival, ack);

        // Declared first, so that no application's `Drop` runs under the lock.
        let mut routes;
        let routing = &mut *lock(&shared.routing);
        routes = routing.router.find(&delivery.message.topic);
        // Each subscription gets a copy of its own, so that one whose reader is absent keeps it.
        while delivery.message.subscription_ids.len() > 1
            && routes.iter().all(|route| route.role == Role::Reader)
        {
            connection.route(routing, delivery.split_off(), &mut routes.clone());
        }
        connection.route(routing, delivery, &mut routes);
    }

    fn state_changed(&self, state: ConnectionState) {
        let Some(connection) = self.0.upgrade() else {
            return;
        };
        tracing::debug!(client_id = connection.client_id(), ?state, "connection state changed");
        let shared = &*connection.0;
        match state {
            ConnectionState::Connected { session_resumed } => connection.connected(session_resumed),
            ConnectionState::Reconnecting { .. } => shared.acks.with(AckQueue::void),
            ConnectionState::Closed { .. } => {
                shared.closing.store(true, Ordering::Relaxed);
                shared.acks.with(|queue| queue.is_closed = true);
                lock(&shared.routing).backlog.close(connection.is_lasting());
            }
        }
        shared.state.send_replace(state.clone());
        shared.state_changed.notify_waiters();
        shared.tenant.state_changed(&state);
        let recipients = lock(&shared.routing).router.recipients();
        for recipient in recipients {
            recipient.state_changed(&state);
        }
    }
}

impl Connection {
    fn route(&self, routing: &mut Routing, mut delivery: Delivery, routes: &mut Vec<Route>) {
        let is_copy = routing.copies.narrow(&delivery, routes);
        if !routes.is_empty() {
            self.dispatch(delivery, routes);
        } else if !is_copy && let Some(kind) = self.0.tenant.unrouted(self, &mut delivery) {
            let covered = routing.subscribers.covers(&delivery.message.topic);
            routing.backlog.offer(delivery, kind, covered);
        }
    }

    fn connected(&self, session_resumed: bool) {
        let profile = self.transport().extended().map(Extended::profile);
        let mut profile = profile.unwrap_or_default();
        let routing = &mut *lock(&self.0.routing);
        if routing.copies.links == 0 && session_resumed {
            routing.backlog.inherit();
            // That is all that another transport tells.
            profile.lasting |= self.transport().extended().is_none();
        }
        self.0.lasting.fetch_or(profile.lasting, Ordering::Relaxed);
        self.0.acks.with(|queue| {
            queue.void();
            queue.profile = profile;
        });
        routing.copies.reconnected(profile.identifies);
        routing.backlog.has_orphans |=
            profile.lasting || routing.copies.links == 1 && session_resumed;
        routing.backlog.window = profile.window;
        routing.backlog.reconnected(session_resumed);
    }

    pub(super) fn dispatch(&self, delivery: Delivery, routes: &[Route]) {
        let Some((last, others)) = routes.split_last() else { return };
        for route in others {
            route.recipient.clone().receive(self, delivery.clone());
        }
        last.recipient.clone().receive(self, delivery);
    }
}
