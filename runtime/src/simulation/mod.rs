//! A seeded simulation that mixes faults, on paused time, with the real MQTT session code.
//!
//! A seed gives a [`scenario`]. The [`world`] plays it: each [`process`] runs its [`workload`]
//! through the public API, over a [`network`] in memory, against a strict [`broker`]. All of them
//! write to one [`history`], which the [`invariants`] judge afterwards.
//!
//! To cover another feature, give it a workload, records in the history, and invariants. A [`suite`]
//! joins a kind of scenario to its invariants.

mod broker;
mod history;
mod hooks;
mod invariants;
mod network;
mod process;
mod scenario;
mod suite;
mod survey;
mod workload;
mod world;

use std::time::Duration;

pub(crate) use hooks::{dial, jitter};

use self::suite::{CALLS, LIVE_PROPERTIES, Suite};
use self::survey::Survey;

const fn millis(count: u64) -> Duration {
    Duration::from_millis(count)
}

const fn seconds(count: u64) -> Duration {
    Duration::from_secs(count)
}

#[test]
fn the_guarantees_hold_under_mixed_faults() {
    assert_holds(&CALLS);
}

#[test]
fn live_properties_hold_under_mixed_faults() {
    assert_holds(&LIVE_PROPERTIES);
}

fn assert_holds(suite: &'static Suite) {
    let survey = Survey::from_env(suite);
    println!("{survey}");
    assert!(survey.passed(), "the simulation failed; its report is above");
}

#[test]
fn a_seed_replays_exactly() {
    for seed in 0..survey::variable("DTDL_REPLAYS").unwrap_or(10) {
        for suite in [&CALLS, &LIVE_PROPERTIES] {
            let trace = || world::play(&(suite.scenario)(seed), true).trace.unwrap_or_default();
            let (first, second) = (trace(), trace());
            let difference = first.iter().zip(&second).find(|(first, second)| first != second);
            assert_eq!(difference, None, "seed {seed} of {}", suite.filter);
            assert_eq!(first.len(), second.len(), "seed {seed} of {}", suite.filter);
        }
    }
}
