//! Requests and responses: the table, the serving trait and the calling struct.

use proc_macro2::{Ident, Literal, TokenStream};
use quote::{format_ident, quote};
use syn::ext::IdentExt;

use super::{channel, limits, static_name};
use crate::plan::channel::Channel;
use crate::plan::docs::escape;
use crate::plan::operation::{Headers, Operation, Request};
use crate::plan::ty::Ty;
use crate::wire::{Action, Body, Format, Reply};

/// Type checking slows more than linearly with the closures in one function.
const ROUTES_PER_FUNCTION: usize = 32;

/// The names and summaries of one pattern's two sides.
pub(super) struct Sides {
    pub(super) server: (&'static str, &'static str),
    pub(super) start: (&'static str, &'static str),
    pub(super) client: (&'static str, &'static str),
}

pub(super) fn emit(
    sides: &Sides,
    channel: &Channel,
    format: Format,
    operations: &[&Operation],
    more_methods: TokenStream,
) -> TokenStream {
    let description = channel::describe(channel, format);
    let tables = operations.iter().map(|operation| table(operation, format));
    let server = server(sides, channel, operations);
    let (client, summary) = (format_ident!("{}", sides.client.0), sides.client.1);
    let client = channel::client(
        &client,
        summary,
        &quote!(__rt::Client),
        channel,
        operations.iter().map(|it| call(it, &quote!(self.0))).chain([more_methods]),
    );
    quote!(#description #(#tables)* #server #client)
}

pub(super) fn constant(operation: &Operation) -> Ident {
    let prefix = if matches!(operation.action, Action::Command(_)) { "INVOKE_" } else { "" };
    static_name(&format!("{prefix}{}", operation.method.unraw()))
}

fn table(operation: &Operation, format: Format) -> TokenStream {
    let Operation { name, value, error, .. } = operation;
    let constant = constant(operation);
    let (request, body) = match &operation.request {
        Some(Request { ty, body, limit, .. }) => (
            quote!(#ty),
            limit
                .iter()
                .copied()
                .fold(channel::body(body, format), |it, row| limits::body(&it, row)),
        ),
        None => (quote!(()), channel::body(&Body::Empty, format)),
    };
    let error = error.as_ref().map_or_else(|| quote!(Infallible), |error| quote!(#error));
    let action = match operation.action {
        Action::Read => quote!(Read),
        Action::Write => quote!(Write),
        Action::Command(None) => quote!(Command),
        Action::Command(Some(ttl)) => {
            let (seconds, nanoseconds) = (
                Literal::u64_unsuffixed(ttl.as_secs()),
                Literal::u32_unsuffixed(ttl.subsec_nanos()),
            );
            quote!(Cacheable(::core::time::Duration::new(#seconds, #nanoseconds)))
        }
    };
    let reply = (operation.headers.iter())
        .fold(reply(&operation.reply, format), |reply, it| with_headers(&reply, it, &error));
    quote! {
        static #constant: __rt::Operation<#request, #value, #error> =
            __rt::Operation { name: #name, action: __rt::Action::#action, request: &#body, reply: &#reply };
    }
}

fn reply(shape: &Reply, format: Format) -> TokenStream {
    let codec = channel::format(format);
    match shape {
        Reply::Plain(body) => {
            let body = channel::body(body, format);
            quote!(__rt::Plain(#body))
        }
        Reply::Outcome { value, error, nullable, error_first } => {
            let (value, error) = (channel::name(value), channel::name(error));
            let outcome = quote!(__rt::Outcome { codec: #codec, value: #value, error: #error, error_first: #error_first });
            if *nullable { quote!(__rt::NullableOutcome(#outcome)) } else { outcome }
        }
        Reply::Verdict(error) => {
            let error = channel::name(error);
            quote!(__rt::Verdict(#codec, #error))
        }
    }
}

fn with_headers(inner: &TokenStream, headers: &Headers, error_type: &TokenStream) -> TokenStream {
    match headers {
        Headers::CodedValue => quote!(__rt::CodedValue(#inner)),
        Headers::CodedError => quote!(__rt::CodedError(#inner)),
        Headers::InError { code, info } => {
            let info = info
                .as_ref()
                .map_or_else(|| quote!(__rt::NO_INFO), |info| quote!(Some(&mut error.#info)));
            quote!(__rt::ErrorHeaders(#inner, |error: &mut #error_type| (&mut error.#code, #info)))
        }
    }
}

/// Keeps clippy from blaming the user for the name of a Command.
fn allowance(method: &Ident) -> Option<TokenStream> {
    let suggests_iterator = method == "iter" || method == "iter_mut";
    suggests_iterator.then(|| quote!(#[allow(clippy::iter_not_returning_iterator)]))
}

/// The method as the serving trait declares it, with `context` for that parameter.
pub(super) fn signature(operation: &Operation, context: &TokenStream) -> TokenStream {
    let Operation { method, value, .. } = operation;
    let request =
        operation.request.as_ref().map(|Request { parameter, ty, .. }| quote!(#parameter: #ty));
    let error = operation.error.as_ref().map(|error| quote!(<#error>));
    quote! {
        fn #method(&self, #context: &__dtdl::Context, #request)
            -> impl Future<Output = Result<#value, __dtdl::Fault #error>> + Send
    }
}

fn server(sides: &Sides, channel: &Channel, operations: &[&Operation]) -> TokenStream {
    let (server, start) = (format_ident!("{}", sides.server.0), format_ident!("{}", sides.start.0));
    let (server_docs, start_docs) = (format!(" {}", sides.server.1), format!(" {}", sides.start.1));
    let parameter = format_ident!("{}", sides.server.0.to_lowercase());
    let channel = channel::constant(channel);
    let methods = operations.iter().map(|operation| {
        let (docs, signature) = (&operation.docs, signature(operation, &quote!(context)));
        let allowance = allowance(&operation.method);
        quote!(#docs #allowance #signature;)
    });
    let forwarded = operations.iter().map(|operation| {
        let (signature, method) = (signature(operation, &quote!(context)), &operation.method);
        let request = operation.request.as_ref().map(|request| &request.parameter);
        quote!(#signature { #server::#method(&**self, context, #request) })
    });
    let batches = operations.chunks(ROUTES_PER_FUNCTION).map(|batch| {
        let routes = batch.iter().map(|operation| {
            let (constant, method) = (constant(operation), &operation.method);
            let (pattern, argument) = if operation.request.is_some() { (quote!(request), quote!(request)) } else { (quote!(()), quote!()) };
            quote!(routes.add(&#constant, |it, context, #pattern| Box::pin(#server::#method(it, context, #argument)));)
        });
        quote!({
            fn add<T: #server>(routes: &mut __rt::Routes<T>) { #(#routes)* }
            add
        })
    });
    quote! {
        #[doc = #server_docs]
        pub trait #server: Send + Sync + 'static { #(#methods)* }

        impl<__T: #server> #server for ::std::sync::Arc<__T> { #(#forwarded)* }

        #[doc = #start_docs]
        pub fn #start(connection: &__dtdl::Connection, #parameter: impl #server) -> __dtdl::Serve {
            __rt::serve(connection, &#channel, #parameter, &[#(#batches),*])
        }
    }
}

/// The calling side's method, on top of the runtime's `client`.
pub(super) fn call(operation: &Operation, client: &TokenStream) -> TokenStream {
    let Operation { method, docs, value, .. } = operation;
    let constant = constant(operation);
    let error = operation.error.as_ref().map(|error| quote!(, #error));
    let mut docs = docs.clone();
    let (parameter, body) = match &operation.request {
        None => (quote!(), quote!(call(&#constant, ()))),
        Some(Request { parameter, ty, default: None, .. }) => {
            (quote!(#parameter: #ty), quote!(call(&#constant, #parameter)))
        }
        Some(Request { parameter, ty, default: Some(default), .. }) => {
            docs = docs.and(format!("`None` sends the model's default: {}", escape(default)));
            // A nullable request is an `Option` already, and its `None` now means the default.
            let (ty, given) = match ty {
                Ty::Option(ty) => (&**ty, quote!(#parameter.into().map(Some))),
                ty => (ty, quote!(#parameter.into())),
            };
            (
                quote!(#parameter: impl ::core::convert::Into<Option<#ty>>),
                quote!(call_or_default(&#constant, #given, #default)),
            )
        }
    };
    let allowance = allowance(method);
    quote! {
        #docs
        #allowance
        pub fn #method(&self, #parameter) -> __dtdl::Call<#value #error> {
            #client.#body
        }
    }
}
