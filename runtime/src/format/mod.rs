//! Payload formats: how a value becomes the bytes of a message, and back.

#[cfg(feature = "avro")]
mod avro;
mod error;
pub(crate) mod foreign;
mod json;
mod limits;
pub(crate) mod replay;
#[cfg(test)]
pub(crate) mod tests;

use bytes::Bytes;
use serde::Serialize;
use serde::de::DeserializeSeed;

#[cfg(feature = "avro")]
pub use avro::Avro;
pub use error::PayloadError;
pub use json::Json;

/// A payload format that serde can drive.
pub trait Codec: 'static {
    /// The MQTT Content Type of payloads in this format.
    const CONTENT_TYPE: &'static str;

    /// The MQTT Payload Format Indicator: whether payloads are UTF-8 text.
    const IS_UTF8: bool;

    /// Writes `value` as one payload.
    ///
    /// # Errors
    ///
    /// Fails if the format cannot represent the value, as with NaN.
    fn encode<T: Serialize + ?Sized>(value: &T) -> Result<Bytes, PayloadError>;

    /// Reads the whole of `bytes` as one value.
    ///
    /// # Errors
    ///
    /// Fails if the payload is malformed, is not what `seed` expects, or has bytes left over.
    fn decode<'de, S: DeserializeSeed<'de>>(
        seed: S,
        bytes: &'de [u8],
    ) -> Result<S::Value, PayloadError>;
}
