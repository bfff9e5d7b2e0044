//! Keeps messages that no route takes, until one does.
//!
//! A resumed session delivers at once, before the application has started its servers and
//! receivers. A cover delivers for routes that are yet to come, and a receiver that panics leaves
//! messages behind.

use std::collections::BTreeSet;
use std::time::Duration;

use bytes::Bytes;

use super::acks::Hold;
use super::delivery::Delivery;
use super::depot::{Depot, Entry};
use super::router::Route;
use crate::deadline::{Deadline, Moment};
use crate::transport::Message;

/// How long after taking up a session a cover may be bringing what the last process left.
const TAKE_OVER: Duration = Duration::from_mins(1);

/// How to keep a message that has no route.
#[derive(Debug, Clone, Copy)]
pub(crate) enum Unrouted {
    /// It is of use whenever it is read.
    Data,
    /// It asks for work, which is pointless after this long.
    Work(Duration),
}

pub(super) struct Backlog {
    depot: Depot,
    /// Whether the broker can have subscriptions of ours that no route stands for.
    pub(super) has_orphans: bool,
    /// Present if the session was an earlier process's.
    take_over: Option<Deadline>,
    /// What the broker's window holds does not count against `max_bytes`.
    pub(super) window: usize,
    max_bytes: usize,
}

impl Backlog {
    pub(super) fn new(max_bytes: usize) -> Self {
        Self { depot: Depot::default(), has_orphans: false, take_over: None, window: 0, max_bytes }
    }

    pub(super) fn inherit(&mut self) {
        self.take_over = Some(Deadline::new(Moment::now(), TAKE_OVER));
    }

    /// Keeps a message that has no route, if one may yet be added.
    pub(super) fn offer(&mut self, delivery: Delivery, kind: Unrouted, covered: bool) {
        let Some(mut delivery) = self.depot.unless_copy(delivery) else { return };
        let (hold, expires) = match kind {
            Unrouted::Data => (Hold::Unclaimed, None),
            Unrouted::Work(life) => (Hold::Unserved, Some(Deadline::new(delivery.arrival, life))),
        };
        let is_ours = if covered {
            self.take_over.is_some_and(|take_over| !take_over.has_passed())
        } else {
            self.has_orphans
        };
        if is_ours {
            delivery.hold_as(hold);
        } else if covered && (expires.is_some() || self.stands_for_retained(&delivery)) {
            delivery.ack = None;
        } else {
            return log_dropped(&Entry { delivery, expires, covered }, "nothing listens for it");
        }
        // As slices, these would keep a whole read buffer alive.
        let message = &mut delivery.message;
        for bytes in message.correlation_data.iter_mut().chain([&mut message.payload]) {
            *bytes = Bytes::copy_from_slice(bytes);
        }
        self.depot.push(Entry { delivery, expires, covered });
        self.prune();
    }

    /// A cover brings retained messages once, so the latest on their topics is kept for its routes.
    fn stands_for_retained(&mut self, new: &Delivery) -> bool {
        let topic = &new.message.topic;
        new.message.retain || {
            let outdated: Vec<_> = (self.depot.under(topic))
                .take_while(|(_, old)| old.delivery.message.topic == *topic)
                .filter(|(_, old)| old.covered && old.delivery.ack.is_none())
                .map(|(place, _)| place)
                .collect();
            outdated.into_iter().filter_map(|place| self.depot.remove(place)).count() > 0
        }
    }

    pub(super) fn put_back(&mut self, delivery: Delivery) {
        self.depot.put_back(Entry { delivery, expires: None, covered: false });
        self.prune();
    }

    /// Takes out what matches one of `routes` and `is_for` it, oldest first.
    pub(super) fn claim(
        &mut self,
        routes: &[Route],
        is_for: impl Fn(&Route, &Message) -> bool,
    ) -> Vec<Delivery> {
        self.prune();
        let mut places = BTreeSet::new();
        for route in routes {
            for (place, Entry { delivery, .. }) in self.depot.under(route.filter.literal_start()) {
                let message = &delivery.message;
                if route.filter.matches(&message.topic) && is_for(route, message) {
                    places.insert(place);
                }
            }
        }
        places.into_iter().filter_map(|place| Some(self.depot.remove(place)?.delivery)).collect()
    }

    pub(super) fn reconnected(&mut self, session_resumed: bool) {
        self.depot.reconnected(session_resumed);
    }

    /// Drops everything, and logs what the broker does not keep.
    pub(super) fn close(&mut self, lasting: bool) {
        while let Some(mut entry) = self.depot.pop() {
            match entry.delivery.ack.take() {
                Some(ack) if lasting && ack.is_owed() => ack.abandon(),
                _ => log_dropped(&entry, "nothing came to listen for it"),
            }
        }
    }

    fn prune(&mut self) {
        while let Some(entry) = self.depot.pop_expired() {
            log_dropped(&entry, "it expired before anything listened for it");
        }
        while let Some(entry) = self.depot.pop_excess(self.window, self.max_bytes) {
            log_dropped(&entry, "nothing listens for it, and the backlog is full");
        }
    }
}

impl Drop for Backlog {
    fn drop(&mut self) {
        self.close(self.has_orphans);
    }
}

fn log_dropped(entry: &Entry, reason: &str) {
    let topic = &entry.delivery.message.topic;
    if entry.covered {
        tracing::debug!(topic, "passed over a message within a cover: {reason}");
    } else {
        tracing::warn!(topic, "dropped a message: {reason}");
    }
}
