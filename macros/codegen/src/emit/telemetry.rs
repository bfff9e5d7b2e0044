//! `Sender`, `Receiver` and `receive`.

use proc_macro2::{Ident, TokenStream};
use quote::{format_ident, quote};

use super::channel;
use crate::plan::Plan;
use crate::plan::telemetry::{Signal, Telemetry};

pub(super) fn emit(plan: &Plan, Telemetry { channel, signals }: &Telemetry) -> TokenStream {
    let description = channel::describe(channel, plan.format);
    let tables = signals.iter().map(|signal @ Signal { name, ty, body, .. }| {
        let (constant, body) = (constant(signal), channel::body(body, plan.format));
        quote!(static #constant: __rt::Signal<#ty> = __rt::Signal { name: #name, body: &#body };)
    });
    let methods = signals.iter().map(|signal @ Signal { method, docs, ty, .. }| {
        let constant = constant(signal);
        quote! {
            #docs
            pub fn #method(&self, value: #ty) -> __dtdl::Publish {
                self.0.send(&#constant, value)
            }
        }
    });
    let sender = channel::client(
        &format_ident!("Sender"),
        "Sends the Telemetry.",
        &quote!(__rt::Publisher),
        channel,
        methods,
    );
    let sources = signals.iter().map(|signal @ Signal { name, variant, .. }| {
        let constant = constant(signal);
        let wrap = variant.as_ref().map(|variant| quote!(.map(Telemetry::#variant)));
        quote!((#name, |payload| #constant.body.decode(payload) #wrap))
    });
    let channel = channel::constant(channel);
    quote! {
        #description
        #(#tables)*
        #sender

        /// A stream of the [`Telemetry`] that [`Sender`]s send. Made by [`receive`].
        pub type Receiver = __dtdl::Receiver<Telemetry>;

        /// Listens for Telemetry. Awaiting this subscribes and gives the [`Receiver`].
        pub fn receive(connection: &__dtdl::Connection) -> __dtdl::Receive<Telemetry> {
            __rt::receive(connection, &#channel, &[#(#sources),*])
        }
    }
}

fn constant(signal: &Signal) -> Ident {
    format_ident!("{}", signal.method.to_string().to_uppercase())
}
