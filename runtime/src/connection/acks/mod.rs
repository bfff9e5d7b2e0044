//! The handles through which the rest of the runtime holds acknowledgements back.

mod queue;
#[cfg(test)]
mod tests;

use std::sync::{Arc, Mutex, Weak};

use tokio::runtime::Handle;
use tokio::time::Instant;

pub(super) use self::queue::AckQueue;
pub(crate) use self::queue::Hold;
use crate::sync::lock;
use crate::transport::{Receipt, Transport};

/// A transport, and the acknowledgements that it is owed.
pub(super) struct Acks {
    pub(super) transport: Box<dyn Transport>,
    /// The queue, and when a timer is going to advance it.
    state: Mutex<(AckQueue, Option<Instant>)>,
    runtime: Option<Handle>,
}

impl Acks {
    pub(super) fn new(transport: Box<dyn Transport>) -> Arc<Self> {
        let state = Mutex::new((AckQueue::new(Instant::now()), None));
        Arc::new(Self { transport, state, runtime: Handle::try_current().ok() })
    }

    /// A firm hold on a message that has just arrived.
    pub(super) fn hold(self: &Arc<Self>, receipt: Receipt, arrival: Instant) -> Ack {
        let number = self.with(|queue| queue.push(receipt, arrival));
        Ack { acks: Arc::downgrade(self), number, hold: Some(Hold::Firm) }
    }

    pub(super) fn await_reply(self: &Arc<Self>) -> Awaiting<'_> {
        self.change(|queue| queue.awaited += 1);
        Awaiting(self)
    }

    /// For what cannot make an acknowledgement due.
    pub(super) fn with<T>(&self, look: impl FnOnce(&mut AckQueue) -> T) -> T {
        look(&mut lock(&self.state).0)
    }

    /// Changes the queue, and acknowledges what that makes due.
    pub(super) fn change(self: &Arc<Self>, change: impl FnOnce(&mut AckQueue)) {
        let state = &mut *lock(&self.state);
        change(&mut state.0);
        self.advance(state);
    }

    fn advance(self: &Arc<Self>, (queue, alarm): &mut (AckQueue, Option<Instant>)) {
        if queue.is_closed || queue.oldest_arrival().is_none() {
            return;
        }
        let now = Instant::now();
        alarm.take_if(|alarm| *alarm <= now);
        if let Some(due) = queue.advance(now, |receipt| self.transport.acknowledge(receipt))
            && alarm.is_none_or(|alarm| due < alarm)
            && let Some(runtime) = self.runtime.clone().or_else(|| Handle::try_current().ok())
        {
            *alarm = Some(due);
            let acks = Arc::downgrade(self);
            runtime.spawn(async move {
                tokio::time::sleep_until(due).await;
                if let Some(acks) = acks.upgrade() {
                    acks.advance(&mut lock(&acks.state));
                }
            });
        }
    }
}

/// A hold on a message's acknowledgement. A clone is a hold of its own.
///
/// Dropping it lifts the hold, unless the thread is unwinding: a panic has dealt with nothing.
#[derive(Debug)]
pub(crate) struct Ack {
    acks: Weak<Acks>,
    number: u64,
    /// `None` once there is nothing left to lift.
    hold: Option<Hold>,
}

impl Ack {
    /// Orders the messages of a connection by their arrival.
    pub(super) fn number(&self) -> u64 {
        self.number
    }

    pub(super) fn held_as(&self) -> Option<Hold> {
        self.hold
    }

    /// Whether the broker still waits for this very acknowledgement.
    pub(crate) fn is_owed(&self) -> bool {
        self.acks.upgrade().is_some_and(|acks| acks.with(|queue| queue.is_owed(self.number)))
    }

    pub(crate) fn hold_as(&mut self, hold: Hold) {
        self.replace(Some(hold), false);
    }

    /// Lifts the hold, even while unwinding.
    pub(crate) fn settle(mut self) {
        self.replace(None, false);
    }

    /// Lifts the hold, and has work that arrived earlier give way at once.
    pub(crate) fn settle_urgently(mut self) {
        self.replace(None, true);
    }

    /// Leaves the hold in place, so that the broker delivers the message again.
    pub(crate) fn abandon(mut self) {
        self.hold = None;
    }

    fn replace(&mut self, new: Option<Hold>, urgent: bool) {
        // An unchanged hold advances the queue too: its message may just have filled the window.
        let Some(old) = self.hold else { return };
        self.hold = new;
        let Some(acks) = self.acks.upgrade() else { return };
        acks.change(|queue| {
            queue.remove(self.number, old);
            if let Some(new) = new {
                queue.add(self.number, new);
            }
            if urgent {
                queue.urge(self.number);
            }
        });
    }
}

impl Clone for Ack {
    fn clone(&self) -> Self {
        if let (Some(acks), Some(hold)) = (self.acks.upgrade(), self.hold) {
            acks.with(|queue| queue.add(self.number, hold));
        }
        Self { acks: self.acks.clone(), ..*self }
    }
}

impl Drop for Ack {
    fn drop(&mut self) {
        if !std::thread::panicking() {
            self.replace(None, false);
        }
    }
}

/// Says that a reply is awaited, for as long as it lives.
pub(crate) struct Awaiting<'a>(&'a Acks);

impl Drop for Awaiting<'_> {
    fn drop(&mut self) {
        self.0.with(|queue| queue.awaited -= 1);
    }
}
