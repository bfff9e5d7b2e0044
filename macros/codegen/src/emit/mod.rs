//! Writes a plan as tokens: types, tables and one-line methods. All logic is in the runtime.

mod channel;
mod commands;
mod declaration;
mod definition;
mod enumeration;
mod limits;
mod operation;
mod outer;
mod overrides;
mod properties;
mod record;
mod reflect;
mod resource;
mod server;
mod store;
mod telemetry;
mod ty;
mod variants;
mod view;
mod watch;

use proc_macro2::{Ident, TokenStream};
use quote::{ToTokens, format_ident, quote};

use crate::options::Options;
use crate::plan::Plan;
use crate::plan::docs::Docs;

/// The whole module.
pub(crate) fn module(plan: &Plan<'_>, options: &Options, runtime: &TokenStream) -> TokenStream {
    let Plan { module, docs, wire, .. } = plan;
    let model_id = &wire.interface.id;
    let runtime = if options.runtime.is_some() { outer::runtime() } else { runtime.clone() };
    let outer = outer::module(options);

    let definitions =
        plan.schemas.values().chain(&plan.items).map(|it| definition::emit(it, &plan.schemas));
    let properties = plan.properties.as_ref().map(|properties| properties::emit(plan, properties));
    let commands = plan.commands.as_ref().map(|commands| commands::emit(plan, commands));
    let telemetry = plan.telemetry.as_ref().map(|telemetry| telemetry::emit(plan, telemetry));
    let conversions = plan.conversions.as_ref().map(resource::emit);
    let limits = limits::emit(&wire.limits);
    let views = plan.views.iter().map(|it| view::emit(it, plan));
    let reflection = plan.reflection.as_deref().map(reflect::emit);
    // The module's own uses of an item are not what `#[deprecated]` on it is meant for.
    let allowance = (!options.attributes.0.is_empty()).then(|| quote!(#[allow(deprecated)]));
    quote! {
        #docs
        #allowance
        pub mod #module {
            #outer
            use ::std::{
                boxed::Box, collections::BTreeMap, convert::Infallible, future::Future, marker::{Send, Sync},
                option::Option::{self, None, Some}, result::Result, string::String, vec::Vec,
            };
            use ::std::{clone::Clone as _, convert::Into as _};
            use #runtime as __dtdl;
            use self::__dtdl::__private as __rt;

            /// The Interface's `@id`.
            pub const MODEL_ID: &str = #model_id;

            #(#definitions)*
            #properties
            #commands
            #telemetry
            #limits
            #conversions
            #(#views)*
            #reflection
        }
    }
}

/// The name of a private static. One word in capitals could be a newtype's name too.
fn static_name(words: &str) -> Ident {
    let prefix = if words.contains('_') { "" } else { "__" };
    format_ident!("{prefix}{}", words.to_uppercase())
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
