use std::sync::Mutex;
use std::sync::atomic::{AtomicU32, Ordering};

use tokio::time::Instant;

use super::drain::Unstarted;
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
    pub(super) unstarted: Unstarted,
    lost_sessions: AtomicU32,
}

impl Workload {
    pub(crate) fn new(limits: &Limits) -> Self {
        Self {
            duplicates: Mutex::new(Duplicates::new(limits.duplicate_cache_size)),
            seats: Seats::new(limits),
            inheritance: Inheritance::default(),
            unstarted: Unstarted::default(),
            lost_sessions: AtomicU32::new(0),
        }
    }

    /// Changes whenever the broker has lost the session.
    pub(super) fn lost_sessions(&self) -> u32 {
        self.lost_sessions.load(Ordering::Relaxed)
    }

    pub(crate) fn closing(&self) {
        self.unstarted.close();
    }

    pub(crate) fn arriving(&self, message: &Message) {
        self.inheritance.arriving(message);
    }

    pub(crate) fn state_changed(&self, state: &ConnectionState) {
        match *state {
            ConnectionState::Connected { session_resumed } => {
                lock(&self.duplicates).skip_to(Instant::now());
                self.lost_sessions.fetch_add((!session_resumed).into(), Ordering::Relaxed);
                self.inheritance.connected(session_resumed);
            }
            ConnectionState::Reconnecting { .. } => {}
            ConnectionState::Closed { .. } => {
                self.unstarted.close();
                self.seats.close();
            }
        }
    }
}
