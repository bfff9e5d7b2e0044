//! The wrappers around the values of one exchange, and its headers.

use dtdl_codegen::wire::{Action, Format, Headers, Operation, Shape};
use dtdl_model::{Field, Span};

use super::contents::Content;
use super::exchanges::{Exchange, Traffic};
use super::slots::{Payload, Slot};
use super::{Comparison, Route, is_now};
use crate::diff::codes;
use crate::diff::finding::{Finding, Leg, Party};
use crate::diff::pair::{Pair, Writers};

/// The exchange that payloads belong to.
struct Owner {
    subject: String,
    places: Pair<Span>,
    route: Route,
}

impl Owner {
    /// Where each version has its slot, or else the exchange.
    fn places(&self, slots: Pair<Option<&Slot<'_>>>) -> Pair<Span> {
        slots.zip(self.places).map(|(slot, exchange)| {
            slot.and_then(|slot| slot.shape.modeled()).map_or(exchange, |(holder, _)| holder.head())
        })
    }
}

impl<'m> Comparison<'_, 'm> {
    pub(super) fn payloads(&mut self, exchanges: Pair<&Exchange<'_, 'm>>) {
        let contents = exchanges.map(Exchange::content);
        let places = contents.zip(self.versions);
        let places = places.map(|(it, version)| it.map_or(version.head(), |it| it.meta.head()));
        let leg = exchanges.old.leg();
        let aggregate = match leg {
            Leg::Write => "a write of the Properties",
            Leg::Telemetry => "the aggregated Telemetry",
            Leg::Request | Leg::Response => "a read of the Properties",
        };
        let subject = contents.new.map_or(aggregate.to_owned(), Content::subject);
        let is_positional = self.versions.old.wire.format == Format::Avro;
        let route = Route { leg, is_positional, enforces_limits: Writers::NONE };
        let owner = Owner { subject, places, route };
        match (exchanges.old.traffic, exchanges.new.traffic) {
            (Traffic::Operation(old), Traffic::Operation(new)) => {
                self.operation(owner, Pair { old, new });
            }
            (Traffic::Signal(old), Traffic::Signal(new)) => {
                let payloads =
                    Pair { old, new }.map(|it| Payload::of_body(&it.body, Some(&it.shape)));
                self.payload(&owner, &owner.subject, payloads.as_ref());
            }
            _ => {}
        }
    }

    fn operation(&mut self, mut owner: Owner, operations: Pair<&Operation<'m>>) {
        let is_command = matches!(operations.old.action, Action::Command(_));
        let subject = owner.subject.clone();
        let part =
            |part| if is_command { format!("the {part} of {subject}") } else { subject.clone() };

        let requests = operations.map(|it| it.request.as_ref());
        owner.route.enforces_limits = requests.map(|it| it.is_some_and(|it| it.limit.is_some()));
        let payloads = requests
            .map(|it| it.map(|it| Payload::of_body(&it.body, Some(&it.shape))).unwrap_or_default());
        self.payload(&owner, &part("request"), payloads.as_ref());
        // As values, so that the order of keys and the spaces do not count.
        let defaults = requests.both(|it| Some(it?.default.map(|json| parse(&json.to_string()))));
        if let Some(defaults) = defaults.filter(|it| it.old.is_some() && it.differs()) {
            let change =
                if defaults.new.is_some() { "another default" } else { "no default any more" };
            let places = owner.places(payloads.as_ref().map(|it| it.value.as_ref()));
            let message = format!("{} has {change}", part("request"));
            self.findings.add([Party::RustCode], Finding::new(codes::DEFAULT, places, message));
        }

        owner.route = Route { leg: Leg::Response, enforces_limits: Writers::NONE, ..owner.route };
        let payloads = operations.map(Payload::of_response);
        self.payload(&owner, &part("response"), payloads.as_ref());
        self.error(&owner, payloads.as_ref());
        if operations.new.value.is_some() {
            self.headers(&owner, operations.map(|it| it.value_headers));
        }
        if operations.new.error.is_some() {
            self.headers(&owner, operations.map(|it| it.error_headers));
        }
    }

    fn payload(&mut self, owner: &Owner, subject: &str, payloads: Pair<&Payload<'m>>) {
        let (values, leg) = (payloads.map(|it| it.value.as_ref()), owner.route.leg);
        let places = owner.places(values);
        let (hurts, change) = match (values.old, values.new) {
            (Some(old), Some(new)) => {
                let unwrapped = self.versions.zip(Pair { old: (old, new), new: (new, old) });
                let unwrapped =
                    unwrapped.map(|(version, (it, other))| it.unwrapped(version, other));
                let slots = unwrapped.as_ref().zip(Pair { old, new });
                let slots = slots.map(|(unwrapped, slot)| unwrapped.as_ref().unwrap_or(slot));
                return self.value(owner, subject, slots, payloads.map(|it| it.error.is_some()));
            }
            (None, Some(_)) => (leg.victims(Writers::OLD), "is new"),
            (Some(_), None) => (leg.bereaved(Writers::NEW), "is gone"),
            (None, None) => return,
        };
        self.findings
            .add(hurts, Finding::new(codes::PAYLOAD, places, format!("{subject} {change}")));
    }

    fn value(
        &mut self,
        owner: &Owner,
        subject: &str,
        slots: Pair<&Slot<'m>>,
        has_error: Pair<bool>,
    ) {
        let (route, places) = (owner.route, owner.places(slots.map(Some)));
        let is_bare = slots.map(|slot| slot.name.is_none());
        if is_bare.differs() {
            let message = if slots.new.shape.modeled().is_some() {
                format!("{subject} {} Transparent", is_now(is_bare.new))
            } else {
                let wrapped = is_now(!is_bare.new);
                format!("{subject} {wrapped} wrapped, which it is if any Property has a ReadError")
            };
            let finding = Finding::new(codes::WRAPPER, places, message);
            self.findings.add(route.leg.victims(Writers::BOTH), finding);
        } else {
            self.key(route, subject, slots, places);
            let may_be_absent = slots.map(|slot| slot.may_be_absent);
            // In Avro, a value beside an error is a union whether or not it is nullable.
            let is_union = may_be_absent.zip(has_error).map(|(nullable, error)| nullable || error);
            let writers = if route.is_positional && is_union.differs() && !has_error.differs() {
                Writers::BOTH
            } else {
                may_be_absent.writers(|&writer, &reader| writer && !reader)
            };
            let message = format!("{subject} {} nullable", is_now(may_be_absent.new));
            let finding = Finding::new(codes::PRESENCE, places, message);
            self.findings.add(route.leg.victims(writers), finding);
        }
        self.queue(route, subject.to_owned(), slots.map(|slot| &slot.shape));
    }

    fn key(&mut self, route: Route, subject: &str, slots: Pair<&Slot<'m>>, places: Pair<Span>) {
        let names = slots.both(|slot| slot.name.as_ref()).filter(|_| !route.is_positional);
        let Some(names @ Pair { old, new }) = names else { return };
        let writers = names.writers(|writer, reader| {
            writer.key != reader.key && reader.alias.as_ref() != Some(&writer.key)
        });
        let message = format!("the key of {subject} was `{}` and is now `{}`", old.key, new.key);
        self.findings.add(route.leg.victims(writers), Finding::new(codes::KEY, places, message));
    }

    fn error(&mut self, owner: &Owner, payloads: Pair<&Payload<'m>>) {
        let (route, errors) = (owner.route, payloads.map(|it| it.error.as_ref()));
        let (places, subject) = (owner.places(errors), format!("the error of {}", owner.subject));
        if let Some(errors) = errors.both(|error| error) {
            self.key(route, &subject, errors, places);
            if route.is_positional && payloads.map(|it| it.error_first).differs() {
                let side = if payloads.new.error_first { "before" } else { "after" };
                let message =
                    format!("{subject} now comes {side} the value, by their names or indices");
                let finding = Finding::new(codes::POSITION, places, message);
                self.findings.add(route.leg.victims(Writers::BOTH), finding);
            }
            return self.queue(route, subject, errors.map(|slot| &slot.shape));
        }
        // An error that only its writer knows is unreadable. In Avro it also moves the value.
        let has_error = errors.map(|error| error.is_some());
        let has_value = payloads.both(|it| it.value.as_ref()).is_some();
        let is_moved = route.is_positional && has_value && has_error.differs();
        let message = format!("{subject} is {}", if has_error.new { "new" } else { "gone" });
        self.findings.add(
            route.leg.victims(if is_moved { Writers::BOTH } else { has_error }),
            Finding::new(codes::ERROR, places, message),
        );
    }

    /// A caller ignores the headers that it does not know.
    fn headers(&mut self, owner: &Owner, headers: Pair<Option<Headers<'m>>>) {
        let route = Route { is_positional: false, ..owner.route };
        let code = headers.map(|it| it.map(|it| it.code));
        for (role, fields) in [("ErrorCode", code), ("ErrorInfo", headers.map(|it| it?.info))] {
            let Some(old) = fields.old else { continue };
            let subject = format!("the {role} `{}` of {}", old.meta.name(), owner.subject);
            if let Some(fields) = fields.both(|field: Option<&Field>| field) {
                self.queue(route, subject, fields.map(Shape::of_field).as_ref());
            } else {
                let places = Pair { old: old.meta.head(), ..owner.places };
                let message = format!("{subject} is gone");
                self.findings
                    .add([Party::OldCaller], Finding::new(codes::HEADER_GONE, places, message));
            }
        }
    }
}

fn parse(json: &str) -> Result<serde_json::Value, String> {
    serde_json::from_str(json).map_err(|_| json.to_owned())
}
