//! The Avro schema of a payload.

use std::collections::HashSet;
use std::fmt;

use dtdl_model::Primitive;
use serde_json::{Value, json};

use super::outline::{Definition, Kind, Member, Need, Type};

// The language limits both depth and size, but only roughly where schemas contain each other.

/// Avro defines a type where it is first used, so a tour of many Objects nests as deep as it is long.
const MAX_DEPTH: usize = 128;
/// Each schema repeats the types that it shares with others, so a small model could ask for gigabytes.
const MAX_TYPES: usize = 1_000_000;

/// Why the schemas cannot be written.
#[derive(Clone, Copy, Debug)]
pub(super) enum Excess {
    Depth,
    Size,
}

impl fmt::Display for Excess {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Depth => write!(f, "an Avro schema would nest more than {MAX_DEPTH} types"),
            Self::Size => write!(f, "the Avro schemas would have more than {MAX_TYPES} types"),
        }
    }
}

/// Writes the schemas of one description, each complete in itself.
pub(super) struct Avro<'a> {
    definitions: &'a [Definition<'a>],
    /// The definitions that the current schema has.
    defined: HashSet<usize>,
    /// How many of its records are wrappers or Components, which the model does not name.
    unnamed: usize,
    written: usize,
}

impl<'a> Avro<'a> {
    pub(super) fn new(definitions: &'a [Definition<'a>]) -> Self {
        Self { definitions, defined: HashSet::new(), unnamed: 0, written: 0 }
    }

    pub(super) fn schema(&mut self, payload: &Type<'_>) -> Result<Value, Excess> {
        self.defined.clear();
        self.unnamed = 0;
        self.of(&payload.kind, None, 0)
    }

    fn of(&mut self, kind: &Kind<'_>, name: Option<String>, depth: usize) -> Result<Value, Excess> {
        self.count(1)?;
        if depth > MAX_DEPTH {
            return Err(Excess::Depth);
        }
        let mut inner = |ty: &Type<'_>| self.of(&ty.kind, None, depth + 1);
        Ok(match kind {
            &Kind::Primitive(it) => primitive(it),
            &Kind::Named(position) => self.named(position, depth)?,
            Kind::Enum { body, .. } => {
                self.count(body.values.len())?;
                let symbols: Vec<_> = body.values.iter().map(|value| value.meta.name()).collect();
                json!({ "type": "enum", "name": name, "symbols": symbols })
            }
            Kind::Array(item) => complex("array", "items", inner(item)?),
            Kind::Map(value) => complex("map", "values", inner(value)?),
            Kind::Patch(value, _) => complex("map", "values", or_null(inner(value)?)),
            Kind::Object(members, _) => {
                let name = name.unwrap_or_else(|| self.next_name());
                let fields = members.iter().map(|member| self.field(member, depth + 1));
                record(name, fields.collect::<Result<_, _>>()?)
            }
        })
    }

    fn count(&mut self, types: usize) -> Result<(), Excess> {
        self.written += types;
        if self.written > MAX_TYPES { Err(Excess::Size) } else { Ok(()) }
    }

    /// No definition's name starts with an underscore.
    fn next_name(&mut self) -> String {
        self.unnamed += 1;
        match self.unnamed {
            1 => "_Payload".to_owned(),
            number => format!("_Part{number}"),
        }
    }

    fn named(&mut self, position: usize, depth: usize) -> Result<Value, Excess> {
        let Definition { name, ty } = &self.definitions[position];
        let name = name.clone();
        let has_name = matches!(ty.kind, Kind::Object(..) | Kind::Enum { .. });
        if !has_name && !self.holds_itself(position) {
            return self.of(&ty.kind, None, depth);
        }
        if !self.defined.insert(position) {
            return Ok(name.into());
        }
        if has_name {
            return self.of(&ty.kind, Some(name), depth);
        }
        // Only a record can refer to itself, and one with a single field adds no bytes.
        let items = self.of(&ty.kind, None, depth + 1)?;
        Ok(record(name, vec![Value::from_iter([("name", "items".into()), ("type", items)])]))
    }

    /// Whether an Array or a Map leads back to itself without passing an Object.
    fn holds_itself(&self, position: usize) -> bool {
        let first = &self.definitions[position].ty.kind;
        let chain = std::iter::successors(Some(first), |kind| match kind {
            Kind::Array(inner) | Kind::Map(inner) => Some(&inner.kind),
            &&Kind::Named(next) => Some(&self.definitions[next].ty.kind),
            _ => None,
        });
        chain.take(2 * MAX_DEPTH).any(|kind| matches!(kind, &Kind::Named(it) if it == position))
    }

    fn field(&mut self, member: &Member<'_>, depth: usize) -> Result<Value, Excess> {
        let mut field = json!({ "name": member.key });
        let ty = self.of(&member.ty.kind, None, depth)?;
        if matches!(member.need, Need::Required | Need::UnlessEmpty) {
            field["type"] = ty;
        } else {
            field["type"] = or_null(ty);
            field["default"] = Value::Null;
        }
        Ok(field)
    }
}

fn complex(ty: &str, key: &str, content: Value) -> Value {
    Value::from_iter([("type", ty.into()), (key, content)])
}

fn record(name: String, fields: Vec<Value>) -> Value {
    let mut record = complex("record", "fields", fields.into());
    record["name"] = name.into();
    record
}

fn or_null(schema: Value) -> Value {
    Value::from(vec!["null".into(), schema])
}

fn primitive(primitive: Primitive) -> Value {
    use Primitive as P;
    let logical = |base, name: &str| complex(base, "logicalType", name.into());
    match primitive {
        P::Boolean | P::Bytes | P::Double | P::Float => primitive.term().into(),
        P::Byte
        | P::Short
        | P::Integer
        | P::UnsignedByte
        | P::UnsignedShort
        | P::UnsignedInteger => "int".into(),
        P::Long | P::UnsignedLong => "long".into(),
        P::String | P::Decimal | P::Duration | P::Uuid => "string".into(),
        P::Date => logical("int", "date"),
        P::Time => logical("int", "time-millis"),
        P::DateTime => logical("long", "timestamp-millis"),
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::describe::outline::Notes;

    fn named(position: usize) -> Type<'static> {
        Type { kind: Kind::Named(position), notes: Notes::default() }
    }

    /// Objects that each hold the next, and the last the first.
    fn ring(length: usize) -> Vec<Definition<'static>> {
        let link = |position| {
            let ty = named((position + 1) % length);
            let next = Member { key: "next".into(), need: Need::Optional, ty };
            let ty = Type { kind: Kind::Object(vec![next], Vec::new()), notes: Notes::default() };
            Definition { name: format!("Link{position}"), ty }
        };
        (0..length).map(link).collect()
    }

    #[test]
    fn a_long_ring_is_refused_before_it_overflows_the_stack() {
        assert!(matches!(Avro::new(&ring(10_000)).schema(&named(0)), Err(Excess::Depth)));
    }

    #[test]
    fn repeating_a_large_schema_is_refused_in_the_end() {
        let ring = ring(100);
        let mut avro = Avro::new(&ring);
        avro.count(MAX_TYPES - 500).unwrap();
        let outcomes = [(); 3].map(|()| avro.schema(&named(0)));
        assert!(matches!(outcomes, [Ok(_), Ok(_), Err(Excess::Size)]));
    }
}
