//! The arguments of `dtdl_interface!`, as written. The planner checks them against the model.

mod invocation;
mod selector;

use darling::FromMeta;
use dtdl_model::UndefinedExtensions;
use syn::parse::{Parse, ParseStream};
use syn::punctuated::Punctuated;
use syn::{Ident, LitStr, Meta, Path, Token, Type};

pub(crate) use invocation::Invocation;
pub(crate) use selector::{Assignment, Selector};

/// Everything after the model's path.
#[derive(Debug, Default, FromMeta)]
#[darling(default)]
pub(crate) struct Options {
    pub(crate) name: Option<Ident>,
    #[darling(rename = "crate")]
    pub(crate) runtime: Option<Path>,
    pub(crate) id: Option<LitStr>,
    include: Vec<LitStr>,
    repository: Option<LitStr>,
    pub(crate) property_topic: Option<LitStr>,
    pub(crate) command_topic: Option<LitStr>,
    pub(crate) telemetry_topic: Option<LitStr>,
    pub(crate) payload_format: Option<LitStr>,
    undefined_extensions: Option<Policy>,
    pub(crate) derive: List<Derive>,
    pub(crate) rename: List<Assignment<Ident>>,
    pub(crate) replace: List<Assignment<Type>>,
}

/// `option(item, item)`, for items that Rust's attribute grammar cannot express.
#[derive(Debug)]
pub(crate) struct List<T>(pub(crate) Vec<T>);

impl<T> Default for List<T> {
    fn default() -> Self {
        Self(Vec::new())
    }
}

impl<T: Parse> FromMeta for List<T> {
    fn from_meta(meta: &Meta) -> darling::Result<Self> {
        let items = meta
            .require_list()?
            .parse_args_with(Punctuated::<T, Token![,]>::parse_terminated)?;
        Ok(Self(items.into_iter().collect()))
    }
}

/// `allow` or `deny`.
#[derive(Debug, Clone, Copy)]
struct Policy(UndefinedExtensions);

impl FromMeta for Policy {
    fn from_expr(expr: &syn::Expr) -> darling::Result<Self> {
        match Ident::from_expr(expr) {
            Ok(word) if word == "allow" => Ok(Self(UndefinedExtensions::Allow)),
            Ok(word) if word == "deny" => Ok(Self(UndefinedExtensions::Deny)),
            _ => Err(darling::Error::custom("expected `allow` or `deny`").with_span(expr)),
        }
    }
}

/// An item of `derive(..)`.
#[derive(Debug)]
pub(crate) enum Derive {
    /// `Trait`: for every type.
    Everywhere(Path),
    /// `Type(Trait, ..)`: for one type and those it holds.
    Within(Selector, Vec<Path>),
}

impl Parse for Derive {
    fn parse(input: ParseStream<'_>) -> syn::Result<Self> {
        if !input.peek2(syn::token::Paren) {
            return input.call(Path::parse_mod_style).map(Self::Everywhere);
        }
        let selector = input.parse()?;
        let traits;
        syn::parenthesized!(traits in input);
        let traits = traits.parse_terminated(Path::parse_mod_style, Token![,])?;
        Ok(Self::Within(selector, traits.into_iter().collect()))
    }
}
