//! `Sender`, `Receiver` and `receive`.

use proc_macro2::{Ident, TokenStream};
use quote::{format_ident, quote};

use super::{channel, static_name};
use crate::plan::Plan;
use crate::plan::omit::{Item, Kept};
use crate::plan::telemetry::{Signal, Telemetry};

pub(super) fn emit(plan: &Plan<'_>, telemetry: &Telemetry) -> TokenStream {
    let sender = plan.kept.has(Item::Sender).then(|| sender(telemetry));
    let receiver = plan.kept.has(Item::Receiver).then(|| receiver(telemetry, &plan.kept));
    if sender.is_none() && receiver.is_none() {
        return TokenStream::new();
    }
    let description = channel::describe(&telemetry.channel, plan.wire.format);
    let tables = telemetry.signals.iter().map(|signal @ Signal { name, ty, body, .. }| {
        let (constant, body) = (constant(signal), channel::body(body, plan.wire.format));
        quote!(static #constant: __rt::Signal<#ty> = __rt::Signal { name: #name, body: &#body };)
    });
    quote!(#description #(#tables)* #sender #receiver)
}

fn sender(Telemetry { channel, signals }: &Telemetry) -> TokenStream {
    let methods = signals.iter().map(|signal @ Signal { method, docs, ty, .. }| {
        let constant = constant(signal);
        let clear = format_ident!("{}", method.to_string().replacen("send", "clear", 1));
        let clear_docs = format!(" Has the broker forget what `{method}` had it retain.");
        quote! {
            #docs
            pub fn #method(&self, value: #ty) -> __dtdl::Publish {
                self.0.send(&#constant, value)
            }

            #[doc = #clear_docs]
            pub fn #clear(&self) -> __dtdl::Publish {
                self.0.clear(&#constant)
            }
        }
    });
    let with_id = quote! {
        /// Sends as `id`, which stands for `{senderId}` in place of the client id.
        ///
        /// # Errors
        ///
        /// If the topic has no `{senderId}`, or `id` cannot stand in a topic.
        pub fn with_id(self, id: impl ::core::convert::AsRef<str>) -> Result<Self, __dtdl::Error> {
            self.0.with_id(::core::convert::AsRef::as_ref(&id)).map(Self)
        }
    };
    channel::client(
        &format_ident!("Sender"),
        "Sends the Telemetry.",
        &quote!(__rt::Publisher),
        channel,
        [with_id].into_iter().chain(methods),
    )
}

fn receiver(Telemetry { channel, signals }: &Telemetry, kept: &Kept) -> TokenStream {
    let sources = signals.iter().map(|signal @ Signal { name, variant, .. }| {
        let constant = constant(signal);
        let wrap = variant.as_ref().map(|variant| quote!(.map(Telemetry::#variant)));
        quote!((#name, |payload| #constant.body.decode(payload) #wrap))
    });
    let channel = channel::constant(channel);
    let docs = format!(
        " A stream of the [`Telemetry`] that {}s send. Made by [`receive`].",
        kept.mention(Item::Sender)
    );
    quote! {
        #[doc = #docs]
        pub type Receiver = __dtdl::Receiver<Telemetry>;

        /// Listens for Telemetry. Awaiting this subscribes and gives the [`Receiver`].
        pub fn receive(connection: &__dtdl::Connection) -> __dtdl::Receive<Telemetry> {
            __rt::receive(connection, &#channel, &[#(#sources),*])
        }
    }
}

fn constant(signal: &Signal) -> Ident {
    static_name(&signal.method.to_string())
}
