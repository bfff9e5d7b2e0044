use bytes::Bytes;
use serde::Serialize;
use serde::de::DeserializeSeed;

use super::{Codec, PayloadError};

/// The `Avro/1.11.0` payload format.
#[derive(Debug, Clone, Copy)]
pub struct Avro;

impl Codec for Avro {
    const CONTENT_TYPE: &'static str = "application/avro";
    const IS_UTF8: bool = false;

    fn encode<T: Serialize + ?Sized>(_: &T) -> Result<Bytes, PayloadError> {
        Err(PayloadError::new("avro is not implemented yet"))
    }

    fn decode<'de, S: DeserializeSeed<'de>>(_: S, _: &'de [u8]) -> Result<S::Value, PayloadError> {
        Err(PayloadError::new("avro is not implemented yet"))
    }
}
