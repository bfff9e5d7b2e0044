//! The runtime's table for an Object or an aggregate, and its members in JSON.

use std::sync::Arc;

use dtdl::__private as rt;
use dtdl_codegen::wire::{Entry, Field, Layout, Place, Record};
use dtdl_model::ComplexId;
use serde_json::Value;

use super::leak;

#[derive(Debug)]
pub(super) struct RecordType {
    pub(super) fields: &'static [Field<'static>],
    pub(super) shape: rt::Shape,
    /// The Object, unless it is an aggregate.
    pub(super) id: Option<ComplexId>,
}

impl RecordType {
    pub(super) fn new(record: Arc<Record<'static>>, id: Option<ComplexId>) -> Self {
        let record = leak(record);
        Self { fields: &record.fields, shape: shape(record.layout()), id }
    }
}

fn shape(Layout { members, sorted }: Layout<'static>) -> rt::Shape {
    let keys = members.iter().map(|(key, _)| &*key.text).collect::<Vec<_>>().leak();
    let members = members.into_iter().map(|(_, entry)| match entry {
        Entry::Slot(slot) => rt::Slot(slot),
        Entry::Group(layout) => rt::Group(leak(shape(layout))),
    });
    let members = members.collect::<Vec<_>>().leak();
    rt::Shape { name: "Object", keys, members, sorted: sorted.leak() }
}

/// What `record` has at `place`, unless that is null.
#[must_use]
pub fn member<'a>(record: &'a Value, Place { group, key }: &Place) -> Option<&'a Value> {
    let level = group.as_ref().map_or(Some(record), |group| record.get(&group.text))?;
    level.get(&key.text).filter(|value| !value.is_null())
}

/// Puts `value` at `place` in `record`, which must be an object or null.
pub fn insert(record: &mut Value, Place { group, key }: &Place, value: Value) {
    let level = group.iter().fold(record, |record, group| &mut record[&group.text]);
    level[&key.text] = value;
}
