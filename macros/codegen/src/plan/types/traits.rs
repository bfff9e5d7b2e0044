//! Makes recursive types finite, and works out which traits each type can derive.

use std::collections::{BTreeMap, BTreeSet, HashMap};

use dtdl_model::ComplexId;

use super::cycles::Cycles;
use crate::plan::definition::{Definition, Form};
use crate::plan::ty::Ty;

type Definitions = BTreeMap<ComplexId, Definition>;

/// The cycles among the references that `follow` picks from the parts of each type.
fn cycles(
    definitions: &Definitions,
    follow: impl Fn(&Form, &Ty) -> Option<ComplexId>,
) -> Cycles<ComplexId> {
    Cycles::new(definitions.iter().flat_map(|(&from, Definition { form, .. })| {
        let targets: Vec<_> =
            form.parts().into_iter().filter_map(|part| follow(form, part)).collect();
        targets.into_iter().map(move |to| (from, to))
    }))
}

/// The type that `ty` holds in its own memory, with no allocation in between.
fn inline(ty: &Ty) -> Option<ComplexId> {
    match ty {
        Ty::Schema(id, _) => Some(*id),
        Ty::Option(item) => inline(item),
        _ => None,
    }
}

/// Boxes the fields that lead back to their own struct, and turns circular aliases into newtypes.
pub(super) fn break_cycles(definitions: &mut Definitions) {
    let through_fields = cycles(definitions, |_, part| inline(part));
    let through_aliases =
        cycles(definitions, |form, part| part.schema().filter(|_| matches!(form, Form::Alias(_))));
    for (&id, definition) in definitions {
        match &mut definition.form {
            Form::Struct(body) => {
                for field in &mut body.fields {
                    if inline(&field.ty).is_some_and(|to| through_fields.contains(id, to)) {
                        field.ty = boxed(field.ty.clone());
                    }
                }
            }
            Form::Alias(ty) if ty.schema().is_some_and(|to| through_aliases.contains(id, to)) => {
                definition.form = Form::Newtype(ty.clone());
            }
            _ => {}
        }
    }
}

fn boxed(ty: Ty) -> Ty {
    match ty {
        Ty::Option(item) => Ty::Box(item).optional(),
        other => Ty::Box(Box::new(other)),
    }
}

/// Starts from every trait, and takes away those that a part lacks until nothing changes.
pub(super) fn infer(definitions: &mut Definitions) {
    let endless = cycles(definitions, |_, part| part.unavoidable());
    let mut users: HashMap<ComplexId, Vec<ComplexId>> = HashMap::new();
    for (&id, definition) in definitions.iter_mut() {
        let form = &definition.form;
        let parts = form.parts();
        let is_endless =
            parts.iter().filter_map(|part| part.unavoidable()).any(|to| endless.contains(id, to));
        definition.traits.default &=
            !is_endless && !matches!(form, Form::Enum(body) if body.variants.is_empty());
        for part in parts.into_iter().filter_map(Ty::schema) {
            users.entry(part).or_default().push(id);
        }
    }

    let mut pending: BTreeSet<_> = definitions.keys().copied().collect();
    while let Some(id) = pending.pop_first() {
        let Definition { form, traits: before, .. } = &definitions[&id];
        let of_schema = |part| definitions[&part].traits;
        let after =
            form.parts().iter().fold(*before, |traits, part| traits.and(part.traits(&of_schema)));
        if after != *before {
            definitions.entry(id).and_modify(|definition| definition.traits = after);
            pending.extend(users.get(&id).into_iter().flatten());
        }
    }
}
