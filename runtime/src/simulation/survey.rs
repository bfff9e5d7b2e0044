//! Runs many seeds, and reports what failed and what was exercised.

use std::collections::BTreeMap;
use std::ops::Range;
use std::sync::mpsc::{self, RecvTimeoutError};
use std::time::Duration;
use std::{env, fmt, thread};

use super::invariants::{Evidence, Finding};
use super::suite::Suite;
use super::{seconds, world};

/// Paused time stands still under a task that spins, so only real time can tell.
const PATIENCE: Duration = seconds(120);

pub(super) fn variable(name: &str) -> Option<u64> {
    let text = env::var(name).ok()?;
    Some(text.parse().unwrap_or_else(|_| panic!("{name} must be a number")))
}

#[derive(Default)]
struct Tally {
    cases: usize,
    failed_seeds: Vec<u64>,
    first_failure: Option<String>,
}

pub(super) struct Survey {
    suite: &'static Suite,
    seeds: Range<u64>,
    /// In the order of the suite's invariants.
    tallies: Vec<Tally>,
    events: BTreeMap<&'static str, usize>,
}

impl Survey {
    /// Runs `DTDL_SEEDS` seeds from `DTDL_SEED`. That alone runs one, and prints every event.
    pub(super) fn from_env(suite: &'static Suite) -> Self {
        let first = variable("DTDL_SEED");
        let count = variable("DTDL_SEEDS").unwrap_or(first.map_or(suite.default_seeds, |_| 1));
        let first = first.unwrap_or(0);
        Self::run(suite, first..first + count)
    }

    fn run(suite: &'static Suite, seeds: Range<u64>) -> Self {
        let (results, inbox) = mpsc::sync_channel(0);
        let traced = seeds.end - seeds.start == 1;
        let mut jobs = seeds.clone();
        thread::spawn(move || jobs.all(|seed| results.send(examine(suite, seed, traced)).is_ok()));

        let tallies = suite.invariants.iter().map(|_| Tally::default()).collect();
        let mut survey = Self { suite, seeds: seeds.clone(), tallies, events: BTreeMap::new() };
        for seed in seeds {
            let (findings, events) = match inbox.recv_timeout(PATIENCE) {
                Ok(result) => result,
                Err(RecvTimeoutError::Timeout) => panic!("no end to {}", Replay(suite, seed)),
                Err(RecvTimeoutError::Disconnected) => panic!("a panic in {}", Replay(suite, seed)),
            };
            for (event, count) in events {
                *survey.events.entry(event).or_default() += count;
            }
            for (tally, finding) in survey.tallies.iter_mut().zip(findings) {
                match finding {
                    Ok(cases) => tally.cases += cases,
                    Err(case) => {
                        tally.failed_seeds.push(seed);
                        tally.first_failure.get_or_insert(case);
                    }
                }
            }
        }
        survey
    }

    pub(super) fn passed(&self) -> bool {
        self.gaps().is_empty() && self.tallies.iter().all(|tally| tally.failed_seeds.is_empty())
    }

    /// The events that never occurred and the invariants that never applied.
    fn gaps(&self) -> Vec<&'static str> {
        if self.seeds.end - self.seeds.start < self.suite.default_seeds {
            return Vec::new();
        }
        let idle = self.named_tallies().filter(|(_, tally)| tally.cases == 0).map(|(name, _)| name);
        let missing = self.suite.expected_events().filter(|event| !self.events.contains_key(event));
        idle.chain(missing).collect()
    }

    fn named_tallies(&self) -> impl Iterator<Item = (&'static str, &Tally)> {
        self.suite.invariants.iter().map(|&(name, _)| name).zip(&self.tallies)
    }
}

fn examine(
    suite: &Suite,
    seed: u64,
    traced: bool,
) -> (Vec<Finding>, BTreeMap<&'static str, usize>) {
    let scenario = (suite.scenario)(seed);
    let history = world::play(&scenario, traced);
    if let Some(trace) = &history.trace {
        println!("{scenario}\n{}", trace.join("\n"));
    }
    let evidence = Evidence::new(&scenario, &history);
    (suite.invariants.iter().map(|(_, check)| check(&evidence)).collect(), history.events.clone())
}

impl fmt::Display for Survey {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        writeln!(f, "Events in seeds {:?}", self.seeds)?;
        self.events.iter().try_for_each(|(event, count)| writeln!(f, "{count:>10}  {event}"))?;
        writeln!(f, "\n     Cases  Failed seeds")?;
        for (name, Tally { cases, failed_seeds, .. }) in self.named_tallies() {
            write!(f, "{cases:>10}  {:>6}  {name}", failed_seeds.len())?;
            match &failed_seeds[..failed_seeds.len().min(8)] {
                [] => writeln!(f)?,
                first_few => writeln!(f, " {first_few:?}")?,
            }
        }
        self.gaps().iter().try_for_each(|gap| writeln!(f, "Never exercised: {gap}"))?;
        for (name, tally) in self.named_tallies() {
            if let (Some(case), Some(&seed)) = (&tally.first_failure, tally.failed_seeds.first()) {
                write!(f, "\nBroken: {name}\n  by {case}\n  in {}", Replay(self.suite, seed))?;
            }
        }
        Ok(())
    }
}

/// A seed with its scenario, and the command that shows its events.
struct Replay(&'static Suite, u64);

impl fmt::Display for Replay {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self(Suite { filter, scenario, .. }, seed) = *self;
        writeln!(f, "seed {seed}; replay it with")?;
        writeln!(f, "  DTDL_SEED={seed} cargo test -p dtdl --lib {filter} -- --nocapture")?;
        scenario(seed).fmt(f)
    }
}
