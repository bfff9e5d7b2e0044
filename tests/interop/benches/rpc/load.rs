//! Drives any contestant in the same way, and measures it.

use std::sync::{Arc, Mutex};
use std::time::{Duration, Instant};

use serde::{Deserialize, Serialize};
use tokio::task::JoinSet;

use crate::process;
use crate::scale::IN_FLIGHT;

/// Far longer than any load takes. It ends one whose messages were lost.
const PATIENCE: Duration = Duration::from_mins(10);

/// Both ends of an exchange, connected and subscribed.
pub(crate) trait Pair: Send + Sync + 'static {
    /// Makes the call of this number and checks its answer. Any failure but a refusal panics.
    fn call(&self, number: usize) -> impl Future<Output = Result<(), Refused>> + Send;

    /// How many calls it takes to use every endpoint once.
    fn endpoints(&self) -> usize {
        1
    }
}

/// The server answered that it is unavailable.
pub(crate) struct Refused;

#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
pub(crate) struct Load {
    in_flight: u32,
    length: Length,
    is_cold: bool,
}

#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
enum Length {
    Calls(u32),
    Time(Duration),
}

impl Load {
    pub(crate) fn concurrent(calls: u32) -> Self {
        Self { in_flight: IN_FLIGHT, length: Length::Calls(calls), is_cold: false }
    }

    pub(crate) fn sequential(calls: u32) -> Self {
        Self { in_flight: 1, ..Self::concurrent(calls) }
    }

    pub(crate) fn lasting(time: Duration) -> Self {
        Self { length: Length::Time(time), ..Self::concurrent(0) }
    }

    /// Without a warm-up, whose freed memory would hide growth.
    pub(crate) fn cold(self) -> Self {
        Self { is_cold: true, ..self }
    }

    pub(crate) fn warm_up(self) -> Option<Self> {
        let calls = match self.length {
            Length::Calls(calls) => (calls / 5).min(1000),
            Length::Time(_) => self.in_flight,
        };
        (!self.is_cold).then_some(Self { length: Length::Calls(calls), ..self })
    }

    pub(crate) async fn apply(self, pair: Arc<impl Pair>) -> Sample {
        tokio::time::timeout(PATIENCE, self.drive(pair)).await.expect("the load stalled")
    }

    async fn drive(self, pair: Arc<impl Pair>) -> Sample {
        // A caller subscribes to responses on its first call.
        for number in 0..pair.endpoints() {
            assert!(pair.call(number).await.is_ok());
        }
        let tally = Arc::new(Mutex::new(Tally::new(self)));
        let mut callers = JoinSet::new();
        for _ in 0..self.in_flight {
            let (pair, tally) = (Arc::clone(&pair), Arc::clone(&tally));
            callers.spawn(async move {
                let next = || tally.lock().unwrap().begin();
                while let Some((number, began)) = next() {
                    let outcome = pair.call(number).await;
                    tally.lock().unwrap().end(began, outcome.is_err());
                }
            });
        }
        callers.join_all().await;
        tally.lock().unwrap().finish()
    }
}

struct Tally {
    load: Load,
    start: Instant,
    cpu_at_start: Duration,
    allocations_at_start: u32,
    begun: u32,
    ended: u32,
    refused: u32,
    latencies: Vec<Duration>,
    marks: Vec<Mark>,
}

impl Tally {
    fn new(load: Load) -> Self {
        Self {
            load,
            marks: vec![Mark::new(0, Duration::ZERO)],
            start: Instant::now(),
            cpu_at_start: process::cpu_time(),
            allocations_at_start: process::allocations(),
            begun: 0,
            ended: 0,
            refused: 0,
            latencies: Vec::new(),
        }
    }

    fn has_reached(&self, tenths: u32, calls: u32, now: Instant) -> bool {
        match self.load.length {
            Length::Calls(all) => calls >= all * tenths / 10,
            Length::Time(all) => now - self.start >= all * tenths / 10,
        }
    }

