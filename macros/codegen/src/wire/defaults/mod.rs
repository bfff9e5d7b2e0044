//! Warns of a `defaultValue` that is valid DTDL, but that a call cannot send as it is written.

mod scalars;

use std::collections::HashMap;

use dtdl_model::{
    Command, ComplexId, ComplexKind, Diagnostic, EnumLiteral, Field, Json, JsonKind, Model, Schema,
};

use super::{Dependent, Element, Format, Refinements};
use crate::codes;
use crate::report::Report;

/// How many Objects, Arrays and Maps the runtime's formats let a payload nest.
const MAX_DEPTH: usize = 127;

/// Why a value cannot be held, and what comes of it.
struct Misfit {
    reason: String,
    effect: &'static str,
}

impl Misfit {
    fn fails(reason: impl Into<String>) -> Self {
        Self { reason: reason.into(), effect: "fails" }
    }

    fn changes(reason: impl Into<String>) -> Self {
        Self { reason: reason.into(), effect: "sends another value" }
    }
}

pub(crate) fn check(
    model: &Model,
    commands: &[Element<'_, Command>],
    refinements: &Refinements,
    format: Format,
    report: &mut Report,
) {
    let mut checker = Checker { model, refinements, format, report };
    for request in commands.iter().filter_map(|command| command.item.request.as_ref()) {
        let Some(default) = &request.default else { continue };
        let is_bare =
            format.is_opaque() || (format == Format::Json && request.meta.has("Transparent"));
        if default.kind != JsonKind::Null {
            checker.value(default, request.schema.value, usize::from(!is_bare));
        } else if is_bare {
            checker.warn(default, &Misfit::fails("a Transparent or raw request is never null"));
        }
    }
}

struct Checker<'a> {
    model: &'a Model,
    refinements: &'a Refinements,
    format: Format,
    report: &'a mut Report,
}

impl Checker<'_> {
    fn warn(&mut self, json: &Json, Misfit { reason, effect }: &Misfit) {
        let message = format!("this default cannot be sent as it is written: {reason}");
        let help =
            format!("a call with `None` {effect}; change the default, or always pass a value");
        self.report
            .model(Diagnostic::warning(codes::UNFIT_DEFAULT, message).at(json.head()).help(help));
    }

    /// Checks `json`, which stands within `depth` Objects, Arrays and Maps.
    fn value(&mut self, json: &Json, schema: Schema, depth: usize) {
        let id = match (schema, &json.kind) {
            (Schema::Primitive(primitive), JsonKind::Number(text) | JsonKind::String(text)) => {
                if let Some(misfit) = scalars::misfit(text, primitive, self.format) {
                    self.warn(json, &misfit);
                }
                return;
            }
            (Schema::Complex(id), JsonKind::Array(_) | JsonKind::Object(_)) => id,
            _ => return,
        };
        if depth == MAX_DEPTH {
            return self
                .warn(json, &Misfit::fails(format!("a payload nests at most {MAX_DEPTH} levels")));
        }
        // What a replacement can hold is not known.
        if self.refinements.replaced.contains(&id) {
            return;
        }
        match (&self.model[id].kind, &json.kind) {
            (ComplexKind::Array(array), JsonKind::Array(items)) => {
                for item in items {
                    self.value(item, array.element.value, depth + 1);
                }
            }
            (ComplexKind::Map(map), JsonKind::Object(members)) => {
                for member in members {
                    self.value(&member.value, map.value.schema.value, depth + 1);
                }
            }
            (ComplexKind::Object(object), JsonKind::Object(members)) => {
                let fields: HashMap<_, _> =
                    object.fields.iter().map(|it| (it.meta.name(), it)).collect();
                for member in members {
                    if let Some(field) = fields.get(&**member.name) {
                        self.value(&member.value, field.schema.value, depth + 1);
                    }
                }
                self.kinds(json, id, &object.fields);
            }
            _ => {}
        }
    }

    /// Checks that the Object `json` has no Field that `variants` forbids beside its kinds.
    fn kinds(&mut self, json: &Json, id: ComplexId, fields: &[Field]) {
        let model = self.model;
        let find = |Dependent { slot, within }| {
            let outer = json.get(fields[slot].meta.name())?;
            match within.map(|(settings, inner)| (&model[settings].kind, inner)) {
                Some((ComplexKind::Object(settings), inner)) => {
                    outer.get(settings.fields[inner].meta.name())
                }
                _ => Some(outer),
            }
        };
        for kind in self.refinements.discriminants(id) {
            let name = fields[kind.slot].meta.name();
            let value = json.get(name).and_then(|value| match &value.kind {
                JsonKind::String(text) => Some(EnumLiteral::String(text.clone())),
                JsonKind::Number(text) => text.parse().ok().map(EnumLiteral::Integer),
                _ => None,
            });
            for misplaced in kind.excluded(value.as_ref()).filter_map(find) {
                let reason = format!("`variants` does not allow this Field with this `{name}`");
                self.warn(misplaced, &Misfit::fails(reason));
            }
        }
    }
}
