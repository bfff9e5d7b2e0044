//! Stopping, and what becomes of the requests that have not started by then.

use std::collections::BTreeMap;
use std::future::poll_fn;
use std::pin::{Pin, pin};
use std::sync::Mutex;
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering};
use std::task::Poll;

use super::outcome::Outcome;
use super::responder::Responder;
use super::seats::Room;
use crate::connection::{Hold, PATIENCE_WHEN_STOPPING};
use crate::sync::lock;
use crate::{Connection, Error};

/// One for the last answers to be confirmed, and one for their acknowledgements to open the window.
const QUIET_TRIPS: u8 = 2;

/// The requests that wait: for their turn, or for the end of a drain.
///
/// One that has given way exists nowhere else, so on closing its caller is asked to send it again.
#[derive(Default)]
pub(super) struct Unstarted {
    is_draining: AtomicBool,
    turned_away: AtomicUsize,
    parked: Mutex<Parked>,
}

#[derive(Default)]
struct Parked {
    requests: BTreeMap<u64, (Responder, Option<Room>)>,
    numbers_issued: u64,
    is_closed: bool,
}

/// Takes a request out again, even if its task is cancelled.
struct Claim(Connection, u64);

impl Claim {
    fn redeem(&self) -> Option<Responder> {
        let parked = lock(&self.0.workload().unstarted.parked).requests.remove(&self.1);
        parked.map(|(responder, _)| responder)
    }
}

impl Drop for Claim {
    fn drop(&mut self) {
        self.redeem();
    }
}

impl Unstarted {
    pub(super) fn is_stopping(&self, connection: &Connection) -> bool {
        self.is_draining.load(Ordering::Relaxed) || connection.is_closing()
    }

    /// Leaves a late request to the next process if the broker can keep it, or else to its caller.
    pub(super) fn turn_away(&self, mut responder: Responder, size: usize) {
        self.turned_away.fetch_add(1, Ordering::Relaxed);
        let connection = responder.connection.clone();
        if connection.is_closing() {
            responder.hold_as(Hold::Queued);
            responder.leave();
        } else if connection.is_lasting()
            && responder.ack.is_some()
            && let Some(room) = connection.workload().seats.room(size, connection.window())
        {
            responder.hold_as(room.hold());
            self.park(responder, Some(room));
        } else {
            drop(responder.respond(Outcome::stopping()));
        }
    }

    /// Awaits `event`, and gives the request back unless the connection has closed meanwhile.
    pub(super) async fn wait<T>(
        responder: Responder,
        event: impl Future<Output = T>,
    ) -> Option<(Responder, T)> {
        let mut event = pin!(event);
        if let Poll::Ready(output) =
            poll_fn(|cx| Poll::Ready(Pin::as_mut(&mut event).poll(cx))).await
        {
            return Some((responder, output));
        }
        let connection = responder.connection.clone();
        let number = connection.workload().unstarted.park(responder, None)?;
        let claim = Claim(connection, number);
        let output = event.await;
        Some((claim.redeem()?, output))
    }

    fn park(&self, responder: Responder, room: Option<Room>) -> Option<u64> {
        let mut parked = lock(&self.parked);
        if parked.is_closed {
            responder.leave();
            return None;
        }
        parked.numbers_issued += 1;
        let number = parked.numbers_issued;
        parked.requests.insert(number, (responder, room));
        Some(number)
    }

    /// Call it while responses can still be queued.
    pub(super) fn close(&self) {
        let mut parked = lock(&self.parked);
        parked.is_closed = true;
        let requests = std::mem::take(&mut parked.requests);
        drop(parked);
        for (responder, _) in requests.into_values() {
            if responder.connection.is_lasting() && responder.is_with_the_broker() {
                responder.leave();
            } else {
                drop(responder.respond(Outcome::stopping()));
            }
        }
    }
}

impl Connection {
    /// Stops in good order: takes no more requests, waits until those it has taken are answered and
    /// acknowledged, and [closes](Self::close). Servers and receivers stay subscribed.
    ///
    /// With [`clean_start(false)`](crate::Connect::clean_start), requests that arrive meanwhile are
    /// left to the next process. Otherwise they get status 503, and this crate's callers send them
    /// again, unless they fail fast. Calls and receivers work until the end.
    ///
    /// Dropping the future closes the connection at once, so a timeout around it bounds the wait.
    /// A handler would wait for itself: spawn it from there.
    ///
    /// # Errors
    ///
    /// As for [`close`](Self::close).
    pub async fn drain(&self) -> Result<(), Error> {
        let workload = self.workload();
        workload.unstarted.is_draining.store(true, Ordering::Relaxed);
        let _closer = Closer(self);
        let (has_left, ()) = tokio::join!(self.leave_groups(), workload.seats.vacated());
        if has_left {
            let _ = tokio::time::timeout(PATIENCE_WHEN_STOPPING, self.outlast_its_share()).await;
        }
        self.close().await
    }

    /// A broker may confirm that a member has left before it delivers what it had queued for it, and
    /// closing would lose that. Leaving again changes nothing, and takes one round trip.
    async fn outlast_its_share(&self) {
        let turned_away = || self.workload().unstarted.turned_away.load(Ordering::Relaxed);
        let mut quiet_trips = 0;
        while quiet_trips < QUIET_TRIPS {
            let before = turned_away();
            self.leave_groups().await;
            quiet_trips = if turned_away() == before { quiet_trips + 1 } else { 0 };
        }
    }
}

struct Closer<'a>(&'a Connection);

impl Drop for Closer<'_> {
    fn drop(&mut self) {
        self.0.begin_closing();
    }
}
