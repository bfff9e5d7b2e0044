//! Writes JSON values by their shapes, in any format.

use dtdl::__private::record::{self, Fields};
use dtdl_codegen::wire::{Field, Presence, Shape};
use serde::ser::Error as _;
use serde::{Serialize, Serializer};
use serde_json::{Map, Value};

use super::{Made, Tables, Typed, member, primitive};

/// A value, and the shape that it is to be written as.
pub(super) struct Shaped<'a>(pub(super) Typed<'a>, pub(super) &'a Value);

impl Serialize for Shaped<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let &Self(Typed { tables, shape }, value) = self;
        match (tables.form(shape), value) {
            (Made::Primitive(kind), _) => primitive::serialize(kind, value, serializer),
            (Made::Enum(..), _) if serializer.is_human_readable() => value.serialize(serializer),
            (Made::Enum(body, _), _) => {
                let position = primitive::position(body, value).and_then(|it| it.try_into().ok());
                let position =
                    position.ok_or_else(|| S::Error::custom("not a value of the Enum"))?;
                serializer.serialize_unit_variant("Enum", position, "")
            }
            (Made::Array(shape), Value::Array(items)) => {
                let typed = Typed { tables, shape: &shape };
                serializer.collect_seq(items.iter().map(|item| Shaped(typed, item)))
            }
            (Made::Map(shape), Value::Object(entries)) => {
                let typed = Typed { tables, shape: &shape };
                serializer.collect_map(entries.iter().map(|(key, it)| (key, Shaped(typed, it))))
            }
            (Made::Patch(shape, _), Value::Object(entries)) => {
                let typed = Typed { tables, shape: &shape };
                let change = |it: &'_ Value| !it.is_null();
                serializer.collect_map(
                    entries.iter().map(|(key, it)| (key, change(it).then_some(Shaped(typed, it)))),
                )
            }
            (Made::Record(table), Value::Object(_)) => {
                let members = Members { tables, fields: table.fields, value };
                record::serialize(&members, &table.shape, serializer)
            }
            _ => Err(S::Error::custom("the value does not have its schema's form")),
        }
    }
}

struct Members<'a> {
    tables: &'a Tables,
    fields: &'a [Field<'static>],
    value: &'a Value,
}

impl Members<'_> {
    fn get(&self, slot: usize) -> Option<&Value> {
        member(self.value, self.fields[slot].place.as_ref()?)
    }
}

impl Fields for Members<'_> {
    fn is_present(&self, slot: usize) -> bool {
        self.fields[slot].presence != Presence::Optional || self.get(slot).is_some()
    }

    fn serialize_slot<S: Serializer>(&self, slot: usize, serializer: S) -> Result<S::Ok, S::Error> {
        let (Field { meta, presence, shape, .. }, tables) = (&self.fields[slot], self.tables);
        let (typed, no_changes) = (Typed { tables, shape }, Value::Object(Map::new()));
        match (presence, self.get(slot)) {
            (Presence::Required, Some(value)) => Shaped(typed, value).serialize(serializer),
            (Presence::Required, None) => {
                Err(S::Error::custom(format_args!("missing field `{}`", meta.name())))
            }
            (Presence::Optional, value) => value.map(|it| Shaped(typed, it)).serialize(serializer),
            (Presence::Entries, value) if !serializer.is_human_readable() => {
                let typed = Typed { tables, shape: &whole_map(shape) };
                serializer.serialize_some(&Shaped(typed, value.unwrap_or(&no_changes)))
            }
            (_, value) => serializer.serialize_some(&Shaped(typed, value.unwrap_or(&no_changes))),
        }
    }
}

/// The Map that `patch` changes, which is how Avro carries [`Presence::Entries`].
pub(super) fn whole_map(patch: &Shape<'static>) -> Shape<'static> {
    patch
        .modeled()
        .map_or_else(|| patch.clone(), |(holder, schema)| Shape::Value { holder, schema })
}
