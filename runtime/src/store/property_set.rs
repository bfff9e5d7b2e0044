//! What a store needs to know of the struct that it holds.

use super::stored::Stored;
use super::table::{Changed, Property, Table};
use crate::Forbidden;

/// The values of all of an Interface's Properties. The macro implements this for `Properties`.
pub trait PropertySet: Clone + Send + Sync + 'static {
    /// A write to some of the Properties: the generated `Patch`, or `()` if none is writable.
    type Patch;

    /// Why a write can be refused: the generated `WriteErrors`, or `Infallible` if the model has
    /// no `WriteError`.
    type WriteError;

    /// Changes the values that `patch` names, without asking [`check`](Self::check).
    fn apply(&mut self, patch: Self::Patch);

    /// Whether the macro's `restrict` option allows `patch`, given these values.
    ///
    /// # Errors
    ///
    /// The first change that it forbids.
    fn check(&self, _patch: &Self::Patch) -> Result<(), Forbidden> {
        Ok(())
    }

    /// Applies `patch`, and notes which values it made differ.
    #[doc(hidden)]
    fn apply_noting(&mut self, patch: Self::Patch, changed: &mut Changed) {
        self.apply(patch);
        *changed = Changed::Any;
    }

    /// `None` unless the macro wrote the impl. Any change then counts as one to every Property.
    #[doc(hidden)]
    #[must_use]
    fn table() -> Option<&'static Table> {
        None
    }

    /// The Property with this number. They count from 0, without gaps.
    #[doc(hidden)]
    fn property(&self, _index: usize) -> Option<&dyn Property> {
        None
    }

    /// The same Property, to load and save.
    #[doc(hidden)]
    fn stored(&mut self, _index: usize) -> Option<&mut dyn Stored> {
        None
    }

    /// The field of `patch` for that Property, if it is written on a topic of its own.
    #[doc(hidden)]
    fn entry(_patch: &mut Self::Patch, _index: usize) -> Option<&mut dyn std::any::Any> {
        None
    }
}
