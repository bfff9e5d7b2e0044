//! Lowers Commands to operations.

use std::time::Duration;

use dtdl_model::{Command, Model, Payload};

use super::contents::{Carrier, Roles};
use super::order::Rank;
use super::{
    Action, Body, Channel, Element, Format, Headers, Name, Operation, Reply, Request, Shape,
};

/// An Interface's Commands.
#[derive(Debug)]
pub struct Commands<'m> {
    /// Their topics.
    pub channel: Channel,
    /// In the order of the contents.
    pub operations: Vec<Operation<'m>>,
}

impl<'m> Commands<'m> {
    pub(super) fn new(
        model: &'m Model,
        elements: &[Element<'m, Command>],
        channel: Channel,
        format: Format,
    ) -> Self {
        let operations = elements.iter().enumerate().map(|(index, command)| {
            let Command { request, response, ttl, .. } = command.item;
            let mut operation = Operation {
                name: command.topic_name(),
                element: Some(index),
                request: request.as_deref().map(|request| lower_request(request, format)),
                ..Operation::empty(Action::Command(ttl.as_deref().map(|ttl| time_to_live(ttl))))
            };
            if let Some(response) = response {
                add_response(&mut operation, model, response, format);
            }
            operation
        });
        Self { channel, operations: operations.collect() }
    }
}

fn lower_request(request: &Payload, format: Format) -> Request<'_> {
    let shape = Shape::Value { holder: &request.meta, schema: request.schema };
    let body = body(request, request.meta.name(), true, format);
    Request { default: request.default.as_ref(), ..Request::new(shape, body) }
}

/// How a value travels whose key would be `key`.
fn body(payload: &Payload, key: &str, may_be_bare: bool, format: Format) -> Body {
    match format {
        Format::Raw | Format::Custom => Body::Opaque,
        Format::Json if may_be_bare && payload.meta.has("Transparent") => Body::Bare,
        _ if payload.nullable => Body::Nullable(Name::new(key)),
        _ => Body::Keyed(Name::new(key)),
    }
}

fn add_response<'m>(
    operation: &mut Operation<'m>,
    model: &'m Model,
    response: &'m Payload,
    format: Format,
) {
    let carrier = Carrier::of_response(model, response);
    let (key, failure) = (carrier.meta.name(), carrier.sibling("ErrorResult"));
    operation.value = Some(carrier.shape());
    operation.error = failure.map(Shape::of_field);
    operation.reply = match failure {
        Some(field) => Reply::Outcome {
            value: Name::new(key),
            error: Name::of_error(field.meta.name()),
            nullable: response.nullable,
            error_first: Rank::of(&field.meta) < Rank::of(carrier.meta),
        },
        None => Reply::Plain(body(response, key, carrier.roles.is_none(), format)),
    };

    let headers = |roles: Option<Roles<'m>>, is_in_error| {
        let (code, info) = (roles?.field("ErrorCode")?, roles?.field("ErrorInfo"));
        Some(Headers { code, info, is_in_error })
    };
    operation.value_headers = headers(carrier.roles, false);
    operation.error_headers = failure.and_then(|field| {
        headers(Roles::of(model, field.schema.value, "Error"), true).or(operation.value_headers)
    });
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
