//! Types where they are defined.

use proc_macro2::{Ident, TokenStream};
use quote::quote;

use super::declaration::{Schemas, default_impl, derives, fields, has_default};
use super::{enumeration, record, variants};
use crate::plan::definition::{Alternative, Definition, Field, Form, Message, Struct};

pub(super) fn emit(definition: &Definition, schemas: &Schemas) -> TokenStream {
    let Definition { name, docs, attributes, .. } = definition;
    let written_out: &[_] =
        if matches!(definition.form, Form::Choice(_)) { &["Default"] } else { &[] };
    let (derives, own) =
        (derives(definition.traits, &definition.derives, written_out), &attributes.own);
    // A derive's helper attributes must follow it.
    let head = quote!(#docs #derives #(#own)*);
    match &definition.form {
        Form::Struct(body) if body.kinds.is_empty() => {
            let (fields, serde, error) =
                (fields(&body.fields, attributes), record::emit(name, body), error(name, body));
            quote!(#head pub struct #name { #fields } #serde #error)
        }
        Form::Struct(body) => variants::emit(definition, body, schemas)
            .into_iter()
            .chain(error(name, body).into_iter().flatten())
            .collect(),
        Form::Enum(body) => enumeration::emit(definition, body),
        Form::Choice(alternatives) => {
            let variants = alternatives.iter().enumerate().map(
                |(place, Alternative { name, docs, ty, .. })| {
                    let attributes = attributes.of_member(place);
                    quote!(#docs #(#attributes)* #name(#ty))
                },
            );
            let first = alternatives.iter().find(|it| has_default(&it.ty, schemas));
            let default = first.filter(|_| definition.is_asked_for_default()).map(|first| {
                let variant = &first.name;
                default_impl(name, &quote!(Self::#variant(::core::default::Default::default())))
            });
            quote!(#head pub enum #name { #(#variants,)* } #default)
        }
        Form::Alias(ty) => quote!(#docs #(#own)* pub type #name = #ty;),
        Form::Newtype(ty) => {
            quote!(#head pub struct #name(pub #ty); __rt::newtype!(#name);)
        }
    }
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
