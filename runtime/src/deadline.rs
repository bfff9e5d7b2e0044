//! Time that goes on while the machine is suspended.
//!
//! The monotonic clock stands still during a suspension, but peers' clocks do not. What the wall
//! clock has gained on it therefore counts as time that has passed.

use std::time::Duration;

use tokio::time::Instant;

/// A smaller gain is a correction, or comes from tokio's paused time.
const SHORTEST_SUSPENSION: Duration = Duration::from_secs(2);
/// A larger gain means that a device without a battery has learnt the date.
const LONGEST_SUSPENSION: Duration = Duration::from_hours(365 * 24);

/// A reading of both clocks.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Moment {
    pub(crate) instant: Instant,
    /// Since 1970.
    wall: Duration,
}

impl Moment {
    pub(crate) fn now() -> Self {
        let instant = Instant::now();
        Self { instant, wall: wall_clock(instant) }
    }

    fn since(self, earlier: Self) -> Duration {
        let awake = self.instant - earlier.instant;
        let gain = self.wall.saturating_sub(earlier.wall).saturating_sub(awake);
        if (SHORTEST_SUSPENSION..LONGEST_SUSPENSION).contains(&gain) { awake + gain } else { awake }
    }
}

/// The end of a span of time that is at most `u32::MAX` seconds long.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Deadline {
    start: Moment,
    allowed: Duration,
}

impl Deadline {
    pub(crate) fn new(start: Moment, allowed: Duration) -> Self {
        Self { start, allowed }
    }

    pub(crate) fn allowed(self) -> Duration {
        self.allowed
    }

    pub(crate) fn left_at(self, now: Moment) -> Duration {
        self.allowed.saturating_sub(now.since(self.start))
    }

    pub(crate) fn left(self) -> Duration {
        self.left_at(Moment::now())
    }

    pub(crate) fn has_passed(self) -> bool {
        self.left().is_zero()
    }

    /// When a timer should fire. After a suspension that is too late, so check again before acting.
    pub(crate) fn instant(self) -> Instant {
        self.start.instant + self.allowed
    }
}

#[cfg(not(test))]
fn wall_clock(_: Instant) -> Duration {
    std::time::SystemTime::UNIX_EPOCH.elapsed().unwrap_or_default()
}

#[cfg(test)]
pub(crate) use self::tests::suspend;
#[cfg(test)]
use self::tests::wall_clock;

#[cfg(test)]
mod tests {
    use std::cell::Cell;
    use std::sync::LazyLock;

    use super::*;

    thread_local!(static SUSPENDED: Cell<Duration> = const { Cell::new(Duration::ZERO) });

    /// Follows tokio's clock, so that a busy machine cannot change the course of a test.
    pub(super) fn wall_clock(instant: Instant) -> Duration {
        static ORIGIN: LazyLock<std::time::Instant> = LazyLock::new(std::time::Instant::now);
        instant.into_std().saturating_duration_since(*ORIGIN) + SUSPENDED.get()
    }

    /// Moves this thread's wall clock alone.
    pub(crate) fn suspend(duration: Duration) {
        SUSPENDED.set(SUSPENDED.get() + duration);
    }

    #[test]
    fn a_gain_of_the_wall_clock_counts_if_it_can_be_a_suspension() {
        let start = Moment { instant: Instant::now(), wall: Duration::from_secs(1000) };
        let left_when_wall_reads = |wall| {
            let instant = start.instant + Duration::from_secs(10);
            let now = Moment { instant, wall: Duration::from_secs(wall) };
            Deadline::new(start, Duration::from_secs(100)).left_at(now).as_secs()
        };
        let readings = [1010, 1011, 1085, 5000, 3, 1_800_000_000];
        assert_eq!(readings.map(left_when_wall_reads), [90, 90, 15, 0, 90, 90]);
    }
}
