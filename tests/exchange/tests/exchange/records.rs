//! The members of aggregates, and how values are compared.

use dtdl_codegen::wire::{Place, Shape};
use serde_json::{Value, json};

pub(crate) fn put(record: &mut Value, Place { group, key }: &Place, value: Value) {
    group.iter().fold(record, |record, group| &mut record[&group.text])[&key.text] = value;
}

pub(crate) fn get<'a>(record: &'a Value, Place { group, key }: &Place) -> Option<&'a Value> {
    group.iter().fold(record, |record, group| &record[&group.text]).get(&key.text)
}

/// `value` without what an aggregate may send for nothing: empty Components and empty patches.
pub(crate) fn tidy(shape: Option<&Shape<'_>>, value: Value) -> Value {
    let Some(Shape::Aggregate(record)) = shape else { return value };
    let mut kept = json!({});
    for field in &record.fields {
        let place = field.place.as_ref().unwrap();
        let is_news = |it: &&Value| !field.presence.is_patch() || **it != json!({});
        if let Some(member) = get(&value, place).filter(is_news) {
            put(&mut kept, place, member.clone());
        }
    }
    kept
}

/// Text to compare, since `Value` takes `-0.0` for `0.0`.
pub(crate) fn exact(value: &Value) -> String {
    let mut value = value.clone();
    value.sort_all_objects();
    value.to_string()
}
