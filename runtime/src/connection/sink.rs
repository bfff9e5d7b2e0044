//! Where the transport's events enter the connection.

use std::sync::{Arc, Mutex, Weak};

use bytes::Bytes;
use tokio::time::Instant;

use super::router::Route;
use super::{Ack, Connection, Delivery, Role, Shared};
use crate::sync::lock;
use crate::transport::{ConnectionState, Message, Receipt, Sink};

pub(super) struct Inlet {
    shared: Weak<Shared>,
    /// The correlation data of the latest telemetry that matched several subscriptions.
    overlapped: Mutex<Option<Bytes>>,
}

impl Inlet {
    pub(super) fn new(shared: &Arc<Shared>) -> Self {
        Self { shared: Arc::downgrade(shared), overlapped: Mutex::default() }
    }

    /// A broker may send one copy for each matching subscription, back to back. The first copy
    /// goes to every receiver, so the others must go to none.
    fn is_extra_copy(&self, message: &Message, routes: &[Route]) -> bool {
        let overlaps = routes.windows(2).any(|pair| pair[0].filter != pair[1].filter)
            && routes.iter().all(|route| route.role == Role::Telemetry);
        match &message.correlation_data {
            Some(id) if overlaps && !message.retain => {
                lock(&self.overlapped).replace(id.clone()).as_ref() == Some(id)
            }
            _ => false,
        }
    }
}

impl Sink for Inlet {
    fn deliver(&self, message: Message, receipt: Option<Receipt>) {
        let Some(connection) = self.shared.upgrade().map(Connection) else {
            return;
        };
        let arrival = Instant::now();
        let ack = receipt.map(|receipt| Ack::new(&connection.0, receipt, arrival));
        let delivery = Delivery { message, arrival, ack };
        let mut backlog = lock(&connection.0.backlog);
        let routes = connection.routes(&delivery);
        if !self.is_extra_copy(&delivery.message, &routes)
            && let Some(unrouted) = connection.dispatch(delivery, routes)
        {
            backlog.offer(unrouted);
        }
    }

    fn state_changed(&self, state: ConnectionState) {
        let Some(connection) = self.shared.upgrade().map(Connection) else {
            return;
        };
        tracing::debug!(client_id = connection.client_id(), ?state, "connection state changed");
        lock(&connection.0.acks).void();
        if state.is_connected() {
            connection.workload().reconnected();
        }
        lock(&self.overlapped).take();
        lock(&connection.0.backlog).state_changed(&connection, &state);
        connection.0.state.send_replace(state.clone());
        let recipients = lock(&connection.0.router).recipients();
        for recipient in recipients {
            recipient.state_changed(&connection, &state);
        }
    }
}

impl Connection {
    pub(super) fn routes(&self, delivery: &Delivery) -> Vec<Route> {
        lock(&self.0.router).find(&delivery.message.topic)
    }

    /// Gives `delivery` back if there are no routes.
    pub(super) fn dispatch(&self, delivery: Delivery, mut routes: Vec<Route>) -> Option<Delivery> {
        let Some(last) = routes.pop() else {
            return Some(delivery);
        };
        for route in routes {
            route.recipient.receive(self, delivery.clone());
        }
        last.recipient.receive(self, delivery);
        None
    }
}
