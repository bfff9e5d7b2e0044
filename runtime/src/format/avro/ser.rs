//! Writes whatever a `Serialize` implementation hands over next.

use std::fmt::Display;

use bytes::Bytes;
use serde::ser::{self, Serialize, Serializer};

use super::Outcome;
use crate::format::PayloadError;
use crate::format::limits::{Depth, require_finite};

type Name = &'static str;

#[derive(Default)]
pub(super) struct Encoder {
    output: Vec<u8>,
    depth: Depth,
}

impl Encoder {
    pub(super) fn into_bytes(self) -> Bytes {
        self.output.into()
    }

    /// Zigzags, then writes seven bits a byte, lowest first.
    #[inline]
    fn varint(&mut self, number: i64) {
        let mut zigzag = ((number << 1) ^ (number >> 63)).cast_unsigned();
        while zigzag >= 0x80 {
            self.output.push(zigzag.to_le_bytes()[0] | 0x80);
            zigzag >>= 7;
        }
        self.output.push(zigzag.to_le_bytes()[0]);
    }

    #[inline]
    fn int(&mut self, number: impl TryInto<i32> + Display + Copy) -> Outcome {
        let int = number.try_into().map_err(|_| too_large(number, "int"))?;
        self.varint(int.into());
        Ok(())
    }

    #[inline]
    fn long(&mut self, number: impl TryInto<i64> + Display + Copy) -> Outcome {
        self.varint(number.try_into().map_err(|_| too_large(number, "long"))?);
        Ok(())
    }

    #[inline]
    fn record(&mut self) -> Outcome<&mut Self> {
        self.depth.enter()?;
        Ok(self)
    }
}

fn too_large(number: impl Display, avro_type: &str) -> PayloadError {
    PayloadError::new(format_args!("{number} does not fit an avro {avro_type}"))
}

macro_rules! integers {
    ($($write:ident: $($method:ident($integer:ty))+;)*) => {$($(
        #[inline]
        fn $method(self, number: $integer) -> Outcome {
            self.$write(number)
        }
    )+)*};
}

impl<'a> Serializer for &'a mut Encoder {
    type Ok = ();
    type Error = PayloadError;
    type SerializeSeq = Items<'a>;
    type SerializeMap = Items<'a>;
    type SerializeTuple = Self;
    type SerializeTupleStruct = Self;
    type SerializeTupleVariant = Self;
    type SerializeStruct = Self;
    type SerializeStructVariant = Self;

    fn is_human_readable(&self) -> bool {
        false
    }

    integers! {
        int: serialize_i8(i8) serialize_i16(i16) serialize_i32(i32);
        int: serialize_u8(u8) serialize_u16(u16) serialize_u32(u32);
        long: serialize_i64(i64) serialize_u64(u64);
    }

    #[inline]
    fn serialize_bool(self, value: bool) -> Outcome {
        self.output.push(value.into());
        Ok(())
    }

    #[inline]
    fn serialize_f32(self, number: f32) -> Outcome {
        require_finite(number.into())?;
        self.output.extend(number.to_le_bytes());
        Ok(())
    }

    #[inline]
    fn serialize_f64(self, number: f64) -> Outcome {
        require_finite(number)?;
        self.output.extend(number.to_le_bytes());
        Ok(())
    }

    fn serialize_char(self, character: char) -> Outcome {
        self.serialize_str(character.encode_utf8(&mut [0; 4]))
    }

    #[inline]
    fn serialize_str(self, text: &str) -> Outcome {
        self.serialize_bytes(text.as_bytes())
    }

    #[inline]
    fn serialize_bytes(self, bytes: &[u8]) -> Outcome {
        self.long(bytes.len())?;
        self.output.extend_from_slice(bytes);
        Ok(())
    }

    #[inline]
    fn serialize_none(self) -> Outcome {
        self.long(0)
    }

    #[inline]
    fn serialize_some<T: Serialize + ?Sized>(self, value: &T) -> Outcome {
        self.long(1)?;
        value.serialize(self)
    }

