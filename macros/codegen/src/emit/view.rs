//! Clients with only some of the operations.

use proc_macro2::{Ident, TokenStream};
use quote::{format_ident, quote};

use super::{channel, operation, watch};
use crate::plan::Plan;
use crate::plan::omit::Item;
use crate::plan::properties::Properties;
use crate::plan::views::{Grant, View};
use crate::wire::Action;

pub(super) fn emit(view: &View, plan: &Plan<'_>) -> TokenStream {
    let View { name, parameters, consumer, invoker } = view;
    let properties = plan.properties.as_ref();
    let watching = properties.and_then(|properties| watching(view, properties));
    let parts = [
        (Item::Consumer, consumer.as_ref().zip(properties.map(|it| &it.channel))),
        (Item::Invoker, invoker.as_ref().zip(plan.commands.as_ref().map(|it| &it.channel))),
    ];
    let (clients, parts): (Vec<_>, Vec<_>) =
        parts.into_iter().filter_map(|(client, part)| Some((client, part?))).unzip();
    let fields: Vec<_> =
        clients.iter().map(|client| format_ident!("{}", client.name().to_lowercase())).collect();
    let each = || parts.iter().map(|(part, _)| *part).zip(&fields);

    let inner = (parts.iter())
        .map(|(part, topic)| channel::bind(&quote!(__rt::Client), topic, &part.arguments));
    let methods =
        each().flat_map(|(part, field)| part.grants.iter().map(move |grant| method(grant, field)));
    let topics = each().flat_map(|(part, field)| {
        part.grants.iter().map(move |grant| {
            let constant = operation::constant(&grant.operation);
            quote!(self.#field.allow(&#constant, &mut acl)?;)
        })
    });
    let writable =
        properties.iter().flat_map(|it| &it.values).filter(|it| it.written.is_some()).count();
    let conversions =
        each().flat_map(|(part, _)| &part.grants).filter_map(|it| conversion(it, writable));
    let narrowing =
        clients.iter().all(|&it| plan.kept.has(it)).then(|| narrowing(name, &clients, &fields));
    let allowance = (name == "New").then(|| quote!(#[allow(clippy::self_named_constructors)]));
    let (new_head, options_docs) = (channel::new_head(parameters.len()), channel::options_docs());
    quote! {
        /// A client that can only do what it was granted. That binds this program and is no access
        /// control, which takes a broker's ACL: see [`acl`](Self::acl).
        #[derive(Clone, Debug)]
        pub struct #name { #(#fields: __rt::Client,)* }

        impl #name {
            #new_head
            #allowance
            pub fn new(connection: &__dtdl::Connection, #(#parameters: &str),*) -> Result<Self, __dtdl::Error> {
                Result::Ok(Self { #(#fields: #inner?,)* })
            }

            #options_docs
            pub fn with_options(self, options: __dtdl::ClientOptions) -> Result<Self, __dtdl::Error> {
                Result::Ok(Self { #(#fields: self.#fields.with_options(options.clone())?,)* })
            }

            /// The topics that a broker must allow this client.
            ///
            /// # Errors
            ///
            /// If a topic is too long or has a token without a value.
            pub fn acl(&self) -> Result<__dtdl::Acl, __dtdl::Error> {
                let mut acl = <__dtdl::Acl as ::core::default::Default>::default();
                #(#topics)*
                Result::Ok(acl)
            }

            #(#methods)*
            #watching
        }

        #narrowing
        #(#conversions)*
    }
}

/// Makes the view `name` of the full `clients`.
fn narrowing(name: &Ident, clients: &[Item], fields: &[Ident]) -> TokenStream {
    let clients: Vec<_> = clients.iter().map(|client| format_ident!("{}", client.name())).collect();
    let (source, pattern) = match (&clients[..], fields) {
        ([client], [field]) => (quote!(#client), quote!(#field)),
        _ => (quote!((#(#clients),*)), quote!((#(#fields),*))),
    };
    quote! {
        impl ::core::convert::From<#source> for #name {
            fn from(#pattern: #source) -> Self {
                Self { #(#fields: #fields.0,)* }
            }
        }
    }
}

/// The methods that a view has because it may read, if it may.
fn watching(View { consumer, invoker, .. }: &View, properties: &Properties) -> Option<TokenStream> {
    let consumer = consumer.as_ref()?;
    let grants = consumer.grants.iter();
    let reads: Vec<_> = grants.filter(|it| matches!(it.operation.action, Action::Read)).collect();
    let commands = || invoker.iter().flat_map(|part| &part.grants);
    let taken = |name: &Ident| commands().any(|command| command.operation.method == *name);
    let client = quote!(self.consumer);
    let watches = reads.iter().map(|Grant { operation, narrowed }| {
        watch::method(operation, narrowed.as_ref().map(|(ty, _)| ty), &client, &taken)
    });
    let all = watch::reads_all(consumer, properties)
        .then(|| watch::all_methods(properties, &client, &taken));
    let constants = reads.iter().map(|read| operation::constant(&read.operation));
    let acl = watch::unless_taken("acl_with_watches", &taken);
    (!reads.is_empty()).then(|| {
        quote! {
            #(#watches)*
            #all

            /// The topics that a broker must allow this client if it also watches.
            ///
            /// # Errors
            ///
            /// If a topic is too long or has a token without a value.
            pub fn #acl(&self) -> Result<__dtdl::Acl, __dtdl::Error> {
                let mut acl = self.acl()?;
                #(self.consumer.allow_watch(&#constants, &mut acl)?;)*
                Result::Ok(acl)
            }
        }
    })
}

fn method(Grant { operation, narrowed }: &Grant, client: &Ident) -> TokenStream {
    let Some((ty, _)) = narrowed else {
        return operation::call(operation, &quote!(self.#client));
    };
    let (docs, constant) = (&operation.docs, operation::constant(operation));
    let error = operation.error.as_ref().map(|error| quote!(, #error));
    if matches!(operation.action, Action::Read) {
        quote! {
            /// Reads the granted Properties, as one consistent snapshot.
            pub fn read(&self) -> __dtdl::Call<#ty #error> { self.#client.call_into(&#constant, ()) }
        }
    } else {
        quote!(#docs pub fn write(&self, patch: #ty) -> __dtdl::Call<() #error> { self.#client.call(&#constant, patch.into()) })
    }
}

/// Converts between a view's own type and the full one. `Patch` has `writable` fields.
fn conversion(Grant { operation, narrowed }: &Grant, writable: usize) -> Option<TokenStream> {
    let (ty, fields) = narrowed.as_ref()?;
    let (from, to, rest) = match operation.action {
        Action::Read => (quote!(Properties), quote!(#ty), None),
        _ if fields.len() == writable => (quote!(#ty), quote!(Patch), None),
        _ => (quote!(#ty), quote!(Patch), Some(quote!(..::core::default::Default::default()))),
    };
    Some(quote! {
        impl ::core::convert::From<#from> for #to {
            fn from(values: #from) -> Self { Self { #(#fields: values.#fields,)* #rest } }
        }
    })
}
