//! Bounds the requests in flight, and those that wait to be.

use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::task::{Context, Poll, Waker};

use tokio::sync::{AcquireError, OwnedSemaphorePermit, Semaphore};

use crate::Limits;
use crate::connection::Hold;
use crate::sync::BoxFuture;

/// A request's place among those in flight.
pub(super) type Seat = OwnedSemaphorePermit;

/// Roughly what a waiting request takes besides its packet.
const OVERHEAD: usize = 2048;

pub(super) struct Seats {
    /// Fair, so seats are given in the order of arrival.
    free: Arc<Semaphore>,
    count: u32,
    lobby: Arc<Lobby>,
}

struct Lobby {
    free_bytes: AtomicUsize,
    /// How many wait without having been charged.
    beyond: AtomicUsize,
}

/// A request's claim to a seat.
pub(super) enum Ticket {
    Seated(Seat),
    Waiting(BoxFuture<Result<Seat, AcquireError>>, Room),
}

/// The memory that a waiting request takes.
pub(super) struct Room {
    lobby: Arc<Lobby>,
    /// `None` if there was none to spare, so that only the broker's window bounds it.
    charged: Option<usize>,
}

impl Seats {
    pub(super) fn new(limits: &Limits) -> Self {
        let count = limits.requests_in_flight.min(Semaphore::MAX_PERMITS).min(u32::MAX as usize);
        let lobby = Lobby { free_bytes: limits.backlog_size.into(), beyond: 0.into() };
        Self {
            free: Arc::new(Semaphore::new(count)),
            count: count.try_into().unwrap_or(u32::MAX),
            lobby: Arc::new(lobby),
        }
    }

    pub(super) fn take(&self) -> Option<Ticket> {
        Arc::clone(&self.free).try_acquire_owned().ok().map(Ticket::Seated)
    }

    /// Joins the line at once, and not when a task first polls.
    pub(super) fn queue(&self, room: Room) -> Ticket {
        let mut seat = Box::pin(tokio::task::unconstrained(Arc::clone(&self.free).acquire_owned()));
        match seat.as_mut().poll(&mut Context::from_waker(Waker::noop())) {
            Poll::Ready(Ok(seat)) => Ticket::Seated(seat),
            Poll::Ready(closed) => Ticket::Waiting(Box::pin(std::future::ready(closed)), room),
            Poll::Pending => Ticket::Waiting(seat, room),
        }
    }

    /// Room for a request of `size` bytes, unless the broker has sent more than its `window`.
    pub(super) fn room(&self, size: usize, window: usize) -> Option<Room> {
        let (lobby, size) = (&self.lobby, size + OVERHEAD);
        let update = |count: &AtomicUsize, change: &dyn Fn(usize) -> Option<usize>| {
            count.fetch_update(Ordering::Relaxed, Ordering::Relaxed, change).is_ok()
        };
        let charged = update(&lobby.free_bytes, &|free| free.checked_sub(size)).then_some(size);
        (charged.is_some() || update(&lobby.beyond, &|count| (count < window).then_some(count + 1)))
            .then(|| Room { lobby: Arc::clone(lobby), charged })
    }

    pub(super) fn exist(&self) -> bool {
        self.count > 0
    }

    /// Waits for the requests that have a ticket by now.
    pub(super) async fn vacated(&self) {
        // An error means that the connection has closed, and none of them can answer any more.
        let _ = self.free.acquire_many(self.count).await;
    }

    /// Sends away those who wait.
    pub(super) fn close(&self) {
        self.free.close();
    }
}

impl Room {
    /// Without memory of its own, a request must go on holding the broker back.
    pub(super) fn hold(&self) -> Hold {
        if self.charged.is_some() { Hold::Queued } else { Hold::Firm }
    }
}

impl Drop for Room {
    fn drop(&mut self) {
        match self.charged {
            Some(size) => self.lobby.free_bytes.fetch_add(size, Ordering::Relaxed),
            None => self.lobby.beyond.fetch_sub(1, Ordering::Relaxed),
        };
    }
}
