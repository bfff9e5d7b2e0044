//! Steps of the conversions between a resource's Commands and its Properties.

use std::collections::BTreeMap;

use crate::MapPatch;

/// Converts each item of an Array.
pub fn map_items<A, B>(items: Vec<A>, convert: fn(A) -> B) -> Vec<B> {
    items.into_iter().map(convert).collect()
}

/// Converts each value of a Map.
pub fn map_entries<A, B>(entries: BTreeMap<String, A>, convert: fn(A) -> B) -> BTreeMap<String, B> {
    entries.into_iter().map(|(key, value)| (key, convert(value))).collect()
}

/// The patch that sets each of `entries`.
pub fn set_all<V>(entries: BTreeMap<String, V>) -> MapPatch<V> {
    entries.into_iter().map(|(key, value)| (key, Some(value))).collect()
}
