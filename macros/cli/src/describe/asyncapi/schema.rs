//! Types as JSON Schema (draft 7), which AsyncAPI's own schemas extend.
//!
//! A schema describes what is sent. Receivers take more, such as null for an absent member.

use dtdl_model::{Enum, EnumKind, EnumLiteral, Primitive};
use serde_json::{Map, Number, Value, json};

use super::reference;
use crate::describe::outline::{Definition, Kind, Member, Need, Notes, Rule, Type};

pub(super) fn of(ty: &Type<'_>, definitions: &[Definition<'_>]) -> Value {
    let inner = |ty| of(ty, definitions);
    let schema = match &ty.kind {
        &Kind::Primitive(it) => primitive(it),
        &Kind::Named(position) => reference("components/schemas", &definitions[position].name),
        &Kind::Enum { body, is_open } => enumeration(body, is_open),
        Kind::Array(item) => json!({ "type": "array", "items": inner(item) }),
        Kind::Map(value) => json!({ "type": "object", "additionalProperties": inner(value) }),
        Kind::Patch(value, allowed) => {
            let entry = match (allowed.insert || allowed.update, allowed.delete) {
                (true, true) => json!({ "anyOf": [inner(value), { "type": "null" }] }),
                (true, false) => inner(value),
                (false, true) => json!({ "type": "null" }),
                (false, false) => json!(false),
            };
            json!({ "type": "object", "additionalProperties": entry })
        }
        Kind::Object(members, rules) => object(members, rules, definitions),
    };
    annotate(schema, &ty.notes)
}

/// The texts that an `ErrorCode` of type `ty` travels as.
pub(super) fn plain_text(ty: &Type<'_>, definitions: &[Definition<'_>]) -> Value {
    match ty.kind {
        Kind::Named(position) => plain_text(&definitions[position].ty, definitions),
        Kind::Enum { body, is_open: false } => {
            let texts = body.values.iter().map(|it| match &it.value.value {
                EnumLiteral::Integer(number) => number.to_string(),
                EnumLiteral::String(text) => text.clone(),
            });
            one_of(json!({ "type": "string" }), texts.map(Value::from).collect())
        }
        _ => json!({ "type": "string" }),
    }
}

