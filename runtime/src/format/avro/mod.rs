//! Avro's binary encoding of one datum, with no schema at run time.
//!
//! A type's serde implementation stands in for the schema:
//!
//! | serde | Avro |
//! |---|---|
//! | struct, tuple | `record`, in the order serialized |
//! | option, skipped field | `["null", T]` |
//! | enum | the variant's index, then its contents: an `enum` or a union |
//! | sequence, map | `array`, `map` |
//! | integers up to 32 bits, 64 bits | `int`, `long` |
//! | unit | `null` |

mod blocks;
mod de;
mod input;
mod ser;

use bytes::Bytes;
use serde::Serialize;
use serde::de::DeserializeSeed;

use self::de::Decoder;
use self::ser::Encoder;
use super::{Codec, PayloadError};

type Outcome<T = ()> = Result<T, PayloadError>;

/// The `Avro/1.11.0` payload format.
#[derive(Debug, Clone, Copy)]
pub struct Avro;

impl Codec for Avro {
    const CONTENT_TYPE: &'static str = "application/avro";
    const IS_UTF8: bool = false;

    fn encode<T: Serialize + ?Sized>(value: &T) -> Outcome<Bytes> {
        let mut encoder = Encoder::default();
        value.serialize(&mut encoder)?;
        Ok(encoder.into_bytes())
    }

    fn decode<'de, S: DeserializeSeed<'de>>(seed: S, bytes: &'de [u8]) -> Outcome<S::Value> {
        let mut decoder = Decoder::new(bytes);
        let outcome = seed.deserialize(&mut decoder);
        let left = decoder.input.remaining();
        let at = bytes.len() - left;
        match outcome {
            Ok(value) if left == 0 => Ok(value),
            Ok(_) => Err(PayloadError::new(format_args!("trailing bytes at offset {at}"))),
            Err(error) => Err(PayloadError::new(format_args!("{error} at offset {at}"))),
        }
    }
}
