//! The bodies of a [`Store`]'s `Maintainer` methods and of `PropertySet::apply`.

use std::any::Any;
use std::collections::BTreeMap;

use super::deferred::{Deferred, DeferredWrite};
use crate::store::Submitted;
use crate::store::table::Changed;
use crate::{Context, Fault, MapPatch, PropertySet, Store};

/// Reads the Property with the number `index`. A closure for each would be slower to compile.
pub fn read<P: PropertySet, T: Clone + 'static, E>(
    store: &Store<P>,
    context: &Context,
    index: usize,
) -> impl Future<Output = Result<T, Fault<E>>> {
    Deferred::new(move || {
        let copy = |all: &P| (all.property(index)? as &dyn Any).downcast_ref().cloned();
        let value = store.observe(Some(index), copy, context.observer());
        value.ok_or_else(|| Fault::other("the Store has no such Property"))
    })
}

/// Reads every Property.
pub fn read_all<P: PropertySet, E>(
    store: &Store<P>,
    context: &Context,
) -> impl Future<Output = Result<P, Fault<E>>> {
    Deferred::new(move || Ok(store.observe(None, P::clone, context.observer())))
}

/// Writes the Property with the number `index`. `own_error` finds its entry in a refusal.
pub fn write<P: PropertySet<Patch: Default>, T: 'static, E>(
    store: &Store<P>,
    context: &Context,
    value: T,
    index: usize,
    own_error: fn(&mut P::WriteError) -> Option<E>,
) -> impl Future<Output = Result<(), Fault<E>>> {
    let start = move || match patch_of::<P, T>(index, value) {
        Some(patch) => store.submit(patch, context.observer()),
        None => Submitted::Done(Err(Fault::other("the Store has no such Property"))),
    };
    DeferredWrite::new(start, move |verdict| {
        verdict.map_err(|fault| match fault.into_modeled() {
            Ok(mut errors) => own_error(&mut errors)
                .map_or_else(|| Fault::other("the write was refused"), Fault::Modeled),
            Err(other) => other.widen(),
        })
    })
}

/// The patch that writes only `value`.
fn patch_of<P: PropertySet<Patch: Default>, T: 'static>(
    index: usize,
    value: T,
) -> Option<P::Patch> {
    let mut patch = P::Patch::default();
    let entry = P::entry(&mut patch, index)?;
    match entry.downcast_mut::<Option<T>>() {
        Some(plain) => *plain = Some(value),
        // A Fragmented Property's entry is a patch itself.
        None => *entry.downcast_mut()? = value,
    }
    Some(patch)
}

/// The `own_error` of a Property that has none.
pub fn no_error<W, E>(_: &mut W) -> Option<E> {
    None
}

/// Writes every Property that `patch` names.
pub fn write_patch<P: PropertySet>(
    store: &Store<P>,
    context: &Context,
    patch: P::Patch,
) -> impl Future<Output = Result<(), Fault<P::WriteError>>> {
    DeferredWrite::new(move || store.submit(patch, context.observer()), |verdict| verdict)
}

/// Applies a patch's entry for a plain Property.
pub fn assign<T: PartialEq>(
    property: &mut T,
    change: &mut Option<T>,
    index: usize,
    changed: &mut Changed,
) {
    if let Some(value) = change.take() {
        if *property != value {
            changed.add(index);
        }
        *property = value;
    }
}

/// Applies a patch's entry for a Fragmented Property.
pub fn merge<V: PartialEq>(
    property: &mut BTreeMap<String, V>,
    change: &mut (impl Default + Into<MapPatch<V>>),
    index: usize,
    changed: &mut Changed,
) {
    let patch: MapPatch<V> = std::mem::take(change).into();
    if patch.iter().any(|(key, value)| property.get(key) != value.as_ref()) {
        changed.add(index);
    }
    patch.apply(property);
}
