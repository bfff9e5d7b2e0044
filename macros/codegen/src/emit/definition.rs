//! Types where they are defined.

use dtdl_model::{EnumKind, EnumLiteral};
use proc_macro2::{Ident, Literal, TokenStream};
use quote::{format_ident, quote};

use super::declaration::{derives, fields, raw_type};
use super::record;
use super::variants::{self, Schemas};
use crate::plan::definition::{
    Alternative, Attributes, Definition, Enum, Field, Form, Message, Struct, UNKNOWN, Variant,
};

pub(super) fn emit(definition: &Definition, schemas: &Schemas) -> TokenStream {
    let Definition { name, docs, attributes, .. } = definition;
    let (derives, own) = (derives(definition.traits, &definition.derives), &attributes.own);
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
        Form::Enum(body) => {
            let enumeration = enumeration(name, body, attributes);
            quote!(#head #enumeration)
        }
        Form::Choice(alternatives) => {
            let variants = alternatives.iter().enumerate().map(
                |(place, Alternative { name, docs, ty, .. })| {
                    let attributes = attributes.of_member(place);
                    quote!(#docs #(#attributes)* #name(#ty))
                },
            );
            quote!(#head pub enum #name { #(#variants,)* })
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

fn enumeration(
    name: &Ident,
    Enum { kind, variants, is_open }: &Enum,
    attributes: &Attributes,
) -> TokenStream {
    let definitions = variants.iter().enumerate().map(|(position, Variant { name, docs, .. })| {
        let default = (position == 0).then(|| quote!(#[default]));
        let attributes = attributes.of_member(position);
        quote!(#docs #default #(#attributes)* #name)
    });
    let names: Vec<_> = variants.iter().map(|variant| &variant.name).collect();
    let values: Vec<_> = variants.iter().map(|variant| literal(&variant.value)).collect();
    let (raw, unknown) = (raw_type(*kind), format_ident!("{UNKNOWN}"));
    let (borrowed, borrow) = match kind {
        EnumKind::Integer => (quote!(i32), quote!(*raw)),
        EnumKind::String => (quote!(&str), quote!(raw.as_str())),
    };
    let (returned, extra_variant, extra_arm, otherwise) = if *is_open {
        let variant = quote! {
            /// A value that the model does not list.
            #unknown(#raw),
        };
        (
            borrowed.clone(),
            variant,
            quote!(Self::#unknown(ref raw) => #borrow,),
            quote!(.or_else(|| Some(Self::#unknown(raw.clone())))),
        )
    } else {
        (
            if *kind == EnumKind::String { quote!(&'static str) } else { quote!(i32) },
            quote!(),
            quote!(),
            quote!(),
        )
    };
    quote! {
        pub enum #name { #(#definitions,)* #extra_variant }

        impl #name {
            /// The `enumValue` that stands for this on the wire.
            #[must_use]
            pub const fn value(&self) -> #returned {
                match *self { #(Self::#names => #values,)* #extra_arm }
            }

            /// The modelled variant whose `enumValue` is `value`.
            #[must_use]
            pub fn from_value(value: #borrowed) -> Option<Self> {
                match value { #(#values => Some(Self::#names),)* _ => None }
            }
        }

        __rt::enumeration!(#name { #(#names,)* } |raw: &#raw| Self::from_value(#borrow) #otherwise);
    }
}

fn literal(value: &EnumLiteral) -> Literal {
    match value {
        EnumLiteral::Integer(number) => Literal::i32_unsuffixed(*number),
        EnumLiteral::String(text) => Literal::string(text),
    }
}
