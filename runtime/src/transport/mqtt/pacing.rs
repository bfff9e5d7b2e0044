//! Lets the small packets of a busy link share a write.
//!
//! A write costs far more than a packet in it. While the broker has yet to confirm many earlier
//! messages, a new one would only queue behind those, so it waits for company: until the broker
//! has caught up, or the timer's next tick at the latest. A quiet link never waits.

use std::pin::Pin;
use std::task::Context;
use std::time::Duration;

use tokio::time::{self, Instant, Sleep};

/// With fewer messages unconfirmed, the broker could run out of work.
const BUSY: usize = 8;
/// So much is worth a write of its own.
const ENOUGH_BYTES: usize = 8 * 1024;
/// The timer rounds this up to its next millisecond.
const LONGEST_WAIT: Duration = Duration::from_micros(1);

/// What there is to write, and what has been written before.
pub(super) struct Load {
    unconfirmed: usize,
    waiting: usize,
    /// Counted only until there are enough.
    waiting_bytes: usize,
    has_acks: bool,
}

impl Load {
    pub(super) fn new(
        unconfirmed: usize,
        mut sizes: impl ExactSizeIterator<Item = usize>,
        has_acks: bool,
    ) -> Self {
        let (waiting, mut waiting_bytes) = (sizes.len(), 0);
        while waiting_bytes < ENOUGH_BYTES
            && let Some(size) = sizes.next()
        {
            waiting_bytes += size;
        }
        Self { unconfirmed, waiting, waiting_bytes, has_acks }
    }
}

pub(super) struct Pacing {
    tick: Pin<Box<Sleep>>,
    is_waiting: bool,
}

impl Pacing {
    pub(super) fn new() -> Self {
        Self { tick: Box::pin(time::sleep(Duration::ZERO)), is_waiting: false }
    }

    /// Whether to leave `load` for later. If so, the task is woken in time to write it.
    pub(super) fn holds_back(&mut self, load: &Load, cx: &mut Context<'_>) -> bool {
        let is_worth_it = (load.waiting > 0 || load.has_acks)
            && load.unconfirmed >= BUSY.max(load.waiting)
            && load.waiting_bytes < ENOUGH_BYTES;
        if is_worth_it && !self.is_waiting {
            self.tick.as_mut().reset(Instant::now() + LONGEST_WAIT);
        }
        self.is_waiting = is_worth_it && self.tick.as_mut().poll(cx).is_pending();
        self.is_waiting
    }
}

#[cfg(test)]
mod tests {
    use std::future::poll_fn;
    use std::task::Poll;

    use super::*;

    const BUSY_LINK: Load =
        Load { unconfirmed: 30, waiting: 1, waiting_bytes: 200, has_acks: false };

    /// How long `load` is held back if nothing else happens.
    async fn delay(pacing: &mut Pacing, load: Load) -> Duration {
        let start = Instant::now();
        poll_fn(|cx| if pacing.holds_back(&load, cx) { Poll::Pending } else { Poll::Ready(()) })
            .await;
        start.elapsed()
    }

    #[tokio::test(start_paused = true)]
    async fn only_a_small_write_on_a_busy_link_waits_and_only_for_a_tick() {
        let pacing = &mut Pacing::new();
        for (load, milliseconds) in [
            (BUSY_LINK, 1),
            (Load { waiting: 0, waiting_bytes: 0, has_acks: true, ..BUSY_LINK }, 1),
            (Load { unconfirmed: BUSY - 1, ..BUSY_LINK }, 0),
            (Load { waiting: 31, ..BUSY_LINK }, 0),
            (Load { waiting_bytes: ENOUGH_BYTES, ..BUSY_LINK }, 0),
            (Load { waiting: 0, waiting_bytes: 0, ..BUSY_LINK }, 0),
            (Load::new(30, [200, 200, 200].into_iter(), false), 1),
            (Load::new(30, [200, ENOUGH_BYTES, 200].into_iter(), false), 0),
            (BUSY_LINK, 1),
        ] {
            assert_eq!(delay(pacing, load).await, Duration::from_millis(milliseconds));
        }
    }
}
