//! What the protocol keeps for each connection.

use std::any::Any;
use std::sync::OnceLock;

use super::clock::Clock;
use super::executor::{self, Workload};
use super::ids::Ids;
use super::invoker::PendingCalls;
use crate::Limits;
use crate::connection::{Connection, Delivery, Tenant, Unrouted};
use crate::transport::{ConnectionState, Message};

pub(super) struct Peer {
    ids: Ids,
    clock: Clock,
    calls: PendingCalls,
    workload: Workload,
    annex: OnceLock<Box<dyn Any + Send + Sync>>,
}

impl Peer {
    pub(super) fn new(limits: &Limits) -> Self {
        let ids = Ids::default();
        Self {
            clock: Clock::new(ids.fresh().to_string()),
            ids,
            calls: PendingCalls::default(),
            workload: Workload::new(limits),
            annex: OnceLock::new(),
        }
    }
}

impl Tenant for Peer {
    fn arriving(&self, message: &Message) {
        self.workload.arriving(message);
    }

    fn unrouted(&self, connection: &Connection, delivery: &mut Delivery) -> Option<Unrouted> {
        if delivery.message.is_response() && delivery.message.correlation_data.is_none() {
            tracing::debug!(
                topic = delivery.message.topic,
                "passed over a change that nothing watches"
            );
            None
        } else if delivery.message.is_response() {
            // No call of this process can be waiting for a response to an earlier one.
            tracing::warn!(
                topic = delivery.message.topic,
                "dropped a response that no call awaits"
            );
            None
        } else if delivery.message.response_topic.is_some() {
            executor::unserved(connection, delivery).map(Unrouted::Work)
        } else {
            Some(Unrouted::Data)
        }
    }

    fn closing(&self) {
        self.workload.closing();
    }

    fn state_changed(&self, state: &ConnectionState) {
        self.calls.state_changed(state);
        self.workload.state_changed(state);
    }
}

impl Connection {
    fn peer(&self) -> &Peer {
        self.tenant().downcast_ref().expect("every connection is made with a peer")
    }

    /// The state of the floor above, which `make` gives on first use.
    pub(crate) fn annex<T: Any + Send + Sync>(&self, make: impl FnOnce() -> T) -> &T {
        let annex = self.peer().annex.get_or_init(|| Box::new(make()));
        annex.downcast_ref().expect("only one floor keeps its state here")
    }

    pub(crate) fn ids(&self) -> &Ids {
        &self.peer().ids
    }

    pub(crate) fn clock(&self) -> &Clock {
        &self.peer().clock
    }

    pub(super) fn calls(&self) -> &PendingCalls {
        &self.peer().calls
    }

    pub(super) fn workload(&self) -> &Workload {
        &self.peer().workload
    }
}
