//! The serving side of requests: a trait, and the function that starts a server with it.

use proc_macro2::{Ident, TokenStream};
use quote::{format_ident, quote};

use super::channel;
use super::operation::{allowance, constant};
use crate::plan::channel::Channel;
use crate::plan::operation::{Operation, Request};

/// Type checking slows more than linearly with the closures in one function.
const ROUTES_PER_FUNCTION: usize = 32;

/// The method as a serving trait declares it.
pub(super) fn signature(operation: &Operation) -> TokenStream {
    let Operation { method, value, .. } = operation;
    let request =
        operation.request.as_ref().map(|Request { parameter, ty, .. }| quote!(#parameter: #ty));
    let error = operation.error.as_ref().map(|error| quote!(<#error>));
    quote! {
        fn #method(&self, context: &__dtdl::Context, #request)
            -> impl Future<Output = Result<#value, __dtdl::Fault #error>> + Send
    }
}

/// The method for `operation`, handed on to that of the trait `name` on `receiver`.
pub(super) fn forward(name: &Ident, receiver: &TokenStream, operation: &Operation) -> TokenStream {
    let (signature, method) = (signature(operation), &operation.method);
    let request = operation.request.as_ref().map(|request| &request.parameter);
    quote!(#signature { #name::#method(#receiver, context, #request) })
}

/// The trait `name`, with a method for each of `operations`.
pub(super) fn handlers(name: &Ident, docs: &str, operations: &[&Operation]) -> TokenStream {
    let (docs, shared) = (format!(" {docs}"), quote!(&**self));
    let methods = operations.iter().map(|operation| {
        let (docs, signature) = (&operation.docs, signature(operation));
        let allowance = allowance(&operation.method);
        quote!(#docs #allowance #signature;)
    });
    let forwarded = operations.iter().map(|operation| forward(name, &shared, operation));
    quote! {
        #[doc = #docs]
        pub trait #name: Send + Sync + 'static { #(#methods)* }

        impl<__T: #name> #name for ::std::sync::Arc<__T> { #(#forwarded)* }
    }
}

/// The statement that has the trait `name` answer `operation`.
pub(super) fn route(name: &Ident, operation: &Operation) -> TokenStream {
    let (constant, method) = (constant(operation), &operation.method);
    let (pattern, argument) = match operation.request {
        Some(_) => (quote!(request), quote!(request)),
        None => (quote!(()), quote!()),
    };
    quote!(routes.add(&#constant, |it, context, #pattern| Box::pin(#name::#method(it, context, #argument)));)
}

/// The `function` that serves `routes` with a `parameter` of the trait `bound`.
pub(super) fn start(
    (function, parameter): (&str, &str),
    summary: &str,
    bound: &Ident,
    channel: &Channel,
    routes: impl Iterator<Item = TokenStream>,
) -> TokenStream {
    let (function, parameter) = (format_ident!("{function}"), format_ident!("{parameter}"));
    let docs = format!(" {summary} Awaiting this subscribes and gives the running server.");
    let (channel, routes) = (channel::constant(channel), routes.collect::<Vec<_>>());
    let batches = routes.chunks(ROUTES_PER_FUNCTION).map(|routes| {
        quote!({
            fn add<T: #bound>(routes: &mut __rt::Routes<T>) { #(#routes)* }
            add
        })
    });
    quote! {
        #[doc = #docs]
        pub fn #function(connection: &__dtdl::Connection, #parameter: impl #bound) -> __dtdl::Serve {
            __rt::serve(connection, &#channel, #parameter, &[#(#batches),*])
        }
    }
}
