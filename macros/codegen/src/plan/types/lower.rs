//! Lowers one schema to the definition of its type.

use dtdl_model::{ComplexId, ComplexKind, EnumKind, Meta, Object, Schema};
use proc_macro2::Ident;

use super::{Identity, Types};
use crate::plan::definition::{
    Attributes, Definition, Enum, Field, Form, Message, Struct, UNKNOWN, Variant,
};
use crate::plan::docs::Docs;
use crate::plan::names::{self, Case, Claim, Naming};
use crate::plan::ty::Traits;
use crate::report::Report;
use crate::wire::Record;

impl Types<'_> {
    /// The definition for `id`, before cycles are broken and traits are worked out.
    pub(super) fn lower(
        &self,
        id: ComplexId,
        is_open: bool,
        naming: &mut Naming<'_>,
        report: &mut Report,
    ) -> Definition {
        let (schema, identity) = (&self.model[id], &self.identities[&id]);
        let names = member_names(&schema.kind, identity, is_open, naming, report);
        let (class, form) = match &schema.kind {
            ComplexKind::Object(object) => (
                "An Object",
                Form::Struct(self.lower_object(&schema.meta, object, &identity.name, names)),
            ),
            ComplexKind::Enum(body) => {
                let variants = body.values.iter().zip(names).map(|(value, name)| Variant {
                    name,
                    docs: Docs::or(format!("The value `{}`.", value.meta.name()), &value.meta),
                    value: value.value.value.clone(),
                });
                (
                    "An Enum",
                    Form::Enum(Enum { kind: body.kind, variants: variants.collect(), is_open }),
                )
            }
            ComplexKind::Array(_) => ("An Array", Form::Alias(self.collection(id))),
            ComplexKind::Map(_) => ("A Map", Form::Alias(self.collection(id))),
        };
        let summary = match &schema.meta.id {
            Some(id) => format!("The schema `{}`.", id.value),
            None => format!("{class} of the model."),
        };
        let docs = Docs::or(summary, &schema.meta).with_map_values(self.model, Schema::Complex(id));
        let holds_text =
            matches!(form, Form::Enum(Enum { kind: EnumKind::String, is_open: true, .. }));
        Definition {
            name: identity.name.clone(),
            docs,
            traits: Traits { copy: !holds_text, ..Traits::ALL },
            derives: Vec::new(),
            attributes: Attributes::default(),
            form,
        }
    }

    fn lower_object(
        &self,
        meta: &Meta,
        object: &Object,
        type_name: &Ident,
        names: Vec<Ident>,
    ) -> Struct {
        let mut members = object.fields.iter().zip(&names);
        let message = meta.has("Error").then(|| {
            let field = members
                .find(|(field, _)| field.meta.has("ErrorMessage"))
                .map(|(_, name)| name.clone());
            let text =
                meta.description.english().map_or_else(|| type_name.to_string(), str::to_owned);
            Message::Field(field, text)
        });
        let Record { fields, always_sorted } = Record::of_object(object);
        let fields =
            fields.iter().zip(&object.fields).zip(names).map(|((field, modeled), name)| {
                let mut docs = Docs::or(format!("The Field `{}`.", field.meta.name()), field.meta)
                    .with_map_values(self.model, modeled.schema.value);
                if field.place.is_none() {
                    docs = docs
                        .and("Travels as a header of a Command's response, never in a payload.");
                }
                Field::new(field, name, self.of(modeled.schema.value), docs)
            });
        Struct { fields: fields.collect(), always_sorted, kinds: Vec::new(), message }
    }
}

/// Names the Fields of an Object or the values of an Enum.
pub(super) fn member_names(
    kind: &ComplexKind,
    owner: &Identity,
    is_open: bool,
    naming: &mut Naming<'_>,
    report: &mut Report,
) -> Vec<Ident> {
    let (case, reserved): (_, &[_]) = match kind {
        ComplexKind::Enum(_) if is_open => (Case::Camel, &["Self", UNKNOWN]),
        ComplexKind::Enum(_) => (Case::Camel, &["Self"]),
        _ => (Case::Snake, &[]),
    };
    let (claims, targets): (Vec<_>, Vec<_>) = members(kind)
        .into_iter()
        .map(|member| {
            (Claim::plain(naming.style.convert(case, member.name())), owner.member(member))
        })
        .unzip();
    let granted = names::allocate(&claims, case, reserved);
    let settled = naming.settle(granted, &targets, case, reserved, report);
    settled.iter().map(|name| names::ident(name, &[])).collect()
}

/// The Fields of an Object or the values of an Enum.
pub(super) fn members(kind: &ComplexKind) -> Vec<&Meta> {
    match kind {
        ComplexKind::Object(object) => object.fields.iter().map(|field| &field.meta).collect(),
        ComplexKind::Enum(body) => body.values.iter().map(|value| &value.meta).collect(),
        ComplexKind::Array(_) | ComplexKind::Map(_) => Vec::new(),
    }
}
