//! The trait `Overrides`: a kind of `Maintainer`, or what `maintain` takes where there is none.

use proc_macro2::TokenStream;
use quote::quote;

use super::{server, store};
use crate::plan::omit::{Item, Kept};
use crate::plan::operation::Operation;
use crate::plan::overrides::Overrides;
use crate::plan::properties::Properties;

pub(super) fn emit(overrides: &Overrides, properties: &Properties, kept: &Kept) -> TokenStream {
    let (name, this) = (&overrides.name, quote!(self));
    let store = quote!(#name::store(self));
    let stored = |operation: &Operation, index| store::method(&store, operation, index, properties);
    let own = || properties.operations.iter().filter(|(it, index)| overrides.has(it, *index));
    let provided = own().map(|(operation, index)| {
        let (docs, method) = (&operation.docs, stored(operation, *index));
        quote!(#docs #method)
    });
    let (summary, defaults, impls) = if kept.has(Item::Maintainer) {
        let methods = properties.operations.iter().map(|(operation, index)| {
            if overrides.has(operation, *index) {
                server::forward(name, &this, operation)
            } else {
                stored(operation, *index)
            }
        });
        (
            " A [`Maintainer`] that leaves to a [`Store`] every method that it does not write itself.",
            " The Store that serves the rest. Its [`Maintainer`] methods are the defaults here.",
            // `#[diagnostic::do_not_recommend]` would suit this, but `no_implicit_prelude` hides it.
            quote!(impl<__T: #name> Maintainer for __T { #(#methods)* }),
        )
    } else {
        let shared = quote!(&**self);
        let forwarded = own().map(|(operation, _)| server::forward(name, &shared, operation));
        (
            " What [`maintain`] takes: a [`Store`], or a type that leaves to one every method that it does not write itself. It has methods for the Properties that the option `overrides` names.",
            " The Store that serves the rest. It implements this trait too, with the defaults.",
            quote! {
                impl #name for Store { fn store(&self) -> &Store { self } }

                impl<__T: #name> #name for ::std::sync::Arc<__T> {
                    fn store(&self) -> &Store { #name::store(#shared) }
                    #(#forwarded)*
                }
            },
        )
    };
    quote! {
        #[doc = #summary]
        pub trait #name: Send + Sync + 'static {
            #[doc = #defaults]
            fn store(&self) -> &Store;

            #(#provided)*
        }

        #impls
    }
}

/// The routes where there is no `Maintainer`. What is not overridden needs no method at all.
pub(super) fn routes<'a>(
    overrides: &'a Overrides,
    properties: &'a Properties,
) -> impl Iterator<Item = TokenStream> + 'a {
    let name = &overrides.name;
    let store = quote!(#name::store);
    properties.operations.iter().map(move |(operation, index)| {
        if overrides.has(operation, *index) {
            server::route(name, operation)
        } else {
            store::route(&store, operation, *index, properties)
        }
    })
}
