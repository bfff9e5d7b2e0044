//! Decides which readers get a message that matches several subscriptions.
//!
//! A broker may send one copy for each of them, or one for all that are not shared. Subscription
//! Identifiers tell which a copy is for. Without them, copies are recognised by being equal and
//! arriving back to back.

use std::time::Duration;

use tokio::time::Instant;

use super::delivery::Delivery;
use super::filter::Filter;
use super::router::{Role, Route};
use crate::transport::{Message, SubscriptionId};

/// An equal message that comes later than this was published again.
const BACK_TO_BACK: Duration = Duration::from_millis(100);

#[derive(Default)]
pub(super) struct Copies {
    /// How many network connections have begun.
    pub(super) links: u64,
    /// Whether the broker has Subscription Identifiers.
    identifies: bool,
    latest: Option<Run>,
}

/// The copies of one message so far.
struct Run {
    message: Message,
    arrival: Instant,
    count: usize,
}

impl Copies {
    pub(super) fn reconnected(&mut self, identifies: bool) {
        *self = Self { links: self.links + 1, identifies, latest: None };
    }

    /// Removes the routes that `delivery` is not for. Returns whether it is a known copy of a
    /// message that has reached its readers, and so needs none.
    pub(super) fn narrow(&mut self, delivery: &Delivery, routes: &mut Vec<Route>) -> bool {
        let message = &delivery.message;
        let is_reader = |route: &Route| route.role == Role::Reader;
        if !message.subscription_ids.is_empty() {
            routes.retain(|route| self.is_for(message, route));
            return false;
        }
        if !routes.iter().any(is_reader) {
            return false;
        }
        if self.identifies && !routes.iter().all(is_reader) {
            // It came through the subscription of one of those others, which has no identifier.
            routes.retain(|route| !is_reader(route));
            return false;
        }
        let mut subscriptions: Vec<Filter> = Vec::new();
        for route in routes.iter().filter(|route| is_reader(route)) {
            if !subscriptions.contains(&route.via) {
                subscriptions.push(route.via.clone());
            }
        }
        if subscriptions.len() == 1 || message.retain {
            return false;
        }
        // The first copy serves all that are not shared, in case it is the only one.
        subscriptions.sort_by_key(Filter::is_shared);
        let index = self.count(delivery) % subscriptions.len();
        let through = &subscriptions[index];
        routes.retain(|route| match (is_reader(route), through.is_shared()) {
            (false, _) => true,
            (true, true) => route.via == *through,
            (true, false) => index == 0 && !route.via.is_shared(),
        });
        index > 0
    }

    /// Whether a route on the topic of `message` is meant to get this copy.
    pub(super) fn is_for(&self, message: &Message, route: &Route) -> bool {
        // These see through a second copy. In a group, the first may have gone to another member.
        if route.role != Role::Reader && !route.via.is_shared() {
            return true;
        }
        let is_meant = |&id: &SubscriptionId| match route.id.first_turn() {
            // Turn zero is that of the first subscriber, and of a subscription that is restored.
            first if message.retain => id == route.id || id == first && self.links > route.link,
            first => id.first_turn() == first,
        };
        message.subscription_ids.is_empty() || message.subscription_ids.iter().any(is_meant)
    }

    /// How many copies came right before this one.
    fn count(&mut self, Delivery { message, arrival, .. }: &Delivery) -> usize {
        let arrival = arrival.instant;
        // Headers of the protocol make each message unique, however late its copy is.
        let is_unique = message.correlation_data.is_some() && !message.user_properties.is_empty();
        let earlier = self.latest.take().filter(|run| {
            run.message.is_copy_of(message) && (is_unique || arrival - run.arrival < BACK_TO_BACK)
        });
        let count = earlier.map_or(0, |run| run.count);
        self.latest = Some(Run { message: message.clone(), arrival, count: count + 1 });
        count
    }
}
