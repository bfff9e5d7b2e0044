//! Checks JSON values in the model, such as defaults, against their schemas.

use crate::diagnostic::code;
use crate::diagnostic::prose::{a, either, quote};
use crate::graph::{Element, Graph, Value};
use crate::language::Class;
use crate::language::member::Kind;
use crate::language::syntax;
use crate::{Diagnostic, Json, JsonKind, Member, Primitive};

pub(super) fn check(graph: &Graph, faults: &mut Vec<Diagnostic>) {
    let mut checker = Checker { graph, faults };
    for element in &graph.elements {
        if element.class == Class::Enum {
            checker.enum_values(element);
        }
        for slot in &element.slots {
            if matches!(slot.rule.kind, Kind::Instance | Kind::Amount)
                && let Some(json) = slot.literal()
                && !is_exempt(json, slot.rule.kind, element)
            {
                checker.value(json, element, "schema");
            }
        }
    }
}

/// Whether `json` suits `element` although it is no value of its schema.
fn is_exempt(json: &Json, kind: Kind, element: &Element) -> bool {
    match (kind, element.value("schema").map(|schema| &schema.value)) {
        // An amount is always a number, while a value of `decimal` is a string.
        (Kind::Amount, Some(Value::Primitive(Primitive::Decimal))) => true,
        _ => json.kind == JsonKind::Null && element.is_true("nullable"),
    }
}

struct Checker<'a> {
    graph: &'a Graph,
    faults: &'a mut Vec<Diagnostic>,
}

impl<'a> Checker<'a> {
    fn children(
        &self,
        element: &'a Element,
        member: &str,
    ) -> impl Iterator<Item = &'a Element> + use<'a> {
        let graph = self.graph;
        element.children(member).map(move |child| &graph[child.value])
    }

    fn enum_values(&mut self, schema: &'a Element) {
        let Some(kind) = schema.text("valueSchema") else {
            return;
        };
        for json in
            self.children(schema, "enumValues").filter_map(|value| value.literal("enumValue"))
        {
            if json.as_str().is_some() != (kind.value == "string") {
                self.faults.push(
                    Diagnostic::new(
                        code::ENUM_VALUE_KIND,
                        format!("\"enumValue\" must be {}, not {}", a(kind.value), json.describe()),
                    )
                    .at(json.span)
                    .label(kind.span, "because of this")
                    .help("change the value or the \"valueSchema\""),
                );
            }
        }
    }

    /// Checks `json` against the schema in `holder`'s `member`. It recurses as deep as the JSON.
    fn value(&mut self, json: &Json, holder: &'a Element, member: &str) {
        let Some(written) = holder.value(member) else {
            return;
        };
        let (expected, help) = match written.value {
            Value::Primitive(primitive) => match check_primitive(json, primitive) {
                Ok(()) => return,
                Err(help) => (a(primitive.term()), help),
            },
            Value::Element(id) => match self.complex(json, &self.graph[id]) {
                Ok(()) => return,
                Err(help) => (a(self.graph[id].class.name()), help),
            },
            _ => return,
        };
        let schema = holder.slot(member).map_or(written.span, |slot| slot.name_span);
        self.faults.push(
            Diagnostic::new(
                code::NONCONFORMING,
                format!("expected {expected}, found {}", json.describe()),
            )
            .at(json.head())
            .label(schema, "the schema is given here")
            .help(help),
        );
    }

    /// Reports faults in the parts of `json`. If the whole is wrong, says what it should be.
    fn complex(&mut self, json: &Json, schema: &'a Element) -> Result<(), String> {
        match (schema.class, &json.kind) {
            (Class::Array, JsonKind::Array(items)) => {
                for item in items {
                    self.value(item, schema, "elementSchema");
                }
            }
            (Class::Map, JsonKind::Object(members)) => {
                for map_value in self.children(schema, "mapValue") {
                    for member in members {
                        self.value(&member.value, map_value, "schema");
                    }
                }
            }
            (Class::Object, JsonKind::Object(_)) => self.object(json, schema),
            (Class::Enum, _) => {
                let values =
                    || self.children(schema, "enumValues").filter_map(|it| it.literal("enumValue"));
                let number = json.as_integer::<i32>();
                if !values().any(|it| {
                    it.kind == json.kind || (number.is_some() && it.as_integer() == number)
                }) {
                    return Err(format!(
                        "use an \"enumValue\": {}",
                        either(values().map(Json::to_string))
                    ));
                }
            }
            (Class::Array, _) => return Err("write a JSON array".to_owned()),
            _ => return Err("write a JSON object".to_owned()),
        }
        Ok(())
    }

