//! A Rust type for every schema that an Interface uses.

mod attributes;
mod cycles;
mod derives;
mod lower;
mod open;
mod shapes;
mod survey;
mod traits;
mod variants;

use std::collections::{BTreeMap, HashMap};

use dtdl_model::{ComplexId, ComplexKind, Diagnostic, InterfaceId, Meta, Model, Schema, Span};
use proc_macro2::Ident;

use super::contents::Contents;
use super::definition::{Attributes, Definition, Form};
use super::docs::Docs;
use super::names::{self, Case, Claim, Naming, RESERVED_TYPES, Style, Target};
use super::ty::{Traits, Ty};
use crate::codes;
use crate::options::{Candidates, Options, Selector};
use crate::report::Report;
use crate::wire::Format;
use derives::Derives;

/// What a schema is called.
#[derive(Debug)]
struct Identity {
    name: Ident,
    /// How options name it: by the name it has unless renamed, or by its `@id`.
    spellings: Vec<String>,
    replacement: Option<Ty>,
}

impl Identity {
    /// One of the schema's Fields or values, as options name it.
    fn member(&self, member: &Meta) -> Target {
        let spelling = |owner: &String| format!("{owner}::{}", member.name());
        Target {
            spellings: self.spellings.iter().rev().map(spelling).collect(),
            span: member.head(),
            is_emitted: self.replacement.is_none(),
        }
    }
}

#[derive(Debug)]
pub(crate) struct Types<'m> {
    pub(super) model: &'m Model,
    identities: HashMap<ComplexId, Identity>,
    /// The names that types have, each with the element that it belongs to.
    taken: HashMap<String, Span>,
    /// Replaced schemas have one too, which says what the replacement must look like.
    definitions: BTreeMap<ComplexId, Definition>,
    /// Types that no schema describes.
    items: Vec<Definition>,
    style: Style,
    format: Format,
}

impl<'m> Types<'m> {
    pub(crate) fn new(
        model: &'m Model,
        interface: InterfaceId,
        contents: &Contents<'_>,
        options: &Options,
        format: Format,
        naming: &mut Naming<'_>,
        report: &mut Report,
    ) -> Self {
        let declared = survey::declared(model, &model.lineage(interface));
        let (ids, claims): (Vec<_>, Vec<_>) =
            survey::survey(model, contents, &declared, naming.style).into_iter().unzip();
        let identities = identify(model, &ids, &claims, options, naming, report);
        let taken = identities
            .iter()
            .map(|(&id, identity)| (identity.name.to_string(), model[id].meta.head()))
            .collect();
        let mut types = Self {
            model,
            identities,
            taken,
            definitions: BTreeMap::new(),
            items: Vec::new(),
            style: naming.style,
            format,
        };

        let interface = model[interface].meta.head();
        let open = options
            .open_enums
            .as_ref()
            .map(|selection| types.open_enums(&ids, selection, format, interface, report));
        let open = open.unwrap_or_default();
        types.definitions = ids
            .iter()
            .map(|&id| (id, types.lower(id, open.contains(&id), naming, report)))
            .collect();
        types.add_kinds(&ids, &options.variants.0, interface, naming, report);
        traits::break_cycles(&mut types.definitions);
        traits::infer(&mut types.definitions);
        types
    }

