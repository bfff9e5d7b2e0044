//! Lowers Commands to operations.

use std::time::Duration;

use dtdl_model::{Command, Field, Model, Payload, Schema};

use super::binding::{Channel, Format};
use super::contents::{Carrier, Element};
use super::docs::Docs;
use super::names::{Case, RESERVED_METHODS, ident};
use super::operation::{Action, Body, Name, Operation, Reply, Request};
use super::order::Rank;
use super::ty::Ty;
use super::types::Types;

#[derive(Debug)]
pub(crate) struct Commands {
    pub(crate) channel: Channel,
    pub(crate) operations: Vec<Operation>,
}

impl Commands {
    pub(crate) fn new(
        model: &Model,
        elements: &[Element<'_, Command>],
        channel: Channel,
        format: Format,
        types: &Types<'_>,
    ) -> Self {
        let lowering = Lowering { model, format, types };
        Self {
            channel,
            operations: elements.iter().map(|command| lowering.command(command)).collect(),
        }
    }
}

struct Lowering<'a> {
    model: &'a Model,
    format: Format,
    types: &'a Types<'a>,
}

impl Lowering<'_> {
    fn command(&self, command: &Element<'_, Command>) -> Operation {
        let name = command.topic_name();
        let (value, error, reply) = match &command.item.response {
            Some(response) => self.response(response),
            None => (Ty::Unit, None, Reply::Plain(Body::Empty)),
        };
        let mut docs = Docs::new(format!("The Command `{name}`."), command.meta);
        if let Some(Payload { meta, schema, .. }) = command.item.request.as_deref() {
            docs =
                docs.measured("For the request. ", meta).with_map_values(self.model, schema.value);
        }
        if let Some(response) = &command.item.response {
            let Carrier { meta, schema, .. } = Carrier::of_response(self.model, response);
            docs =
                docs.measured("For the response. ", meta).with_map_values(self.model, schema.value);
        }
        Operation {
            method: ident(&command.stem, RESERVED_METHODS),
            docs,
            name,
            action: Action::Command(command.item.ttl.as_deref().map(|ttl| time_to_live(ttl))),
            change_topic: None,
            request: command.item.request.as_deref().map(|request| self.request(request)),
            value,
            error,
            reply,
        }
    }

    fn request(&self, request: &Payload) -> Request {
        let (ty, body) = self.payload(request, request.meta.name(), request.schema.value, true);
        let parameter = ident(&Case::Snake.convert(request.meta.name()), &["context"]);
        Request { parameter, ty, body, default: request.default.as_ref().map(ToString::to_string) }
    }

    /// The type and body of a value of `schema` that travels under `key`.
    fn payload(
        &self,
        payload: &Payload,
        key: &str,
        schema: Schema,
        may_be_bare: bool,
    ) -> (Ty, Body) {
        let ty = self.types.of(schema);
        match self.format {
            Format::Raw => (ty, Body::Opaque),
            Format::Custom => (Ty::Payload, Body::Opaque),
            Format::Json if may_be_bare && payload.meta.has("Transparent") => (ty, Body::Bare),
            _ if payload.nullable => (ty.optional(), Body::Nullable(Name::new(key))),
            _ => (ty, Body::Keyed(Name::new(key))),
        }
    }

    fn response(&self, response: &Payload) -> (Ty, Option<Ty>, Reply) {
        let carrier = Carrier::of_response(self.model, response);
        let key = carrier.meta.name();
        let (mut value, body) =
            self.payload(response, key, carrier.schema.value, carrier.roles.is_none());
        let failure = carrier.sibling("ErrorResult");
        let mut error = failure.map(|field| self.types.of(field.schema.value));
        let mut reply = failure.map_or(Reply::Plain(body), |field| Reply::Outcome {
            value: Name::new(key),
            error: Name::of_error(field.meta.name()),
            nullable: response.nullable,
            error_first: Rank::of(&field.meta) < Rank::of(carrier.meta),
        });

        let header = |co_type| self.types.field_with(failure?.schema.value, co_type);
        let own_code = header("ErrorCode");
        if let Some(code) = carrier.sibling("ErrorCode") {
            let of = |field: &Field| self.types.of(field.schema.value);
            let coded = |ty| {
                Ty::Coded(Box::new([
                    ty,
                    of(code),
                    carrier.sibling("ErrorInfo").map_or(Ty::Unit, of),
                ]))
            };
            (value, reply) = (coded(value), Reply::CodedValue(Box::new(reply)));
            if error.is_some() && own_code.is_none() {
                (error, reply) = (error.map(coded), Reply::CodedError(Box::new(reply)));
            }
        }
        if let Some(code) = own_code {
            reply = Reply::ErrorHeaders { reply: Box::new(reply), code, info: header("ErrorInfo") };
        }
        (value, error, reply)
    }
}

/// The length of an ISO 8601 duration that the loader has checked. As in .NET, a year has 365 days
/// and a month 30. A negative duration is zero.
fn time_to_live(text: &str) -> Duration {
    const DAY: f64 = 86_400.0;
    let (date, time) = text.split_once('T').unwrap_or((text, ""));
    let seconds = |part: &str, units: &[(char, f64)]| -> f64 {
        let terms = part.split_inclusive(|character: char| character.is_ascii_alphabetic());
        let term = |term: &str| {
            units.iter().find_map(|(unit, length)| {
                Some(term.strip_suffix(*unit)?.parse::<f64>().ok()? * length)
            })
        };
        terms.filter_map(term).sum()
    };
    let total =
        seconds(date, &[('Y', 365.0 * DAY), ('M', 30.0 * DAY), ('W', 7.0 * DAY), ('D', DAY)])
            + seconds(time, &[('H', 3600.0), ('M', 60.0), ('S', 1.0)]);
    if text.starts_with('-') {
        Duration::ZERO
    } else {
        Duration::try_from_secs_f64(total.abs()).unwrap_or(Duration::MAX)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn time_to_live_reads_every_unit() {
        for (text, milliseconds) in [
            ("PT0S", 0),
            ("PT1.5S", 1500),
            ("P1DT1H1M", 90_060_000),
            ("P1M", 2_592_000_000),
            ("-PT5S", 0),
        ] {
            assert_eq!(time_to_live(text), Duration::from_millis(milliseconds), "{text}");
        }
        assert_eq!(time_to_live("P99999999999999999999Y"), Duration::MAX);
    }
}
