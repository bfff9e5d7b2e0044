//! Acknowledges messages in the order of their arrival, whatever order they are finished in.

use std::collections::VecDeque;
use std::sync::{Arc, Weak};

use tokio::time::Instant;

use super::Shared;
use crate::sync::lock;
use crate::transport::Receipt;

#[derive(Debug, Default)]
pub(super) struct AckQueue {
    slots: VecDeque<Slot>,
    /// The number of the first slot. Numbers are never reused.
    first: u64,
}

#[derive(Debug)]
struct Slot {
    receipt: Receipt,
    arrival: Instant,
    holders: usize,
}

impl AckQueue {
    /// Forgets the receipts of a network connection that has ended.
    pub(super) fn void(&mut self) {
        self.first += self.slots.len() as u64;
        self.slots.clear();
    }

    pub(super) fn oldest_arrival(&self) -> Option<Instant> {
        Some(self.slots.front()?.arrival)
    }

    fn slot(&mut self, number: u64) -> Option<&mut Slot> {
        let index = usize::try_from(number.checked_sub(self.first)?).ok()?;
        self.slots.get_mut(index)
    }

    fn pop_finished(&mut self) -> Option<Receipt> {
        self.slots.front().filter(|slot| slot.holders == 0)?;
        self.first += 1;
        self.slots.pop_front().map(|slot| slot.receipt)
    }
}

/// Holds back the acknowledgement of a message until it and all its clones are dropped.
#[derive(Debug)]
pub(crate) struct Ack {
    shared: Weak<Shared>,
    number: u64,
}

impl Ack {
    pub(super) fn new(shared: &Arc<Shared>, receipt: Receipt, arrival: Instant) -> Self {
        let mut queue = lock(&shared.acks);
        let number = queue.first + queue.slots.len() as u64;
        queue.slots.push_back(Slot { receipt, arrival, holders: 1 });
        Self { shared: Arc::downgrade(shared), number }
    }
}

impl Clone for Ack {
    fn clone(&self) -> Self {
        if let Some(shared) = self.shared.upgrade()
            && let Some(slot) = lock(&shared.acks).slot(self.number)
        {
            slot.holders += 1;
        }
        Self { shared: self.shared.clone(), number: self.number }
    }
}

impl Drop for Ack {
    fn drop(&mut self) {
        let Some(shared) = self.shared.upgrade() else {
            return;
        };
        let mut queue = lock(&shared.acks);
        if let Some(slot) = queue.slot(self.number) {
            slot.holders -= 1;
        }
        while let Some(receipt) = queue.pop_finished() {
            shared.transport.acknowledge(receipt);
        }
    }
}
