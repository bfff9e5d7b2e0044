//! Finds who a message is for, in time that depends on its topic's depth alone.

use std::collections::HashMap;
use std::str::Split;
use std::sync::Arc;

use tokio::time::Instant;

use super::{Ack, Connection};
use crate::transport::{ConnectionState, Message};

/// A message on its way to a recipient.
#[derive(Debug, Clone)]
pub(crate) struct Delivery {
    pub(crate) message: Message,
    pub(crate) arrival: Instant,
    /// Absent at quality of service 0.
    pub(crate) ack: Option<Ack>,
}

/// Takes messages from the transport's task, so it must not block or run the application's code.
pub(crate) trait Recipient: Send + Sync {
    fn receive(self: Arc<Self>, connection: &Connection, delivery: Delivery);

    fn state_changed(&self, _: &Connection, _: &ConnectionState) {}
}

/// What a recipient expects.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Role {
    Request,
    Response,
    Telemetry,
}

/// A topic filter whose only wildcard is `+`.
#[derive(Debug, Clone, PartialEq, Eq, Hash)]
pub(crate) struct Filter {
    text: Arc<str>,
    /// The length of the `$share/<group>/` in front.
    prefix: usize,
}

impl Filter {
    pub(crate) fn new(levels: &str) -> Self {
        Self { text: levels.into(), prefix: 0 }
    }

    pub(crate) fn shared(group: &str, levels: &str) -> Self {
        let text = format!("$share/{group}/{levels}");
        Self { prefix: text.len() - levels.len(), text: text.into() }
    }

    pub(super) fn as_str(&self) -> &str {
        &self.text
    }

    fn levels(&self) -> Split<'_, char> {
        self.text[self.prefix..].split('/')
    }
}

#[derive(Clone)]
pub(super) struct Route {
    pub(super) filter: Filter,
    pub(super) role: Role,
    pub(super) recipient: Arc<dyn Recipient>,
}

impl Route {
    /// Whether a message that matches both routes should take only one of them.
    fn competes_with(&self, other: &Self) -> bool {
        let same_group = self.filter.prefix > 0 && self.filter == other.filter;
        self.role == other.role && (self.role != Role::Telemetry || same_group)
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
    /// Returns false, and adds nothing, if `route` is for requests that another route takes.
    pub(super) fn insert(&mut self, route: &Route) -> bool {
        let node = route.filter.levels().fold(self, |node, level| match level {
            "+" => node.wildcard.get_or_insert_default(),
            _ => node.literals.entry(level.into()).or_default(),
        });
        if route.role == Role::Request && node.routes.iter().any(|old| old.role == Role::Request) {
            return false;
        }
        node.routes.push(route.clone());
        true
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
        let mut found = Vec::new();
        self.find_below(topic.split('/'), &mut found);
        found
    }

    fn find_below(&self, mut levels: Split<'_, char>, found: &mut Vec<Route>) {
        let Some(level) = levels.next() else {
            for route in &self.routes {
                if !found.iter().any(|earlier| earlier.competes_with(route)) {
                    found.push(route.clone());
                }
            }
            return;
        };
        for child in [self.literals.get(level), self.wildcard.as_deref()].into_iter().flatten() {
            child.find_below(levels.clone(), found);
        }
    }

    pub(super) fn recipients(&self) -> Vec<Arc<dyn Recipient>> {
        let own = self.routes.iter().map(|route| Arc::clone(&route.recipient));
        let children = self.literals.values().chain(self.wildcard.as_deref());
        own.chain(children.flat_map(Self::recipients)).collect()
    }
}
