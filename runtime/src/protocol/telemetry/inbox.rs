//! The messages that a receiver has yet to read.
//!
//! Those within the capacity are acknowledged as they arrive. Those beyond it are not, which makes
//! the broker stop sending once the connection's Receive Maximum is reached.

use std::collections::VecDeque;
use std::sync::{Arc, Mutex};
use std::task::{Context, Poll, Waker};

use super::received::Origin;
use crate::connection::{Delivery, Recipient};
use crate::protocol::envelope::{self, IncomingHeaders, header};
use crate::protocol::payload::check_size;
use crate::protocol::topic::Pattern;
use crate::sync::lock;
use crate::transport::{ConnectionState, Message};
use crate::{Connection, Error, HeaderError, HybridTimestamp, Payload};

/// A message whose headers have been checked.
pub(super) struct Letter {
    pub(super) endpoint: usize,
    pub(super) payload: Payload,
    pub(super) origin: Origin,
}

pub(super) struct Inbox {
    capacity: usize,
    manual_ack: bool,
    queue: Mutex<Queue>,
}

#[derive(Default)]
struct Queue {
    letters: VecDeque<Letter>,
    reader: Option<Waker>,
    closed: bool,
}

impl Inbox {
    pub(super) fn new(capacity: usize, manual_ack: bool) -> Self {
        Self {
            capacity,
            manual_ack,
            queue: Mutex::default(),
        }
    }

    pub(super) fn poll_next(&self, context: &Context<'_>) -> Poll<Option<Letter>> {
        let mut queue = lock(&self.queue);
        let Some(letter) = queue.letters.pop_front() else {
            if queue.closed {
                return Poll::Ready(None);
            }
            queue.reader = Some(context.waker().clone());
            return Poll::Pending;
        };
        let moved_up = queue.letters.get_mut(self.capacity - 1);
        let ack = moved_up.and_then(|letter| letter.origin.ack.take_if(|_| !self.manual_ack));
        // Acknowledging can bring the next delivery, which needs the lock.
        drop(queue);
        drop(ack);
        Poll::Ready(Some(letter))
    }

    pub(super) fn close(&self) {
        self.update(|queue| queue.closed = true);
    }

    fn push(&self, mut letter: Letter) {
        let (_ack, overflow) = self.update(|queue| {
            let has_room = queue.letters.len() < self.capacity;
            if !has_room && letter.origin.ack.is_none() {
                return (None, Some(letter));
            }
            let ack = letter.origin.ack.take_if(|_| has_room && !self.manual_ack);
            queue.letters.push_back(letter);
            (ack, None)
        });
        if let Some(Letter { origin, .. }) = overflow {
            tracing::warn!(
                topic = origin.topic,
                "dropped QoS 0 telemetry: the receiver is full"
            );
        }
    }

    /// Changes the queue and wakes its reader. What `change` returns is dropped outside the lock.
    fn update<T>(&self, change: impl FnOnce(&mut Queue) -> T) -> T {
        let mut queue = lock(&self.queue);
        let result = change(&mut queue);
        let reader = queue.reader.take();
        drop(queue);
        if let Some(reader) = reader {
            reader.wake();
        }
        result
    }
}

/// Feeds an inbox from one subscription.
pub(super) struct Slot {
    pub(super) inbox: Arc<Inbox>,
    pub(super) endpoint: usize,
    pub(super) pattern: Arc<Pattern>,
    pub(super) content_type: Option<&'static str>,
}

impl Slot {
    fn check(
        &self,
        message: &Message,
        connection: &Connection,
    ) -> Result<Option<HybridTimestamp>, Error> {
        envelope::check_version(message)?;
        envelope::check_content_type(message, self.content_type)?;
        check_size(&message.payload, connection.limits().payload_size)?;
        match envelope::observe_timestamp(message, connection.clock()) {
            // A reading is still worth having from a sensor whose clock is wrong.
            Err(error @ (HeaderError::ClockDrift(_) | HeaderError::ClockOverflow(_))) => {
                tracing::warn!(topic = message.topic, %error, "a sender's clock is wrong");
                let text = message.user_property(header::TIMESTAMP);
                Ok(text.map(HybridTimestamp::parse).transpose()?)
            }
            timestamp => Ok(timestamp?),
        }
    }
}

impl Recipient for Slot {
    fn receive(self: Arc<Self>, connection: &Connection, delivery: Delivery) {
        let mut message = delivery.message;
        let timestamp = match self.check(&message, connection) {
            Ok(timestamp) => timestamp,
            Err(Error::Header(error)) => return log_dropped(&message.topic, &error),
            Err(error) => return log_dropped(&message.topic, &error),
        };
        let headers = IncomingHeaders::take_from(&mut message, timestamp);
        self.inbox.push(Letter {
            endpoint: self.endpoint,
            payload: Payload::take_from(&mut message),
            origin: Origin {
                topic: message.topic,
                pattern: Arc::clone(&self.pattern),
                headers,
                retained: message.retain,
                duplicate: message.duplicate,
                ack: delivery.ack,
            },
        });
    }

    fn state_changed(&self, _: &Connection, state: &ConnectionState) {
        match state {
            ConnectionState::Closed { .. } => self.inbox.close(),
            // The overflow was never acknowledged, so the broker sends it again if it can. Keeping
            // it would let the queue grow with every reconnection.
            ConnectionState::Connected { .. } => drop(self.inbox.update(|queue| {
                let kept = self.inbox.capacity.min(queue.letters.len());
                queue.letters.split_off(kept)
            })),
            ConnectionState::Reconnecting { .. } => {}
        }
    }
}

pub(super) fn log_dropped(topic: &str, error: &dyn std::fmt::Display) {
    tracing::warn!(topic, %error, "dropped invalid telemetry");
}
