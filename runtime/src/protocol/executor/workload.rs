use std::sync::Mutex;

use tokio::time::Instant;

use super::drain::Latecomers;
use super::duplicates::Duplicates;
use super::inheritance::Inheritance;
use super::seats::Seats;
use crate::Limits;
use crate::sync::lock;
use crate::transport::{ConnectionState, Message};

/// What all the servers of a connection draw on.
pub(crate) struct Workload {
    pub(super) duplicates: Mutex<Duplicates>,
    pub(super) seats: Seats,
    pub(super) inheritance: Inheritance,
    pub(super) latecomers: Latecomers,
}

impl Workload {
    pub(crate) fn new(limits: &Limits) -> Self {
        Self {
            duplicates: Mutex::new(Duplicates::new(limits.duplicate_cache_size)),
            seats: Seats::new(limits),
            inheritance: Inheritance::default(),
            latecomers: Latecomers::default(),
        }
    }

    pub(crate) fn arriving(&self, message: &Message) {
        self.inheritance.arriving(message);
    }

    pub(crate) fn state_changed(&self, state: &ConnectionState) {
        match *state {
            ConnectionState::Connected { session_resumed } => {
                lock(&self.duplicates).skip_to(Instant::now());
                self.inheritance.connected(session_resumed);
            }
            ConnectionState::Reconnecting { .. } => {}
            ConnectionState::Closed { .. } => self.seats.close(),
        }
    }
}
