//! What Properties, Commands and Telemetry share: a topic, a format and a client struct.

use proc_macro2::{Ident, TokenStream};
use quote::{format_ident, quote};

use crate::plan::channel::Channel;
use crate::wire::{Body, Format, Name};

/// With a connection, these make the seven arguments that clippy allows.
const FEW_TOKENS: usize = 6;

pub(super) fn format(format: Format) -> TokenStream {
    match format {
        Format::Json => quote!(__rt::Json),
        Format::Avro => quote!(__rt::Avro),
        Format::Raw => quote!(__rt::Raw),
        Format::Custom => quote!(__rt::Custom),
    }
}

/// The static that describes `channel`.
pub(super) fn constant(channel: &Channel) -> Ident {
    format_ident!("{}_CHANNEL", channel.kind.class.to_uppercase())
}

pub(super) fn describe(channel: &Channel, payload_format: Format) -> TokenStream {
    let (constant, pattern, format) = (constant(channel), &channel.pattern, format(payload_format));
    let group = channel.service_group.as_ref().map(|group| quote!(.shared_by(#group)));
    quote!(static #constant: __rt::Channel = __rt::Channel::new::<#format>(MODEL_ID, #pattern) #group;)
}

pub(super) fn name(Name { key, alias }: &Name) -> TokenStream {
    let alias = alias.as_ref().map(|alias| quote!(.or(#alias)));
    quote!(__rt::Name::new(#key) #alias)
}

pub(super) fn body(body: &Body, payload_format: Format) -> TokenStream {
    let format = format(payload_format);
    match body {
        Body::Empty => quote!(__rt::Empty(#format)),
        Body::Bare => quote!(__rt::Bare(#format)),
        Body::Keyed(key) => {
            let key = name(key);
            quote!(__rt::Keyed(#format, #key))
        }
        Body::Nullable(key) => {
            let key = name(key);
            quote!(__rt::Nullable(#format, #key))
        }
        Body::Opaque => format,
    }
}

/// Makes the runtime's client `inner`, with a parameter for each token in `arguments`.
pub(super) fn bind(
    inner: &TokenStream,
    channel: &Channel,
    arguments: &[(String, Ident)],
) -> TokenStream {
    let constant = constant(channel);
    let arguments = arguments.iter().map(|(token, parameter)| quote!((#token, #parameter)));
    quote!(#inner::new(connection, &#constant, &[#(#arguments),*]))
}

/// The struct `name` around the runtime's `inner`, with its constructor and `methods`.
pub(super) fn client(
    name: &Ident,
    summary: &str,
    inner: &TokenStream,
    channel: &Channel,
    methods: impl Iterator<Item = TokenStream>,
) -> TokenStream {
    let bound = bind(inner, channel, &channel.arguments);
    let parameters = channel.arguments.iter().map(|(_, parameter)| parameter);
    let (summary, topic) =
        (format!(" {summary}"), format!(" Its topic is `` {} ``.", channel.pattern));
    let (new_head, options_docs) = (new_head(parameters.len()), options_docs());
    quote! {
        #[doc = #summary]
        ///
        #[doc = #topic]
        #[derive(Clone, Debug)]
        pub struct #name(#inner);

        impl #name {
            #new_head
            pub fn new(connection: &__dtdl::Connection, #(#parameters: &str),*) -> Result<Self, __dtdl::Error> {
                #bound.map(Self)
            }

            #options_docs
            pub fn with_options(self, options: __dtdl::ClientOptions) -> Result<Self, __dtdl::Error> {
                self.0.with_options(options).map(Self)
            }

            #(#methods)*
        }
    }
}

/// The attributes of a constructor that takes a connection and this many `tokens`.
pub(super) fn new_head(tokens: usize) -> TokenStream {
    let allowance = (tokens > FEW_TOKENS).then(|| quote!(#[allow(clippy::too_many_arguments)]));
    quote! {
        /// Binds the topic's tokens. This is cheap and sends nothing.
        ///
        /// # Errors
        ///
        /// If a value cannot stand in a topic.
        #allowance
    }
}

pub(super) fn options_docs() -> TokenStream {
    quote! {
        /// Sets the namespace and other defaults for all that this sends.
        ///
        /// # Errors
        ///
        /// If an option is invalid.
    }
}
