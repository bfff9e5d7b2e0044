//! Finds the schemas that an Interface uses, and what each would like to be called.

use std::collections::{HashSet, VecDeque};

use dtdl_model::{ComplexId, ComplexKind, Field, InterfaceId, Meta, Model, Schema};

use crate::plan::contents::{Carrier, Contents, Element, Roles};
use crate::plan::names::{self, Case, Claim};

/// A schema's name comes from its `@id` before a Property or Telemetry, and from that before any
/// element further in.
const BY_ID: u8 = 0;
const BY_CONTENT: u8 = 1;
const BY_MEMBER: u8 = 2;

/// Every schema in use that needs a name, with its claim. An Array or Map without `@id` needs none.
pub(super) fn survey(
    model: &Model,
    interface: InterfaceId,
    contents: &Contents<'_>,
) -> Vec<(ComplexId, Claim)> {
    let mut survey = Survey { model, queue: VecDeque::new() };
    for property in &contents.properties {
        match Carrier::of_property(model, property).roles {
            Some(roles) => survey.fields(&holder(property), roles.fields),
            None => survey.content(property, property.item.schema.value),
        }
    }
    for command in &contents.commands {
        if let Some(request) = &command.item.request {
            survey.member(&holder(command), &request.meta, request.schema.value);
        }
        if let Some(response) = &command.item.response {
            match Carrier::of_response(model, response).roles {
                Some(roles) => survey.fields(&holder(command), roles.fields),
                None => survey.member(&holder(command), &response.meta, response.schema.value),
            }
        }
    }
    for telemetry in &contents.telemetries {
        survey.content(telemetry, telemetry.item.schema.value);
    }
    for &id in model.lineage(interface).iter().flat_map(|&base| &model[base].schemas) {
        let schema = Schema::Complex(id);
        match Roles::of(model, schema, "Result").or(Roles::of(model, schema, "PropertyResult")) {
            Some(roles) => survey.fields("", roles.fields),
            None => survey.push(schema, Claim::plain(String::new())),
        }
    }
    survey.finish()
}

fn holder<T>(element: &Element<'_, T>) -> String {
    Case::Camel.convert(&element.topic_name())
}

struct Survey<'m> {
    model: &'m Model,
    queue: VecDeque<(ComplexId, Claim)>,
}

impl Survey<'_> {
    fn push(&mut self, schema: Schema, claim: Claim) {
        if let Schema::Complex(id) = schema {
            self.queue.push_back((id, claim));
        }
    }

    fn content<T>(&mut self, element: &Element<'_, T>, schema: Schema) {
        match element.component {
            Some(component) => {
                self.member(&Case::Camel.convert(component.name()), element.meta, schema);
            }
            None => self.push(schema, Claim { rank: BY_CONTENT, ..Claim::plain(holder(element)) }),
        }
    }

    fn member(&mut self, parent: &str, member: &Meta, schema: Schema) {
        if matches!(schema, Schema::Complex(_)) {
            let preferred = Case::Camel.convert(member.name());
            let qualified = (!parent.is_empty()).then(|| format!("{parent}{preferred}"));
            self.push(schema, Claim { preferred, rank: BY_MEMBER, qualified });
        }
    }

    fn fields(&mut self, parent: &str, fields: &[Field]) {
        for field in fields {
            self.member(parent, &field.meta, field.schema.value);
        }
    }

    fn finish(mut self) -> Vec<(ComplexId, Claim)> {
        let (mut found, mut seen) = (Vec::new(), HashSet::new());
        while let Some((id, by_holder)) = self.queue.pop_front() {
            if !seen.insert(id) {
                continue;
            }
            let schema = &self.model[id];
            let by_id =
                schema.meta.id.as_ref().map(|id| Case::Camel.convert(names::last_segment(id)));
            let claim = by_id.map_or(by_holder, |name| Claim { rank: BY_ID, ..Claim::plain(name) });
            match &schema.kind {
                ComplexKind::Object(object) => self.fields(&claim.preferred, &object.fields),
                ComplexKind::Map(map) => {
                    self.member(&claim.preferred, &map.value.meta, map.value.schema.value);
                }
                ComplexKind::Array(array) => {
                    let item = |name: &String| format!("{name}Item");
                    let qualified = claim.qualified.as_ref().map(item);
                    let rank = claim.rank.max(BY_CONTENT);
                    self.push(
                        array.element.value,
                        Claim { preferred: item(&claim.preferred), rank, qualified },
                    );
                }
                ComplexKind::Enum(_) => {}
            }
            let is_collection = matches!(schema.kind, ComplexKind::Array(_) | ComplexKind::Map(_));
            if !is_collection || schema.meta.id.is_some() {
                found.push((id, claim));
            }
        }
        found
    }
}
