//! The bodies of a [`Store`]'s `Maintainer` methods and of `PropertySet::apply`.

use std::collections::BTreeMap;

use super::deferred::Deferred;
use crate::{Fault, MapPatch, PropertySet, Store};

/// Reads what `pick` selects.
pub fn read<P: PropertySet, T: Clone, E>(
    store: &Store<P>,
    pick: fn(&P) -> &T,
) -> impl Future<Output = Result<T, Fault<E>>> {
    Deferred::new(move || Ok(pick(&store.snapshot()).clone()))
}

/// Writes one Property: the patch's `field`. `own_error` finds its entry in a refusal.
pub fn write<P: PropertySet<Patch: Default>, T, E>(
    store: &Store<P>,
    field: fn(&mut P::Patch) -> &mut T,
    value: T,
    own_error: fn(&mut P::WriteError) -> Option<E>,
) -> impl Future<Output = Result<(), Fault<E>>> {
    Deferred::new(move || {
        let mut patch = P::Patch::default();
        *field(&mut patch) = value;
        store.apply(patch).map_err(|fault| match fault.into_modeled() {
            Ok(mut errors) => own_error(&mut errors)
                .map_or_else(|| Fault::other("the write was refused"), Fault::Modeled),
            Err(other) => other.widen(),
        })
    })
}

/// Writes every Property that `patch` names.
pub fn write_patch<P: PropertySet>(
    store: &Store<P>,
    patch: P::Patch,
) -> impl Future<Output = Result<(), Fault<P::WriteError>>> {
    Deferred::new(move || store.apply(patch))
}

/// Applies a patch's entry for a plain Property.
pub fn assign<T>(property: &mut T, change: &mut Option<T>) {
    if let Some(value) = change.take() {
        *property = value;
    }
}

/// Applies a patch's entry for a Fragmented Property.
pub fn merge<V>(
    property: &mut BTreeMap<String, V>,
    change: &mut (impl Default + Into<MapPatch<V>>),
) {
    std::mem::take(change).into().apply(property);
}
