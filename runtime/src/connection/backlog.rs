//! Keeps messages that no route takes, until one does.
//!
//! A resumed session delivers at once, before the application has started its servers and
//! receivers. A cover delivers for routes that are yet to come, and a receiver that panics leaves
//! messages behind.

use std::time::Duration;

use bytes::Bytes;

use super::acks::Hold;
use super::delivery::{Delivery, Shelf};
use crate::deadline::{Deadline, Moment};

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

struct Label {
    expires: Option<Deadline>,
    /// Whether a cover brought it, so that it may well be meant for another client.
    covered: bool,
}

pub(super) struct Backlog {
    shelf: Shelf<Label>,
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
        Self { shelf: Shelf::default(), has_orphans: false, take_over: None, window: 0, max_bytes }
    }

    pub(super) fn inherit(&mut self) {
        self.take_over = Some(Deadline::new(Moment::now(), TAKE_OVER));
    }

    /// Keeps a message that has no route, if one may yet be added.
    pub(super) fn offer(&mut self, delivery: Delivery, kind: Unrouted, covered: bool) {
        let Some(mut delivery) = self.shelf.unless_copy(delivery) else { return };
        let (hold, expires) = match kind {
            Unrouted::Data => (Hold::Unclaimed, None),
            Unrouted::Work(life) => (Hold::Unserved, Some(Deadline::new(delivery.arrival, life))),
        };
        let label = Label { expires, covered };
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
            return log_dropped(&delivery, &label, "nothing listens for it");
        }
        // As slices, these would keep a whole read buffer alive.
        let message = &mut delivery.message;
        for bytes in message.correlation_data.iter_mut().chain([&mut message.payload]) {
            *bytes = Bytes::copy_from_slice(bytes);
        }
        self.shelf.push(delivery, label);
        self.prune();
    }

    /// A cover brings retained messages once, so the latest on their topics is kept for its routes.
    fn stands_for_retained(&mut self, new: &Delivery) -> bool {
        new.message.retain || {
            let outdated = |old: &Delivery, label: &Label| {
                label.covered && old.ack.is_none() && old.message.topic == new.message.topic
            };
            !self.shelf.take(outdated).is_empty()
        }
    }

    pub(super) fn put_back(&mut self, delivery: Delivery) {
        self.shelf.put_back(delivery, Label { expires: None, covered: false });
        self.prune();
    }

    pub(super) fn claim(&mut self, has_route: impl Fn(&Delivery) -> bool) -> Vec<Delivery> {
        self.prune();
        let claimed = self.shelf.take(|delivery, _| has_route(delivery));
        claimed.into_iter().map(|(delivery, _)| delivery).collect()
    }

    pub(super) fn reconnected(&mut self, session_resumed: bool) {
        self.shelf.reconnected(session_resumed);
    }

    /// Drops everything, and logs what the broker does not keep.
    pub(super) fn close(&mut self, lasting: bool) {
        while let Some((mut delivery, label)) = self.shelf.pop() {
            match delivery.ack.take() {
                Some(ack) if lasting && ack.is_owed() => ack.abandon(),
                _ => log_dropped(&delivery, &label, "nothing came to listen for it"),
            }
        }
    }

    fn prune(&mut self) {
        let expired = |_: &Delivery, label: &Label| label.expires.is_some_and(Deadline::has_passed);
        while let Some((delivery, label)) = self.shelf.pop_if(expired) {
            log_dropped(&delivery, &label, "it expired before anything listened for it");
        }
        while let Some((delivery, label)) = self.shelf.pop_excess(self.window, self.max_bytes) {
            log_dropped(&delivery, &label, "nothing listens for it, and the backlog is full");
        }
    }
}

impl Drop for Backlog {
    fn drop(&mut self) {
        self.close(self.has_orphans);
    }
}

fn log_dropped(delivery: &Delivery, label: &Label, reason: &str) {
    let topic = &delivery.message.topic;
    if label.covered {
        tracing::debug!(topic, "passed over a message within a cover: {reason}");
    } else {
        tracing::warn!(topic, "dropped a message: {reason}");
    }
}