    fn object(&mut self, json: &Json, schema: &'a Element) {
        let fields: Vec<_> = self
            .children(schema, "fields")
            .filter_map(|it| Some((it.text("name")?.value, it)))
            .collect();
        for Member { name, value } in json.members() {
            match fields.iter().find(|field| field.0 == name.value) {
                Some((_, field)) => self.value(value, field, "schema"),
                None => self.faults.push(
                    Diagnostic::new(
                        code::NONCONFORMING,
                        format!("the Object has no Field {}", quote(name)),
                    )
                    .at(name.span)
                    .help("remove it")
                    .suggest(name, fields.iter().map(|field| field.0)),
                ),
            }
        }
        for (name, field) in fields {
            if let Some(required) = field.co_type("Required").filter(|_| json.get(name).is_none()) {
                self.faults.push(
                    Diagnostic::new(
                        code::NONCONFORMING,
                        format!("the value lacks the Field \"{name}\""),
                    )
                    .at(json.head())
                    .label(required.span, "it is required")
                    .help(format!("add \"{name}\"")),
                );
            }
        }
    }
}

/// Checks that `json` is a value of `primitive`, and otherwise says what one looks like.
fn check_primitive(json: &Json, primitive: Primitive) -> Result<(), String> {
    let is = |is_valid: bool, what: &str| {
        if is_valid { Ok(()) } else { Err(format!("write {what}")) }
    };
    let text = |test: fn(&str) -> bool, example: &str| {
        is(json.as_str().is_some_and(test), &format!("a string such as \"{example}\""))
    };
    let number = match &json.kind {
        JsonKind::Number(text) => text,
        _ => "",
    };
    let whole = |min: i128, max: i128| {
        let fits = number.parse().is_ok_and(|value| (min..=max).contains(&value));
        is(
            fits && (min < 0 || !number.starts_with('-')),
            &format!("a whole number from {min} to {max}"),
        )
    };
    match primitive {
        Primitive::Boolean => is(matches!(json.kind, JsonKind::Bool(_)), "true or false"),
        Primitive::Byte => whole(i8::MIN.into(), i8::MAX.into()),
        Primitive::Short => whole(i16::MIN.into(), i16::MAX.into()),
        Primitive::Integer => whole(i32::MIN.into(), i32::MAX.into()),
        Primitive::Long => whole(i64::MIN.into(), i64::MAX.into()),
        Primitive::UnsignedByte => whole(0, u8::MAX.into()),
        Primitive::UnsignedShort => whole(0, u16::MAX.into()),
        Primitive::UnsignedInteger => whole(0, u32::MAX.into()),
        Primitive::UnsignedLong => whole(0, u64::MAX.into()),
        Primitive::Float => is(number.parse().is_ok_and(f32::is_finite), "a number within ±3.4e38"),
        Primitive::Double => {
            is(number.parse().is_ok_and(f64::is_finite), "a number within ±1.7e308")
        }
        Primitive::String => is(json.as_str().is_some(), "it in double quotes"),
        Primitive::Bytes => text(syntax::is_base64, "b3Zlbg=="),
        Primitive::Date => text(syntax::is_date, "2031-04-09"),
        Primitive::Time => text(syntax::is_time, "07:05:00Z"),
        Primitive::DateTime => text(syntax::is_date_time, "2031-04-09T07:05:00Z"),
        Primitive::Duration => text(syntax::is_duration, "PT1H30M"),
        Primitive::Decimal => text(syntax::is_decimal, "-12.50"),
        Primitive::Uuid => text(syntax::is_uuid, "0e8f4c1a-7b52-4d36-9a01-5c2d7e6b3f48"),
    }
}
