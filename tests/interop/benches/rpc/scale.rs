//! How much work each section does.

use std::time::Duration;

/// How many calls are in flight, wherever they are not sequential.
pub(crate) const IN_FLIGHT: u32 = 64;

pub(crate) struct Scale {
    pub(crate) rounds: u32,
    /// The calls in a sample of a rate.
    pub(crate) calls: u32,
    /// Rates that lie close together are compared in many short rounds, as the machine's own speed
    /// varies by more than they differ. Together these make a tenth of the endurance run.
    pub(crate) short_rounds: u32,
    pub(crate) short_calls: u32,
    /// The calls in a sample that the SDK takes part in. It is at its best in its first ones.
    pub(crate) fresh_calls: u32,
    pub(crate) large_calls: u32,
    pub(crate) memory_calls: u32,
    /// In the larger of two fleets.
    pub(crate) devices: u32,
    pub(crate) sustained_time: Duration,
    /// Longer than a response is kept by default: its timeout of 10 s, and a minute.
    pub(crate) cache_time: Duration,
}

impl Scale {
    pub(crate) const FULL: Self = Self {
        rounds: 9,
        calls: 10_000,
        short_rounds: 40,
        short_calls: 2500,
        fresh_calls: 1000,
        large_calls: 500,
        memory_calls: 200_000,
        devices: 10_000,
        sustained_time: Duration::from_secs(8),
        cache_time: Duration::from_secs(72),
    };

    pub(crate) const SMOKE: Self = Self {
        rounds: 1,
        calls: 200,
        short_rounds: 1,
        short_calls: 100,
        fresh_calls: 100,
        large_calls: 100,
        memory_calls: 500,
        devices: 100,
        sustained_time: Duration::from_millis(300),
        cache_time: Duration::from_millis(300),
    };
}
