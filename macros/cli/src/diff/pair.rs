//! Something as each of the two versions has it.

use std::collections::HashMap;
use std::hash::Hash;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct Pair<T> {
    pub(super) old: T,
    pub(super) new: T,
}

/// For each version, whether what it writes goes wrong when the other reads it.
pub(super) type Writers = Pair<bool>;

impl Writers {
    pub(super) const NONE: Self = Self { old: false, new: false };
    pub(super) const OLD: Self = Self { old: true, new: false };
    pub(super) const NEW: Self = Self { old: false, new: true };
    pub(super) const BOTH: Self = Self { old: true, new: true };
}

impl<T> Pair<T> {
    pub(super) fn map<U>(self, mut change: impl FnMut(T) -> U) -> Pair<U> {
        Pair { old: change(self.old), new: change(self.new) }
    }

    pub(super) fn zip<U>(self, other: Pair<U>) -> Pair<(T, U)> {
        Pair { old: (self.old, other.old), new: (self.new, other.new) }
    }

    /// What `part` gives, if it does for both.
    pub(super) fn both<U>(self, mut part: impl FnMut(T) -> Option<U>) -> Option<Pair<U>> {
        Some(Pair { old: part(self.old)?, new: part(self.new)? })
    }

    pub(super) fn as_ref(&self) -> Pair<&T> {
        Pair { old: &self.old, new: &self.new }
    }

    pub(super) fn differs(&self) -> bool
    where
        T: PartialEq,
    {
        self.old != self.new
    }

    /// Asks `fails(writer, reader)` in both directions.
    pub(super) fn writers(&self, fails: impl Fn(&T, &T) -> bool) -> Writers {
        Pair { old: fails(&self.old, &self.new), new: fails(&self.new, &self.old) }
    }
}

/// Works out which item of one list is which of the other.
pub(super) struct Matching<'a, T> {
    items: Pair<&'a [T]>,
    /// For each item, the position of its twin in the other list.
    twins: Pair<Vec<Option<usize>>>,
}

impl<'a, T> Matching<'a, T> {
    pub(super) fn new(items: Pair<&'a [T]>) -> Self {
        Self { items, twins: items.map(|items| vec![None; items.len()]) }
    }

    /// Pairs those that are still single and have equal keys. `key` also gets the position.
    pub(super) fn by<K: Eq + Hash>(mut self, key: impl Fn(usize, &'a T) -> Option<K>) -> Self {
        let singles = self.singles();
        let keyed = |(position, item)| Some((key(position, item)?, position));
        let mut candidates: HashMap<_, _> = singles.new.into_iter().filter_map(keyed).collect();
        for (key, old) in singles.old.into_iter().filter_map(keyed) {
            if let Some(new) = candidates.remove(&key) {
                (self.twins.old[old], self.twins.new[new]) = (Some(new), Some(old));
            }
        }
        self
    }

    /// Those without a twin, with their positions.
    pub(super) fn singles(&self) -> Pair<Vec<(usize, &'a T)>> {
        self.items.zip(self.twins.as_ref()).map(|(items, twins)| {
            items.iter().enumerate().filter(|&(position, _)| twins[position].is_none()).collect()
        })
    }

    /// The positions of each pair of twins and the twins themselves, in the old order.
    pub(super) fn pairs(&self) -> Vec<(Pair<usize>, Pair<&'a T>)> {
        let twins = self.twins.old.iter().enumerate();
        let positions = twins.filter_map(|(old, new)| Some(Pair { old, new: (*new)? }));
        positions.map(|it| (it, self.items.zip(it).map(|(items, at)| &items[at]))).collect()
    }

    /// The new item at `position`, if the old list does not have it.
    pub(super) fn newcomer_at(&self, position: usize) -> Option<&'a T> {
        self.items.new.get(position).filter(|_| self.twins.new[position].is_none())
    }
}