    fn begin(&mut self) -> Option<(usize, Instant)> {
        let now = Instant::now();
        if self.has_reached(10, self.begun, now) {
            return None;
        }
        self.begun += 1;
        Some((self.begun as usize, now))
    }

    fn end(&mut self, began: Instant, was_refused: bool) {
        let now = Instant::now();
        self.ended += 1;
        self.refused += u32::from(was_refused);
        if self.load.in_flight == 1 {
            self.latencies.push(now - began);
        }
        let next_tenth = u32::try_from(self.marks.len()).unwrap();
        if next_tenth < 10 && self.has_reached(next_tenth, self.ended, now) {
            self.marks.push(Mark::new(self.ended, now - self.start));
        }
    }

    fn finish(&mut self) -> Sample {
        let cpu = process::cpu_time().saturating_sub(self.cpu_at_start);
        self.marks.push(Mark::new(self.ended, self.start.elapsed()));
        self.latencies.sort();
        Sample {
            refused: self.refused,
            peak_bytes: process::peak_resident_bytes(),
            cpu,
            allocations: process::allocations() - self.allocations_at_start,
            latencies: std::mem::take(&mut self.latencies),
            marks: std::mem::take(&mut self.marks),
        }
    }
}

/// How things stood at the start of a load, or after a tenth of it.
#[derive(Clone, Copy, Serialize, Deserialize)]
struct Mark {
    calls: u32,
    elapsed: Duration,
    resident_bytes: f64,
}

impl Mark {
    fn new(calls: u32, elapsed: Duration) -> Self {
        Self { calls, elapsed, resident_bytes: process::resident_bytes() }
    }
}

#[derive(Serialize, Deserialize)]
pub(crate) struct Sample {
    pub(crate) refused: u32,
    pub(crate) peak_bytes: f64,
    cpu: Duration,
    allocations: u32,
    /// Sorted, and kept only for a sequential load.
    latencies: Vec<Duration>,
    marks: Vec<Mark>,
}

impl Sample {
    pub(crate) fn calls(&self) -> f64 {
        self.marks[self.last()].calls.into()
    }

    /// Calls a second.
    pub(crate) fn rate(&self) -> f64 {
        self.rate_between(0, self.last())
    }

    pub(crate) fn first_tenth_rate(&self) -> f64 {
        self.rate_between(0, 1)
    }

    pub(crate) fn last_tenth_rate(&self) -> f64 {
        self.rate_between(self.last() - 1, self.last())
    }

    pub(crate) fn cpu_micros_per_call(&self) -> f64 {
        self.cpu.as_secs_f64() * 1e6 / self.calls()
    }

    pub(crate) fn allocations_per_call(&self) -> f64 {
        f64::from(self.allocations) / self.calls()
    }

    pub(crate) fn latency_micros(&self, percentile: usize) -> f64 {
        let rank = (self.latencies.len() * percentile).div_ceil(100);
        self.latencies[rank - 1].as_secs_f64() * 1e6
    }

    pub(crate) fn bytes_at_start(&self) -> f64 {
        self.marks[0].resident_bytes
    }

    /// The most that memory has grown by per call, over the second half. Tables grow by doubling,
    /// so the end alone could flatter.
    pub(crate) fn bytes_per_call(&self) -> f64 {
        let growth =
            |mark: &Mark| (mark.resident_bytes - self.bytes_at_start()) / f64::from(mark.calls);
        self.marks[self.last().div_ceil(2)..].iter().map(growth).fold(0.0, f64::max)
    }

    fn last(&self) -> usize {
        self.marks.len() - 1
    }

    fn rate_between(&self, from: usize, to: usize) -> f64 {
        let (from, to) = (self.marks[from], self.marks[to]);
        f64::from(to.calls - from.calls) / to.elapsed.saturating_sub(from.elapsed).as_secs_f64()
    }
}
