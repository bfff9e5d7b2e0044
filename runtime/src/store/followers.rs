//! Who is told of changes to a store.

use std::ops::Range;
use std::sync::Weak;

use super::Follower;
use super::table::Changed;

/// Sorted by what they follow: the whole, and then each Property.
#[derive(Default)]
pub(super) struct Followers(Vec<(Option<usize>, Weak<dyn Follower>)>);

impl Followers {
    pub(super) fn add(&mut self, property: Option<usize>, follower: &Weak<dyn Follower>) {
        let is_known = self.0[self.of(property)].iter().any(|(_, it)| it.ptr_eq(follower));
        if !is_known && follower.strong_count() > 0 {
            self.prune();
            self.0.insert(self.of(property).end, (property, Weak::clone(follower)));
        }
    }

    pub(super) fn tell(&mut self, changed: &Changed) {
        let mut found_dead = false;
        let mut tell = |range: Range<usize>| {
            for (_, follower) in &self.0[range] {
                found_dead |= follower.upgrade().map(Follower::changed).is_none();
            }
        };
        match changed {
            Changed::Any => tell(0..self.0.len()),
            Changed::Only(indices) if indices.is_empty() => {}
            Changed::Only(indices) => {
                tell(self.of(None));
                for &index in indices {
                    tell(self.of(Some(index)));
                }
            }
        }
        if found_dead {
            self.prune();
        }
    }

    fn of(&self, property: Option<usize>) -> Range<usize> {
        self.0.partition_point(|it| it.0 < property)..self.0.partition_point(|it| it.0 <= property)
    }

    fn prune(&mut self) {
        self.0.retain(|(_, follower)| follower.strong_count() > 0);
    }
}
