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
    pub(super) awaits_copy: bool,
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

    /// A network connection has begun, which voids its acknowledgement.
    pub(super) fn reconnected(&mut self, session_resumed: bool) {
        self.ack.take_if(|_| !session_resumed);
        self.awaits_copy = self.ack.is_some();
    }

    /// Whether the broker is done with redeliveries, which come first.
    pub(super) fn is_fresh(&self) -> bool {
        self.ack.is_some() && !self.message.duplicate
    }

    /// Takes over the acknowledgement of the copy that it awaited.
    pub(super) fn absorb(&mut self, mut copy: Self) {
        if let Some(hold) = self.ack.as_ref().and_then(Ack::held_as) {
            copy.hold_as(hold);
            self.ack = copy.ack;
        }
        self.awaits_copy = false;
    }

    pub(super) fn size(&self) -> usize {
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
    pub(crate) fn unless_copy(&mut self, new: Delivery) -> Option<Delivery> {
        if self.awaited_copies == 0 {
            return Some(new);
        }
        let mut waiting = self.entries.iter_mut().map(|(old, _)| old);
        let Some(old) = waiting.find(|old| old.awaits_copy && old.message.is_copy_of(&new.message))
        else {
            if new.is_fresh() {
                self.entries.iter_mut().for_each(|(old, _)| old.awaits_copy = false);
                self.awaited_copies = 0;
            }
            return Some(new);
        };
        old.absorb(new);
        self.awaited_copies -= 1;
        None
    }

    pub(crate) fn push(&mut self, delivery: Delivery, tag: T) {
        self.bytes += delivery.size();
        self.awaited_copies += usize::from(delivery.awaits_copy);
        self.entries.push_back((delivery, tag));
    }

    pub(crate) fn pop(&mut self) -> Option<(Delivery, T)> {
        let (delivery, tag) = self.entries.pop_front()?;
        self.bytes -= delivery.size();
        self.awaited_copies -= usize::from(delivery.awaits_copy);
        Some((delivery, tag))
    }

    /// Takes the oldest entry if they take over `bytes`, and over `count` are no longer with the
    /// broker. Its queue bounds the others, which are the latest.
    pub(crate) fn pop_excess(&mut self, count: usize, bytes: usize) -> Option<(Delivery, T)> {
        let (beyond, _) = self.entries.get(count).filter(|_| self.bytes > bytes)?;
        let is_owed = beyond.awaits_copy || beyond.ack.as_ref().is_some_and(Ack::is_owed);
        (!is_owed).then(|| self.pop())?
    }

    /// A network connection has begun, which voids the acknowledgements of all entries.
    pub(crate) fn reconnected(&mut self, session_resumed: bool) {
        self.awaited_copies = 0;
        for (delivery, _) in &mut self.entries {
            delivery.reconnected(session_resumed);
            self.awaited_copies += usize::from(delivery.awaits_copy);
        }
    }
}
