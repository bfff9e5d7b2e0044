//! The arguments of `dtdl_interface!`, as written. The planner checks them against the model.

mod attributes;
mod candidates;
mod guarantees;
mod invocation;
mod list;
mod path;
mod peers;
mod selector;
mod usage;

use darling::FromMeta;
use darling::util::{Flag, SpannedValue};
use dtdl_model::{UndefinedExtensions, UnknownMembers};
use quote::ToTokens;
use syn::parse::{Parse, ParseStream};
use syn::{Ident, LitStr, Path, Token, Type};

use attributes::Attributed;
pub(crate) use candidates::Candidates;
pub use guarantees::Allowed;
pub(crate) use guarantees::{KindField, Members, Resource, Restriction, Variants, View};
pub(crate) use invocation::Invocation;
use list::List;
pub(crate) use list::Selection;
use path::{ModelPath, Paths};
pub(crate) use peers::Peers;
pub(crate) use selector::{Assignment, Selector};
pub(crate) use usage::given_twice;

/// Everything after the model's path.
#[derive(Debug, Default, FromMeta)]
#[darling(default)]
pub(crate) struct Options {
    #[darling(with = module_name)]
    pub(crate) name: Option<Ident>,
    #[darling(rename = "crate")]
    pub(crate) runtime: Option<Path>,
    pub(crate) id: Option<LitStr>,
    include: Paths,
    repository: Option<ModelPath>,
    pub(crate) property_topic: Option<LitStr>,
    pub(crate) command_topic: Option<LitStr>,
    pub(crate) telemetry_topic: Option<LitStr>,
    pub(crate) payload_format: Option<LitStr>,
    undefined_extensions: Option<Policy>,
    unknown_members: Option<MemberPolicy>,
    pub(crate) peers: Option<Peers>,
    pub(crate) derive: List<Derive>,
    pub(crate) attributes: List<Attributed>,
    pub(crate) rename: List<Assignment<Ident>>,
    pub(crate) exact_names: Flag,
    pub(crate) replace: List<Assignment<Type>>,
    pub(crate) resource: Option<SpannedValue<Resource>>,
    pub(crate) view: List<View>,
    pub(crate) restrict: List<Restriction>,
    pub(crate) enforce_limits: Flag,
    pub(crate) reflect: Flag,
    pub(crate) variants: List<Variants>,
    pub(crate) open_enums: Option<Selection>,
    pub(crate) overrides: Option<Selection>,
    pub(crate) omit: List<Selector>,
}

impl Options {
    /// Every path that `derive` has, once.
    pub(crate) fn derive_paths(&self) -> Vec<&Path> {
        let mut distinct = Vec::new();
        for path in self.derive.0.iter().flat_map(Derive::paths) {
            if !distinct.contains(&path) {
                distinct.push(path);
            }
        }
        distinct
    }
}

/// Darling takes `self` and its kin for identifiers, which a module's name cannot be.
fn module_name(meta: &syn::Meta) -> darling::Result<Option<Ident>> {
    Ok(Some(syn::parse2(Ident::from_meta(meta)?.into_token_stream())?))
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

/// `ignore` or `deny`.
#[derive(Debug, Clone, Copy)]
struct MemberPolicy(UnknownMembers);

impl FromMeta for MemberPolicy {
    fn from_expr(expr: &syn::Expr) -> darling::Result<Self> {
        match Ident::from_expr(expr) {
            Ok(word) if word == "ignore" => Ok(Self(UnknownMembers::Ignore)),
            Ok(word) if word == "deny" => Ok(Self(UnknownMembers::Deny)),
            _ => Err(darling::Error::custom("expected `ignore` or `deny`").with_span(expr)),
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

impl Derive {
    fn paths(&self) -> &[Path] {
        match self {
            Self::Everywhere(path) => std::slice::from_ref(path),
            Self::Within(_, paths) => paths,
        }
    }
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
