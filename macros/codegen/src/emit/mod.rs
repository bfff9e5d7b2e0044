//! Writes a plan as tokens: types, tables and one-line methods. All logic is in the runtime.

mod channel;
mod commands;
mod definition;
mod operation;
mod properties;
mod record;
mod reflect;
mod resource;
mod store;
mod telemetry;
mod ty;
mod variants;
mod view;

use proc_macro2::{Group, Ident, TokenStream, TokenTree};
use quote::{ToTokens, quote};

use crate::options::Options;
use crate::plan::Plan;
use crate::plan::docs::Docs;

/// The whole module.
pub(crate) fn module(plan: &Plan, options: &Options, runtime: &TokenStream) -> TokenStream {
    let Plan { module, docs, model_id, .. } = plan;
    let runtime = options
        .runtime
        .as_ref()
        .map_or_else(|| runtime.clone(), |path| from_inside(path.to_token_stream()));
    let has_paths =
        options.runtime.is_some() || !options.derive.0.is_empty() || !options.replace.0.is_empty();
    let callers_names = has_paths.then(|| {
        quote!(
            use super::*;
        )
    });

    let definitions =
        plan.schemas.values().chain(&plan.items).map(|it| definition::emit(it, &plan.schemas));
    let properties = plan.properties.as_ref().map(|properties| properties::emit(plan, properties));
    let commands = plan.commands.as_ref().map(|commands| commands::emit(plan, commands));
    let telemetry = plan.telemetry.as_ref().map(|telemetry| telemetry::emit(plan, telemetry));
    let conversions = plan.conversions.as_ref().map(resource::emit);
    let views = plan.views.iter().map(view::emit);
    let reflection = plan.reflection.as_deref().map(reflect::emit);
    quote! {
        #docs
        pub mod #module {
            #callers_names
            use ::std::{
                boxed::Box, collections::BTreeMap, convert::Infallible, future::Future, marker::{Send, Sync},
                option::Option::{self, None, Some}, result::Result, string::String, vec::Vec,
            };
            use #runtime as __dtdl;
            use self::__dtdl::__private as __rt;

            /// The Interface's `@id`.
            pub const MODEL_ID: &str = #model_id;

            #(#definitions)*
            #properties
            #commands
            #telemetry
            #conversions
            #(#views)*
            #reflection
        }
    }
}

/// The user's paths, which are relative to the invocation, as seen from inside the module.
fn from_inside(tokens: TokenStream) -> TokenStream {
    let mut rewritten = TokenStream::new();
    let mut continues_path = false;
    for token in tokens {
        match &token {
            TokenTree::Ident(word) if !continues_path && word == "self" => {
                Ident::new("super", word.span()).to_tokens(&mut rewritten);
            }
            TokenTree::Ident(word) if !continues_path && word == "super" => {
                rewritten.extend(quote!(super::#word));
            }
            TokenTree::Group(group) => {
                let mut inner = Group::new(group.delimiter(), from_inside(group.stream()));
                inner.set_span(group.span());
                inner.to_tokens(&mut rewritten);
            }
            other => other.to_tokens(&mut rewritten),
        }
        continues_path = matches!(token, TokenTree::Punct(mark) if mark.as_char() == ':');
    }
    rewritten
}

impl ToTokens for Docs {
    fn to_tokens(&self, tokens: &mut TokenStream) {
        for (position, paragraph) in self.0.iter().enumerate() {
            let line = format!(" {paragraph}");
            tokens.extend(if position == 0 {
                quote!(#[doc = #line])
            } else {
                quote!(#[doc = ""] #[doc = #line])
            });
        }
    }
}
