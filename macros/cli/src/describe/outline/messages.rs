//! Puts values in their wrappers, to give the whole payload of each message.

use std::collections::HashSet;

use dtdl_codegen::wire::{
    Body, Budget, Examples, Form, Format, Headers, Name, Operation, Presence, Reply, Shape, Signal,
    Wire,
};

use super::lowering::Types;
use super::{Member, Message, ModeledHeader, Need, Payload, Type};

pub(super) struct Messages<'a, 'm> {
    wire: &'m Wire<'m>,
    types: &'a mut Types<'m>,
    examples: Examples<'m>,
}

impl<'a, 'm> Messages<'a, 'm> {
    pub(super) fn new(wire: &'m Wire<'m>, types: &'a mut Types<'m>) -> Self {
        Self { wire, types, examples: Examples::new(wire, Budget::SHORT) }
    }

    pub(super) fn request(&mut self, operation: &Operation<'m>) -> Message<'m> {
        let payload = operation.request.as_ref().map_or(Payload::Empty, |request| {
            let mut value = self.types.of(&request.shape);
            value.notes.default = request.default;
            if request.limit.is_some() {
                value.notes.remarks.push("The device refuses what is out of range.".to_owned());
            }
            self.wrap(&request.body, value)
        });
        Message::new("request", payload, self.examples.request(operation))
    }

    pub(super) fn signal(&mut self, signal: &Signal<'m>) -> Message<'m> {
        let value = self.types.of(&signal.shape);
        Message::new("message", self.wrap(&signal.body, value), self.examples.message(signal))
    }

    /// The success, and the modelled error if there is one.
    pub(super) fn responses(&mut self, operation: &Operation<'m>) -> Vec<Message<'m>> {
        let [value, error] = [&operation.value, &operation.error]
            .map(|shape| shape.as_ref().map(|shape| self.types.of(shape)));
        // A success and its error are one record, of which each fills its own part.
        let record = |of_value, of_error| {
            let members = match &operation.reply {
                Reply::Outcome { value: value_key, error: error_key, error_first, .. } => {
                    let value = value.clone().map(|it| member(value_key, of_value, it));
                    let error = error.clone().map(|it| member(error_key, of_error, it));
                    if *error_first { [error, value] } else { [value, error] }
                }
                Reply::Verdict(key) => [error.clone().map(|it| member(key, of_error, it)), None],
                Reply::Plain(_) => [None, None],
            };
            self.encoded(Type::object(members.into_iter().flatten().collect()))
        };
        let success = match &operation.reply {
            Reply::Plain(body) => value.clone().map_or(Payload::Empty, |it| self.wrap(body, it)),
            reply if reply.is_nullable() => record(Need::Optional, Need::Absent),
            _ => record(Need::Present, Need::Absent),
        };
        let refusal = error.is_some().then(|| record(Need::Absent, Need::Present));

        let statuses: &[u16] = match success {
            Payload::Empty => &[204],
            Payload::Opaque => &[200, 204],
            Payload::Avro(_) if self.is_hollow(operation) => &[204],
            Payload::Avro(_) | Payload::Json(_) => &[200],
        };
        let success = Message {
            statuses,
            headers: self.headers(operation.value_headers),
            ..Message::new("success", success, self.examples.response(operation))
        };
        let refusal = refusal.map(|payload| Message {
            statuses: &[200],
            headers: self.headers(operation.error_headers),
            ..Message::new("error", payload, self.examples.refusal(operation))
        });
        [success].into_iter().chain(refusal).collect()
    }

    /// Whether the success is nothing but records, which take no bytes in Avro.
    fn is_hollow(&self, operation: &Operation<'m>) -> bool {
        let (mut pending, mut seen) = (Vec::from_iter(operation.value.clone()), HashSet::new());
        while let Some(shape) = pending.pop() {
            if shape.modeled().is_some_and(|(_, schema)| !seen.insert(schema.value)) {
                continue;
            }
            let Form::Record(record) = self.wire.form(&shape) else { return false };
            for field in record.fields.iter().filter(|field| field.place.is_some()) {
                if field.presence != Presence::Required {
                    return false;
                }
                pending.push(field.shape.clone());
            }
        }
        matches!(operation.reply, Reply::Plain(Body::Bare | Body::Keyed(_)))
    }

    fn headers(&mut self, headers: Option<Headers<'m>>) -> Vec<ModeledHeader<'m>> {
        let Some(Headers { code, info, .. }) = headers else { return Vec::new() };
        let fields = [("AppErrCode", Some(code), false), ("AppErrPayload", info, true)];
        let headers = fields.into_iter().filter_map(|(name, field, is_json)| {
            Some(ModeledHeader { name, ty: self.types.of(&Shape::of_field(field?)), is_json })
        });
        headers.collect()
    }

    fn wrap(&self, body: &Body, value: Type<'m>) -> Payload<'m> {
        let keyed = |name, need, value| Type::object(vec![member(name, need, value)]);
        match body {
            Body::Empty => Payload::Empty,
            Body::Opaque => Payload::Opaque,
            Body::Bare => self.encoded(value),
            Body::Keyed(name) => self.encoded(keyed(name, Need::Required, value)),
            Body::Nullable(name) => self.encoded(keyed(name, Need::Optional, value)),
        }
    }

    fn encoded(&self, ty: Type<'m>) -> Payload<'m> {
        if self.wire.format == Format::Avro { Payload::Avro(ty) } else { Payload::Json(ty) }
    }
}

fn member<'m>(name: &Name, need: Need, ty: Type<'m>) -> Member<'m> {
    Member { key: name.key.clone(), need, ty }
}
