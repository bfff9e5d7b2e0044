//! Types where they are used.

use dtdl_model::Primitive;
use proc_macro2::TokenStream;
use quote::{ToTokens, quote};

use crate::options::Allowed;
use crate::plan::ty::Ty;

impl ToTokens for Ty {
    fn to_tokens(&self, tokens: &mut TokenStream) {
        tokens.extend(match self {
            Self::Primitive(primitive) => primitive_type(*primitive),
            Self::Schema(_, name) | Self::Item(name) => name.to_token_stream(),
            Self::Replaced(number) => super::outer::replacement(*number),
            Self::Vec(item) => quote!(Vec<#item>),
            Self::Map(item) => quote!(BTreeMap<String, #item>),
            Self::MapPatch(item) => quote!(__dtdl::MapPatch<#item>),
            Self::Restricted(item, Allowed { insert, update, delete }) => {
                quote!(__dtdl::RestrictedPatch<#item, #insert, #update, #delete>)
            }
            Self::Option(item) => quote!(Option<#item>),
            Self::Box(item) => quote!(Box<#item>),
            Self::Coded(parts) => {
                let [value, code, info] = &**parts;
                quote!(__dtdl::Coded<#value, #code, #info>)
            }
            Self::Payload => quote!(__dtdl::Payload),
            Self::Unit => quote!(()),
        });
    }
}

fn primitive_type(primitive: Primitive) -> TokenStream {
    match primitive {
        Primitive::Boolean => quote!(bool),
        Primitive::Byte => quote!(i8),
        Primitive::Short => quote!(i16),
        Primitive::Integer => quote!(i32),
        Primitive::Long => quote!(i64),
        Primitive::UnsignedByte => quote!(u8),
        Primitive::UnsignedShort => quote!(u16),
        Primitive::UnsignedInteger => quote!(u32),
        Primitive::UnsignedLong => quote!(u64),
        Primitive::Float => quote!(f32),
        Primitive::Double => quote!(f64),
        Primitive::String => quote!(String),
        Primitive::Bytes => quote!(__dtdl::Bytes),
        Primitive::Date => quote!(__dtdl::Date),
        Primitive::DateTime => quote!(__dtdl::DateTime),
        Primitive::Decimal => quote!(__dtdl::Decimal),
        Primitive::Duration => quote!(__dtdl::Duration),
        Primitive::Time => quote!(__dtdl::Time),
        Primitive::Uuid => quote!(__dtdl::Uuid),
    }
}
