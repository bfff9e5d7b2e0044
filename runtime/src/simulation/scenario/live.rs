//! A scenario of live Properties. The device is a gateway, and the other nodes are control rooms.

use std::time::Duration;

use fastrand::Rng;

use super::steps::{random_fault, random_time};
use super::{Fault, NodeId, Step, Stop, one_in, pick};
use crate::simulation::millis;

pub(crate) const GATEWAY: NodeId = NodeId::Device;
pub(crate) const TANKS: usize = 3;
pub(crate) type TankId = usize;

/// What each process of a node does. Times count from its connecting.
#[derive(Debug, Clone, Default)]
pub(crate) struct LivePlan {
    pub covers: Vec<&'static str>,
    pub tanks: Vec<TankPlan>,
    pub watchers: Vec<WatchPlan>,
    pub discovers_after: Vec<Duration>,
}

#[derive(Debug, Clone, Copy)]
pub(crate) struct TankPlan {
    pub tank: TankId,
    pub survives_restart: bool,
    /// After how long its first server ends, and how.
    pub retirement: Option<(Duration, Retirement)>,
    pub returns_after: Option<Duration>,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Retirement {
    Shutdown,
    Drop,
}

#[derive(Debug, Clone, Copy)]
pub(crate) struct WatchPlan {
    pub tank: TankId,
    pub watched: Watched,
    pub starts_after: Duration,
    /// The time that it spends on each item.
    pub pace: Duration,
}

#[derive(Debug, Clone, Copy)]
pub(crate) enum Watched {
    Level,
    Count,
    Both,
}

#[derive(Debug, Clone, Copy)]
pub(crate) enum Change {
    RaiseLevel,
    IncrementLocally,
    /// With this time between its first read and its conditional write.
    IncrementRemotely(Duration),
}

impl LivePlan {
    pub(super) fn random(rng: &mut Rng, node: NodeId) -> Self {
        let mut plan = Self::default();
        if node == GATEWAY {
            plan.covers = vec!["tanks/+/+/read", "tanks/+/+/write"];
            plan.tanks = (0..TANKS).map(|tank| TankPlan::random(rng, tank)).collect();
        } else {
            plan.covers = vec!["tanks/+/+/changed", "dtdl/presence/#"];
            plan.watchers = (0..rng.usize(1..3)).map(|_| WatchPlan::random(rng)).collect();
            plan.discovers_after = (0..rng.usize(1..3)).map(|_| lateness(rng, 70_000)).collect();
        }
        plan.covers.retain(|_| one_in(rng, 3));
        plan
    }
}

impl TankPlan {
    fn random(rng: &mut Rng, tank: TankId) -> Self {
        let retirement =
            (millis(rng.u64(..35_000)), pick(rng, &[Retirement::Shutdown, Retirement::Drop]));
        Self {
            tank,
            survives_restart: tank == 0 || !one_in(rng, 3),
            retirement: one_in(rng, 3).then_some(retirement),
            returns_after: rng.bool().then(|| millis(pick(rng, &[0, 100, 12_000]))),
        }
    }
}

impl WatchPlan {
    fn random(rng: &mut Rng) -> Self {
        Self {
            tank: random_tank(rng),
            watched: pick(rng, &[Watched::Level, Watched::Count, Watched::Both]),
            starts_after: lateness(rng, 30_000),
            pace: millis(pick(rng, &[0, 0, 10, 300, 5000])),
        }
    }
}

fn lateness(rng: &mut Rng, longest_millis: u64) -> Duration {
    millis(if rng.bool() { 0 } else { rng.u64(..longest_millis) })
}

/// Mostly the first, so that writers and watchers meet.
fn random_tank(rng: &mut Rng) -> TankId {
    if rng.bool() { 0 } else { rng.usize(..TANKS) }
}

pub(super) fn random_steps(rng: &mut Rng) -> Vec<(Duration, Step)> {
    let mut steps = Vec::new();
    for _ in 0..rng.usize(4..11) {
        steps.push((random_time(rng, &steps), random_changes(rng)));
    }
    for _ in 0..pick(rng, &[0, 1, 1, 2, 3, 5, 8]) {
        steps.push((random_time(rng, &steps), random_fault(rng)));
    }
    // Presence is about these, and the common mix has few of them.
    let downtime = millis(pick(rng, &[100, 4000, 12_000]));
    let fault = match rng.u8(..5) {
        0 => Step::Fault(GATEWAY, Fault::Silence),
        1 => Step::RestartBroker { downtime, keeps_sessions: false },
        2 => Step::Stop { node: GATEWAY, how: Stop::Kill, downtime },
        3 => Step::Stop { node: GATEWAY, how: Stop::PowerLoss, downtime },
        _ => random_changes(rng),
    };
    steps.push((random_time(rng, &steps), fault));
    steps.sort_by_key(|&(time, _)| time);
    steps
}

fn random_changes(rng: &mut Rng) -> Step {
    let (from, change, most) = match rng.u8(..4) {
        0 => (GATEWAY, Change::RaiseLevel, 20),
        1 => (GATEWAY, Change::IncrementLocally, 20),
        _ => {
            let pause = millis(pick(rng, &[0, 0, 5, 3000, 15_000]));
            (pick(rng, &[NodeId::Panel, NodeId::Backend]), Change::IncrementRemotely(pause), 4)
        }
    };
    let (count, spacing) = (pick(rng, &[1, 2, most]), millis(pick(rng, &[0, 1, 3, 40, 250])));
    Step::Changes { from, count, spacing, tank: random_tank(rng), change }
}
