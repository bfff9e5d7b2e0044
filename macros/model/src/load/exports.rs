//! Takes the Interfaces out of what Azure Digital Twins and IoT Central export.
//!
//! Values are only moved, so every position still points into the file.

use crate::diagnostic::code;
use crate::diagnostic::prose::quote;
use crate::{Diagnostic, Json, JsonKind, Member, Span};

/// What one file holds.
#[derive(Default)]
pub(super) struct Document {
    pub(super) items: Vec<Item>,
    /// Whether any of it is in an export's wrapping.
    pub(super) is_export: bool,
    /// For each page of a listing: its link to the next one.
    pub(super) next_links: Vec<Option<Span>>,
    /// The ids that a listing has without their definitions, each with its fault.
    pub(super) undefined: Vec<(String, Diagnostic)>,
}

/// What should be a top-level element.
pub(super) struct Item {
    pub(super) json: Json,
    pub(super) is_exported: bool,
}

/// Whether `json` is the line that starts a section of an import job.
pub(super) fn is_section(json: &Json) -> bool {
    section(json).is_some()
}

fn section(json: &Json) -> Option<&str> {
    member(json, "Section").filter(|_| json.members().len() == 1)?.as_str()
}

impl Document {
    pub(super) fn new(values: Vec<Json>) -> Self {
        let mut document = Self::default();
        let mut is_among_models = true;
        for json in values.into_iter().flat_map(Json::into_items) {
            if let Some(name) = section(&json) {
                is_among_models = name.eq_ignore_ascii_case("Models");
                document.is_export = true;
            } else if is_among_models || json.get("@context").is_some() {
                document.add(json, false);
            }
        }
        document
    }

    fn add_exported(&mut self, json: Json) {
        self.is_export = true;
        json.into_items().into_iter().for_each(|it| self.add(it, true));
    }

    fn add(&mut self, mut json: Json, is_exported: bool) {
        if is_template(&json) {
            self.add_template(json);
        } else if json.has_keyword() {
            self.items.push(Item { json, is_exported });
        } else if let Some(models) = take(&mut json, "digitalTwinsModels", is_array) {
            self.add_exported(models);
        } else if let Some(model) = take(&mut json, "model", Json::has_keyword) {
            self.add_exported(model);
        } else if let Some(page) = take(&mut json, "value", is_array) {
            let link = member(&json, "nextLink");
            let link = link.filter(|link| link.as_str().is_some_and(|url| !url.is_empty()));
            self.next_links.push(link.map(|link| link.span));
            self.add_exported(page);
        } else if let Some(undefined) = without_definition(&json) {
            self.undefined.push(undefined);
        } else {
            self.items.push(Item { json, is_exported });
        }
    }

    fn add_template(&mut self, mut template: Json) {
        let Some(mut model) = take(&mut template, "capabilityModel", Json::is_object) else {
            return;
        };
        let modules = take_modules(&mut model);
        let context = template.members().iter().find(|it| it.name.value == "@context");
        for mut json in [model].into_iter().chain(modules) {
            let inherited = context.filter(|_| json.get("@context").is_none());
            if let JsonKind::Object(members) = &mut json.kind {
                members.extend(inherited.cloned());
            }
            self.add_exported(json);
        }
    }
}

/// An Interface with contents of its own is no template, whatever else it has.
fn is_template(json: &Json) -> bool {
    member(json, "capabilityModel").is_some_and(Json::is_object)
        && ["contents", "extends"].iter().all(|name| json.get(name).is_none())
}

/// An edge device's template has each module's Interface where DTDL wants its id.
fn take_modules(model: &mut Json) -> Vec<Json> {
    let mut modules = Vec::new();
    for content in model.items_of_mut("contents") {
        for target in content.items_of_mut("target") {
            if let Some(id) = target.get("@id").cloned() {
                modules.push(std::mem::replace(target, id));
            }
        }
    }
    modules
}

fn without_definition(json: &Json) -> Option<(String, Diagnostic)> {
    let written = member(json, "id")?;
    let id = written.as_str().filter(|id| id.starts_with("dtmi:"))?;
    ["uploadTime", "decommissioned"].iter().find_map(|name| member(json, name))?;
    let message = format!("the export lists {} without its definition", quote(id));
    let help = "export it again, with `--definition` for `az dt model`, \
                or `includeModelDefinition=true` for the REST API";
    let fault = Diagnostic::new(code::NO_DEFINITION, message).at(written.span).help(help);
    Some((id.to_owned(), fault))
}

fn is_array(json: &Json) -> bool {
    matches!(json.kind, JsonKind::Array(_))
}

/// Programs that save an export again often capitalise its names.
fn is_named(member: &Member, name: &str) -> bool {
    member.name.eq_ignore_ascii_case(name)
}

fn member<'j>(json: &'j Json, name: &str) -> Option<&'j Json> {
    json.members().iter().find(|it| is_named(it, name)).map(|it| &it.value)
}

fn take(json: &mut Json, name: &str, fits: fn(&Json) -> bool) -> Option<Json> {
    let JsonKind::Object(members) = &mut json.kind else {
        return None;
    };
    let position = members.iter().position(|it| is_named(it, name) && fits(&it.value))?;
    Some(members.remove(position).value)
}
