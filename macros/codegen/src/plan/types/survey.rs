//! Finds the schemas that an Interface uses, and what each would like to be called.

use std::collections::{HashSet, VecDeque};

use dtdl_model::{ComplexId, ComplexKind, Field, InterfaceId, Meta, Model, Schema};

use crate::plan::contents::{Contents, Element};
use crate::plan::names::{self, Case, Claim, Style};
use crate::wire::contents::{Carrier, Roles};

/// A schema's name comes from its `@id` before a Property or Telemetry, and from that before any
/// element further in.
const BY_ID: u8 = 0;
const BY_CONTENT: u8 = 1;
/// With `exact_names`, the `@id` of a schema that only Components use.
const BY_COMPONENT_ID: u8 = 2;
const BY_MEMBER: u8 = 3;

/// The schemas that `interfaces` list under `schemas`.
pub(super) fn declared(model: &Model, interfaces: &[InterfaceId]) -> Vec<ComplexId> {
    interfaces.iter().flat_map(|&id| &model[id].schemas).copied().collect()
}

/// Every schema in use that needs a name, with its claim. An Array or Map without `@id` needs none.
pub(super) fn survey(
    model: &Model,
    contents: &Contents<'_>,
    declared: &[ComplexId],
    style: Style,
) -> Vec<(ComplexId, Claim)> {
    let mut survey = Survey { model, style, queue: VecDeque::new() };
    for property in &contents.properties {
        match Carrier::of_property(model, property).roles {
            Some(roles) => survey.fields(&survey.holder(property), roles.fields),
            None => survey.content(property, property.item.schema.value),
        }
    }
    for command in &contents.commands {
        if let Some(request) = &command.item.request {
            survey.member(&survey.holder(command), &request.meta, request.schema.value);
        }
        if let Some(response) = &command.item.response {
            let holder = survey.holder(command);
            match Carrier::of_response(model, response).roles {
                Some(roles) => survey.fields(&holder, roles.fields),
                None => survey.member(&holder, &response.meta, response.schema.value),
            }
        }
    }
    for telemetry in &contents.telemetries {
        survey.content(telemetry, telemetry.item.schema.value);
    }
    for &id in declared {
        let schema = Schema::Complex(id);
        match Roles::of(model, schema, "Result").or(Roles::of(model, schema, "PropertyResult")) {
            Some(roles) => survey.fields(&Holder::default(), roles.fields),
            None => survey.push(schema, Claim::plain(String::new()), Route::default()),
        }
    }
    if style == Style::Exact { survey.finish_exactly() } else { survey.finish() }
}

/// How a schema was reached. Only `exact_names` needs it, to have an order that is not the model's.
#[derive(Clone, Default, PartialEq, Eq, PartialOrd, Ord)]
struct Route {
    component: Option<String>,
    /// The names that lead to it, from the nearest `@id` or from the Interface.
    path: Vec<String>,
}

/// What a schema may take the front of its name from.
#[derive(Default)]
struct Holder {
    name: String,
    route: Route,
}

struct Use {
    id: ComplexId,
    claim: Claim,
    route: Route,
}

struct Survey<'a> {
    model: &'a Model,
    style: Style,
    queue: VecDeque<Use>,
}

