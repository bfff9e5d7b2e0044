//! Reads JSON values by their shapes, from any format.

use std::fmt;
use std::marker::PhantomData;

use dtdl::__private::record::{self, Slots};
use dtdl::__private::{OrNull, choices};
use dtdl_codegen::wire::{Field, Presence};
use serde::Deserialize;
use serde::de::{DeserializeSeed, Deserializer, Error, MapAccess, SeqAccess, Visitor};
use serde_json::{Map, Value};

use super::ser::whole_map;
use super::{Made, Tables, Typed, insert, primitive};

impl<'de> DeserializeSeed<'de> for Typed<'_> {
    type Value = Value;

    fn deserialize<D: Deserializer<'de>>(self, deserializer: D) -> Result<Value, D::Error> {
        let tables = self.tables;
        match tables.form(self.shape) {
            Made::Primitive(kind) => primitive::deserialize(kind, deserializer),
            Made::Enum(body, is_open) if deserializer.is_human_readable() => {
                let value = primitive::deserialize(primitive::of_enum(body), deserializer)?;
                if is_open || primitive::position(body, &value).is_some() {
                    return Ok(value);
                }
                let choices = choices(body.values.iter().map(|it| primitive::literal(&it.value)));
                Err(D::Error::custom(format_args!("{value} is not a value of the Enum{choices}")))
            }
            Made::Enum(body, _) => {
                let position = u32::deserialize(deserializer)?;
                let known = usize::try_from(position).ok().and_then(|it| body.values.get(it));
                let known = known.map(|it| primitive::literal(&it.value));
                known.ok_or_else(|| D::Error::custom(format_args!("no enum symbol {position}")))
            }
            Made::Array(shape) => {
                deserializer.deserialize_seq(Items(Typed { tables, shape: &shape }))
            }
            Made::Map(shape) => {
                deserializer.deserialize_map(Entries(Typed { tables, shape: &shape }))
            }
            Made::Patch(shape, _) => {
                deserializer.deserialize_map(Entries(OrNull(Typed { tables, shape: &shape })))
            }
            Made::Record(table) => {
                let values = vec![None; table.fields.len()];
                let slots = Members { tables, fields: table.fields, values };
                record::deserialize(slots, &table.shape, deserializer)
            }
        }
    }
}

struct Items<'a>(Typed<'a>);

impl<'de> Visitor<'de> for Items<'_> {
    type Value = Value;

    fn expecting(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str("a sequence")
    }

    fn visit_seq<A: SeqAccess<'de>>(self, mut items: A) -> Result<Value, A::Error> {
        std::iter::from_fn(|| items.next_element_seed(self.0).transpose()).collect()
    }
}

struct Entries<S>(S);

impl<'de, S: DeserializeSeed<'de, Value: Into<Value>> + Copy> Visitor<'de> for Entries<S> {
    type Value = Value;

    fn expecting(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str("a map")
    }

    fn visit_map<A: MapAccess<'de>>(self, mut entries: A) -> Result<Value, A::Error> {
        std::iter::from_fn(|| entries.next_entry_seed(PhantomData::<String>, self.0).transpose())
            .collect()
    }
}

struct Members<'a> {
    tables: &'a Tables,
    fields: &'a [Field<'static>],
    /// Null for a member that arrived without a value.
    values: Vec<Option<Value>>,
}

impl Slots for Members<'_> {
    type Record = Value;

    fn fill<'de, D: Deserializer<'de>>(&mut self, slot: usize, value: D) -> Result<bool, D::Error> {
        let (Field { presence, shape, .. }, tables) = (&self.fields[slot], self.tables);
        let value = match presence {
            Presence::Required => Typed { tables, shape }.deserialize(value)?,
            Presence::Entries if !value.is_human_readable() => {
                OrNull(Typed { tables, shape: &whole_map(shape) }).deserialize(value)?.into()
            }
            _ => OrNull(Typed { tables, shape }).deserialize(value)?.into(),
        };
        Ok(self.values[slot].replace(value).is_some())
    }

    fn finish<E>(self, missing: impl FnOnce(usize) -> E) -> Result<Value, E> {
        let mut record = Value::Object(Map::new());
        for (slot, (field, value)) in self.fields.iter().zip(self.values).enumerate() {
            match (value.filter(|it| !it.is_null()), &field.place) {
                (Some(value), Some(place)) => insert(&mut record, place, value),
                _ if field.presence == Presence::Required => return Err(missing(slot)),
                _ => {}
            }
        }
        Ok(record)
    }
}
