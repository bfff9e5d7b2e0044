//! The work and the faults of a scenario.

use std::time::Duration;

use fastrand::Rng;

use super::{Change, LAST_FAULT, Node, NodeId, RECOVERED, TankId, one_in, pick};
use crate::simulation::network::Direction;
use crate::simulation::{millis, seconds};

#[derive(Debug, Clone, Copy)]
pub(crate) enum Step {
    Calls { from: NodeId, count: usize, spacing: Duration, plan: CallPlan },
    Telemetry { count: usize, spacing: Duration, expires: bool },
    Changes { from: NodeId, count: usize, spacing: Duration, tank: TankId, change: Change },
    Fault(NodeId, Fault),
    Stop { node: NodeId, how: Stop, downtime: Duration },
    RestartBroker { downtime: Duration, keeps_sessions: bool },
}

#[derive(Debug, Clone, Copy)]
pub(crate) struct CallPlan {
    pub target: Target,
    pub operation: Operation,
    pub handling: Handling,
    pub timeout: Duration,
    pub fail_fast: bool,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Target {
    Node(NodeId),
    Group,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Operation {
    Read,
    Write,
    Command,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Handling {
    Takes(Duration),
    /// Reads from that node over the server's own connection.
    CallsOut(NodeId),
    Panics,
    /// Runs into the execution timeout.
    Hangs,
}

/// What befalls a node's link.
#[derive(Debug, Clone, Copy)]
pub(crate) enum Fault {
    Cut,
    /// A cut after so many more bytes, which is mostly inside a packet.
    CutAfter(Direction, usize),
    Stall(Duration),
    /// Nothing passes any more, and neither end is told.
    Silence,
    LoseSession,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Stop {
    Close,
    Drain,
    /// Drops every handle, and exits after this time.
    Drop(Duration),
    /// What the process has written is still sent.
    Kill,
    /// It is not, and the broker is not told.
    PowerLoss,
}

impl Stop {
    pub(crate) fn random(rng: &mut Rng) -> Self {
        let drop = Self::Drop(millis(pick(rng, &[0, 10, 3000])));
        pick(rng, &[Self::Close, Self::Drain, Self::Drain, drop, Self::Kill, Self::PowerLoss])
    }
}

impl CallPlan {
    pub(crate) fn quick(target: NodeId, operation: Operation) -> Self {
        Self {
            target: Target::Node(target),
            operation,
            handling: Handling::Takes(Duration::ZERO),
            timeout: seconds(10),
            fail_fast: false,
        }
    }
}

pub(super) fn random(rng: &mut Rng, nodes: &[Node; 3]) -> Vec<(Duration, Step)> {
    let mut steps = Vec::new();
    for _ in 0..rng.usize(4..14) {
        steps.push((random_time(rng, &steps), random_calls(rng, &nodes[0])));
    }
    if nodes.iter().any(|node| !node.receivers.is_empty()) {
        for _ in 0..rng.usize(1..5) {
            let (count, spacing) = random_series(rng);
            let step = Step::Telemetry { count, spacing, expires: one_in(rng, 5) };
            steps.push((random_time(rng, &steps), step));
        }
    }
    if nodes[0].window == 1024 && one_in(rng, 10) {
        let plan = CallPlan::quick(NodeId::Device, Operation::Read);
        steps.push((random_time(rng, &steps), calls(NodeId::Panel, 1100, plan)));
    }
    for _ in 0..pick(rng, &[0, 1, 1, 2, 3, 5, 8]) {
        steps.push((random_time(rng, &steps), random_fault(rng)));
    }
    for (from, to) in [(NodeId::Panel, NodeId::Device), (NodeId::Device, NodeId::Backend)] {
        for operation in [Operation::Read, Operation::Write, Operation::Command] {
            steps.push((RECOVERED, calls(from, 1, CallPlan::quick(to, operation))));
        }
    }
    steps.sort_by_key(|&(time, _)| time);
    steps
}

fn calls(from: NodeId, count: usize, plan: CallPlan) -> Step {
    Step::Calls { from, count, spacing: Duration::ZERO, plan }
}

/// Mostly just after another step, since faults matter while something is under way.
pub(super) fn random_time(rng: &mut Rng, earlier: &[(Duration, Step)]) -> Duration {
    if earlier.is_empty() || one_in(rng, 3) {
        return millis(rng.u64(500..35_000));
    }
    let spread = pick(rng, &[10, 100, 1000, 4000]);
    (pick(rng, earlier).0 + millis(rng.u64(..spread))).min(LAST_FAULT)
}

fn random_series(rng: &mut Rng) -> (usize, Duration) {
    (pick(rng, &[1, 1, 3, 6, 20, 40]), millis(pick(rng, &[0, 0, 3, 40, 250])))
}

fn random_calls(rng: &mut Rng, device: &Node) -> Step {
    let (from, target) = match rng.u8(..8) {
        0 => (NodeId::Device, Target::Node(NodeId::Backend)),
        1..4 if device.serves_group => (NodeId::Panel, Target::Group),
        _ => (NodeId::Panel, Target::Node(NodeId::Device)),
    };
    let (mut count, spacing) = random_series(rng);
    let handling = match rng.u8(..16) {
        0..3 => {
            count = count.min(pick(rng, &[1, 1, 6]));
            let slow = [seconds(2), seconds(8), seconds(30)].map(Handling::Takes);
            pick(rng, &[slow[0], slow[1], slow[2], Handling::Hangs])
        }
        3..6 if target == Target::Node(NodeId::Device) => {
            // A handler that calls its own server needs a second place among those in flight.
            let itself = device.in_flight == 1024 && one_in(rng, 4);
            Handling::CallsOut(if itself { NodeId::Device } else { NodeId::Backend })
        }
        6 => Handling::Panics,
        _ => Handling::Takes(millis(pick(rng, &[0, 0, 0, 5, 150]))),
    };
    let plan = CallPlan {
        target,
        operation: pick(rng, &[Operation::Read, Operation::Write, Operation::Command]),
        handling,
        timeout: millis(pick(rng, &[1500, 10_000, 10_000, 40_000, 40_000])),
        fail_fast: one_in(rng, 10),
    };
    Step::Calls { from, count, spacing, plan }
}

pub(super) fn random_fault(rng: &mut Rng) -> Step {
    let node = pick(rng, &[NodeId::Device, NodeId::Device, NodeId::Panel, NodeId::Backend]);
    let downtime = millis(pick(rng, &[0, 100, 1000, 4000, 4000, 28_000]));
    let fault = match rng.u8(..16) {
        0..7 => return Step::Stop { node, how: Stop::random(rng), downtime },
        7 => return Step::RestartBroker { downtime, keeps_sessions: rng.bool() },
        8 | 9 => Fault::Cut,
        10 | 11 => Fault::CutAfter(pick(rng, &[Direction::Up, Direction::Down]), rng.usize(..900)),
        12 | 13 => Fault::Stall(millis(pick(rng, &[150, 1500, 6000, 25_000]))),
        14 => Fault::Silence,
        _ => Fault::LoseSession,
    };
    Step::Fault(node, fault)
}
