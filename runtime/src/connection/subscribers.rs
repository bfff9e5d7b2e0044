//! Counts who uses each of the broker's subscriptions.

use std::collections::{HashMap, HashSet};

use super::filter::Filter;
use crate::transport::SubscriptionId;

#[derive(Default)]
pub(super) struct Subscribers {
    entries: HashMap<Filter, Entry>,
    /// The entries that stand in for the filters within them.
    covers: Vec<Filter>,
    /// The filters within covers whose readers a panic has dropped.
    pub(super) deserted: HashSet<Filter>,
}

#[derive(Default)]
struct Entry {
    users: usize,
    /// Whether it is a cover that the broker has confirmed.
    takes_riders: bool,
    /// The identifier of the latest SUBSCRIBE, once anyone has needed one.
    id: Option<SubscriptionId>,
}

impl Subscribers {
    /// Adds a user, and gives the identifier to subscribe with.
    pub(super) fn join(&mut self, filter: &Filter, needs_id: bool) -> Option<SubscriptionId> {
        let entry = self.entries.entry(filter.clone()).or_default();
        entry.users += 1;
        entry.id = match entry.id {
            Some(id) => Some(id.next_turn()),
            None => needs_id.then(|| SubscriptionId::of(filter.as_str())),
        };
        entry.id
    }

    /// Adds a user to a cover that contains `filter`, if there is one.
    pub(super) fn join_cover(&mut self, filter: &Filter) -> Option<Filter> {
        let is_confirmed = |cover| self.entries.get(cover).is_some_and(|entry| entry.takes_riders);
        let cover =
            self.covers.iter().find(|&cover| cover.contains(filter) && is_confirmed(cover))?;
        self.entries.get_mut(cover)?.users += 1;
        Some(cover.clone())
    }

    /// Removes a user, and tells whether it was the last.
    pub(super) fn leave(&mut self, filter: &Filter) -> bool {
        let Some(entry) = self.entries.get_mut(filter) else { return false };
        entry.users -= 1;
        if entry.users > 0 {
            return false;
        }
        self.entries.remove(filter);
        self.covers.retain(|cover| cover != filter);
        true
    }

    /// Like [`Self::join`]. Its messages may arrive before its confirmation has been seen.
    pub(super) fn add_cover(&mut self, filter: &Filter) -> Option<SubscriptionId> {
        if !self.covers.contains(filter) {
            self.covers.push(filter.clone());
        }
        self.join(filter, true)
    }

    /// Sorted, so that what is sent does not depend on a hash.
    pub(super) fn shared(&self) -> Vec<&Filter> {
        let mut shared: Vec<_> = self.entries.keys().filter(|filter| filter.is_shared()).collect();
        shared.sort_unstable_by_key(|filter| filter.as_str());
        shared
    }

    pub(super) fn confirm_cover(&mut self, filter: &Filter) {
        if let Some(entry) = self.entries.get_mut(filter) {
            entry.takes_riders = true;
        }
    }

    /// Whether only a cover asks for `topic`.
    pub(super) fn covers(&self, topic: &str) -> bool {
        let matches = |filter: &Filter| filter.matches(topic);
        self.covers.iter().any(matches) && !self.deserted.iter().any(matches)
    }
}
