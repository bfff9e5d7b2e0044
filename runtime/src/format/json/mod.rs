//! JSON through `serde_json`, with the places where it and DTDL disagree put right.

mod finite;
mod null;
mod reader;

use std::io;

use bytes::Bytes;
use serde::Serialize;
use serde::de::DeserializeSeed;
use serde_json::ser::{CompactFormatter, Formatter};

use self::finite::FiniteCheck;
use self::reader::Adapted;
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
        let mut output = Vec::with_capacity(128);
        let mut watcher = Watcher::default();
        let mut writer = serde_json::Serializer::with_formatter(&mut output, &mut watcher);
        value.serialize(&mut writer).map_err(PayloadError::new)?;

        // `serde_json` writes NaN and infinity as null. Nulls are rare, so only they cost a pass.
        if watcher.wrote_null {
            value.serialize(FiniteCheck)?;
        }
        Ok(output.into())
    }

    fn decode<'de, S: DeserializeSeed<'de>>(
        seed: S,
        bytes: &'de [u8],
    ) -> Result<S::Value, PayloadError> {
        // Checked here because `serde_json` does not look inside the strings it skips.
        let text = str::from_utf8(bytes).map_err(PayloadError::new)?;
        let mut reader = serde_json::Deserializer::from_str(text);
        let value = seed.deserialize(Adapted(&mut reader)).map_err(PayloadError::new)?;
        reader.end().map_err(PayloadError::new)?;
        Ok(value)
    }
}

/// Writes compact JSON, bounding its depth and noting nulls.
#[derive(Default)]
struct Watcher {
    depth: Depth,
    wrote_null: bool,
}

impl Formatter for &mut Watcher {
    fn write_null<W: io::Write + ?Sized>(&mut self, writer: &mut W) -> io::Result<()> {
        self.wrote_null = true;
        CompactFormatter.write_null(writer)
    }

    fn begin_array<W: io::Write + ?Sized>(&mut self, writer: &mut W) -> io::Result<()> {
        self.depth.enter().map_err(io::Error::other)?;
        CompactFormatter.begin_array(writer)
    }

    fn end_array<W: io::Write + ?Sized>(&mut self, writer: &mut W) -> io::Result<()> {
        self.depth.leave();
        CompactFormatter.end_array(writer)
    }

    fn begin_object<W: io::Write + ?Sized>(&mut self, writer: &mut W) -> io::Result<()> {
        self.depth.enter().map_err(io::Error::other)?;
        CompactFormatter.begin_object(writer)
    }

    fn end_object<W: io::Write + ?Sized>(&mut self, writer: &mut W) -> io::Result<()> {
        self.depth.leave();
        CompactFormatter.end_object(writer)
    }
}
