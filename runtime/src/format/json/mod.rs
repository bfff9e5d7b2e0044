//! JSON as `serde_json` reads and writes it, with the places where it and DTDL disagree put right.

mod compound;
mod escape;
mod null;
mod reader;
mod writer;

use bytes::Bytes;
use serde::Serialize;
use serde::de::DeserializeSeed;

use self::reader::Adapted;
use self::writer::Writer;
use super::limits::Depth;
use super::{Codec, PayloadError};

/// The `Json/ecma/404` payload format.
#[derive(Debug, Clone, Copy)]
pub struct Json;

impl Json {
    /// Fails if the valid JSON `text` is nested deeper than any payload may be.
    pub(crate) fn check_depth(text: &str) -> Result<(), PayloadError> {
        let (mut depth, mut in_string, mut bytes) = (Depth::default(), false, text.bytes());
        while let Some(byte) = bytes.next() {
            match byte {
                b'\\' => _ = bytes.next(),
                b'"' => in_string = !in_string,
                b'[' | b'{' if !in_string => depth.enter()?,
                b']' | b'}' if !in_string => depth.leave(),
                _ => {}
            }
        }
        Ok(())
    }
}

impl Codec for Json {
    const CONTENT_TYPE: &'static str = "application/json";
    const IS_UTF8: bool = true;

    fn encode<T: Serialize + ?Sized>(value: &T) -> Result<Bytes, PayloadError> {
        let mut writer = Writer::new();
        value.serialize(&mut writer)?;
        Ok(writer.output.into())
    }

    fn decode<'de, S: DeserializeSeed<'de>>(
        seed: S,
        bytes: &'de [u8],
    ) -> Result<S::Value, PayloadError> {
        // Checked here because `serde_json` does not look inside the strings it skips.
        // Given text, it does not check the others again.
        let text = str::from_utf8(bytes).map_err(PayloadError::new)?;
        let mut reader = serde_json::Deserializer::from_str(text);
        let value = seed.deserialize(Adapted(&mut reader)).map_err(PayloadError::new)?;
        reader.end().map_err(PayloadError::new)?;
        Ok(value)
    }
}
