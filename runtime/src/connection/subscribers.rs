//! Counts who uses each of the broker's subscriptions.

use std::collections::HashMap;

use super::filter::Filter;
use crate::transport::extended::SubscriptionId;

#[derive(Default)]
pub(super) struct Subscribers {
    entries: HashMap<Filter, Entry>,
    /// The entries that stand in for the filters within them.
    covers: Vec<Filter>,
}

struct Entry {
    users: usize,
    /// The identifier of the latest SUBSCRIBE, once anyone has needed one.
    id: Option<SubscriptionId>,
}

impl Subscribers {
    /// Adds a user, and gives the identifier to subscribe with.
    pub(super) fn join(&mut self, filter: &Filter, needs_id: bool) -> Option<SubscriptionId> {
        let entry = self.entries.entry(filter.clone()).or_insert(Entry { users: 0, id: None });
        entry.users += 1;
        entry.id = match entry.id {
            Some(id) => Some(id.next_turn()),
            None => needs_id.then(|| SubscriptionId::of(filter.as_str())),
        };
        entry.id
    }

    /// Adds a user to a cover that contains `filter`, if there is one.
    pub(super) fn join_cover(&mut self, filter: &Filter) -> Option<Filter> {
        let cover = self.covers.iter().find(|cover| cover.contains(filter))?;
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

    /// Makes a cover of a subscription that the broker has confirmed.
    pub(super) fn make_cover(&mut self, filter: &Filter) {
        if !self.covers.contains(filter) {
            self.covers.push(filter.clone());
        }
    }

    pub(super) fn covers(&self, topic: &str) -> bool {
        self.covers.iter().any(|cover| cover.matches(topic))
    }
}
