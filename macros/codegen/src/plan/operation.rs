//! The method and the types of one request and its response.

use proc_macro2::Ident;

use super::docs::{Docs, json_code, topic_code};
use super::ty::Ty;
use crate::wire::{self, Action, Body, Budget, Example, Examples, Format, Reply, Wire};

#[derive(Clone, Debug)]
pub(crate) struct Operation {
    pub(crate) method: Ident,
    pub(crate) docs: Docs,
    /// The value of the topic's name token.
    pub(crate) name: String,
    pub(crate) action: Action,
    /// Where the changes to what a read gives are published, as Markdown.
    pub(crate) change_topic: Option<String>,
    pub(crate) request: Option<Request>,
    /// The type of a successful response.
    pub(crate) value: Ty,
    /// The type of the modelled error.
    pub(crate) error: Option<Ty>,
    pub(crate) reply: Reply,
    /// What holds the response's headers.
    pub(crate) headers: Vec<Headers>,
}

#[derive(Clone, Debug)]
pub(crate) struct Request {
    pub(crate) parameter: Ident,
    pub(crate) ty: Ty,
    pub(crate) body: Body,
    /// The JSON to send when the caller gives nothing.
    pub(crate) default: Option<String>,
    /// The row of the limits that the value must keep to.
    pub(crate) limit: Option<usize>,
}

/// Where a result has its code and its information. The runtime has a type for each.
#[derive(Clone, Debug)]
pub(crate) enum Headers {
    CodedValue,
    CodedError,
    /// In these fields of the Error Object.
    InError {
        code: Ident,
        info: Option<Ident>,
    },
}

/// What an operation is in Rust.
pub(super) struct Signature {
    pub(super) method: Ident,
    pub(super) docs: Docs,
    pub(super) parameter: Option<(Ident, Ty)>,
    pub(super) value: Ty,
    pub(super) error: Option<Ty>,
    pub(super) headers: Vec<Headers>,
}

/// Adds what travels to a method: its tables, and its topic and an example for its documentation.
pub(super) struct Methods<'a> {
    wire: &'a Wire<'a>,
    examples: Examples<'a>,
}

impl<'a> Methods<'a> {
    pub(super) fn new(wire: &'a Wire<'a>) -> Self {
        Self { wire, examples: Examples::new(wire, Budget::SHORT) }
    }

    pub(super) fn operation(
        &self,
        channel: &wire::Channel,
        operation: &wire::Operation<'_>,
        Signature { method, docs, parameter, value, error, headers }: Signature,
    ) -> Operation {
        let wire::Operation { name, action, .. } = operation;
        let model_id = &self.wire.interface.id;
        let topic = topic_code(&channel.topic(model_id, name, action.token()));
        let request = self.sentence("request", self.examples.request(operation));
        let response = self.sentence("response", self.examples.response(operation));
        let lower = |(request, (parameter, ty)): (&wire::Request<'_>, _)| Request {
            parameter,
            ty,
            body: request.body.clone(),
            default: request.default.map(ToString::to_string),
            limit: request.limit,
        };
        Operation {
            method,
            // One paragraph, since each is two attributes for rustc to carry on two methods.
            docs: docs.and(format!("Topic: {topic}.{request}{response}")),
            name: name.clone(),
            action: *action,
            change_topic: (*action == Action::Read)
                .then(|| topic_code(&channel.change_topic(model_id, name))),
            request: operation.request.as_ref().zip(parameter).map(lower),
            value,
            error,
            reply: operation.reply.clone(),
            headers,
        }
    }

    /// The paragraph on the topic and the payload of `signal`.
    pub(super) fn message(&self, channel: &wire::Channel, signal: &wire::Signal<'_>) -> String {
        let topic = topic_code(&channel.topic(&self.wire.interface.id, &signal.name, ""));
        format!("Topic: {topic}.{}", self.sentence("payload", self.examples.message(signal)))
    }

    fn sentence(&self, role: &str, example: Option<Example>) -> String {
        let Some(Example { json, is_whole }) = example else {
            return String::new();
        };
        let is_avro = self.wire.format == Format::Avro;
        let form = if is_avro { ", with the Avro shown as JSON" } else { "" };
        let extent = if is_whole { "" } else { ", in part" };
        format!(" Example {role}{extent}{form}: {}.", json_code(&json))
    }
}
