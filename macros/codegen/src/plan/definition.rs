//! The types that a module defines.

use std::collections::BTreeMap;

use dtdl_model::{EnumKind, EnumLiteral};
use proc_macro2::Ident;
use syn::Attribute;

use super::docs::Docs;
use super::ty::{Traits, Ty};
use crate::wire::{self, Dependent, Place, Presence};

#[derive(Clone, Debug)]
pub(crate) struct Definition {
    pub(crate) name: Ident,
    pub(crate) docs: Docs,
    pub(crate) traits: Traits,
    /// What the `derive` option adds.
    pub(crate) derives: Vec<ExtraDerive>,
    pub(crate) attributes: Attributes,
    pub(crate) form: Form,
}

impl Definition {
    /// Whether the `derive` option asks for `Default`.
    pub(crate) fn is_asked_for_default(&self) -> bool {
        self.derives.iter().any(ExtraDerive::is_default)
    }
}

/// What the `attributes` option adds to a type.
#[derive(Clone, Debug, Default)]
pub(crate) struct Attributes {
    pub(crate) own: Vec<Attribute>,
    /// Those of its fields or variants, by their places.
    pub(crate) members: BTreeMap<usize, Vec<Attribute>>,
}

impl Attributes {
    pub(crate) fn of_member(&self, place: usize) -> &[Attribute] {
        self.members.get(&place).map_or(&[], Vec::as_slice)
    }
}

#[derive(Clone, Debug)]
pub(crate) struct ExtraDerive {
    /// Its place among the option's paths.
    pub(crate) number: usize,
    /// Its name, if it may be one of the traits that a type has anyway.
    pub(crate) standard: Option<String>,
}

impl ExtraDerive {
    pub(crate) fn is_default(&self) -> bool {
        self.standard.as_deref() == Some("Default")
    }
}

#[derive(Clone, Debug)]
pub(crate) enum Form {
    Struct(Struct),
    Enum(Enum),
    /// An enum whose variants each hold one value, and which is never a payload itself.
    Choice(Vec<Alternative>),
    /// An Array or Map with an `@id`.
    Alias(Ty),
    /// An Array or Map that holds itself with no Object in between, which an alias cannot.
    Newtype(Ty),
}

impl Form {
    /// The types of the values that this one holds.
    pub(crate) fn parts(&self) -> Vec<&Ty> {
        match self {
            Self::Struct(body) => body.fields.iter().map(|field| &field.ty).collect(),
            Self::Enum(_) => Vec::new(),
            Self::Choice(alternatives) => {
                alternatives.iter().map(|alternative| &alternative.ty).collect()
            }
            Self::Alias(ty) | Self::Newtype(ty) => vec![ty],
        }
    }
}

#[derive(Clone, Debug)]
pub(crate) struct Struct {
    pub(crate) fields: Vec<Field>,
    /// Whether positional formats sort the fields as JSON does, or keep them as declared.
    pub(crate) always_sorted: bool,
    /// How it displays, if it is an error.
    pub(crate) message: Option<Message>,
    /// The fields that decide which others are valid. With any, `fields` is only the wire's form.
    pub(crate) kinds: Vec<Kind>,
}

impl Struct {
    /// A struct of the values or errors of several Properties or Telemetries.
    pub(crate) fn aggregate(fields: Vec<Field>, message: Option<Message>) -> Self {
        Self { fields, always_sorted: true, message, kinds: Vec::new() }
    }
}

/// An Enum field as an enum with data.
#[derive(Clone, Debug)]
pub(crate) struct Kind {
    pub(crate) name: Ident,
    /// The name that it has without `rename`.
    pub(crate) spelling: String,
    /// The field's place in its struct.
    pub(crate) slot: usize,
    /// The Enum's own type.
    pub(crate) plain: Ident,
    pub(crate) raw: EnumKind,
    pub(crate) is_open: bool,
    pub(crate) cases: Vec<Case>,
    /// The most that it can have, whatever the types of its data.
    pub(crate) traits: Traits,
    pub(crate) attributes: Attributes,
}

/// One value of a [`Kind`], and the fields that are valid for it.
#[derive(Clone, Debug)]
pub(crate) struct Case {
    pub(crate) variant: Variant,
    /// How errors name it.
    pub(crate) label: String,
    pub(crate) dependents: Vec<Dependent>,
    /// Their names in the variant.
    pub(crate) members: Vec<Ident>,
}

#[derive(Clone, Debug)]
pub(crate) enum Message {
    /// An Error Object: the Field co-typed `ErrorMessage` if it has a value, else this text.
    Field(Option<Ident>, String),
    /// Errors by Property: each one that is present.
    Each,
}

#[derive(Clone, Debug)]
pub(crate) struct Field {
    pub(crate) name: Ident,
    pub(crate) docs: Docs,
    pub(crate) ty: Ty,
    pub(crate) presence: Presence,
    /// Where it stands in a payload. `None` for one that travels as a header.
    pub(crate) place: Option<Place>,
}

impl Field {
    /// The field for `member` of a payload, whose values are of the type `ty`.
    pub(crate) fn new(member: &wire::Field<'_>, name: Ident, ty: Ty, docs: Docs) -> Self {
        let ty = ty.optional_if(member.presence == Presence::Optional);
        Self { name, docs, ty, presence: member.presence, place: member.place.clone() }
    }
}

#[derive(Clone, Debug)]
pub(crate) struct Enum {
    pub(crate) kind: EnumKind,
    pub(crate) variants: Vec<Variant>,
    /// Whether it has the variant [`UNKNOWN`] too.
    pub(crate) is_open: bool,
}

/// The variant for values that the model does not list.
pub(crate) const UNKNOWN: &str = "Unknown";

#[derive(Clone, Debug)]
pub(crate) struct Variant {
    pub(crate) name: Ident,
    pub(crate) docs: Docs,
    pub(crate) value: EnumLiteral,
}

#[derive(Clone, Debug)]
pub(crate) struct Alternative {
    /// How options name it.
    pub(crate) selector: String,
    pub(crate) name: Ident,
    pub(crate) docs: Docs,
    pub(crate) ty: Ty,
}
