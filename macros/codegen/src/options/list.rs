//! Lists whose items Rust's attribute grammar cannot express.

use darling::FromMeta;
use darling::ast::NestedMeta;
use proc_macro2::{Span, TokenStream};
use syn::parse::{Parse, ParseStream};
use syn::punctuated::Punctuated;
use syn::spanned::Spanned;
use syn::{Meta, Token};

use super::Selector;

/// `option(item, item)`.
#[derive(Debug)]
pub(crate) struct List<T>(pub(crate) Vec<T>);

impl<T> Default for List<T> {
    fn default() -> Self {
        Self(Vec::new())
    }
}

impl<T: Parse> Parse for List<T> {
    fn parse(input: ParseStream<'_>) -> syn::Result<Self> {
        Ok(Self(Punctuated::<T, Token![,]>::parse_terminated(input)?.into_iter().collect()))
    }
}

impl<T: Parse> FromMeta for List<T> {
    fn from_meta(meta: &Meta) -> darling::Result<Self> {
        Ok(meta.require_list()?.parse_args()?)
    }
}

/// `option` for everything that it can apply to, or `option(name, name)`.
#[derive(Debug)]
pub(crate) struct Selection {
    pub(crate) span: Span,
    /// `None` for everything.
    pub(crate) listed: Option<Vec<Selector>>,
}

impl FromMeta for Selection {
    fn from_meta(meta: &Meta) -> darling::Result<Self> {
        let listed =
            if matches!(meta, Meta::Path(_)) { None } else { Some(List::from_meta(meta)?.0) };
        if listed.as_ref().is_some_and(Vec::is_empty) {
            return Err(darling::Error::custom("the list is empty").with_span(meta));
        }
        Ok(Self { span: meta.path().span(), listed })
    }
}

/// `name(inner)`, or `name` alone for an empty `inner`.
#[derive(Debug)]
pub(crate) struct Named<T> {
    pub(crate) selector: Selector,
    pub(crate) inner: T,
}

impl<T: Parse> Parse for Named<T> {
    fn parse(input: ParseStream<'_>) -> syn::Result<Self> {
        let selector = input.parse()?;
        if !input.peek(syn::token::Paren) {
            return Ok(Self { selector, inner: syn::parse2(TokenStream::new())? });
        }
        let inner;
        syn::parenthesized!(inner in input);
        Ok(Self { selector, inner: inner.parse()? })
    }
}

/// Options nested in a list's item.
#[derive(Debug)]
pub(crate) struct Nested<T>(pub(crate) T);

impl<T: FromMeta> Parse for Nested<T> {
    fn parse(input: ParseStream<'_>) -> syn::Result<Self> {
        Ok(Self(T::from_list(&NestedMeta::parse_meta_list(input.parse()?)?)?))
    }
}