impl Survey<'_> {
    fn camel(&self, name: &str) -> String {
        self.style.convert(Case::Camel, name)
    }

    /// The route that starts with `step`.
    fn start(&self, component: Option<&str>, step: &str) -> Route {
        if self.style != Style::Exact {
            return Route::default();
        }
        Route { component: component.map(str::to_owned), path: vec![step.to_owned()] }
    }

    fn holder<T>(&self, element: &Element<'_, T>) -> Holder {
        let route = self.start(element.component.map(Meta::name), element.meta.name());
        Holder { name: self.camel(&element.topic_name()), route }
    }

    fn push(&mut self, schema: Schema, claim: Claim, route: Route) {
        if let Schema::Complex(id) = schema {
            self.queue.push_back(Use { id, claim, route });
        }
    }

    fn content<T>(&mut self, element: &Element<'_, T>, schema: Schema) {
        if !matches!(schema, Schema::Complex(_)) {
            return;
        }
        let Holder { name, route } = self.holder(element);
        match element.component {
            Some(component) => {
                let holder = Holder { name: self.camel(component.name()), route };
                self.member(&holder, element.meta, schema);
            }
            None => self.push(schema, Claim { rank: BY_CONTENT, ..Claim::plain(name) }, route),
        }
    }

    fn member(&mut self, Holder { name: parent, route }: &Holder, member: &Meta, schema: Schema) {
        if matches!(schema, Schema::Complex(_)) {
            let preferred = self.camel(member.name());
            let qualified = (!parent.is_empty()).then(|| format!("{parent}{preferred}"));
            let mut route = route.clone();
            route.path.extend((self.style == Style::Exact).then(|| member.name().to_owned()));
            self.push(schema, Claim { preferred, rank: BY_MEMBER, qualified }, route);
        }
    }

    fn fields(&mut self, holder: &Holder, fields: &[Field]) {
        for field in fields {
            self.member(holder, &field.meta, field.schema.value);
        }
    }

    /// The first use of a schema names it, and the claims are in the model's order.
    fn finish(mut self) -> Vec<(ComplexId, Claim)> {
        self.walk(&mut HashSet::new()).into_iter().map(|it| (it.id, it.claim)).collect()
    }

    /// The Interface's own uses come before its Components', and routes decide the rest.
    fn finish_exactly(mut self) -> Vec<(ComplexId, Claim)> {
        let mut starts = Vec::from(std::mem::take(&mut self.queue));
        // The Fields of a Result are named after an element that uses it, if any does.
        starts.sort_by_cached_key(|it| (it.claim.qualified.is_none(), it.route.clone()));
        let (own, of_components) = starts.into_iter().partition(|it| it.route.component.is_none());
        let (mut found, mut seen) = (Vec::new(), HashSet::new());
        for queue in [own, of_components] {
            self.queue = queue;
            found.extend(self.walk(&mut seen));
        }
        found.sort_by(|left, right| left.route.cmp(&right.route));
        found.into_iter().map(|it| (it.id, it.claim)).collect()
    }

    /// The first use of each schema that the queue leads to.
    fn walk(&mut self, seen: &mut HashSet<ComplexId>) -> Vec<Use> {
        let mut found = Vec::new();
        while let Some(mut used) = self.queue.pop_front() {
            if !seen.insert(used.id) {
                continue;
            }
            let schema = &self.model[used.id];
            if let Some(id) = &schema.meta.id {
                let component = used.route.component.as_deref();
                let preferred = self.camel(names::last_segment(id));
                let qualified = component.map(|name| self.camel(name) + &preferred);
                let rank = if component.is_some() { BY_COMPONENT_ID } else { BY_ID };
                used.claim = Claim { preferred, rank, qualified };
                used.route = self.start(component, id);
            }
            let holder = Holder { name: used.claim.preferred.clone(), route: used.route.clone() };
            match &schema.kind {
                ComplexKind::Object(object) => self.fields(&holder, &object.fields),
                ComplexKind::Map(map) => {
                    self.member(&holder, &map.value.meta, map.value.schema.value);
                }
                ComplexKind::Array(array) => {
                    let item = |name: &String| format!("{name}Item");
                    let claim = Claim {
                        preferred: item(&holder.name),
                        rank: used.claim.rank.max(BY_CONTENT),
                        qualified: used.claim.qualified.as_ref().map(item),
                    };
                    self.push(array.element.value, claim, holder.route);
                }
                ComplexKind::Enum(_) => {}
            }
            let is_collection = matches!(schema.kind, ComplexKind::Array(_) | ComplexKind::Map(_));
            if !is_collection || schema.meta.id.is_some() {
                found.push(used);
            }
        }
        found
    }
}
