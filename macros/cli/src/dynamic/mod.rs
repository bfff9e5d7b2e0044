//! The runtime's tables for a model that is known only at run time.
//!
//! Generated code has a Rust type for each schema. Here every value is the bare JSON of its schema,
//! and is read and written by its [`Shape`] through the same bodies, records and formats.

mod bodies;
mod check;
mod de;
mod misfit;
mod primitive;
mod record;
mod ser;

use std::collections::HashMap;
use std::sync::{Mutex, PoisonError};

use dtdl::__private as rt;
use dtdl::{Coded, Payload, PayloadError};
use dtdl_codegen::wire::{self, Action, Form, Format, Shape, Wire};
use dtdl_model::{ComplexId, ComplexKind, Schema};
use serde_json::Value;

pub use misfit::{Misfit, Step};
pub use record::{insert, member};

use bodies::{Carried, Response};
use record::RecordType;

/// A value that travels. No value, as in an empty or a nullable payload, is null.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Datum {
    /// The bare JSON of the schema.
    pub json: Value,
    /// The content type, in the format `custom/0`.
    pub content_type: Option<String>,
}

impl From<Value> for Datum {
    fn from(json: Value) -> Self {
        Self { json, content_type: None }
    }
}

/// A value or a modelled error, with the headers `AppErrCode` and `AppErrPayload`.
pub type Answer = Coded<Datum, String, Value>;

/// The runtime's table for a read, a write or a Command.
pub type Operation = rt::Operation<Datum, Answer, Answer>;

/// The same for a read, in the form that watches take.
pub type Read = rt::Operation<(), Answer, Answer>;

/// Makes the tables of one Interface. Like the runtime's own, they are never freed.
#[derive(Debug)]
pub struct Tables {
    /// What travels.
    pub wire: &'static Wire<'static>,
    records: Mutex<HashMap<RecordKey, &'static RecordType>>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
enum RecordKey {
    Object(ComplexId),
    /// By its address, which the wire keeps for good.
    Aggregate(usize),
}

impl Tables {
    /// The tables of `wire`.
    #[must_use]
    pub fn new(wire: &'static Wire<'static>) -> &'static Self {
        leak(Self { wire, records: Mutex::default() })
    }

    /// The runtime's description of `channel`.
    #[must_use]
    pub fn channel(&self, channel: &'static wire::Channel) -> rt::Channel {
        let describe = match self.wire.format {
            Format::Json => rt::Channel::new::<rt::Json>,
            Format::Avro => rt::Channel::new::<rt::Avro>,
            Format::Raw => rt::Channel::new::<rt::Raw>,
            Format::Custom => rt::Channel::new::<rt::Custom>,
        };
        let described = describe(&self.wire.interface.id, &channel.pattern);
        channel.service_group.as_deref().into_iter().fold(described, rt::Channel::shared_by)
    }

