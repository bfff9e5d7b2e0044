//! Chooses the runtime's body for each payload, as the emitter does for generated code.

use dtdl::__private::{self as rt, Codec, Format as _};
use dtdl::protocol::Reply;
use dtdl::{Bytes, Payload, PayloadError};
use dtdl_codegen::wire::{self, Body, Format, Name, Shape};
use serde::de::Error as _;
use serde_json::Value;

use super::check::Checker;
use super::primitive::{from_json, to_json};
use super::ser::Shaped;
use super::{Datum, Tables, Typed};

/// Calls the method with the codec of the format. An empty or opaque payload needs none.
macro_rules! with_codec {
    ($self:ident.$method:ident($($argument:expr),*)) => {
        match $self.tables.wire.format {
            Format::Avro => $self.$method(rt::Avro, $($argument),*),
            _ => $self.$method(rt::Json, $($argument),*),
        }
    };
}

fn name(Name { key, alias }: &'static Name) -> rt::Name {
    alias.as_deref().into_iter().fold(rt::Name::new(key), rt::Name::or)
}

/// A request, a response without a modelled error, or a message.
pub(super) struct Carried {
    pub(super) tables: &'static Tables,
    pub(super) body: &'static Body,
    /// `None` if it is empty.
    pub(super) shape: Option<&'static Shape<'static>>,
    /// Whether a value outside a Limited element's range is refused when it is read.
    pub(super) keeps_to_ranges: bool,
}

impl rt::Body<Datum> for Carried {
    fn encode(&self, datum: Datum) -> Result<Payload, PayloadError> {
        with_codec!(self.write(datum))
    }

    fn decode(&self, payload: &Payload) -> Result<Datum, PayloadError> {
        let json = with_codec!(self.read(payload))?;
        let is_custom = self.tables.wire.format == Format::Custom;
        let content_type = payload.content_type().filter(|_| is_custom).map(str::to_owned);
        Ok(Datum {
            json: refined(self.tables, self.shape, json, self.keeps_to_ranges)?,
            content_type,
        })
    }
}

impl Carried {
    fn write<C: Codec + Sync>(&self, codec: C, datum: Datum) -> Result<Payload, PayloadError> {
        let label = |data: Bytes| match self.tables.wire.format {
            Format::Raw => rt::Raw::payload(data.into()),
            Format::Custom => {
                datum.content_type.into_iter().fold(Payload::new(data), Payload::with_content_type)
            }
            _ => C::payload(data.into()),
        };
        let Some(shape) = self.shape else { return Ok(label(Bytes::default())) };
        let value = Shaped(Typed { tables: self.tables, shape }, &datum.json);
        match self.body {
            Body::Empty | Body::Opaque => from_json(&datum.json).map(label),
            Body::Bare => C::encode(&value).map(C::payload),
            Body::Keyed(key) => rt::Keyed(codec, name(key)).write(&value),
            Body::Nullable(key) => {
                rt::Nullable(codec, name(key)).write((!datum.json.is_null()).then_some(&value))
            }
        }
    }

    fn read<C: Codec + Sync>(&self, codec: C, payload: &Payload) -> Result<Value, PayloadError> {
        let Some(shape) = self.shape else { return Ok(Value::Null) };
        let seed = Typed { tables: self.tables, shape };
        match self.body {
            Body::Empty | Body::Opaque => to_json(&Bytes::from(payload.bytes().clone())),
            Body::Bare => C::decode(seed, payload.bytes()),
            Body::Keyed(key) => rt::Keyed(codec, name(key)).read(payload, seed),
            Body::Nullable(key) => {
                rt::Nullable(codec, name(key)).read(payload, seed).map(Value::from)
            }
        }
    }
}

/// The response to an operation, without its headers.
pub(super) struct Response {
    pub(super) tables: &'static Tables,
    pub(super) operation: &'static wire::Operation<'static>,
}

