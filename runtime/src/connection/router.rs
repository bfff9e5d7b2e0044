//! Finds who a message is for, in time that depends on its topic's depth alone.

use std::collections::{HashMap, HashSet};
use std::str::Split;
use std::sync::Arc;

use super::Connection;
use super::delivery::Delivery;
use super::filter::Filter;
use crate::transport::{ConnectionState, Message, SubscriptionId};

/// A table of this capacity is quicker to walk than to hash into. Walking costs by capacity.
const FEW: usize = 7;

/// Takes messages from the transport's task, under the lock of the connection's routes. So it must
/// not block, run the application's code, or add or drop a route.
pub(crate) trait Recipient: Send + Sync {
    /// The delivery's acknowledgement is held firmly until the recipient says otherwise.
    fn receive(self: Arc<Self>, connection: &Connection, delivery: Delivery);

    fn state_changed(&self, _: &ConnectionState) {}
}

/// How a route shares messages with the others on its topic.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Role {
    /// The most literal server gets the message, and no two have one filter.
    Server,
    /// The most literal caller gets the message, and expects none unless it has asked.
    Caller,
    /// Every reader gets the message once, but only one of those in a service group.
    Reader,
}

#[derive(Clone)]
pub(super) struct Route {
    /// Its only wildcard is `+`.
    pub(super) filter: Filter,
    pub(super) role: Role,
    pub(super) recipient: Arc<dyn Recipient>,
    /// The subscription that brings its messages: its filter, or a cover.
    pub(super) via: Filter,
    pub(super) id: SubscriptionId,
    /// The number of the network connection on which it was added.
    pub(super) link: u64,
}

impl Route {
    /// Whether a message that matches both routes should take only one of them.
    fn competes_with(&self, other: &Self) -> bool {
        let same_group = self.filter.is_shared() && self.filter == other.filter;
        self.role == other.role && (self.role != Role::Reader || same_group)
    }
}

/// A tree of filters, one level deep for each of their levels.
#[derive(Default)]
pub(super) struct Router {
    routes: Vec<Route>,
    literals: HashMap<Box<str>, Router>,
    wildcard: Option<Box<Router>>,
}

impl Router {
    pub(super) fn insert(&mut self, route: Route) {
        let node = route.filter.levels().fold(self, |node, level| match level {
            "+" => node.wildcard.get_or_insert_default(),
            _ => node.literals.entry(level.into()).or_default(),
        });
        // Most nodes have one route, and a gateway has very many nodes.
        node.routes.reserve_exact(1);
        node.routes.push(route);
    }

    /// The first of `filters` that has a server, or that is among them twice.
    pub(super) fn first_taken<'a>(
        &self,
        mut filters: impl Iterator<Item = &'a Filter>,
    ) -> Option<&'a Filter> {
        let mut seen = HashSet::new();
        filters.find(|&filter| {
            let node = filter.levels().try_fold(self, |node, level| match level {
                "+" => node.wildcard.as_deref(),
                _ => node.literals.get(level),
            });
            node.is_some_and(|node| node.routes.iter().any(|route| route.role == Role::Server))
                || !seen.insert(filter)
        })
    }

    pub(super) fn remove(&mut self, route: &Route) {
        self.remove_below(route.filter.levels(), &route.recipient);
    }

    /// Returns whether that left this node empty.
    fn remove_below(&mut self, mut levels: Split<'_, char>, gone: &Arc<dyn Recipient>) -> bool {
        match levels.next() {
            None => self.routes.retain(|route| !Arc::ptr_eq(&route.recipient, gone)),
            Some("+") => drop(self.wildcard.take_if(|child| child.remove_below(levels, gone))),
            Some(level) => {
                let child = self.literals.get_mut(level);
                if child.is_some_and(|child| child.remove_below(levels, gone)) {
                    self.literals.remove(level);
                }
            }
        }
        self.routes.is_empty() && self.literals.is_empty() && self.wildcard.is_none()
    }

    /// The routes that a message on `topic` takes. Of those that compete, the most literal wins.
    pub(super) fn find(&self, topic: &str) -> Vec<Route> {
        let mut found: Vec<Route> = Vec::new();
        self.visit(Some(topic), &mut |route| {
            if !found.iter().any(|earlier| earlier.competes_with(route)) {
                found.push(route.clone());
            }
        });
        found
    }

    /// Whether a reader uses the subscription that brought `message`, as far as that is known.
    pub(super) fn has_reader(&self, message: &Message) -> bool {
        let ids = &message.subscription_ids;
        let mut found = false;
        self.visit(Some(&message.topic), &mut |route| {
            let is_its_own = |id: &SubscriptionId| id.first_turn() == route.id.first_turn();
            found |= route.role == Role::Reader && (ids.is_empty() || ids.iter().any(is_its_own));
        });
        found
    }

    /// `levels` is what is left of a topic, if anything is.
    fn visit(&self, levels: Option<&str>, visitor: &mut impl FnMut(&Route)) {
        let Some(levels) = levels else {
            return self.routes.iter().for_each(visitor);
        };
        let (level, rest) = match levels.bytes().position(|byte| byte == b'/') {
            Some(end) => (&levels[..end], Some(&levels[end + 1..])),
            None => (levels, None),
        };
        for child in [self.literal(level), self.wildcard.as_deref()].into_iter().flatten() {
            child.visit(rest, visitor);
        }
    }

    fn literal(&self, level: &str) -> Option<&Self> {
        if self.literals.capacity() <= FEW {
            return self
                .literals
                .iter()
                .find_map(|(key, child)| (**key == *level).then_some(child));
        }
        self.literals.get(level)
    }

    /// Sorted by filter, so that what they go on to send does not depend on a hash.
    pub(super) fn recipients(&self) -> Vec<Arc<dyn Recipient>> {
        let own = self.routes.iter().map(|route| Arc::clone(&route.recipient));
        let mut literals: Vec<_> = self.literals.iter().collect();
        literals.sort_unstable_by_key(|&(level, _)| level);
        let children = literals.into_iter().map(|(_, child)| child).chain(self.wildcard.as_deref());
        own.chain(children.flat_map(Self::recipients)).collect()
    }
}
