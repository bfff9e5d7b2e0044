//! The values as the next save will have them.

use super::Storable;
use crate::store::memory::State;
use crate::store::table::{Changed, count, is_writable};
use crate::store::versions::Versions;

/// A copy of the store, on which writes are tried, and which is encoded without holding its locks.
pub(super) struct Draft<P> {
    pub(super) state: State<P>,
    /// The version of each Property that was copied. `None` if a write was tried on it since.
    copied: Vec<Option<u64>>,
}

impl<P: Storable> Draft<P> {
    /// Of a store that has not changed yet.
    pub(super) fn new(values: P) -> Self {
        let copied = vec![Some(0); count(&values)];
        Self { state: State { values, versions: Versions::default() }, copied }
    }

    /// Copies what differs in `store`. Only a validator needs the read-only Properties.
    pub(super) fn catch_up(&mut self, store: &State<P>, with_read_only: bool) {
        for (index, copied) in self.copied.iter_mut().enumerate() {
            let version = Some(store.versions.of(Some(index)));
            if *copied != version
                && (with_read_only || is_writable::<P>(index))
                && let Some(source) = store.values.property(index)
                && let Some(property) = self.state.values.stored(index)
            {
                property.copy(source);
                *copied = version;
            }
        }
        self.state.versions.clone_from(&store.versions);
    }

    pub(super) fn apply(&mut self, patch: P::Patch) {
        let mut changed = Changed::NONE;
        self.state.values.apply_noting(patch, &mut changed);
        self.state.versions.advance(&changed);
        match changed {
            Changed::Any => self.copied.fill(None),
            Changed::Only(indices) => indices.iter().for_each(|&index| self.copied[index] = None),
        }
    }
}
