//! Times two sides in turns, so that whatever disturbs the machine disturbs both.

use std::hint::black_box;
use std::time::{Duration, Instant};

const ROUNDS: usize = 1001;

/// Short enough that most rounds are not interrupted.
const ROUND: Duration = Duration::from_micros(200);

/// The median microseconds of one call of `ours`, and of one of `theirs`.
pub(crate) fn compare<A, B>(ours: impl Fn() -> A, theirs: impl Fn() -> B) -> (f64, f64) {
    let warm = median((0..101).map(|_| time(&theirs, 1)).collect());
    let calls = (1..1000).find(|&calls| f64::from(calls) * warm >= micros(ROUND)).unwrap_or(1000);
    let round = |round| {
        if round % 2 == 0 {
            (time(&ours, calls), time(&theirs, calls))
        } else {
            let first = time(&theirs, calls);
            (time(&ours, calls), first)
        }
    };
    let (ours, theirs) = (0..ROUNDS).map(round).unzip();
    (median(ours), median(theirs))
}

#[inline(never)]
fn time<T>(call: &impl Fn() -> T, calls: u32) -> f64 {
    let start = Instant::now();
    for _ in 0..calls {
        black_box(call());
    }
    micros(start.elapsed()) / f64::from(calls)
}

fn micros(duration: Duration) -> f64 {
    duration.as_secs_f64() * 1e6
}

fn median(mut times: Vec<f64>) -> f64 {
    times.sort_by(f64::total_cmp);
    times[times.len() / 2]
}