fn object(members: &[Member<'_>], rules: &[Rule<'_>], definitions: &[Definition<'_>]) -> Value {
    let properties = members.iter().map(|Member { key, need, ty }| {
        (key.clone(), if *need == Need::Absent { json!(false) } else { of(ty, definitions) })
    });
    let mut schema = json!({ "type": "object" });
    schema["properties"] = properties.collect::<Map<_, _>>().into();
    let required = members.iter().filter(|it| it.need.is_always()).map(|it| json!(it.key));
    for (keyword, items) in
        [("required", required.collect::<Vec<_>>()), ("allOf", rules.iter().map(rule).collect())]
    {
        if !items.is_empty() {
            schema[keyword] = items.into();
        }
    }
    schema
}

/// It names the values that forbid the member, since those that an open Enum lacks allow it.
fn rule(rule: &Rule<'_>) -> Value {
    let mut is_there = json!({ "required": [rule.member] });
    if let Some(settings) = rule.within {
        is_there = json!({ "required": [settings], "properties": { settings: is_there } });
    }
    let forbidden = one_of(json!({}), rule.forbidden.iter().copied().map(literal).collect());
    let then =
        json!({ "required": [rule.kind], "properties": { rule.kind: { "not": forbidden } } });
    json!({ "if": is_there, "then": then })
}

fn enumeration(body: &Enum, is_open: bool) -> Value {
    let mut schema = primitive(match body.kind {
        EnumKind::Integer => Primitive::Integer,
        EnumKind::String => Primitive::String,
    });
    let values = body.values.iter().map(|it| literal(&it.value)).collect();
    schema["x-enum-varnames"] = body.values.iter().map(|it| it.meta.name()).collect();
    if is_open {
        schema["examples"] = Value::Array(values);
        return schema;
    }
    one_of(schema, values)
}

/// `enum` may not be empty.
fn one_of(mut schema: Value, values: Vec<Value>) -> Value {
    if values.is_empty() {
        schema["not"] = json!({});
    } else {
        schema["enum"] = values.into();
    }
    schema
}

fn literal(literal: &EnumLiteral) -> Value {
    match literal {
        EnumLiteral::Integer(number) => json!(number),
        EnumLiteral::String(text) => json!(text),
    }
}

fn primitive(primitive: Primitive) -> Value {
    fn integer(minimum: impl Into<Number>, maximum: impl Into<Number>) -> Value {
        json!({ "type": "integer", "minimum": minimum.into(), "maximum": maximum.into() })
    }
    let text = |keyword: &str, value: &str| json!({ "type": "string", keyword: value });
    match primitive {
        Primitive::Boolean => json!({ "type": "boolean" }),
        Primitive::String => json!({ "type": "string" }),
        Primitive::Byte => integer(i8::MIN, i8::MAX),
        Primitive::Short => integer(i16::MIN, i16::MAX),
        Primitive::Integer => integer(i32::MIN, i32::MAX),
        Primitive::Long => integer(i64::MIN, i64::MAX),
        Primitive::UnsignedByte => integer(0, u8::MAX),
        Primitive::UnsignedShort => integer(0, u16::MAX),
        Primitive::UnsignedInteger => integer(0, u32::MAX),
        Primitive::UnsignedLong => integer(0, u64::MAX),
        Primitive::Float | Primitive::Double => {
            json!({ "type": "number", "format": primitive.term() })
        }
        Primitive::Date | Primitive::Time | Primitive::Uuid => text("format", primitive.term()),
        Primitive::DateTime => text("format", "date-time"),
        // The format `duration` has neither a sign nor fractions.
        Primitive::Duration => {
            text("pattern", r"^-?P([0-9]+D)?(T([0-9]+H)?([0-9]+M)?([0-9]+(\.[0-9]+)?S)?)?$")
        }
        Primitive::Decimal => text("pattern", r"^-?(0|[1-9][0-9]*)(\.[0-9]+)?$"),
        Primitive::Bytes => {
            let mut schema = text("pattern", "^[A-Za-z0-9+/]*={0,2}$");
            schema["contentEncoding"] = "base64".into();
            schema
        }
    }
}

fn annotate(mut schema: Value, notes: &Notes<'_>) -> Value {
    let annotations = [
        ("title", notes.title.map(Value::from)),
        ("description", Some(notes.prose()).filter(|it| !it.is_empty()).map(Value::from)),
        ("x-unit", notes.unit.map(Value::from)),
        ("default", notes.default.and_then(|it| super::data(&it.to_string()))),
    ];
    for (keyword, value) in annotations {
        let Some(value) = value else { continue };
        // What stands beside a reference is ignored.
        if schema.get("$ref").is_some() {
            schema = json!({ "allOf": [schema] });
        }
        schema[keyword] = value;
    }
    // A decimal is a string, so only its description can tell its range.
    if let Some(range) = notes.range.filter(|_| schema["type"] != "string") {
        tighten(&mut schema, "minimum", range.minimum, f64::gt);
        tighten(&mut schema, "maximum", range.maximum, f64::lt);
    }
    schema
}

fn tighten(
    schema: &mut Value,
    keyword: &str,
    bound: Option<&str>,
    is_tighter: fn(&f64, &f64) -> bool,
) {
    let Some(bound) = bound.and_then(|text| text.parse::<Number>().ok()) else { return };
    let both = bound.as_f64().zip(schema.get(keyword).and_then(Value::as_f64));
    if both.is_none_or(|(new, old)| is_tighter(&new, &old)) {
        schema[keyword] = bound.into();
    }
}
