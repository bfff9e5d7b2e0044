//! Requests and responses: their tables, and the methods that call them.

use std::collections::HashSet;

use proc_macro2::{Ident, Literal, TokenStream};
use quote::quote;
use syn::ext::IdentExt;

use super::{channel, limits, static_name};
use crate::plan::channel::Channel;
use crate::plan::docs::escape;
use crate::plan::operation::{Headers, Operation, Request};
use crate::plan::ty::Ty;
use crate::plan::views::Part;
use crate::wire::{Action, Body, Format, Reply};

/// The statics that describe `operations` and their `channel`, if there are any.
pub(super) fn tables(channel: &Channel, format: Format, operations: &[&Operation]) -> TokenStream {
    let description = (!operations.is_empty()).then(|| channel::describe(channel, format));
    description.into_iter().chain(operations.iter().map(|it| table(it, format))).collect()
}

/// Those of `operations` that one of the views' `parts` has.
pub(super) fn granted<'a>(
    operations: &[&'a Operation],
    parts: impl Iterator<Item = &'a Part>,
) -> Vec<&'a Operation> {
    let methods: HashSet<_> =
        parts.flat_map(|part| &part.grants).map(|grant| &grant.operation.method).collect();
    operations.iter().copied().filter(|it| methods.contains(&it.method)).collect()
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
pub(super) fn allowance(method: &Ident) -> Option<TokenStream> {
    let suggests_iterator = method == "iter" || method == "iter_mut";
    suggests_iterator.then(|| quote!(#[allow(clippy::iter_not_returning_iterator)]))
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
