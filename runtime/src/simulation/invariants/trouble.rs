//! When a node was not fit to work. Promises about time hold outside these periods.

use std::time::Duration;

use crate::simulation::history::{History, LifeId};
use crate::simulation::millis;
use crate::simulation::scenario::{END, NodeId};

/// The time to restore subscriptions, one at a time on the slowest link.
const SETTLING: Duration = millis(600);

#[derive(Debug)]
pub(super) struct Trouble {
    pub node: NodeId,
    pub from: Duration,
    pub until: Duration,
    /// The life whose stop this is, if it is one.
    pub stop_of: Option<LifeId>,
}

pub(super) struct Troubles(Vec<Trouble>);

impl Troubles {
    pub(super) fn new(history: &History) -> Self {
        let mut troubles = Vec::new();
        let mut add = |node, from, until: Option<Duration>, stop_of| {
            troubles.push(Trouble { node, from, until: until.unwrap_or(END) + SETTLING, stop_of });
        };
        let ready_from = |node, first: LifeId| {
            let mut lives = history.lives[first..].iter().filter(|life| life.node == node);
            lives.find_map(|life| Some(life.ready?.time))
        };
        for node in NodeId::ALL {
            add(node, Duration::ZERO, ready_from(node, 0), None);
        }
        for (id, life) in history.lives.iter().enumerate() {
            if let Some((stopping, _)) = life.stopping {
                add(life.node, stopping.time, ready_from(life.node, id + 1), Some(id));
            }
        }
        for (id, link) in history.links.iter().enumerate() {
            let node = history.node_of(id);
            let mut later = (id + 1..history.links.len()).filter(|&l| history.node_of(l) == node);
            if let Some(ended) = link.ended.filter(|_| !link.was_left) {
                let replaced = later.find_map(|link| Some(history.links[link].accepted?.time));
                add(node, ended.time, replaced, None);
            }
        }
        for &(link, from, until) in &history.stalls {
            add(history.node_of(link), from, Some(until), None);
        }
        Self(troubles)
    }

    pub(super) fn between(&self, from: Duration, to: Duration) -> impl Iterator<Item = &Trouble> {
        self.0.iter().filter(move |trouble| trouble.from <= to && from <= trouble.until)
    }

    /// Until when all of `nodes` stay fit, if they are at `time`.
    pub(super) fn calm_until(&self, nodes: &[NodeId], time: Duration) -> Option<Duration> {
        let ahead = self.between(time, END).filter(|trouble| nodes.contains(&trouble.node));
        Some(ahead.map(|trouble| trouble.from).min().unwrap_or(END)).filter(|&next| time < next)
    }

    pub(super) fn is_calm(&self, nodes: &[NodeId], from: Duration, to: Duration) -> bool {
        self.calm_until(nodes, from).is_some_and(|until| to < until)
    }
}