    /// The content type of the payloads, unless that is the application's choice.
    #[must_use]
    pub fn content_type(&self) -> Option<&'static str> {
        use rt::Format as _;
        match self.wire.format {
            Format::Json => rt::Json::CONTENT_TYPE,
            Format::Avro => rt::Avro::CONTENT_TYPE,
            Format::Raw => rt::Raw::CONTENT_TYPE,
            Format::Custom => rt::Custom::CONTENT_TYPE,
        }
    }

    /// The runtime's table for `operation`.
    #[must_use]
    pub fn operation(
        &'static self,
        operation: &'static wire::Operation<'static>,
    ) -> &'static Operation {
        let action = match operation.action {
            Action::Read => rt::Action::Read,
            Action::Write => rt::Action::Write,
            Action::Command(ttl) => ttl.map_or(rt::Action::Command, rt::Action::Cacheable),
        };
        let request = operation.request.as_ref();
        let request = Carried {
            tables: self,
            body: request.map_or(&wire::Body::Empty, |it| &it.body),
            shape: request.map(|it| &it.shape),
            keeps_to_ranges: request.is_some_and(|it| it.limit.is_some()),
        };
        let reply = rt::CodedValue(rt::CodedError(Response { tables: self, operation }));
        leak(Operation {
            name: &operation.name,
            action,
            request: leak(request),
            reply: leak(reply),
        })
    }

    /// The runtime's table for `read`, whose request is empty.
    #[must_use]
    pub fn read(&'static self, read: &'static wire::Operation<'static>) -> &'static Read {
        let &Operation { name, action, reply, .. } = self.operation(read);
        let request: &dyn rt::Body<()> = match self.wire.format {
            Format::Avro => &rt::Empty(rt::Avro),
            _ => &rt::Empty(rt::Json),
        };
        leak(Read { name, action, request, reply })
    }

    /// The runtime's table for `signal`.
    #[must_use]
    pub fn signal(&'static self, signal: &'static wire::Signal<'static>) -> rt::Signal<Datum> {
        let (body, shape) = (&signal.body, Some(&signal.shape));
        let body = leak(Carried { tables: self, body, shape, keeps_to_ranges: false });
        rt::Signal { name: &signal.name, body }
    }

    /// The value or the modelled error in the `payload` of a response to `operation`, or of a change.
    ///
    /// # Errors
    ///
    /// If generated code could not read it.
    pub fn response(
        &'static self,
        operation: &'static wire::Operation<'static>,
        payload: &Payload,
    ) -> Result<Result<Datum, Datum>, PayloadError> {
        Response { tables: self, operation }.read(payload)
    }

    /// `value` as a peer would print it, if it is a valid value of `shape`.
    ///
    /// # Errors
    ///
    /// The first part of it that is not valid, or that the format cannot carry.
    pub fn check(&self, shape: &Shape<'static>, value: &Value) -> Result<Value, Misfit> {
        check::Checker { tables: self, keeps_to_ranges: true }.value(shape, value)
    }

    fn form(&self, shape: &Shape<'static>) -> Made {
        let key = match shape {
            Shape::Aggregate(record) => {
                Some(RecordKey::Aggregate(std::sync::Arc::as_ptr(record).addr()))
            }
            _ => self.object(shape).map(RecordKey::Object),
        };
        let mut records = self.records.lock().unwrap_or_else(PoisonError::into_inner);
        if let Some(record) = key.and_then(|key| records.get(&key)) {
            return Made::Record(record);
        }
        match self.wire.form(shape) {
            Form::Primitive(primitive) => Made::Primitive(primitive),
            Form::Enum { body, is_open } => Made::Enum(body, is_open),
            Form::Array(item) => Made::Array(item),
            Form::Map(entry) => Made::Map(entry),
            Form::Patch(entry, allowed) => Made::Patch(entry, allowed),
            Form::Record(record) => {
                let record = leak(RecordType::new(record, self.object(shape)));
                records.extend(key.map(|key| (key, record)));
                Made::Record(record)
            }
        }
    }

    fn object(&self, shape: &Shape<'static>) -> Option<ComplexId> {
        let Schema::Complex(id) = shape.modeled()?.1.value else { return None };
        matches!(self.wire.model[id].kind, ComplexKind::Object(_)).then_some(id)
    }
}

/// A [`Form`] in which a record has the runtime's table.
enum Made {
    Primitive(dtdl_model::Primitive),
    /// With whether it is open.
    Enum(&'static dtdl_model::Enum, bool),
    Array(Shape<'static>),
    Map(Shape<'static>),
    Patch(Shape<'static>, wire::Allowed),
    Record(&'static RecordType),
}

/// A shape, with what is needed to read and write its values.
#[derive(Clone, Copy)]
struct Typed<'a> {
    tables: &'a Tables,
    shape: &'a Shape<'static>,
}

pub(crate) fn leak<T>(value: T) -> &'static T {
    Box::leak(Box::new(value))
}
