use std::sync::{Arc, Weak};

use super::inbox::{Inbox, Label};
use crate::connection::{Delivery, WeakConnection};
use crate::protocol::envelope::IncomingHeaders;
use crate::protocol::topic::Pattern;
use crate::{CloudEvent, HybridTimestamp, Metadata};

/// A telemetry message.
#[derive(Debug, Clone)]
pub struct Received<T> {
    pub(super) value: T,
    pub(super) origin: Origin,
}

/// Everything about a message but its value.
#[derive(Debug, Clone)]
pub(super) struct Origin {
    pub(super) topic: String,
    pub(super) pattern: Arc<Pattern>,
    pub(super) headers: IncomingHeaders,
    pub(super) retained: bool,
    pub(super) duplicate: bool,
    pub(super) unsettled: Option<Arc<Unsettled>>,
}

/// A message that is acknowledged when this is dropped. A panic gives it back instead.
#[derive(Debug)]
pub(super) struct Unsettled {
    pub(super) letter: Option<(Delivery, Label)>,
    pub(super) inbox: Weak<Inbox>,
    pub(super) connection: WeakConnection,
}

impl Drop for Unsettled {
    fn drop(&mut self) {
        let Some((delivery, label)) = self.letter.take_if(|_| std::thread::panicking()) else {
            return;
        };
        tracing::warn!(delivery.message.topic, "a panic left a message unacknowledged");
        let left_over = match self.inbox.upgrade() {
            Some(inbox) => inbox.give_back(delivery, label),
            None => Some(delivery),
        };
        if let (Some(delivery), Some(connection)) = (left_over, self.connection.upgrade()) {
            connection.take_back(|| vec![delivery]);
        }
    }
}

impl<T> Received<T> {
    /// What was sent.
    pub fn value(&self) -> &T {
        &self.value
    }

    /// Takes what was sent, which acknowledges the message if that is still to do.
    pub fn into_value(self) -> T {
        self.value
    }

    /// Who sent it: the topic's `{senderId}`, or else the client id that the sender gave as its own.
    pub fn sender_id(&self) -> Option<&str> {
        let in_topic = self.tokens().find(|&(name, _)| name == "senderId");
        (in_topic.map(|(_, id)| id)).or(self.origin.headers.source_id.as_deref())
    }

    /// When it was sent.
    pub fn timestamp(&self) -> Option<&HybridTimestamp> {
        self.origin.headers.timestamp.as_ref()
    }

    /// The topic that it arrived on.
    pub fn topic(&self) -> &str {
        &self.origin.topic
    }

    /// The value of a topic token. `{ex:zone}` is found as `zone` or as `ex:zone`.
    pub fn token(&self, name: &str) -> Option<&str> {
        self.origin.pattern.value(self.topic(), name)
    }

    /// The name and value of every topic token.
    pub fn tokens(&self) -> impl Iterator<Item = (&str, &str)> {
        self.origin.pattern.values(self.topic())
    }

    /// The headers that the sender set.
    pub fn metadata(&self) -> &Metadata {
        &self.origin.headers.metadata
    }

    /// The cloud event attributes, if they are there and valid.
    pub fn cloud_event(&self) -> Option<CloudEvent> {
        self.origin.headers.cloud_event()
    }

    /// Whether the broker had kept the message from before the receiver started.
    pub fn is_retained(&self) -> bool {
        self.origin.retained
    }

    /// Whether the broker may have delivered the message before.
    pub fn is_duplicate(&self) -> bool {
        self.origin.duplicate
    }

    /// Tells the broker that the message has been dealt with, as dropping it also does outside a panic.
    ///
    /// This matters only with [`Receive::manual_ack`](crate::Receive::manual_ack).
    pub fn ack(self) {
        let last = self.origin.unsettled.and_then(Arc::into_inner);
        if let Some(ack) = last.and_then(|mut unsettled| unsettled.letter.take()?.0.ack) {
            ack.settle();
        }
    }
}
