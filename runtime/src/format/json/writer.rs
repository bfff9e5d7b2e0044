//! Writes the same compact JSON as `serde_json`, but refuses NaN and what is nested too deep to be
//! read, and is quicker with strings.

use std::fmt::{self, Display, Write};

use serde::ser::{Serialize, Serializer};
use serde_json::ser::{CompactFormatter, Formatter};

use super::escape;
use crate::format::PayloadError;
use crate::format::limits::{Depth, require_finite};

pub(super) type Outcome<T = ()> = Result<T, PayloadError>;
pub(super) type Name = &'static str;

/// How `serde_json` names the structs, such as `RawValue`, whose one field is already JSON.
const VERBATIM: &str = "$serde_json::private::";

/// Room for a small payload, or for what follows a large string, which would double the output.
const SPARE_BYTES: usize = 128;

/// Every item and member is followed by a comma, and closing takes the last one back.
pub(super) struct Writer {
    pub(super) output: Vec<u8>,
    depth: Depth,
    /// Whether the open struct is a [`VERBATIM`] one.
    pub(super) is_verbatim: bool,
}

impl Writer {
    pub(super) fn new() -> Self {
        let output = Vec::with_capacity(SPARE_BYTES);
        Self { output, depth: Depth::default(), is_verbatim: false }
    }

    fn string(&mut self, text: &str) {
        if text.len() > SPARE_BYTES {
            self.output.reserve(text.len() + SPARE_BYTES);
        }
        self.output.push(b'"');
        escape::append(&mut self.output, text);
        self.output.push(b'"');
    }

    #[inline]
    pub(super) fn key(&mut self, key: Name) {
        self.output.push(b'"');
        escape::append(&mut self.output, key);
        self.output.extend_from_slice(b"\":");
    }

    #[inline]
    fn open(&mut self, bracket: u8) -> Outcome<&mut Self> {
        self.depth.enter()?;
        self.output.push(bracket);
        Ok(self)
    }

    fn open_variant(&mut self, variant: Name) -> Outcome<&mut Self> {
        self.open(b'{')?.key(variant);
        Ok(self)
    }

    #[inline]
    pub(super) fn item<T: Serialize + ?Sized>(&mut self, value: &T) -> Outcome {
        value.serialize(&mut *self)?;
        self.output.push(b',');
        Ok(())
    }

    #[inline]
    pub(super) fn close(&mut self, bracket: u8) {
        self.depth.leave();
        self.output.pop_if(|last| *last == b',');
        self.output.push(bracket);
    }
}

/// Takes the pieces of a string.
impl Write for Writer {
    fn write_str(&mut self, piece: &str) -> fmt::Result {
        escape::append(&mut self.output, piece);
        Ok(())
    }
}

macro_rules! scalars {
    ($($method:ident($type:ty) => $write:ident $(if $check:ident)?;)*) => {$(
        #[inline]
        fn $method(self, value: $type) -> Outcome {
            $($check(value.into())?;)?
            CompactFormatter.$write(&mut self.output, value).map_err(PayloadError::new)
        }
    )*};
}

impl Serializer for &mut Writer {
    type Ok = ();
    type Error = PayloadError;
    type SerializeSeq = Self;
    type SerializeMap = Self;
    type SerializeTuple = Self;
    type SerializeTupleStruct = Self;
    type SerializeTupleVariant = Self;
    type SerializeStruct = Self;
    type SerializeStructVariant = Self;

    scalars! {
        serialize_bool(bool) => write_bool;
        serialize_i8(i8) => write_i8;
        serialize_i16(i16) => write_i16;
        serialize_i32(i32) => write_i32;
        serialize_i64(i64) => write_i64;
        serialize_i128(i128) => write_i128;
        serialize_u8(u8) => write_u8;
        serialize_u16(u16) => write_u16;
        serialize_u32(u32) => write_u32;
        serialize_u64(u64) => write_u64;
        serialize_u128(u128) => write_u128;
        serialize_f32(f32) => write_f32 if require_finite;
        serialize_f64(f64) => write_f64 if require_finite;
    }

    fn serialize_char(self, character: char) -> Outcome {
        self.serialize_str(character.encode_utf8(&mut [0; 4]))
    }

    #[inline]
    fn serialize_str(self, text: &str) -> Outcome {
        if self.is_verbatim {
            self.output.extend_from_slice(text.as_bytes());
        } else {
            self.string(text);
        }
        Ok(())
    }

    fn collect_str<T: Display + ?Sized>(self, value: &T) -> Outcome {
        self.output.push(b'"');
        write!(self, "{value}").map_err(PayloadError::new)?;
        self.output.push(b'"');
        Ok(())
    }

    fn serialize_bytes(self, bytes: &[u8]) -> Outcome {
        self.collect_seq(bytes)
    }

    fn serialize_none(self) -> Outcome {
        self.serialize_unit()
    }

    #[inline]
    fn serialize_some<T: Serialize + ?Sized>(self, value: &T) -> Outcome {
        value.serialize(self)
    }

    fn serialize_unit(self) -> Outcome {
        self.output.extend_from_slice(b"null");
        Ok(())
    }

    fn serialize_unit_struct(self, _: Name) -> Outcome {
        self.serialize_unit()
    }

    fn serialize_unit_variant(self, _: Name, _: u32, variant: Name) -> Outcome {
        self.serialize_str(variant)
    }

    fn serialize_newtype_struct<T: Serialize + ?Sized>(self, _: Name, value: &T) -> Outcome {
        value.serialize(self)
    }

    fn serialize_newtype_variant<T: Serialize + ?Sized>(
        self,
        _: Name,
        _: u32,
        variant: Name,
        value: &T,
    ) -> Outcome {
        self.open_variant(variant)?.item(value)?;
        self.close(b'}');
        Ok(())
    }

    fn serialize_seq(self, _: Option<usize>) -> Outcome<Self> {
        self.open(b'[')
    }

    fn serialize_map(self, _: Option<usize>) -> Outcome<Self> {
        self.open(b'{')
    }

    fn serialize_tuple(self, _: usize) -> Outcome<Self> {
        self.open(b'[')
    }

    fn serialize_tuple_struct(self, _: Name, _: usize) -> Outcome<Self> {
        self.open(b'[')
    }

    #[inline]
    fn serialize_struct(self, name: Name, _: usize) -> Outcome<Self> {
        self.is_verbatim = name.starts_with(VERBATIM);
        if self.is_verbatim { Ok(self) } else { self.open(b'{') }
    }

    fn serialize_tuple_variant(self, _: Name, _: u32, variant: Name, _: usize) -> Outcome<Self> {
        self.open_variant(variant)?.open(b'[')
    }

    fn serialize_struct_variant(self, _: Name, _: u32, variant: Name, _: usize) -> Outcome<Self> {
        self.open_variant(variant)?.open(b'{')
    }
}
