//! The messages that a receiver has yet to read.
//!
//! Those within the capacity are acknowledged as they arrive. Those beyond it are not, which makes
//! the broker stop sending once the connection's Receive Maximum is reached.

use std::collections::VecDeque;
use std::sync::{Arc, Mutex};
use std::task::{Context, Poll, Waker};

use super::received::Origin;
use crate::connection::{Delivery, Recipient};
use crate::protocol::envelope::{self, IncomingHeaders};
use crate::protocol::payload::check_size;
use crate::protocol::topic::Pattern;
use crate::sync::lock;
use crate::transport::{ConnectionState, Message};
use crate::{Connection, Error, HeaderError, HybridTimestamp, Payload, header};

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
        Self { capacity, manual_ack, queue: Mutex::default() }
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
        if let Some(moved_up) = queue.letters.get_mut(self.capacity - 1) {
            self.accept(moved_up);
        }
        Poll::Ready(Some(letter))
    }

    pub(super) fn close(&self) {
        let mut queue = lock(&self.queue);
        queue.closed = true;
        queue.wake();
    }

    fn push(&self, mut letter: Letter) {
        let mut queue = lock(&self.queue);
        if queue.letters.len() < self.capacity {
            self.accept(&mut letter);
        } else if letter.origin.ack.is_none() {
            let topic = letter.origin.topic;
            return tracing::warn!(topic, "dropped QoS 0 telemetry: the receiver is full");
        }
        queue.letters.push_back(letter);
        queue.wake();
    }

    fn accept(&self, letter: &mut Letter) {
        if !self.manual_ack {
            letter.origin.ack = None;
        }
    }
}

impl Queue {
    fn wake(&mut self) {
        if let Some(reader) = self.reader.take() {
            reader.wake();
        }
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
            ConnectionState::Connected { .. } => {
                lock(&self.inbox.queue).letters.truncate(self.inbox.capacity);
            }
            ConnectionState::Reconnecting { .. } => {}
        }
    }
}

pub(super) fn log_dropped(topic: &str, error: &dyn std::fmt::Display) {
    tracing::warn!(topic, %error, "dropped invalid telemetry");
}
