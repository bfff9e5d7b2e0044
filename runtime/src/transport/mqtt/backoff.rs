//! How long to wait before the next attempt to connect.

use std::hash::{BuildHasher, RandomState};
use std::time::Duration;

use super::Settings;

/// A connection that ends sooner than this does not reset the delay, which then grows up to this.
/// Two clients with one id thus slow down, while a shaky link is still retried promptly.
const STABLE: Duration = Duration::from_secs(1);

pub(super) struct Backoff {
    min: Duration,
    max: Duration,
    next: Duration,
}

impl Backoff {
    pub(super) fn new(settings: &Settings) -> Self {
        Self {
            min: settings.min_reconnect_delay,
            max: settings.max_reconnect_delay,
            next: settings.min_reconnect_delay,
        }
    }

    pub(super) fn connection_lasted(&mut self, lifetime: Duration) {
        self.next = if lifetime < STABLE { self.next.min(STABLE).max(self.min) } else { self.min };
    }

    /// Between half and all of a doubling delay, so that a fleet does not return in step.
    pub(super) fn next_delay(&mut self) -> Duration {
        let half = self.next / 2;
        self.next = self.next.saturating_mul(2).min(self.max);
        let [random, ..] = RandomState::new().hash_one(()).to_le_bytes();
        #[cfg(test)]
        let random = crate::simulation::jitter().unwrap_or(random);
        half + half / 255 * u32::from(random)
    }
}

#[cfg(test)]
mod tests {
    use std::collections::BTreeSet;

    use super::*;

    fn assert_next(backoff: &mut Backoff, millis: u128) {
        let delay = backoff.next_delay().as_millis();
        assert!((millis / 2..=millis).contains(&delay), "{delay} for {millis}");
    }

    #[test]
    fn delays_double_up_to_the_maximum_and_reset_after_a_stable_connection() {
        let mut backoff = Backoff::new(&Settings::default());
        for millis in [100, 200, 400, 800, 1600, 3200, 6400, 10_000, 10_000] {
            assert_next(&mut backoff, millis);
        }
        backoff.connection_lasted(Duration::from_millis(5));
        assert_next(&mut backoff, 1000);
        backoff.connection_lasted(Duration::from_secs(5));
        assert_next(&mut backoff, 100);
    }

    #[test]
    fn clients_wait_for_different_times() {
        let first_delay = |_| Backoff::new(&Settings::default()).next_delay();
        assert!((0..100).map(first_delay).collect::<BTreeSet<_>>().len() > 10);
    }
}
