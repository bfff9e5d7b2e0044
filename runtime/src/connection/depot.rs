//! Deliveries that can be found by topic, age and expiry.
//!
//! A gateway starts thousands of servers while thousands of messages wait, so neither a new route
//! nor a new message may look at them all.

use std::collections::{BTreeMap, BTreeSet};

use tokio::time::Instant;

use super::acks::Ack;
use super::delivery::Delivery;
use crate::deadline::Deadline;

pub(super) struct Entry {
    pub(super) delivery: Delivery,
    pub(super) expires: Option<Deadline>,
    /// Whether a cover brought it, so that it may well be meant for another client.
    pub(super) covered: bool,
}

/// An entry's key, which sorts by arrival.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Place {
    arrival: Instant,
    /// Orders those that are put back, among themselves and before the others of their instant.
    rank: u64,
    serial: u64,
}

/// As on a [`Shelf`](super::Shelf), a redelivery takes the place of the message that it repeats.
#[derive(Default)]
pub(super) struct Depot {
    entries: BTreeMap<Place, Entry>,
    /// No place is `None`, which is the bound before all of a topic.
    by_topic: BTreeSet<(String, Option<Place>)>,
    by_expiry: BTreeSet<(Instant, Place)>,
    awaiting_copies: BTreeSet<Place>,
    bytes: usize,
    serial: u64,
}

impl Depot {
    /// Gives `new` back unless it is the copy that an entry awaits.
    pub(super) fn unless_copy(&mut self, new: Delivery) -> Option<Delivery> {
        let is_original =
            |place: &Place| self.entries[place].delivery.message.is_copy_of(&new.message);
        if let Some(place) = self.awaiting_copies.iter().copied().find(is_original) {
            self.awaiting_copies.remove(&place);
            self.entries.get_mut(&place)?.delivery.absorb(new);
            return None;
        }
        while new.is_fresh()
            && let Some(place) = self.awaiting_copies.pop_first()
        {
            self.entries.entry(place).and_modify(|old| old.delivery.awaits_copy = false);
        }
        Some(new)
    }

    pub(super) fn push(&mut self, entry: Entry) {
        self.insert(u64::MAX, entry);
    }

    /// Puts back a delivery that had been handed out.
    pub(super) fn put_back(&mut self, entry: Entry) {
        self.insert(entry.delivery.ack.as_ref().map_or(0, Ack::number), entry);
    }

    fn insert(&mut self, rank: u64, entry: Entry) {
        self.serial += 1;
        let place = Place { arrival: entry.delivery.arrival.instant, rank, serial: self.serial };
        self.bytes += entry.size();
        self.by_topic.insert((entry.delivery.message.topic.clone(), Some(place)));
        self.by_expiry.extend(entry.expires.map(|deadline| (deadline.instant(), place)));
        self.awaiting_copies.extend(entry.delivery.awaits_copy.then_some(place));
        self.entries.insert(place, entry);
    }

    pub(super) fn remove(&mut self, place: Place) -> Option<Entry> {
        let entry = self.entries.remove(&place)?;
        self.bytes -= entry.size();
        self.by_topic.remove(&(entry.delivery.message.topic.clone(), Some(place)));
        if let Some(deadline) = entry.expires {
            self.by_expiry.remove(&(deadline.instant(), place));
        }
        self.awaiting_copies.remove(&place);
        Some(entry)
    }

    /// The entries whose topics start with `prefix`. Those whose topic it is come first.
    pub(super) fn under(&self, prefix: &str) -> impl Iterator<Item = (Place, &Entry)> {
        (self.by_topic.range((prefix.to_owned(), None)..))
            .take_while(move |(topic, _)| topic.starts_with(prefix))
            .filter_map(|&(_, place)| Some((place?, self.entries.get(&place?)?)))
    }

    pub(super) fn pop(&mut self) -> Option<Entry> {
        self.remove(*self.entries.first_key_value()?.0)
    }

    pub(super) fn pop_expired(&mut self) -> Option<Entry> {
        let &(_, place) = self.by_expiry.first()?;
        self.entries[&place].expires?.has_passed().then(|| self.remove(place))?
    }

    /// Takes the oldest entry if there are over `count` and they take over `bytes`.
    pub(super) fn pop_excess(&mut self, count: usize, bytes: usize) -> Option<Entry> {
        (self.entries.len() > count && self.bytes > bytes).then(|| self.pop())?
    }

    pub(super) fn reconnected(&mut self, session_resumed: bool) {
        self.awaiting_copies.clear();
        for (&place, Entry { delivery, .. }) in &mut self.entries {
            delivery.reconnected(session_resumed);
            self.awaiting_copies.extend(delivery.awaits_copy.then_some(place));
        }
    }
}

impl Entry {
    fn size(&self) -> usize {
        self.delivery.size() + self.delivery.message.topic.len() + 4 * size_of::<Place>()
    }
}
