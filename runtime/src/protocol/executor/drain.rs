//! A planned stop.

use std::sync::Mutex;
use std::sync::atomic::{AtomicBool, Ordering};

use super::outcome::Outcome;
use super::responder::Responder;
use super::seats::Room;
use crate::connection::Hold;
use crate::sync::lock;
use crate::{Connection, Error};

/// The requests that arrive once a connection has begun to stop.
#[derive(Default)]
pub(super) struct Latecomers {
    is_draining: AtomicBool,
    parked: Mutex<Vec<(Responder, Room)>>,
}

impl Latecomers {
    pub(super) fn is_late(&self, connection: &Connection) -> bool {
        self.is_draining.load(Ordering::Relaxed) || connection.is_closing()
    }

    /// Leaves a request to the next process if the broker can keep it, or else to its caller.
    pub(super) fn turn_away(&self, mut responder: Responder, size: usize) {
        let connection = responder.connection.clone();
        let mut parked = lock(&self.parked);
        if connection.is_closing() {
            responder.hold_as(Hold::Queued);
            responder.leave();
        } else if connection.is_lasting()
            && responder.ack.is_some()
            && let Some(room) = connection.workload().seats.room(size, connection.window())
        {
            responder.hold_as(room.hold());
            parked.push((responder, room));
        } else {
            drop(responder.respond(Outcome::stopping()));
        }
    }
}

impl Connection {
    /// Stops in good order: takes no more requests, waits until those it has taken are answered and
    /// acknowledged, and [closes](Self::close). Servers and receivers stay subscribed.
    ///
    /// With [`clean_start(false)`](crate::Connect::clean_start), requests that arrive meanwhile are
    /// left to the next process. Otherwise they get status 503, and this crate's callers send them
    /// again. Calls and receivers work until the end.
    ///
    /// Dropping the future closes the connection at once, so a timeout around it bounds the wait.
    /// A handler would wait for itself: spawn it from there.
    ///
    /// # Errors
    ///
    /// As for [`close`](Self::close).
    pub async fn drain(&self) -> Result<(), Error> {
        let workload = self.workload();
        workload.latecomers.is_draining.store(true, Ordering::Relaxed);
        let closer = Closer(self);
        workload.seats.vacated().await;
        drop(closer);
        self.close().await
    }
}

struct Closer<'a>(&'a Connection);

impl Drop for Closer<'_> {
    fn drop(&mut self) {
        // Held until closing has begun, so that nothing is parked for ever.
        let mut parked = lock(&self.0.workload().latecomers.parked);
        for (responder, _) in parked.drain(..) {
            if responder.is_with_the_broker() {
                responder.leave();
            } else {
                drop(responder.respond(Outcome::stopping()));
            }
        }
        self.0.begin_closing();
    }
}
