//! The type of an Enum.

use dtdl_model::{EnumKind, EnumLiteral};
use proc_macro2::{Literal, TokenStream};
use quote::{format_ident, quote};

use super::declaration::{derives, raw_type};
use crate::plan::definition::{Definition, Enum, UNKNOWN, Variant};

/// The borrow checker's memory grows with the square of the arms of a `match` that yields strings,
/// as a derived `Debug` has. An Enum with more values than this goes by tables.
const MOST_ARMS: usize = 256;

/// The bodies of `value` and `from_value`, and the items that they need.
struct Conversions {
    value: TokenStream,
    from_value: TokenStream,
    items: TokenStream,
}

pub(super) fn emit(definition: &Definition, body: &Enum) -> TokenStream {
    let Definition { name, docs, traits, attributes, .. } = definition;
    let Enum { kind, variants, is_open } = body;
    let is_large = variants.len() > MOST_ARMS;
    let derives = derives(*traits, &definition.derives, if is_large { &["Debug"] } else { &[] });
    let own = &attributes.own;
    let definitions = variants.iter().enumerate().map(|(position, Variant { name, docs, .. })| {
        let default = (position == 0).then(|| quote!(#[default]));
        let attributes = attributes.of_member(position);
        quote!(#docs #default #(#attributes)* #name)
    });
    let names = variants.iter().map(|variant| &variant.name);
    let (raw, unknown) = (raw_type(*kind), format_ident!("{UNKNOWN}"));
    let (borrowed, borrow) = match kind {
        EnumKind::Integer => (quote!(i32), quote!(*raw)),
        EnumKind::String => (quote!(&str), quote!(raw.as_str())),
    };
    let returned =
        if *kind == EnumKind::String && !is_open { quote!(&'static str) } else { borrowed.clone() };
    let extra_variant = is_open.then(|| {
        quote! {
            /// A value that the model does not list.
            #unknown(#raw),
        }
    });
    let extra_arm = is_open.then(|| quote!(Self::#unknown(ref raw) => #borrow,));
    let otherwise = is_open.then(|| quote!(.or_else(|| Some(Self::#unknown(raw.clone())))));
    let Conversions { value, from_value, items } = if is_large {
        by_tables(definition, body, extra_arm.as_ref())
    } else {
        by_matches(variants, extra_arm.as_ref())
    };
    let allowance =
        (name == "FromValue").then(|| quote!(#[allow(clippy::self_named_constructors)]));
    quote! {
        #docs #derives #(#own)* pub enum #name { #(#definitions,)* #extra_variant }

        impl #name {
            /// The `enumValue` that stands for this on the wire.
            #[must_use]
            pub const fn value(&self) -> #returned { #value }

            /// The modelled variant whose `enumValue` is `value`.
            #[must_use]
            #allowance
            pub fn from_value(value: #borrowed) -> Option<Self> { #from_value }
        }

        #items
        __rt::enumeration!(#name { #(#names,)* } |raw: &#raw| Self::from_value(#borrow) #otherwise);
    }
}

fn by_matches(variants: &[Variant], extra_arm: Option<&TokenStream>) -> Conversions {
    let names: Vec<_> = variants.iter().map(|variant| &variant.name).collect();
    let values: Vec<_> = variants.iter().map(|variant| literal(&variant.value)).collect();
    Conversions {
        value: quote!(match *self { #(Self::#names => #values,)* #extra_arm }),
        from_value: quote!(match value { #(#values => Some(Self::#names),)* _ => None }),
        items: TokenStream::new(),
    }
}

fn by_tables(
    Definition { name, .. }: &Definition,
    Enum { kind, variants, is_open }: &Enum,
    extra_arm: Option<&TokenStream>,
) -> Conversions {
    let values = variants.iter().map(|variant| literal(&variant.value));
    let mut sorted: Vec<_> = (0..variants.len()).collect();
    sorted.sort_by_key(|&position| &variants[position].value);
    let sorted = sorted.into_iter().map(Literal::usize_unsuffixed);

    let unknown = format_ident!("{UNKNOWN}");
    let mut value = quote!(Self::__VALUES[self.__position()]);
    let mut debug = quote! {
        formatter.write_str(<Self as __rt::enumeration::Enumeration>::SYMBOLS[self.__position()])
    };
    let mut position = quote!(*self as usize);
    if *is_open {
        let names = variants.iter().map(|variant| &variant.name);
        // rustc finds a variant of `Self` by going through them all, and one of a named type at once.
        let numbers = (0..).map(Literal::usize_unsuffixed);
        position =
            quote!(match self { #(#name::#names => #numbers,)* Self::#unknown(_) => usize::MAX });
        value = quote!(match *self { #extra_arm _ => #value });
        debug = quote!(match self {
            Self::#unknown(raw) => formatter.debug_tuple(#UNKNOWN).field(raw).finish(),
            _ => #debug,
        });
    }
    let ty = if *kind == EnumKind::String { quote!(&'static str) } else { quote!(i32) };
    let items = quote! {
        impl #name {
            const __VALUES: &'static [#ty] = &[#(#values),*];
            const __SORTED: &'static [usize] = &[#(#sorted),*];

            const fn __position(&self) -> usize { #position }
        }

        impl ::core::fmt::Debug for #name {
            fn fmt(&self, formatter: &mut ::core::fmt::Formatter<'_>) -> ::core::fmt::Result { #debug }
        }
    };
    let from_value = quote!(__rt::enumeration::find(Self::__VALUES, Self::__SORTED, &value));
    Conversions { value, from_value, items }
}

fn literal(value: &EnumLiteral) -> Literal {
    match value {
        EnumLiteral::Integer(number) => Literal::i32_unsuffixed(*number),
        EnumLiteral::String(text) => Literal::string(text),
    }
}