impl rt::ReplyBody<Datum, Datum> for Response {
    fn encode(&self, result: Result<Datum, Datum>) -> Result<Reply, PayloadError> {
        match (&self.operation.reply, result) {
            (wire::Reply::Plain(body), Ok(value)) => {
                rt::Body::encode(&self.plain(body), value).map(Reply::new)
            }
            (_, result) => with_codec!(self.write_either(result.as_ref())),
        }
    }

    fn decode(
        &self,
        response: &dtdl::Response<Payload>,
    ) -> Result<Result<Datum, Datum>, PayloadError> {
        self.read(response.value())
    }
}

impl Response {
    pub(super) fn read(&self, payload: &Payload) -> Result<Result<Datum, Datum>, PayloadError> {
        let wire::Operation { reply, value, error, .. } = self.operation;
        if let wire::Reply::Plain(body) = reply {
            return rt::Body::decode(&self.plain(body), payload).map(Ok);
        }
        let datum = |shape: &Option<_>, json| refined(self.tables, shape.as_ref(), json, false);
        Ok(match with_codec!(self.read_either(payload))? {
            Ok(json) => Ok(datum(value, json)?.into()),
            Err(json) => Err(datum(error, json)?.into()),
        })
    }

    fn plain(&self, body: &'static Body) -> Carried {
        let shape = self.operation.value.as_ref();
        Carried { tables: self.tables, body, shape, keeps_to_ranges: false }
    }

    fn typed(
        &self,
        shape: Option<&'static Shape<'static>>,
    ) -> Result<Typed<'static>, PayloadError> {
        let shape = shape.ok_or_else(|| PayloadError::custom("no error is modelled"))?;
        Ok(Typed { tables: self.tables, shape })
    }

    fn write_either<C: Codec + Sync>(
        &self,
        codec: C,
        result: Result<&Datum, &Datum>,
    ) -> Result<Reply, PayloadError> {
        let wire::Operation { reply, value, error, .. } = self.operation;
        let error = self.typed(error.as_ref())?;
        let refusal = result.err().map(|it| Shaped(error, &it.json));
        if let wire::Reply::Verdict(key) = reply {
            return rt::Verdict(codec, name(key)).write(refusal.as_ref());
        }
        let value = self.typed(value.as_ref())?;
        let value = result.ok().filter(|it| !it.json.is_null()).map(|it| Shaped(value, &it.json));
        self.outcome(codec)?.write(refusal.as_ref().map_or(Ok(value.as_ref()), Err))
    }

    fn read_either<C: Codec + Sync>(
        &self,
        codec: C,
        payload: &Payload,
    ) -> Result<Result<Value, Value>, PayloadError> {
        let wire::Operation { reply, value, error, .. } = self.operation;
        let error = self.typed(error.as_ref())?;
        if let wire::Reply::Verdict(key) = reply {
            let refusal = rt::Verdict(codec, name(key)).read(payload, error)?;
            return Ok(refusal.map_or(Ok(Value::Null), Err));
        }
        let (outcome, value) = (self.outcome(codec)?, self.typed(value.as_ref())?);
        if reply.is_nullable() {
            Ok(outcome.read_nullable(payload, value, error)?.map(Value::from))
        } else {
            outcome.read(payload, value, error)
        }
    }

    fn outcome<C>(&self, codec: C) -> Result<rt::Outcome<C>, PayloadError> {
        let wire::Reply::Outcome { value, error, error_first, .. } = &self.operation.reply else {
            return Err(PayloadError::custom("no error is modelled"));
        };
        Ok(rt::Outcome { codec, value: name(value), error: name(error), error_first: *error_first })
    }
}

/// `json` as it was read, unless `variants`, `restrict` or a range forbids it.
fn refined(
    tables: &Tables,
    shape: Option<&Shape<'static>>,
    json: Value,
    keeps_to_ranges: bool,
) -> Result<Value, PayloadError> {
    match shape.filter(|_| !json.is_null()) {
        Some(shape) => {
            Checker { tables, keeps_to_ranges }.value(shape, &json).map_err(PayloadError::custom)
        }
        None => Ok(json),
    }
}
