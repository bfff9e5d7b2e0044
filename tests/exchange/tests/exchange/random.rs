//! Random values of a shape, as the bare JSON of its schema.

use dtdl_codegen::wire::{Dependent, Field, Form, Format, Presence, Record, Shape, Wire};
use dtdl_model::{ComplexId, Enum, EnumKind, EnumLiteral, Primitive, Schema};
use fastrand::Rng;
use serde_json::{Map, Value, json};

use crate::records::put;
use crate::scalars::{pick, scalar, text};

/// From this depth on, only what is required is given.
const SPARSE: usize = 5;
/// A schema that requires this depth contains itself, and has no value.
const ENDLESS: usize = 24;

pub(crate) struct Random<'a> {
    pub(crate) wire: &'a Wire<'a>,
    pub(crate) rng: Rng,
    /// Whether to keep to the ranges of Limited elements, as requests must.
    pub(crate) is_limited: bool,
}

impl<'a> Random<'a> {
    /// `None` if the schema has no value, as an Enum may.
    pub(crate) fn value(&mut self, shape: &Shape<'a>) -> Option<Value> {
        self.nested(shape, 0)
    }

    fn nested(&mut self, shape: &Shape<'a>, depth: usize) -> Option<Value> {
        let length = if depth < SPARSE { pick(&mut self.rng, &[0, 1, 2, 4]) } else { 0 };
        match self.wire.form(shape) {
            _ if depth == ENDLESS => None,
            Form::Primitive(kind) => {
                let range = shape.modeled().and_then(|(holder, _)| holder.range());
                let avro = self.wire.format == Format::Avro;
                Some(scalar(&mut self.rng, kind, range.filter(|_| self.is_limited), avro))
            }
            Form::Enum { body, is_open } => self.choice(body, is_open),
            Form::Array(item) => {
                Some((0..length).filter_map(|_| self.nested(&item, depth + 1)).collect())
            }
            Form::Map(item) => {
                let entry = |_| Some((self.key(), self.nested(&item, depth + 1)?));
                Some((0..length).filter_map(entry).collect())
            }
            Form::Patch(item, _) => {
                let change = |_| {
                    let value = self.nested(&item, depth + 1).filter(|_| self.rng.u8(..3) > 0);
                    (self.key(), value.unwrap_or_default())
                };
                Some((0..length).map(change).collect())
            }
            Form::Record(record) => {
                let mut value = self.record(&record, depth)?;
                if let Some(Schema::Complex(id)) = shape.modeled().map(|(_, it)| it.value) {
                    self.suit_kinds(id, &record.fields, &mut value, depth)?;
                }
                Some(value)
            }
        }
    }

    /// Often one of a few, so that patches meet entries that exist.
    fn key(&mut self) -> String {
        if self.rng.bool() {
            pick(&mut self.rng, &["", "a", "b"]).into()
        } else {
            text(&mut self.rng)
        }
    }

    fn choice(&mut self, body: &Enum, is_open: bool) -> Option<Value> {
        if is_open && self.rng.u8(..3) == 0 {
            let kind = match body.kind {
                EnumKind::Integer => Primitive::Integer,
                EnumKind::String => Primitive::String,
            };
            return Some(scalar(&mut self.rng, kind, None, false));
        }
        self.rng.choice(&body.values).map(|it| literal(&it.value))
    }

    fn record(&mut self, record: &Record<'a>, depth: usize) -> Option<Value> {
        let mut members = Map::new().into();
        for field in &record.fields {
            let Some(place) = &field.place else { continue };
            if field.presence == Presence::Required {
                put(&mut members, place, self.nested(&field.shape, depth + 1)?);
            } else if depth < SPARSE
                && self.rng.u8(..3) > 0
                && let Some(value) = self.nested(&field.shape, depth + 1)
            {
                put(&mut members, place, value);
            }
        }
        Some(members)
    }

    /// Makes `value` of the Object `id` keep to what `variants` asks.
    fn suit_kinds(
        &mut self,
        id: ComplexId,
        fields: &[Field<'a>],
        value: &mut Value,
        depth: usize,
    ) -> Option<()> {
        let wire = self.wire;
        let locate = |Dependent { slot, within }| match (wire.form(&fields[slot].shape), within) {
            (Form::Record(settings), Some((_, inner))) => {
                (fields[slot].meta.name(), Some(settings.fields[inner].clone()))
            }
            _ => (fields[slot].meta.name(), None),
        };
        for kind in wire.refinements.discriminants(id) {
            let chosen = &value[fields[kind.slot].meta.name()];
            let case = kind.cases.iter().find(|(it, _)| literal(it) == *chosen);
            for (holder, setting) in kind.excluded(case.map(|(it, _)| it)).map(locate) {
                let settings = setting.zip(value.get_mut(holder).and_then(Value::as_object_mut));
                let is_spent = settings.is_none_or(|(setting, settings)| {
                    settings.remove(setting.meta.name());
                    settings.is_empty()
                });
                if is_spent {
                    value.as_object_mut()?.remove(holder);
                }
            }
            for (holder, setting) in case.iter().flat_map(|(_, it)| it).copied().map(locate) {
                let Some(setting) = setting else { continue };
                // A variant that has settings always sends their Object.
                let settings = value.as_object_mut()?.entry(holder).or_insert(json!({}));
                if setting.presence == Presence::Required {
                    settings[setting.meta.name()] = self.nested(&setting.shape, depth + 2)?;
                }
            }
        }
        Some(())
    }
}

fn literal(literal: &EnumLiteral) -> Value {
    match literal {
        EnumLiteral::Integer(number) => json!(number),
        EnumLiteral::String(text) => json!(text),
    }
}
