//! The kinds of scenario, each with what is checked in it.

use super::invariants::{self, Invariant};
use super::scenario::Scenario;

pub(super) struct Suite {
    /// Selects its test.
    pub filter: &'static str,
    pub scenario: fn(u64) -> Scenario,
    pub invariants: &'static [Invariant],
    /// How many seeds `cargo test` runs.
    pub default_seeds: u64,
    own_events: &'static [&'static str],
}

impl Suite {
    /// A survey of the default size or more fails if it lacks any of these.
    pub(super) fn expected_events(&self) -> impl Iterator<Item = &'static str> {
        COMMON_EVENTS.iter().chain(self.own_events).copied()
    }
}

const COMMON_EVENTS: &[&str] = &[
    "broker lost everything",
    "broker restarted",
    "cut",
    "cut at a chosen byte",
    "delivered again",
    "keep-alive ran out",
    "killed",
    "lost power",
    "published again",
    "published to nobody",
    "session expired",
    "session lost",
    "session resumed",
    "silenced",
    "stalled",
    "stopped by close",
    "stopped by drain",
    "stopped by drop",
    "window full",
];

pub(super) static CALLS: Suite = Suite {
    filter: "guarantees_hold",
    scenario: Scenario::of_calls,
    invariants: invariants::OF_CALLS,
    default_seeds: 200,
    own_events: &[
        "call abandoned",
        "call found no responder",
        "call got status 408",
        "call got status 500",
        "call got status 503",
        "call succeeded",
        "call timed out",
        "message expired",
        "nested call",
        "receiver dropped",
        "receiver panicked",
        "released",
    ],
};

pub(super) static LIVE_PROPERTIES: Suite = Suite {
    filter: "live_properties_hold",
    scenario: Scenario::of_live_properties,
    invariants: invariants::OF_LIVE_PROPERTIES,
    default_seeds: 120,
    own_events: &[
        "Last Will",
        "conditional write conflicted",
        "conditional write failed",
        "conditional write succeeded",
        "covered",
        "incremented locally",
        "late Will",
        "level raised",
        "seen offline",
        "seen online",
        "seen removed",
        "tank dropped",
        "tank shut down",
        "watch gave a value",
        "watch gave an error",
    ],
};
