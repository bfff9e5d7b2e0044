//! Messages on their way from the transport to whoever deals with them.

use std::collections::VecDeque;

use super::acks::{Ack, Hold};
use crate::deadline::Moment;
use crate::transport::Message;

#[derive(Debug, Clone)]
pub(crate) struct Delivery {
    pub(crate) message: Message,
    pub(crate) arrival: Moment,
    /// Absent at quality of service 0, and once settled.
    pub(crate) ack: Option<Ack>,
    /// Whether the link broke before it was settled, so that the broker may send it again.
    awaits_copy: bool,
}

impl Delivery {
    pub(super) fn new(message: Message, arrival: Moment, ack: Option<Ack>) -> Self {
        Self { message, arrival, ack, awaits_copy: false }
    }

    pub(crate) fn hold_as(&mut self, hold: Hold) {
        if let Some(ack) = &mut self.ack {
            ack.hold_as(hold);
        }
    }

    /// Takes out a copy for the first of the subscriptions that the broker merged.
    pub(super) fn split_off(&mut self) -> Self {
        let mut copy = self.clone();
        self.message.subscription_ids = copy.message.subscription_ids.split_off(1);
        copy
    }

    fn size(&self) -> usize {
        let properties = self.message.user_properties.len() * size_of::<(String, String)>();
        size_of::<Self>() + self.message.packet_size() + properties
    }
}

/// Deliveries that wait in the order of their arrival, each with a `T`.
///
/// Nothing is discarded when the link breaks, since the broker may have lost it too. Instead, a
/// redelivery takes the place of the message that it repeats.
#[derive(Debug)]
pub(crate) struct Shelf<T> {
    entries: VecDeque<(Delivery, T)>,
    bytes: usize,
    awaited_copies: usize,
}

impl<T> Default for Shelf<T> {
    fn default() -> Self {
        Self { entries: VecDeque::new(), bytes: 0, awaited_copies: 0 }
    }
}

impl<T> Shelf<T> {
    pub(crate) fn len(&self) -> usize {
        self.entries.len()
    }

    pub(crate) fn get_mut(&mut self, index: usize) -> Option<&mut Delivery> {
        self.entries.get_mut(index).map(|(delivery, _)| delivery)
    }

    /// Gives `new` back unless it is the copy that an entry awaits.
    pub(crate) fn unless_copy(&mut self, mut new: Delivery) -> Option<Delivery> {
        if self.awaited_copies == 0 {
            return Some(new);
        }
        let mut waiting = self.entries.iter_mut().map(|(old, _)| old);
        let Some(old) = waiting.find(|old| old.awaits_copy && old.message.is_copy_of(&new.message))
        else {
            if new.ack.is_some() && !new.message.duplicate {
                // Redeliveries come first.
                self.await_copies(false);
            }
            return Some(new);
        };
        if let Some(hold) = old.ack.as_ref().and_then(Ack::held_as) {
            new.hold_as(hold);
            old.ack = new.ack;
        }
        old.awaits_copy = false;
        self.awaited_copies -= 1;
        None
    }

    pub(crate) fn push(&mut self, delivery: Delivery, tag: T) {
        self.insert(self.len(), delivery, tag);
    }

    /// Puts back a delivery that had been handed out.
    pub(super) fn put_back(&mut self, delivery: Delivery, tag: T) {
        let number = |delivery: &Delivery| delivery.ack.as_ref().map(Ack::number);
        let order = |delivery: &Delivery| (delivery.arrival.instant, number(delivery));
        let index = self.entries.partition_point(|(other, _)| order(other) <= order(&delivery));
        self.insert(index, delivery, tag);
    }

    fn insert(&mut self, index: usize, delivery: Delivery, tag: T) {
        self.bytes += delivery.size();
        self.awaited_copies += usize::from(delivery.awaits_copy);
        self.entries.insert(index, (delivery, tag));
    }

    pub(crate) fn pop(&mut self) -> Option<(Delivery, T)> {
        self.pop_if(|_, _| true)
    }

    pub(super) fn pop_if(
        &mut self,
        is_due: impl FnOnce(&Delivery, &T) -> bool,
    ) -> Option<(Delivery, T)> {
        let (delivery, tag) = self.entries.pop_front_if(|(delivery, tag)| is_due(delivery, tag))?;
        self.bytes -= delivery.size();
        self.awaited_copies -= usize::from(delivery.awaits_copy);
        Some((delivery, tag))
    }

    /// Takes the oldest entry if there are over `count` and they take over `bytes`.
    pub(crate) fn pop_excess(&mut self, count: usize, bytes: usize) -> Option<(Delivery, T)> {
        (self.len() > count && self.bytes > bytes).then(|| self.pop())?
    }

    /// Takes out the entries that are `wanted`.
    pub(super) fn take(&mut self, wanted: impl Fn(&Delivery, &T) -> bool) -> Vec<(Delivery, T)> {
        let mut taken = Vec::new();
        if self.entries.iter().any(|(delivery, tag)| wanted(delivery, tag)) {
            for (delivery, tag) in std::mem::take(self).entries {
                if wanted(&delivery, &tag) {
                    taken.push((delivery, tag));
                } else {
                    self.push(delivery, tag);
                }
            }
        }
        taken
    }

    /// A network connection has begun, which voids the acknowledgements of all entries.
    pub(crate) fn reconnected(&mut self, session_resumed: bool) {
        if !session_resumed {
            self.entries.iter_mut().for_each(|(delivery, _)| delivery.ack = None);
        }
        self.await_copies(true);
    }

    fn await_copies(&mut self, awaited: bool) {
        self.awaited_copies = 0;
        for (delivery, _) in &mut self.entries {
            delivery.awaits_copy = awaited && delivery.ack.is_some();
            self.awaited_copies += usize::from(delivery.awaits_copy);
        }
    }
}
