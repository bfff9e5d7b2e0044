//! Tells a copy of an Interface from a second definition of it.
//!
//! Exports and `.expanded.json` files repeat every Interface that their own depends on.

use std::collections::HashMap;

use super::exports::Item;
use crate::quoted::Quoted;
use crate::{Json, JsonKind, SourceId};

/// Each Interface met so far, by its id: its [`definition`], and its file.
#[derive(Default)]
pub(super) struct Copies(HashMap<String, (String, SourceId)>);

impl Copies {
    /// Notes the Interfaces in an item that is read whether or not it has copies.
    pub(super) fn note(&mut self, item: &Item) {
        self.is_copy(&mut item.json.clone(), None, false);
    }

    /// The item, unless it is a copy, with an id in place of each copy that is written in it.
    pub(super) fn strip(&mut self, Item { mut json, is_exported }: Item) -> Option<Json> {
        (!self.is_copy(&mut json, None, is_exported)).then_some(json)
    }

    fn is_copy(&mut self, json: &mut Json, outer: Option<&Json>, is_exported: bool) -> bool {
        let context = json.get("@context").or(outer).cloned();
        let Some(id) = json.get("@id").and_then(Json::as_str) else {
            return false;
        };
        let (written, source) = (definition(json, context.as_ref()), json.span.source);
        if let Some((first, file)) = self.0.get(id) {
            // Only an export may repeat itself.
            return *first == written && (is_exported || *file != source);
        }
        self.0.insert(id.to_owned(), (written, source));

        let mut strip = |inner: &mut Json| {
            if is_interface(inner)
                && self.is_copy(inner, context.as_ref(), is_exported)
                && let Some(id) = inner.get("@id")
            {
                *inner = id.clone();
            }
        };
        json.items_of_mut("extends").iter_mut().for_each(&mut strip);
        for content in json.items_of_mut("contents") {
            content.items_of_mut("schema").iter_mut().for_each(&mut strip);
        }
        false
    }
}

fn is_interface(json: &Json) -> bool {
    let types = json.get("@type").map(Json::items).unwrap_or_default();
    types.iter().any(|name| name.as_str() == Some("Interface"))
}

/// Whether two top-level elements differ only in how they are written.
pub(super) fn are_same(one: &Json, other: &Json) -> bool {
    definition(one, one.get("@context")) == definition(other, other.get("@context"))
}

/// Text that is equal for elements that say the same, under their own or an inherited `context`.
fn definition(element: &Json, context: Option<&Json>) -> String {
    let members = element.members().iter().filter(|it| it.name.value != "@context");
    let members = members.map(|it| (it.name.as_str(), &it.value));
    object(members.chain(context.map(|context| ("@context", context))))
}

fn object<'j>(members: impl Iterator<Item = (&'j str, &'j Json)>) -> String {
    let mut members: Vec<_> =
        members.map(|(name, value)| format!("{}:{}", Quoted(name), canonical(value))).collect();
    members.sort_unstable();
    format!("{{{}}}", members.join(","))
}

fn canonical(json: &Json) -> String {
    match (&json.kind, json.items()) {
        (JsonKind::Object(members), _) => {
            object(members.iter().map(|it| (it.name.as_str(), &it.value)))
        }
        (JsonKind::Array(_), [only]) => canonical(only),
        (JsonKind::Array(_), items) => {
            format!("[{}]", items.iter().map(canonical).collect::<Vec<_>>().join(","))
        }
        _ => json.as_whole().map_or_else(|| json.to_string(), |number| number.to_string()),
    }
}
