//! The ways in which a value becomes a payload.
//!
//! `write` and `read` hold the rules, for types of any kind. [`Body`] is for those that read themselves.

use std::marker::PhantomData;

use serde::Serialize;
use serde::de::DeserializeOwned;

use super::envelope::{ABSENT, Envelope, Name};
use super::payload_format::Format;
use super::seed::Seed;
use crate::format::Codec;
use crate::{Bytes, Payload, PayloadError};

/// Encodes and decodes the payloads of one request, response or Telemetry.
pub trait Body<T>: Sync {
    /// The payload for `value`.
    fn encode(&self, value: T) -> Result<Payload, PayloadError>;

    /// The value in `payload`.
    fn decode(&self, payload: &Payload) -> Result<T, PayloadError>;
}

/// `raw/0`: the bytes themselves.
#[derive(Debug)]
pub struct Raw;

impl Format for Raw {
    const CONTENT_TYPE: Option<&'static str> = Some("application/octet-stream");
}

impl Body<Bytes> for Raw {
    fn encode(&self, value: Bytes) -> Result<Payload, PayloadError> {
        Ok(Self::payload(value.into()))
    }

    fn decode(&self, payload: &Payload) -> Result<Bytes, PayloadError> {
        Ok(payload.bytes().clone().into())
    }
}

/// `custom/0`: bytes and their content type, both the application's.
#[derive(Debug)]
pub struct Custom;

impl Format for Custom {
    const CONTENT_TYPE: Option<&'static str> = None;
}

impl Body<Payload> for Custom {
    fn encode(&self, value: Payload) -> Result<Payload, PayloadError> {
        Ok(value)
    }

    fn decode(&self, payload: &Payload) -> Result<Payload, PayloadError> {
        Ok(payload.clone())
    }
}

/// Zero bytes. Whatever arrives in their place is ignored.
#[derive(Debug)]
pub struct Empty<F>(pub F);

impl<F: Format> Body<()> for Empty<F> {
    fn encode(&self, (): ()) -> Result<Payload, PayloadError> {
        Ok(F::payload(bytes::Bytes::new()))
    }

    fn decode(&self, _: &Payload) -> Result<(), PayloadError> {
        Ok(())
    }
}

/// The value with nothing around it.
#[derive(Debug)]
pub struct Bare<C>(pub C);

impl<C: Codec + Sync, T: Serialize + DeserializeOwned> Body<T> for Bare<C> {
    fn encode(&self, value: T) -> Result<Payload, PayloadError> {
        C::encode(&value).map(C::payload)
    }

    fn decode(&self, payload: &Payload) -> Result<T, PayloadError> {
        C::decode(PhantomData, payload.bytes())
    }
}

/// `{"key": value}`.
#[derive(Debug)]
pub struct Keyed<C>(pub C, pub Name);

impl<C: Codec + Sync> Keyed<C> {
    /// The payload for `value`.
    pub fn write<T: Serialize>(&self, value: &T) -> Result<Payload, PayloadError> {
        Envelope::of_value(self.1, false).encode::<C, T, ()>(Some(value), None)
    }

    /// The value in `payload`.
    pub fn read<T>(&self, payload: &Payload, seed: impl Seed<T>) -> Result<T, PayloadError> {
        let envelope = Envelope::of_value(self.1, false);
        envelope.decode::<C, T, _>(payload, seed, ABSENT)?.required(self.1, seed)
    }
}

impl<C: Codec + Sync, T: Serialize + DeserializeOwned> Body<T> for Keyed<C> {
    fn encode(&self, value: T) -> Result<Payload, PayloadError> {
        self.write(&value)
    }

    fn decode(&self, payload: &Payload) -> Result<T, PayloadError> {
        self.read(payload, PhantomData)
    }
}

/// `{"key": value}`, or `{}` for `None`.
#[derive(Debug)]
pub struct Nullable<C>(pub C, pub Name);

impl<C: Codec + Sync> Nullable<C> {
    /// The payload for `value`.
    pub fn write<T: Serialize>(&self, value: Option<&T>) -> Result<Payload, PayloadError> {
        Envelope::of_value(self.1, true).encode::<C, T, ()>(value, None)
    }

    /// The value in `payload`.
    pub fn read<T>(
        &self,
        payload: &Payload,
        seed: impl Seed<T>,
    ) -> Result<Option<T>, PayloadError> {
        Ok(Envelope::of_value(self.1, true).decode::<C, T, _>(payload, seed, ABSENT)?.value)
    }
}

impl<C: Codec + Sync, T: Serialize + DeserializeOwned> Body<Option<T>> for Nullable<C> {
    fn encode(&self, value: Option<T>) -> Result<Payload, PayloadError> {
        self.write(value.as_ref())
    }

    fn decode(&self, payload: &Payload) -> Result<Option<T>, PayloadError> {
        self.read(payload, PhantomData)
    }
}
