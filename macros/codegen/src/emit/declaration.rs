//! The parts that declarations of structs and enums share.

use std::collections::BTreeMap;

use dtdl_model::{ComplexId, EnumKind};
use proc_macro2::{Ident, TokenStream};
use quote::{format_ident, quote};
use syn::Attribute;

use crate::plan::definition::{Attributes, Definition, ExtraDerive, Field};
use crate::plan::ty::{Traits, Ty};

/// The definitions of the schemas' types.
pub(super) type Schemas = BTreeMap<ComplexId, Definition>;

pub(super) fn fields(fields: &[Field], attributes: &Attributes) -> TokenStream {
    let fields = fields.iter().enumerate();
    fields.map(|(slot, it)| field(it, &it.ty, attributes.of_member(slot))).collect()
}

pub(super) fn field(
    Field { name, docs, .. }: &Field,
    ty: &Ty,
    attributes: &[Attribute],
) -> TokenStream {
    quote!(#docs #(#attributes)* pub #name: #ty,)
}

/// The attribute that derives `traits` and `derives`, but for those that are `written_out`.
pub(super) fn derives(
    traits: Traits,
    derives: &[ExtraDerive],
    written_out: &[&str],
) -> TokenStream {
    let standard = [
        ("Clone", true),
        ("Copy", traits.copy),
        ("Debug", true),
        ("Default", traits.default),
        ("PartialEq", true),
        ("Eq", traits.eq),
        ("Hash", traits.eq),
    ];
    let standard: Vec<_> = standard
        .into_iter()
        .filter_map(|(name, applies)| (applies && !written_out.contains(&name)).then_some(name))
        .collect();
    let has_already = |name: &str| {
        [&standard, written_out, &["Serialize", "Deserialize"]].iter().any(|it| it.contains(&name))
    };
    let extra = derives.iter().filter(|it| !it.standard.as_deref().is_some_and(has_already));
    let extra = extra.map(|it| super::outer::derive(it.number));
    let standard = standard.iter().map(|name| format_ident!("{name}"));
    quote!(#[derive(#(#standard,)* #(#extra,)*)])
}

/// Whether `ty` has a default. Only a schema's type is known to lack one.
pub(super) fn has_default(ty: &Ty, schemas: &Schemas) -> bool {
    let held = ty.unavoidable().and_then(|id| schemas.get(&id));
    held.is_none_or(|held| held.traits.default || held.is_asked_for_default())
}

/// `Default` for an enum with data, for which it cannot be derived.
pub(super) fn default_impl(name: &Ident, value: &TokenStream) -> TokenStream {
    quote!(impl ::core::default::Default for #name { fn default() -> Self { #value } })
}

/// The type of an Enum's values.
pub(super) fn raw_type(kind: EnumKind) -> TokenStream {
    match kind {
        EnumKind::Integer => quote!(i32),
        EnumKind::String => quote!(String),
    }
}
