//! The messages that a receiver has yet to read.
//!
//! Those beyond the capacity are not acknowledged, which makes the broker stop sending once its
//! window is full. Those within it are, unless the next process would get them.

use std::sync::{Arc, Mutex};
use std::task::{Context, Poll, Waker};
use std::time::Duration;

use tokio::runtime::Handle;

use crate::connection::{Delivery, Hold, Recipient, Shelf};
use crate::protocol::envelope;
use crate::protocol::payload::check_size;
use crate::protocol::topic::Pattern;
use crate::sync::lock;
use crate::transport::{ConnectionState, Message, QoS};
use crate::{Connection, Error, HeaderError, HybridTimestamp, header};

/// Keeps a message that causes a panic every time from spinning.
const DELAY_AFTER_PANIC: Duration = Duration::from_secs(1);

/// What is known of a message whose headers have been checked.
#[derive(Debug, Clone)]
pub(super) struct Label {
    pub(super) endpoint: usize,
    pub(super) pattern: Arc<Pattern>,
    pub(super) timestamp: Option<HybridTimestamp>,
}

#[derive(Debug)]
pub(super) struct Inbox {
    capacity: usize,
    /// How a message within the capacity is held, if it is.
    hold: Option<Hold>,
    /// Beyond both this many messages and this many bytes, the oldest is dropped. It takes lost
    /// sessions to get there.
    bound: (usize, usize),
    queue: Mutex<Queue>,
}

#[derive(Debug, Default)]
struct Queue {
    letters: Shelf<Label>,
    /// Those that a panic gave back, until they are offered again.
    resting: Vec<(Delivery, Label)>,
    reader: Option<Waker>,
    closed: bool,
}

impl Inbox {
    pub(super) fn new(connection: &Connection, capacity: usize, manual_ack: bool) -> Self {
        let hold = if manual_ack {
            Some(Hold::Firm)
        } else {
            connection.is_lasting().then_some(Hold::Unread)
        };
        let bound =
            (capacity.saturating_add(connection.window()), connection.limits().backlog_size);
        Self { capacity, hold, bound, queue: Mutex::default() }
    }

    pub(super) fn is_manual(&self) -> bool {
        self.hold == Some(Hold::Firm)
    }

    pub(super) fn poll_next(&self, context: &Context<'_>) -> Poll<Option<(Delivery, Label)>> {
        let mut queue = lock(&self.queue);
        let Some(letter) = queue.letters.pop() else {
            if queue.closed {
                return Poll::Ready(None);
            }
            queue.reader = Some(context.waker().clone());
            return Poll::Pending;
        };
        self.move_up(&mut queue);
        Poll::Ready(Some(letter))
    }

    pub(super) fn close(&self) {
        let mut queue = lock(&self.queue);
        queue.closed = true;
        queue.wake();
    }

    /// Closes it, and gives all that it has.
    pub(super) fn take_all(&self) -> Vec<Delivery> {
        let Queue { letters, resting, closed, .. } = &mut *lock(&self.queue);
        *closed = true;
        resting.drain(..).chain(std::iter::from_fn(|| letters.pop())).map(|(it, _)| it).collect()
    }

    /// Offers a message to the reader again in a moment. Returns it if there is no reader any more.
    pub(super) fn give_back(
        self: &Arc<Self>,
        mut delivery: Delivery,
        label: Label,
    ) -> Option<Delivery> {
        let mut queue = lock(&self.queue);
        let Some(runtime) = Handle::try_current().ok().filter(|_| !queue.closed) else {
            return Some(delivery);
        };
        delivery.message.duplicate = true;
        queue.resting.push((delivery, label));
        let inbox = Arc::downgrade(self);
        runtime.spawn(async move {
            tokio::time::sleep(DELAY_AFTER_PANIC).await;
            let Some(inbox) = inbox.upgrade() else { return };
            let queue = &mut *lock(&inbox.queue);
            for (delivery, label) in queue.resting.drain(..) {
                queue.letters.push(delivery, label);
            }
            queue.wake();
        });
        None
    }

    fn push(&self, delivery: Delivery, label: Label) {
        let mut queue = lock(&self.queue);
        let Some(mut delivery) = queue.letters.unless_copy(delivery) else { return };
        if queue.letters.len() < self.capacity {
            self.accept(&mut delivery);
        } else if delivery.message.qos == QoS::AtMostOnce {
            let topic = delivery.message.topic;
            return tracing::warn!(topic, "dropped QoS 0 telemetry: the receiver is full");
        } else {
            delivery.hold_as(Hold::Firm);
        }
        queue.letters.push(delivery, label);
        while let Some((oldest, _)) = queue.letters.pop_excess(self.bound.0, self.bound.1) {
            tracing::warn!(topic = oldest.message.topic, "dropped telemetry: the receiver is full");
            self.move_up(&mut queue);
        }
        queue.wake();
    }

    fn move_up(&self, queue: &mut Queue) {
        if let Some(now_within_capacity) = queue.letters.get_mut(self.capacity - 1) {
            self.accept(now_within_capacity);
        }
    }

    fn accept(&self, delivery: &mut Delivery) {
        match self.hold {
            Some(hold) => delivery.hold_as(hold),
            None => delivery.ack = None,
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
        let message = &delivery.message;
        if message.payload.is_empty() && message.user_property(header::CLEARED).is_some() {
            return;
        }
        let timestamp = match self.check(message, connection) {
            Ok(timestamp) => timestamp,
            Err(Error::Header(error)) => return log_dropped(&message.topic, &error),
            Err(error) => return log_dropped(&message.topic, &error),
        };
        let pattern = Arc::clone(&self.pattern);
        self.inbox.push(delivery, Label { endpoint: self.endpoint, pattern, timestamp });
    }

    fn state_changed(&self, state: &ConnectionState) {
        match *state {
            ConnectionState::Closed { .. } => self.inbox.close(),
            // One of an inbox's slots is enough.
            ConnectionState::Connected { session_resumed } if self.endpoint == 0 => {
                lock(&self.inbox.queue).letters.reconnected(session_resumed);
            }
            _ => {}
        }
    }
}

pub(super) fn log_dropped(topic: &str, error: &dyn std::fmt::Display) {
    tracing::warn!(topic, %error, "dropped invalid telemetry");
}
