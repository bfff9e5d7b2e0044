//! Holds a value to its schema, and says where it departs from it.
//!
//! This is stricter than reading a payload: a misspelt Field would be skipped there, and lost.

use dtdl::__private::{self as rt, Codec, Precision};
use dtdl_codegen::wire::{Allowed, Dependent, Field, Format, Presence, Shape};
use dtdl_model::{ComplexId, ComplexKind, Enum, Meta, Primitive, closest};
use serde_json::{Map, Value};

use super::misfit::{Misfit, Step, mismatch, spelling};
use super::record::RecordType;
use super::ser::Shaped;
use super::{Made, Tables, Typed, primitive};
use crate::output::listed;

pub(super) struct Checker<'a> {
    pub(super) tables: &'a Tables,
    pub(super) keeps_to_ranges: bool,
}

impl Checker<'_> {
    /// Recurses as deep as `value`, which its parser has bounded.
    pub(super) fn value(&self, shape: &Shape<'static>, value: &Value) -> Result<Value, Misfit> {
        match (self.tables.form(shape), value) {
            (Made::Primitive(kind), _) => self.scalar(shape, kind, value),
            (Made::Enum(body, is_open), _) => choice(body, is_open, value),
            (Made::Array(shape), Value::Array(items)) => {
                let item = |(index, item)| {
                    self.value(&shape, item).map_err(|mut misfit| {
                        misfit.path.push(Step::Index(index));
                        misfit
                    })
                };
                items.iter().enumerate().map(item).collect()
            }
            (Made::Map(shape), Value::Object(entries)) => {
                entries.iter().map(|(key, it)| self.entry(&shape, key, it)).collect()
            }
            (Made::Patch(shape, allowed), Value::Object(changes)) => {
                changes.iter().map(|(key, it)| self.change(&shape, allowed, key, it)).collect()
            }
            (Made::Record(table), Value::Object(members)) => {
                let record = self.members(table, &table.shape, members)?;
                table.id.map_or(Ok(()), |id| self.kinds(id, table.fields, &record))?;
                Ok(record)
            }
            (Made::Array(_), _) => Err(mismatch("an array", value)),
            _ => Err(mismatch("an object", value)),
        }
    }

    fn scalar(
        &self,
        shape: &Shape<'static>,
        kind: Primitive,
        value: &Value,
    ) -> Result<Value, Misfit> {
        let normal = primitive::normalize(kind, value).map_err(|_| {
            mismatch(&format!("a value of the schema \"{}\"", kind.term()), value)
                .help(spelling(kind))
        })?;
        let refuse = |error| Misfit::new(format!("{error}"));
        if self.tables.wire.format == Format::Avro {
            rt::Avro::encode(&Shaped(Typed { tables: self.tables, shape }, &normal))
                .map_err(refuse)?;
        }
        let range = shape.modeled().and_then(|(holder, _)| holder.range());
        if let Some(range) = range.filter(|_| self.keeps_to_ranges) {
            let precision = match kind {
                Primitive::Float => Precision::Float,
                Primitive::Double => Precision::Double,
                _ => Precision::Exact,
            };
            precision.check(&normal, range.minimum, range.maximum).map_err(refuse)?;
        }
        Ok(normal)
    }

    fn entry(
        &self,
        shape: &Shape<'static>,
        key: &str,
        value: &Value,
    ) -> Result<(String, Value), Misfit> {
        Ok((key.to_owned(), self.value(shape, value).map_err(|misfit| misfit.under(key))?))
    }

    fn change(
        &self,
        shape: &Shape<'static>,
        allowed: Allowed,
        key: &str,
        value: &Value,
    ) -> Result<(String, Value), Misfit> {
        let forbidden =
            |verb| Misfit::of_key(key, format!("it is forbidden to {verb} the entry {key:?}"));
        match value {
            Value::Null if allowed.delete => Ok((key.to_owned(), Value::Null)),
            Value::Null => Err(forbidden("delete")),
            _ if allowed.insert || allowed.update => self.entry(shape, key, value),
            _ => Err(forbidden("set")),
        }
    }

    /// One level of a record: its own members, or a Component's.
    fn members(
        &self,
        table: &RecordType,
        level: &rt::Shape,
        given: &Map<String, Value>,
    ) -> Result<Value, Misfit> {
        if let Some(key) = given.keys().find(|key| !level.keys.contains(&key.as_str())) {
            return Err(unknown_member(table, level, key));
        }
        let mut record = Map::new();
        for (&key, member) in level.keys.iter().zip(level.members) {
            let value = match (member, given.get(key).filter(|value| !value.is_null())) {
                (&rt::Slot(slot), Some(value)) => self.field(&table.fields[slot], value),
                (&rt::Slot(slot), None) if table.fields[slot].presence == Presence::Required => {
                    return Err(Misfit::new(format!("the Required \"{key}\" is missing")));
                }
                (rt::Group(inner), Some(Value::Object(given))) => self.members(table, inner, given),
                (rt::Group(_), Some(other)) => Err(mismatch("an object", other)),
                (_, None) => continue,
            };
            record.insert(key.to_owned(), value.map_err(|misfit| misfit.under(key))?);
        }
        Ok(record.into())
    }

    fn field(&self, field: &Field<'static>, value: &Value) -> Result<Value, Misfit> {
        let mut changes = value.as_object().into_iter().flatten();
        match changes.find(|(_, change)| field.presence == Presence::Entries && change.is_null()) {
            Some((key, _)) => {
                Err(Misfit::of_key(key, "the ProtocolCompiler's Avro cannot remove an entry"))
            }
            None => self.value(&field.shape, value),
        }
    }

    /// What `variants` asks of the Object `id`.
    fn kinds(
        &self,
        id: ComplexId,
        fields: &[Field<'static>],
        record: &Value,
    ) -> Result<(), Misfit> {
        let wire = self.tables.wire;
        // A dependent Field's holder, and the Field itself if that is a settings Object.
        let locate = |Dependent { slot, within }| {
            let setting = within.and_then(|(settings, inner)| match &wire.model[settings].kind {
                ComplexKind::Object(object) => Some(&object.fields[inner].meta),
                _ => None,
            });
            let holder = fields[slot].meta.name();
            let value = setting.iter().fold(&record[holder], |outer, it| &outer[it.name()]);
            (holder, setting, !value.is_null())
        };
        for kind in wire.refinements.discriminants(id) {
            let name = fields[kind.slot].meta.name();
            let value = &record[name];
            let case = kind.cases.iter().find(|(literal, _)| primitive::literal(literal) == *value);
            if case.is_none() && !value.is_null() {
                // Nothing is known of what a value from a newer model allows.
                continue;
            }
            let mut excluded = kind.excluded(case.map(|(literal, _)| literal)).map(locate);
            if let Some((holder, setting, _)) = excluded.find(|(.., is_present)| *is_present) {
                let key = setting.map_or(holder, Meta::name);
                let misfit =
                    Misfit::of_key(key, format!("`{key}` is not valid when `{name}` is {value}"));
                return Err(if setting.is_some() { misfit.under(holder) } else { misfit });
            }
            let own = case.into_iter().flat_map(|(_, dependents)| dependents).copied().map(locate);
            let mut absent =
                own.filter_map(|(_, setting, is_present)| setting.filter(|_| !is_present));
            if let Some(key) = absent.find(|it| it.has("Required")).map(Meta::name) {
                return Err(Misfit::new(format!("`{key}` is required when `{name}` is {value}")));
            }
        }
        Ok(())
    }
}

fn choice(body: &Enum, is_open: bool, value: &Value) -> Result<Value, Misfit> {
    let normal = primitive::normalize(primitive::of_enum(body), value).ok();
    normal.filter(|it| is_open || primitive::position(body, it).is_some()).ok_or_else(|| {
        let literal = |it: &dtdl_model::EnumValue| primitive::literal(&it.value).to_string();
        let help = match body.values.iter().find(|it| value == it.meta.name()) {
            Some(named) => {
                format!("that is a value's name; write its \"enumValue\", {}", literal(named))
            }
            None => format!("its values are {}", listed(body.values.iter().map(literal))),
        };
        mismatch("a value of the Enum", value).help(help)
    })
}

fn unknown_member(table: &RecordType, level: &rt::Shape, key: &str) -> Misfit {
    let misfit = Misfit::of_key(key, format!("the schema has no {key:?} here"));
    if table.fields.iter().any(|field| field.place.is_none() && field.meta.name() == key) {
        return misfit.help("that Field travels only as a header of a Command's response");
    }
    misfit.help(match closest(key, level.keys.iter().copied()) {
        Some(near) => format!("did you mean {near:?}?"),
        None => format!("it has {}", listed(level.keys.iter().map(|key| format!("{key:?}")))),
    })
}
