//! The programs of a scenario. Each keeps its client id and settings when it is restarted.

use std::fmt;
use std::time::Duration;

use fastrand::Rng;

use super::{LivePlan, one_in, pick};
use crate::simulation::{millis, seconds};

#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum NodeId {
    /// Serves the panel, and calls the backend.
    Device,
    /// Only calls.
    Panel,
    /// Serves the device, and sends the Telemetry.
    Backend,
}

impl NodeId {
    pub(crate) const ALL: [Self; 3] = [Self::Device, Self::Panel, Self::Backend];

    pub(crate) fn serves(self) -> bool {
        self != Self::Panel
    }
}

impl fmt::Display for NodeId {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(["device", "panel", "backend"][*self as usize])
    }
}

#[derive(Debug, Clone)]
pub(crate) struct Node {
    pub window: u16,
    pub in_flight: usize,
    /// Whether its duplicate cache is so small that requests get status 503.
    pub tiny_cache: bool,
    pub clean_start: bool,
    pub keep_alive: Duration,
    pub latency: Duration,
    pub serves_after: Duration,
    pub serves_group: bool,
    pub receivers: Vec<ReceiverPlan>,
    /// What it does in place of serving calls.
    pub live: Option<LivePlan>,
}

impl Node {
    pub(super) fn random_three(rng: &mut Rng) -> [Self; 3] {
        let (has_group, has_telemetry) = (one_in(rng, 4), !one_in(rng, 3));
        NodeId::ALL.map(|id| {
            let listens = has_telemetry && one_in(rng, 2);
            let audiences = [Audience::All, Audience::North, Audience::Group];
            let receiver = |(audience, odds)| {
                (listens && rng.u8(..4) < odds).then(|| ReceiverPlan::random(rng, audience))
            };
            Self {
                receivers: audiences.into_iter().zip([3, 1, 1]).filter_map(receiver).collect(),
                window: pick(rng, &[1, 2, 3, 4, 8, 16, 16, 32, 100, 1024, 1024]),
                in_flight: pick(rng, &[1, 2, 8, 1024, 1024, 1024, 1024]),
                tiny_cache: one_in(rng, 20),
                clean_start: one_in(rng, 3),
                keep_alive: seconds(pick(rng, &[2, 5, 30])),
                latency: millis(pick(rng, &[0, 1, 1, 5, 20])),
                serves_after: millis(pick(rng, &[0, 0, 0, 50, 2000, 7000])),
                serves_group: has_group && id.serves(),
                live: None,
            }
        })
    }

    pub(crate) fn receiver(&self, audience: Audience) -> Option<&ReceiverPlan> {
        self.receivers.iter().find(|plan| plan.audience == audience)
    }
}

/// Which Telemetry a receiver asks for. All three overlap.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Audience {
    All,
    North,
    Group,
}

impl Audience {
    pub(crate) fn filter(self) -> &'static str {
        ["sensors/+", "sensors/north", "$share/loggers/sensors/+"][self as usize]
    }
}

#[derive(Debug, Clone, Copy)]
pub(crate) struct ReceiverPlan {
    pub audience: Audience,
    pub manual_ack: bool,
    pub capacity: usize,
    /// Each start is put off by a random part of this.
    pub lateness: Duration,
    /// The time that it spends on each message.
    pub pace: Duration,
    /// What it does at which message.
    pub ending: Option<(usize, Ending)>,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Ending {
    /// It is dropped, and another is started.
    Drop,
    /// Its task panics, and another is started.
    Panic,
    /// Its task panics, and the process stops.
    Crash,
}

impl ReceiverPlan {
    fn random(rng: &mut Rng, audience: Audience) -> Self {
        let ending = pick(rng, &[Ending::Drop, Ending::Panic, Ending::Crash, Ending::Crash]);
        Self {
            audience,
            manual_ack: rng.bool(),
            capacity: pick(rng, &[1, 8, 1024, 1024]),
            lateness: seconds(pick(rng, &[0, 0, 1, 12])),
            pace: millis(pick(rng, &[0, 0, 10, 300, 2000])),
            ending: one_in(rng, 3).then(|| (rng.usize(1..30), ending)),
        }
    }
}
