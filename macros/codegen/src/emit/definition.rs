//! Types where they are defined.

use dtdl_model::{EnumKind, EnumLiteral};
use proc_macro2::{Ident, Literal, TokenStream};
use quote::{ToTokens, quote};

use super::record;
use crate::plan::definition::{
    Alternative, Definition, Enum, Field, Form, Message, Struct, Variant,
};

pub(super) fn emit(definition: &Definition) -> TokenStream {
    let Definition { name, docs, .. } = definition;
    let derives = derives(definition);
    match &definition.form {
        Form::Struct(body) => {
            let fields = body
                .fields
                .iter()
                .map(|Field { name, docs, ty, .. }| quote!(#docs pub #name: #ty));
            let (serde, error) = (record::emit(name, body), error(name, body));
            quote!(#docs #derives pub struct #name { #(#fields,)* } #serde #error)
        }
        Form::Enum(body) => {
            let enumeration = enumeration(name, body);
            quote!(#docs #derives #enumeration)
        }
        Form::Choice(alternatives) => {
            let variants = alternatives
                .iter()
                .map(|Alternative { name, docs, ty }| quote!(#docs #name(#ty)));
            quote!(#docs #derives pub enum #name { #(#variants,)* })
        }
        Form::Alias(ty) => quote!(#docs pub type #name = #ty;),
        Form::Newtype(ty) => {
            quote!(#docs #derives pub struct #name(pub #ty); __rt::newtype!(#name);)
        }
    }
}

fn derives(
    Definition {
        traits, derives, ..
    }: &Definition,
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
        .filter_map(|(name, applies)| applies.then_some(name))
        .collect();
    let is_new = |path: &&syn::Path| {
        let present = standard.iter().chain(&["Serialize", "Deserialize"]);
        path.segments
            .last()
            .is_none_or(|last| present.into_iter().all(|name| last.ident != name))
    };
    let extra = derives
        .iter()
        .filter(is_new)
        .map(|path| super::from_inside(path.to_token_stream()));
    let standard = standard
        .iter()
        .map(|name| Ident::new(name, proc_macro2::Span::call_site()));
    quote!(#[derive(#(#standard,)* #(#extra,)*)])
}

fn error(name: &Ident, body: &Struct) -> Option<TokenStream> {
    let display = match body.message.as_ref()? {
        Message::Field(Some(field), fallback) => {
            quote!(__rt::display_message(formatter, &self.#field, #fallback))
        }
        Message::Field(None, text) => quote!(formatter.write_str(#text)),
        Message::Each => {
            let entries = body.fields.iter().filter_map(|Field { name, place, .. }| {
                let path = place.as_ref()?.path();
                Some(quote!((#path, &self.#name)))
            });
            quote!(__rt::display_each(formatter, &[#(#entries),*]))
        }
    };
    Some(quote! {
        impl ::core::fmt::Display for #name {
            fn fmt(&self, formatter: &mut ::core::fmt::Formatter<'_>) -> ::core::fmt::Result {
                #display
            }
        }

        impl ::std::error::Error for #name {}
    })
}

fn enumeration(name: &Ident, Enum { kind, variants }: &Enum) -> TokenStream {
    let definitions = variants
        .iter()
        .enumerate()
        .map(|(position, Variant { name, docs, .. })| {
            let default = (position == 0).then(|| quote!(#[default]));
            quote!(#docs #default #name)
        });
    let names: Vec<_> = variants.iter().map(|variant| &variant.name).collect();
    let values: Vec<_> = variants
        .iter()
        .map(|variant| literal(&variant.value))
        .collect();
    let (returned, taken, from_raw) = match kind {
        EnumKind::Integer => (
            quote!(i32),
            quote!(i32),
            quote!(|raw: &i32| Self::from_value(*raw)),
        ),
        EnumKind::String => (
            quote!(&'static str),
            quote!(&str),
            quote!(|raw: &String| Self::from_value(raw)),
        ),
    };
    quote! {
        pub enum #name { #(#definitions,)* }

        impl #name {
            /// The `enumValue` that stands for this on the wire.
            #[must_use]
            pub const fn value(&self) -> #returned {
                match *self { #(Self::#names => #values,)* }
            }

            /// The variant whose `enumValue` is `value`.
            #[must_use]
            pub fn from_value(value: #taken) -> Option<Self> {
                match value { #(#values => Some(Self::#names),)* _ => None }
            }
        }

        __rt::enumeration!(#name { #(#names,)* } #from_raw);
    }
}

fn literal(value: &EnumLiteral) -> Literal {
    match value {
        EnumLiteral::Integer(number) => Literal::i32_unsuffixed(*number),
        EnumLiteral::String(text) => Literal::string(text),
    }
}
