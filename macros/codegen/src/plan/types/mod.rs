//! A Rust type for every schema that an Interface uses.

mod cycles;
mod derives;
mod lower;
mod survey;
mod traits;

use std::collections::{BTreeMap, HashMap};

use dtdl_model::{ComplexId, ComplexKind, InterfaceId, Model, Schema};
use proc_macro2::Ident;
use quote::ToTokens;

use super::contents::Contents;
use super::definition::{Definition, Form};
use super::docs::Docs;
use super::lookup::Lookup;
use super::names::{self, Case, RESERVED_TYPES, Renames, Target};
use super::ty::{Traits, Ty};
use crate::options::Options;
use crate::report::Report;
use derives::Derives;

/// What a schema is called.
#[derive(Debug)]
struct Identity {
    name: Ident,
    /// How options name it: by the name it has unless renamed, or by its `@id`.
    spellings: Vec<String>,
    replacement: Option<Ty>,
}

#[derive(Debug)]
pub(crate) struct Types<'m> {
    model: &'m Model,
    identities: HashMap<ComplexId, Identity>,
    /// Replaced schemas have one too, which says what the replacement must look like.
    definitions: BTreeMap<ComplexId, Definition>,
    /// Types that no schema describes.
    items: Vec<Definition>,
}

impl<'m> Types<'m> {
    pub(crate) fn new(
        model: &'m Model,
        interface: InterfaceId,
        contents: &Contents<'_>,
        options: &Options,
        renames: &mut Renames<'_>,
        report: &mut Report,
    ) -> Self {
        let claimants = survey::survey(model, interface, contents)
            .into_iter()
            .filter_map(|(id, claim)| Some((id, claim?)));
        let (ids, claims): (Vec<_>, Vec<_>) = claimants.unzip();
        let mut names = names::allocate(&claims, Case::Camel, RESERVED_TYPES);
        let targets = ids.iter().zip(&names).map(|(&id, name)| {
            let meta = &model[id].meta;
            let spellings = [name]
                .into_iter()
                .chain(meta.id.as_deref())
                .cloned()
                .collect();
            Target {
                spellings,
                span: meta.head(),
            }
        });
        let targets: Vec<_> = targets.collect();
        renames.apply(&mut names, &targets, Case::Camel, RESERVED_TYPES, report);

        let mut replacements = Lookup::new(
            options
                .replace
                .0
                .iter()
                .map(|item| (&item.selector, &item.value)),
        );
        let identities =
            ids.iter()
                .zip(names)
                .zip(targets)
                .map(|((&id, name), Target { spellings, .. })| {
                    let replacement = replacements
                        .one(&spellings, report)
                        .map(|ty| Ty::Replaced(ty.to_token_stream()));
                    (
                        id,
                        Identity {
                            name: names::ident(&name, &[]),
                            spellings,
                            replacement,
                        },
                    )
                });
        let mut types = Self {
            model,
            identities: identities.collect(),
            definitions: BTreeMap::new(),
            items: Vec::new(),
        };
        replacements.finish(
            "type",
            "name a generated type, or a schema's \"@id\" in quotes",
            report,
        );

        types.definitions = ids
            .iter()
            .map(|&id| (id, types.lower(id, renames, report)))
            .collect();
        traits::break_cycles(&mut types.definitions);
        traits::infer(&mut types.definitions);
        types
    }

    /// The type of the values of `schema`.
    pub(crate) fn of(&self, schema: Schema) -> Ty {
        match schema {
            Schema::Primitive(primitive) => Ty::Primitive(primitive),
            Schema::Complex(id) => match self.identities.get(&id) {
                Some(Identity {
                    replacement: Some(replacement),
                    ..
                }) => replacement.clone(),
                Some(Identity { name, .. }) => Ty::Schema(id, name.clone()),
                None => self.collection(id),
            },
        }
    }

    /// An Array or a Map, spelt out.
    fn collection(&self, id: ComplexId) -> Ty {
        let item = Box::new(self.item_of(Schema::Complex(id)));
        if matches!(self.model[id].kind, ComplexKind::Map(_)) {
            Ty::Map(item)
        } else {
            Ty::Vec(item)
        }
    }

    /// The type of what an Array or a Map holds.
    pub(crate) fn item_of(&self, collection: Schema) -> Ty {
        let Schema::Complex(id) = collection else {
            return Ty::Unit;
        };
        match &self.model[id].kind {
            ComplexKind::Array(array) => self.of(array.element.value),
            ComplexKind::Map(map) => self.of(map.value.schema.value),
            ComplexKind::Object(_) | ComplexKind::Enum(_) => Ty::Unit,
        }
    }

    /// The Rust name of the Field with `co_type`, if `schema` is an Object that has one.
    pub(crate) fn field_with(&self, schema: Schema, co_type: &str) -> Option<Ident> {
        let Schema::Complex(id) = schema else {
            return None;
        };
        let (ComplexKind::Object(object), Form::Struct(body)) =
            (&self.model[id].kind, &self.definitions.get(&id)?.form)
        else {
            return None;
        };
        let (_, field) = object
            .fields
            .iter()
            .zip(&body.fields)
            .find(|(field, _)| field.meta.has(co_type))?;
        Some(field.name.clone())
    }

    /// Adds a type of our own making.
    pub(crate) fn define(&mut self, name: &'static str, docs: Docs, form: Form) -> Ty {
        let of_schema = |id| self.definitions[&id].traits;
        let mut traits = form.parts().iter().fold(Traits::ALL, |traits, part| {
            traits.and(part.traits(&of_schema))
        });
        traits.default &= !matches!(form, Form::Choice(_));
        self.items.push(Definition {
            name: names::ident(name, &[]),
            docs,
            traits,
            derives: Vec::new(),
            form,
        });
        Ty::Item(name)
    }

    /// Every type to emit.
    pub(crate) fn finish(mut self, options: &Options, report: &mut Report) -> Vec<Definition> {
        self.definitions
            .retain(|id, _| self.identities[id].replacement.is_none());
        let mut derives = Derives::new(&options.derive.0);
        for item in &mut self.items {
            derives.select(&[item.name.to_string()], item);
        }
        for (id, definition) in &mut self.definitions {
            derives.select(&self.identities[id].spellings, definition);
        }
        derives.finish(&mut self.definitions, report);
        self.definitions.into_values().chain(self.items).collect()
    }
}
