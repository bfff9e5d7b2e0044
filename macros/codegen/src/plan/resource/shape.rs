//! Compares schemas by structure.

use std::collections::{HashSet, VecDeque};

use dtdl_model::{ComplexKind, Enum, Model, Object, Schema};

use crate::plan::names::last_segment;

/// A schema as a message names it.
pub(super) fn describe(model: &Model, schema: Schema) -> String {
    let id = match schema {
        Schema::Primitive(primitive) => return primitive.term().to_owned(),
        Schema::Complex(id) => id,
    };
    match (&model[id].meta.id, &model[id].kind) {
        (Some(id), _) => last_segment(id).to_owned(),
        (None, ComplexKind::Object(_)) => "Object".to_owned(),
        (None, ComplexKind::Enum(_)) => "Enum".to_owned(),
        (None, ComplexKind::Array(array)) => {
            format!("Array of {}", describe(model, array.element.value))
        }
        (None, ComplexKind::Map(map)) => {
            format!("Map of {}", describe(model, map.value.schema.value))
        }
    }
}

/// How the two schemas differ, if they do. Names of schemas and the order of members do not count.
pub(super) fn difference(model: &Model, left: Schema, right: Schema) -> Option<String> {
    let (mut pending, mut seen) = (VecDeque::from([(left, right, None)]), HashSet::new());
    while let Some((left, right, within)) = pending.pop_front() {
        if left == right || !seen.insert((left, right)) {
            continue;
        }
        let kind = |schema| match schema {
            Schema::Complex(id) => Some(&model[id].kind),
            Schema::Primitive(_) => None,
        };
        let mut compare =
            |left, right, field: Option<_>| pending.push_back((left, right, field.or(within)));
        let difference = match kind(left).zip(kind(right)) {
            Some((ComplexKind::Array(left), ComplexKind::Array(right))) => {
                compare(left.element.value, right.element.value, None);
                None
            }
            Some((ComplexKind::Map(left), ComplexKind::Map(right))) => {
                compare(left.value.schema.value, right.value.schema.value, None);
                None
            }
            Some((ComplexKind::Enum(left), ComplexKind::Enum(right))) => {
                extra_value(left, right).or_else(|| extra_value(right, left))
            }
            Some((ComplexKind::Object(left), ComplexKind::Object(right))) => {
                for field in &left.fields {
                    if let Some(other) =
                        right.fields.iter().find(|other| other.meta.name() == field.meta.name())
                    {
                        compare(field.schema.value, other.schema.value, Some(field.meta.name()));
                    }
                }
                extra_field(left, right).or_else(|| extra_field(right, left))
            }
            _ => Some(format!(
                "one has {} where the other has {}",
                describe(model, left),
                describe(model, right)
            )),
        };
        if let Some(difference) = difference {
            return Some(within.map_or(difference.clone(), |field| {
                format!("in the Field \"{field}\", {difference}")
            }));
        }
    }
    None
}

fn extra_value(left: &Enum, right: &Enum) -> Option<String> {
    let extra = left
        .values
        .iter()
        .find(|value| right.values.iter().all(|other| other.value.value != value.value.value))?;
    Some(format!("only one has the enumValue of \"{}\"", extra.meta.name()))
}

fn extra_field(left: &Object, right: &Object) -> Option<String> {
    left.fields.iter().find_map(|field| {
        let name = field.meta.name();
        match right.fields.iter().find(|other| other.meta.name() == name) {
            None => Some(format!("only one has the Field \"{name}\"")),
            Some(other) => (field.meta.has("Required") != other.meta.has("Required"))
                .then(|| format!("\"{name}\" is Required in only one")),
        }
    })
}
