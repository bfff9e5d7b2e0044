//! Counts the changes to a store, and to each of its Properties.

use super::table::Changed;

/// A Property's version is that of the whole when it last changed.
#[derive(Clone, Default)]
pub(super) struct Versions {
    whole: u64,
    /// That of the last change that may have been to any Property.
    floor: u64,
    /// Only as long as the changes so far need.
    each: Vec<u64>,
}

impl Versions {
    /// The version of one Property, or of the whole.
    pub(super) fn of(&self, property: Option<usize>) -> u64 {
        property.map_or(self.whole, |index| self.floor.max(*self.each.get(index).unwrap_or(&0)))
    }

    pub(super) fn advance(&mut self, changed: &Changed) {
        self.whole += u64::from(!changed.is_empty());
        match changed {
            Changed::Any => self.floor = self.whole,
            Changed::Only(indices) => {
                for &index in indices {
                    self.each.resize(self.each.len().max(index + 1), 0);
                    self.each[index] = self.whole;
                }
            }
        }
    }
}
