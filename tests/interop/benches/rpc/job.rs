//! Takes samples in turns, so that a change in the machine's speed touches all sides alike.

use crate::contestants::Entrant;
use crate::load::{Load, Sample};
use crate::worker::Worker;

/// A load on clients that have had no other.
#[derive(Clone, Copy)]
pub(crate) struct Job(pub(crate) Entrant, pub(crate) Load);

impl Job {
    pub(crate) fn worker(self) -> Worker {
        Worker::start(self.0, self.1.warm_up())
    }

    pub(crate) fn sample(self) -> Sample {
        self.worker().sample(self.1)
    }
}

/// The samples of one side.
#[derive(Default)]
pub(crate) struct Rounds(Vec<Sample>);

impl Rounds {
    /// Samples every side once in each round, and starts each round with another.
    pub(crate) fn interleave<Side, const N: usize>(
        rounds: u32,
        mut sides: [Side; N],
        sample: impl Fn(&mut Side) -> Sample,
    ) -> [Self; N] {
        let mut results = std::array::from_fn(|_| Self::default());
        for round in 0..rounds as usize {
            for index in (0..N).map(|turn| (round + turn) % N) {
                results[index].0.push(sample(&mut sides[index]));
            }
        }
        results
    }

    pub(crate) fn max(&self, figure: impl Fn(&Sample) -> f64) -> f64 {
        self.0.iter().map(figure).fold(0.0, f64::max)
    }

    pub(crate) fn median(&self, figure: impl Fn(&Sample) -> f64) -> f64 {
        let mut figures: Vec<_> = self.0.iter().map(figure).collect();
        figures.sort_by(f64::total_cmp);
        figures[(figures.len() - 1) / 2].midpoint(figures[figures.len() / 2])
    }
}
