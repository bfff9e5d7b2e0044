use bytes::Bytes;
use serde::Serialize;
use serde::de::DeserializeSeed;

use super::{Codec, PayloadError};

/// The `Json/ecma/404` payload format.
#[derive(Debug, Clone, Copy)]
pub struct Json;

impl Codec for Json {
    const CONTENT_TYPE: &'static str = "application/json";
    const IS_UTF8: bool = true;

    fn encode<T: Serialize + ?Sized>(value: &T) -> Result<Bytes, PayloadError> {
        serde_json::to_vec(value)
            .map(Bytes::from)
            .map_err(PayloadError::new)
    }

    fn decode<'de, S: DeserializeSeed<'de>>(
        seed: S,
        bytes: &'de [u8],
    ) -> Result<S::Value, PayloadError> {
        let mut reader = serde_json::Deserializer::from_slice(bytes);
        let value = seed.deserialize(&mut reader).map_err(PayloadError::new)?;
        reader.end().map_err(PayloadError::new)?;
        Ok(value)
    }
}