    fn serialize_unit(self) -> Outcome {
        Ok(())
    }

    fn serialize_unit_struct(self, _: Name) -> Outcome {
        Ok(())
    }

    #[inline]
    fn serialize_unit_variant(self, _: Name, index: u32, _: Name) -> Outcome {
        self.int(index)
    }

    fn serialize_newtype_struct<T: Serialize + ?Sized>(self, _: Name, value: &T) -> Outcome {
        value.serialize(self)
    }

    fn serialize_newtype_variant<T: Serialize + ?Sized>(
        self,
        _: Name,
        index: u32,
        _: Name,
        value: &T,
    ) -> Outcome {
        self.int(index)?;
        (value,).serialize(self)
    }

    fn serialize_seq(self, len: Option<usize>) -> Outcome<Items<'a>> {
        Items::start(self, len)
    }

    fn serialize_map(self, len: Option<usize>) -> Outcome<Items<'a>> {
        Items::start(self, len)
    }

    fn serialize_tuple(self, _: usize) -> Outcome<Self> {
        self.record()
    }

    fn serialize_tuple_struct(self, _: Name, _: usize) -> Outcome<Self> {
        self.record()
    }

    #[inline]
    fn serialize_struct(self, _: Name, _: usize) -> Outcome<Self> {
        self.record()
    }

    fn serialize_tuple_variant(self, _: Name, index: u32, _: Name, _: usize) -> Outcome<Self> {
        self.int(index)?;
        self.record()
    }

    fn serialize_struct_variant(self, _: Name, index: u32, _: Name, _: usize) -> Outcome<Self> {
        self.int(index)?;
        self.record()
    }
}

macro_rules! records {
    ($($compound:ident: $method:ident $(($key:ty))?;)*) => {$(
        impl ser::$compound for &mut Encoder {
            type Ok = ();
            type Error = PayloadError;

            #[inline]
            fn $method<T: Serialize + ?Sized>(&mut self $(, _: $key)?, value: &T) -> Outcome {
                value.serialize(&mut **self)
            }

            // A record has no way to leave a field out, so an absent one takes the null branch.
            $(fn skip_field(&mut self, _: $key) -> Outcome {
                self.serialize_none()
            })?

            fn end(self) -> Outcome {
                self.depth.leave();
                Ok(())
            }
        }
    )*};
}

records! {
    SerializeTuple: serialize_element;
    SerializeTupleStruct: serialize_field;
    SerializeTupleVariant: serialize_field;
    SerializeStruct: serialize_field(Name);
    SerializeStructVariant: serialize_field(Name);
}

/// An array or map being written: one block if its length is known, else a block per item.
pub(super) struct Items<'a> {
    encoder: &'a mut Encoder,
    counted: bool,
}

impl<'a> Items<'a> {
    fn start(encoder: &'a mut Encoder, len: Option<usize>) -> Outcome<Self> {
        encoder.depth.enter()?;
        if let Some(len @ 1..) = len {
            encoder.long(len)?;
        }
        Ok(Self { encoder, counted: len.is_some() })
    }
}

impl ser::SerializeSeq for Items<'_> {
    type Ok = ();
    type Error = PayloadError;

    fn serialize_element<T: Serialize + ?Sized>(&mut self, item: &T) -> Outcome {
        if !self.counted {
            self.encoder.long(1)?;
        }
        item.serialize(&mut *self.encoder)
    }

    fn end(self) -> Outcome {
        self.encoder.depth.leave();
        self.encoder.long(0)
    }
}

impl ser::SerializeMap for Items<'_> {
    type Ok = ();
    type Error = PayloadError;

    fn serialize_key<T: Serialize + ?Sized>(&mut self, key: &T) -> Outcome {
        ser::SerializeSeq::serialize_element(self, key)
    }

    fn serialize_value<T: Serialize + ?Sized>(&mut self, value: &T) -> Outcome {
        value.serialize(&mut *self.encoder)
    }

    fn end(self) -> Outcome {
        ser::SerializeSeq::end(self)
    }
}
