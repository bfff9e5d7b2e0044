//! What `restrict` and `variants` make a reader refuse, where the versions have different options.

use std::collections::{BTreeMap, BTreeSet};

use dtdl_codegen::wire::{Allowed, Dependent, Wire};
use dtdl_model::{ComplexId, ComplexKind, EnumLiteral, Field, Schema, Span};

use super::Comparison;
use super::values::Values;
use crate::diff::codes;
use crate::diff::finding::Finding;
use crate::diff::pair::Pair;

impl<'m> Comparison<'_, 'm> {
    pub(super) fn restrictions(
        &mut self,
        values: &Values<'m>,
        allowed: Pair<Allowed>,
        places: Pair<Span>,
    ) {
        let writers =
            allowed.map(|it| [it.insert, it.update, it.delete]).writers(|writer, reader| {
                writer.iter().zip(reader).any(|(sent, taken)| *sent && !taken)
            });
        let message = format!("`restrict` allows other writes to {}", values.subject);
        let finding = Finding::new(codes::REFINEMENT, places, message);
        self.findings.add(values.route.leg.victims(writers), finding);
    }

    pub(super) fn variants(&mut self, values: &Values<'m>) {
        let Some(ids) = values.ids() else { return };
        let objects = self.versions.zip(ids).map(|(version, id)| Variants::of(&version.wire, id));
        let writers = objects.writers(|writer, reader| reader.refuses(writer));
        let message = format!("`variants` allows other Fields beside a kind in {}", values.subject);
        let finding = Finding::new(codes::REFINEMENT, self.definitions(values), message);
        self.findings.add(values.route.leg.victims(writers), finding);
    }
}

/// The name of a Field, and that of one within it if it holds settings.
type Path<'a> = (&'a str, Option<&'a str>);

/// When the dependent Fields of one Object are valid.
struct Variants<'a> {
    wire: &'a Wire<'a>,
    object: ComplexId,
    /// For each, its kind and the values beside which it is valid.
    valid: BTreeMap<Path<'a>, (&'a str, BTreeSet<&'a EnumLiteral>)>,
    /// Every value of every kind.
    known: BTreeSet<(&'a str, &'a EnumLiteral)>,
}

impl<'a> Variants<'a> {
    fn of(wire: &'a Wire<'a>, object: ComplexId) -> Self {
        let name = |object, slot: usize| fields(wire, object)[slot].meta.name();
        let (mut valid, mut known) = (BTreeMap::new(), BTreeSet::new());
        for discriminant in wire.refinements.discriminants(object) {
            let kind = name(object, discriminant.slot);
            for (value, dependents) in &discriminant.cases {
                known.insert((kind, value));
                for &Dependent { slot, within } in dependents {
                    let path = (name(object, slot), within.map(|(id, slot)| name(id, slot)));
                    valid.entry(path).or_insert((kind, BTreeSet::new())).1.insert(value);
                }
            }
        }
        Self { wire, object, valid, known }
    }

    /// Fields and values that only one version has are left to the rules for those.
    fn refuses(&self, writer: &Self) -> bool {
        self.valid.iter().any(|(&path, (kind, valid))| match writer.valid.get(&path) {
            Some((its_kind, sent)) if its_kind == kind => {
                sent.difference(valid).any(|&value| self.known.contains(&(kind, value)))
            }
            _ => writer.has(path),
        })
    }

    fn has(&self, (outer, inner): Path<'_>) -> bool {
        let find = |id, name| fields(self.wire, id).iter().find(|it| it.meta.name() == name);
        match (find(self.object, outer).map(|field| field.schema.value), inner) {
            (Some(Schema::Complex(settings)), Some(inner)) => find(settings, inner).is_some(),
            (found, inner) => found.is_some() && inner.is_none(),
        }
    }
}

fn fields<'a>(wire: &Wire<'a>, id: ComplexId) -> &'a [Field] {
    match &wire.model[id].kind {
        ComplexKind::Object(object) => &object.fields,
        _ => &[],
    }
}