    /// Each of an option's `items` with the schema among `ids` that it names.
    fn resolve<'a, T>(
        &self,
        kind: &'static str,
        ids: &[ComplexId],
        items: &'a [T],
        selector: fn(&T) -> &Selector,
        interface: Span,
        report: &mut Report,
    ) -> Vec<(ComplexId, &'a T)> {
        if items.is_empty() {
            return Vec::new();
        }
        let mut candidates = Candidates::new(kind, "the Interface", interface, []);
        for id in ids {
            candidates.add(self.identities[id].spellings.iter().cloned());
        }
        let found = candidates.resolve(items, selector, report);
        found.into_iter().map(|(index, item)| (ids[index], item)).collect()
    }

    /// Takes a name that the option at `span` dictates, for a type that belongs to `place`.
    pub(crate) fn claim(
        &mut self,
        name: &str,
        span: proc_macro2::Span,
        place: Span,
        report: &mut Report,
    ) {
        let owner = self.taken.insert(name.to_owned(), place);
        if owner.is_some() || RESERVED_TYPES.contains(&name) {
            let fault = Diagnostic::new(codes::NAME_TAKEN, format!("the name `{name}` is taken"));
            report.option(
                span,
                fault
                    .at(owner.unwrap_or(place))
                    .help("choose another name, or `rename` what has it"),
            );
        }
    }

    /// Takes the name `wanted`, or failing that one like it, for a type that belongs to `place`. Gives
    /// that name, and the one that it has after `rename`.
    fn allocate(
        &mut self,
        wanted: String,
        place: Span,
        naming: &mut Naming<'_>,
        report: &mut Report,
    ) -> (String, String) {
        let taken: Vec<_> =
            self.taken.keys().map(String::as_str).chain(RESERVED_TYPES.iter().copied()).collect();
        let claim = Claim { qualified: Some(format!("{wanted}Variant")), ..Claim::plain(wanted) };
        let granted = names::allocate(&[claim], Case::Camel, &taken);
        let spelling: String = granted.iter().map(|granted| &*granted.name).collect();
        let targets = [Target::new(spelling.clone(), place)];
        let name = naming.settle(granted, &targets, Case::Camel, &taken, report).concat();
        self.taken.insert(name.clone(), place);
        (spelling, name)
    }

    /// `wanted`, with a number if a type has that name.
    pub(crate) fn unused_name(&self, wanted: &str) -> Ident {
        let (mut name, mut number) = (wanted.to_owned(), 1);
        while self.taken.contains_key(&name) {
            number += 1;
            name = format!("{wanted}{number}");
        }
        names::ident(&name, &[])
    }

    /// `stem` as the name of a type.
    pub(crate) fn type_name(&self, stem: &str) -> String {
        self.style.convert(Case::Camel, stem)
    }

    /// The definition of a schema's type.
    pub(crate) fn definition(&self, id: ComplexId) -> Option<&Definition> {
        self.definitions.get(&id)
    }

    /// What `ty` stands for, if it is an alias, and otherwise itself.
    pub(crate) fn unaliased<'a>(&'a self, ty: &'a Ty) -> &'a Ty {
        let Ty::Schema(id, _) = ty else { return ty };
        if let Form::Alias(aliased) = &self.definitions[id].form { aliased } else { ty }
    }

    /// The type of the values of `schema`.
    pub(crate) fn of(&self, schema: Schema) -> Ty {
        match schema {
            Schema::Primitive(primitive) => Ty::Primitive(primitive),
            Schema::Complex(id) => match self.identities.get(&id) {
                Some(Identity { replacement: Some(replacement), .. }) => replacement.clone(),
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
        let (_, field) =
            object.fields.iter().zip(&body.fields).find(|(field, _)| field.meta.has(co_type))?;
        Some(field.name.clone())
    }

    /// Adds a type of our own making.
    pub(crate) fn define(&mut self, name: &str, docs: Docs, form: Form) -> Ty {
        let of_schema = |id| self.definitions[&id].traits;
        let mut traits = form
            .parts()
            .iter()
            .fold(Traits::ALL, |traits, part| traits.and(part.traits(&of_schema)));
        traits.default &= !matches!(form, Form::Choice(_));
        self.items.push(Definition {
            name: names::ident(name, &[]),
            docs,
            traits,
            derives: Vec::new(),
            attributes: Attributes::default(),
            form,
        });
        Ty::Item(names::ident(name, &[]))
    }

    /// Every type to emit: those of the schemas, and our own.
    pub(crate) fn finish(
        mut self,
        options: &Options,
        report: &mut Report,
    ) -> (BTreeMap<ComplexId, Definition>, Vec<Definition>) {
        self.definitions.retain(|id, _| self.identities[id].replacement.is_none());
        self.add_attributes(options, report);
        let mut derives = Derives::new(options);
        for item in &mut self.items {
            derives.select(&[item.name.to_string()], item);
        }
        for (id, definition) in &mut self.definitions {
            // The enum of a kind has the derives of its struct.
            let mut spellings = self.identities[id].spellings.clone();
            if let Form::Struct(body) = &definition.form {
                spellings.extend(body.kinds.iter().map(|kind| kind.name.to_string()));
            }
            derives.select(&spellings, definition);
        }
        derives.finish(&mut self.definitions, report);
        derives::withhold_default(&mut self.definitions, &mut self.items);
        (self.definitions, self.items)
    }
}

/// Names the schemas `ids`, and finds what the options replace them with.
fn identify(
    model: &Model,
    ids: &[ComplexId],
    claims: &[Claim],
    options: &Options,
    naming: &mut Naming<'_>,
    report: &mut Report,
) -> HashMap<ComplexId, Identity> {
    let replace = &options.replace.0;
    let first_alike =
        |ty: &syn::Type| replace.iter().take_while(|other| other.value != *ty).count();
    let items: Vec<_> = replace.iter().map(|it| (&it.selector, first_alike(&it.value))).collect();
    let help = "name a generated type, or a schema's \"@id\" in quotes";
    let mut candidates = Candidates::anywhere("type", help);

    let granted = names::allocate(claims, Case::Camel, RESERVED_TYPES);
    let (targets, replacements): (Vec<_>, Vec<_>) = (ids.iter().zip(&granted))
        .map(|(&id, granted)| {
            let meta = &model[id].meta;
            let spellings: Vec<_> =
                [&granted.name].into_iter().chain(meta.id.as_deref()).cloned().collect();
            let replacement =
                candidates.meet(&spellings, &items).first().copied().map(Ty::Replaced);
            (
                Target { spellings, span: meta.head(), is_emitted: replacement.is_none() },
                replacement,
            )
        })
        .unzip();
    let names = naming.settle(granted, &targets, Case::Camel, RESERVED_TYPES, report);
    candidates.resolve(&items, |item| item.0, report);

    let identities = names.into_iter().zip(targets).zip(replacements).map(
        |((name, Target { spellings, .. }), replacement)| Identity {
            name: names::ident(&name, &[]),
            spellings,
            replacement,
        },
    );
    ids.iter().copied().zip(identities).collect()
}

/// Reports the clashes among the types of `contents` and of the `schemas` of `interfaces`, and among
/// their members. Gives every name that one of the types has or might take.
pub(super) fn check_names(
    model: &Model,
    contents: &Contents<'_>,
    interfaces: &[InterfaceId],
    naming: &mut Naming<'_>,
    report: &mut Report,
) -> Vec<String> {
    let declared = survey::declared(model, interfaces);
    let (ids, claims): (Vec<_>, Vec<_>) =
        survey::survey(model, contents, &declared, naming.style).into_iter().unzip();
    let identities = identify(model, &ids, &claims, &Options::default(), naming, report);
    for id in &ids {
        lower::member_names(&model[*id].kind, &identities[id], false, naming, report);
    }
    let wanted = claims.into_iter().flat_map(|it| it.qualified.into_iter().chain([it.preferred]));
    wanted.chain(identities.values().map(|identity| identity.name.to_string())).collect()
}
