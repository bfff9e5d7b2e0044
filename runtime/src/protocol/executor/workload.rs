use std::sync::Mutex;
use std::sync::atomic::{AtomicUsize, Ordering};

use tokio::time::Instant;

use super::duplicates::Duplicates;
use crate::sync::lock;
use crate::{Connection, Limits};

/// What all the servers of a connection draw on.
pub(crate) struct Workload {
    pub(super) duplicates: Mutex<Duplicates>,
    vacancies: AtomicUsize,
}

impl Workload {
    pub(crate) fn new(limits: &Limits) -> Self {
        Self {
            duplicates: Mutex::new(Duplicates::new(limits.duplicate_cache_size)),
            vacancies: AtomicUsize::new(limits.requests_in_flight),
        }
    }

    pub(crate) fn reconnected(&self) {
        lock(&self.duplicates).skip_to(Instant::now());
    }
}

/// One request's place among those in flight.
pub(super) struct Seat(Connection);

impl Seat {
    pub(super) fn take(connection: &Connection) -> Option<Self> {
        let vacancies = &connection.workload().vacancies;
        let taken = vacancies
            .fetch_update(Ordering::Relaxed, Ordering::Relaxed, |free| free.checked_sub(1));
        taken.is_ok().then(|| Self(connection.clone()))
    }
}

impl Drop for Seat {
    fn drop(&mut self) {
        self.0.workload().vacancies.fetch_add(1, Ordering::Relaxed);
    }
}
