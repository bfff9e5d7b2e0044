//! What a seed stands for: a broker, three nodes, and what happens to them.

mod live;
mod nodes;
mod steps;

use std::fmt;
use std::time::Duration;

use fastrand::Rng;

pub(super) use self::live::{
    Change, GATEWAY, LivePlan, Retirement, TANKS, TankId, TankPlan, WatchPlan, Watched,
};
pub(super) use self::nodes::{Audience, Ending, Node, NodeId, ReceiverPlan};
pub(super) use self::steps::{CallPlan, Fault, Handling, Operation, Step, Stop, Target};
use super::broker::Habits;
use super::{millis, seconds};

/// No fault begins after this time.
pub(super) const LAST_FAULT: Duration = seconds(45);
/// By this time every timeout has run out, so calls must work again.
pub(super) const RECOVERED: Duration = seconds(180);
pub(super) const END: Duration = seconds(200);

#[derive(Debug, Clone)]
pub(super) struct Scenario {
    pub seed: u64,
    pub broker: Habits,
    nodes: [Node; 3],
    /// In the order of their times.
    pub steps: Vec<(Duration, Step)>,
}

impl Scenario {
    /// Calls and Telemetry.
    pub(super) fn of_calls(seed: u64) -> Self {
        let rng = &mut Rng::with_seed(seed);
        let broker = Habits::random(rng);
        let nodes = Node::random_three(rng);
        let steps = steps::random(rng, &nodes);
        Self { seed, broker, nodes, steps }
    }

    /// Watches, conditional writes and presence.
    pub(super) fn of_live_properties(seed: u64) -> Self {
        let rng = &mut Rng::with_seed(!seed);
        let will_lag = millis(pick(rng, &[0, 30, 3000, 9000]));
        let broker = Habits { will_lag, ..Habits::random(rng) };
        let mut nodes = Node::random_three(rng);
        for (node, id) in nodes.iter_mut().zip(NodeId::ALL) {
            (node.receivers, node.serves_group) = (Vec::new(), false);
            node.live = Some(LivePlan::random(rng, id));
        }
        Self { seed, broker, nodes, steps: live::random_steps(rng) }
    }

    pub(super) fn node(&self, id: NodeId) -> &Node {
        &self.nodes[id as usize]
    }

    /// How many messages the broker sends to `node` before it waits for an acknowledgement.
    pub(super) fn window(&self, node: NodeId) -> usize {
        self.node(node).window.min(self.broker.window.unwrap_or(u16::MAX)).into()
    }

    /// Whether that is fewer than `node` can know.
    pub(super) fn hides_window(&self, node: NodeId) -> bool {
        !self.broker.announces_window && self.window(node) < self.node(node).window.into()
    }
}

impl fmt::Display for Scenario {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        writeln!(f, "  broker: {:?}", self.broker)?;
        NodeId::ALL.iter().try_for_each(|&id| writeln!(f, "  {id}: {:?}", self.node(id)))?;
        self.steps.iter().try_for_each(|(time, step)| writeln!(f, "  at {time:?}: {step:?}"))
    }
}

pub(super) fn pick<T: Copy>(rng: &mut Rng, choices: &[T]) -> T {
    choices[rng.usize(..choices.len())]
}

pub(super) fn one_in(rng: &mut Rng, cases: u32) -> bool {
    rng.u32(..cases) == 0
}
