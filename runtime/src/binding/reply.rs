//! The ways in which a handler's value or modelled error becomes a response.

use std::convert::Infallible;
use std::marker::PhantomData;

use serde::Serialize;
use serde::de::DeserializeOwned;

use super::body::Body;
use super::envelope::{ABSENT, Envelope, Name};
use super::seed::Seed;
use crate::format::Codec;
use crate::protocol::Reply;
use crate::{Payload, PayloadError, Response};

/// Encodes and decodes the responses of one operation.
pub trait ReplyBody<T, E>: Sync {
    /// The response for `result`.
    fn encode(&self, result: Result<T, E>) -> Result<Reply, PayloadError>;

    /// The value or modelled error in `response`.
    fn decode(&self, response: &Response<Payload>) -> Result<Result<T, E>, PayloadError>;
}

fn reply<C: Codec + Sync, T: Serialize, E: Serialize>(
    envelope: Envelope,
    result: Result<Option<&T>, &E>,
) -> Result<Reply, PayloadError> {
    match result {
        Ok(value) => envelope.encode::<C, T, E>(value, None).map(Reply::new),
        Err(error) => envelope.encode::<C, T, E>(None, Some(error)).map(Reply::modeled_error),
    }
}

/// A value, where no error is modelled.
#[derive(Debug)]
pub struct Plain<B>(pub B);

impl<T, B: Body<T>> ReplyBody<T, Infallible> for Plain<B> {
    fn encode(&self, Ok(value): Result<T, Infallible>) -> Result<Reply, PayloadError> {
        self.0.encode(value).map(Reply::new)
    }

    fn decode(&self, response: &Response<Payload>) -> Result<Result<T, Infallible>, PayloadError> {
        self.0.decode(response.value()).map(Ok)
    }
}

/// `{"value": T}` or `{"error": E}`. If both arrive, the error wins.
#[derive(Debug)]
pub struct Outcome<C> {
    /// The format.
    pub codec: C,
    /// The value's key.
    pub value: Name,
    /// The error's key.
    pub error: Name,
    /// Whether positional formats put the error before the value.
    pub error_first: bool,
}

impl<C: Codec + Sync> Outcome<C> {
    /// The response for `result`. Only a [`NullableOutcome`] may lack its value.
    pub fn write<T: Serialize, E: Serialize>(
        &self,
        result: Result<Option<&T>, &E>,
    ) -> Result<Reply, PayloadError> {
        reply::<C, T, E>(self.envelope(), result)
    }

    /// The value or the modelled error in `payload`.
    pub fn read<T, E>(
        &self,
        payload: &Payload,
        value: impl Seed<T>,
        error: impl Seed<E>,
    ) -> Result<Result<T, E>, PayloadError> {
        let contents = self.envelope().decode::<C, T, E>(payload, value, error)?;
        match contents.error {
            Some(error) => Ok(Err(error)),
            None => contents.required(self.value, value).map(Ok),
        }
    }

    /// The same for a [`NullableOutcome`].
    pub fn read_nullable<T, E>(
        &self,
        payload: &Payload,
        value: impl Seed<T>,
        error: impl Seed<E>,
    ) -> Result<Result<Option<T>, E>, PayloadError> {
        let contents = self.envelope().decode::<C, T, E>(payload, value, error)?;
        Ok(contents.error.map_or(Ok(contents.value), Err))
    }

    fn envelope(&self) -> Envelope {
        Envelope {
            value: Some(self.value),
            error: Some(self.error),
            optional: true,
            error_first: self.error_first,
        }
    }
}

impl<C: Codec + Sync, T: Serialize + DeserializeOwned, E: Serialize + DeserializeOwned>
    ReplyBody<T, E> for Outcome<C>
{
    fn encode(&self, result: Result<T, E>) -> Result<Reply, PayloadError> {
        self.write(result.as_ref().map(Some))
    }

    fn decode(&self, response: &Response<Payload>) -> Result<Result<T, E>, PayloadError> {
        self.read(response.value(), PhantomData, PhantomData)
    }
}

/// An [`Outcome`] that may also be `{}`.
#[derive(Debug)]
pub struct NullableOutcome<C>(pub Outcome<C>);

impl<C: Codec + Sync, T: Serialize + DeserializeOwned, E: Serialize + DeserializeOwned>
    ReplyBody<Option<T>, E> for NullableOutcome<C>
{
    fn encode(&self, result: Result<Option<T>, E>) -> Result<Reply, PayloadError> {
        self.0.write(result.as_ref().map(Option::as_ref))
    }

    fn decode(&self, response: &Response<Payload>) -> Result<Result<Option<T>, E>, PayloadError> {
        self.0.read_nullable(response.value(), PhantomData, PhantomData)
    }
}

/// `{}` or `{"error": E}`: the answer to a write that can be refused.
#[derive(Debug)]
pub struct Verdict<C>(pub C, pub Name);

impl<C: Codec + Sync> Verdict<C> {
    /// The response for `error`, or for success.
    pub fn write<E: Serialize>(&self, error: Option<&E>) -> Result<Reply, PayloadError> {
        reply::<C, (), E>(Envelope::of_error(self.1), error.map_or(Ok(None), Err))
    }

    /// The modelled error in `payload`, if it has one.
    pub fn read<E>(
        &self,
        payload: &Payload,
        seed: impl Seed<E>,
    ) -> Result<Option<E>, PayloadError> {
        // ADR 23 has no payload for success, though Microsoft's maintainers send `{}`.
        if payload.bytes().is_empty() {
            return Ok(None);
        }
        Ok(Envelope::of_error(self.1).decode::<C, _, E>(payload, ABSENT, seed)?.error)
    }
}

impl<C: Codec + Sync, E: Serialize + DeserializeOwned> ReplyBody<(), E> for Verdict<C> {
    fn encode(&self, result: Result<(), E>) -> Result<Reply, PayloadError> {
        self.write(result.err().as_ref())
    }

    fn decode(&self, response: &Response<Payload>) -> Result<Result<(), E>, PayloadError> {
        Ok(self.read(response.value(), PhantomData)?.map_or(Ok(()), Err))
    }
}
