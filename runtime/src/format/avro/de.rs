//! Reads whatever a `Deserialize` implementation asks for next.

use serde::de::{
    DeserializeSeed, Deserializer, EnumAccess, IntoDeserializer, SeqAccess, VariantAccess, Visitor,
};

use super::Outcome;
use super::blocks::Blocks;
use super::input::Input;
use crate::format::PayloadError;
use crate::format::limits::{Depth, require_finite};

type Names = &'static [&'static str];

pub(super) struct Decoder<'de> {
    pub(super) input: Input<'de>,
    /// How many array items of no bytes the whole payload has had so far.
    pub(super) empty_items: u32,
    depth: Depth,
}

impl<'de> Decoder<'de> {
    pub(super) fn new(bytes: &'de [u8]) -> Self {
        Self { input: Input(bytes), empty_items: 0, depth: Depth::default() }
    }

    fn nested<T>(&mut self, read: impl FnOnce(&mut Self) -> Outcome<T>) -> Outcome<T> {
        self.depth.enter()?;
        let outcome = read(self);
        self.depth.leave();
        outcome
    }

    fn blocks<T>(&mut self, visit: impl FnOnce(&mut Blocks<'_, 'de>) -> Outcome<T>) -> Outcome<T> {
        self.nested(|decoder| {
            let mut blocks = Blocks::new(decoder);
            let value = visit(&mut blocks)?;
            blocks.finish()?;
            Ok(value)
        })
    }
}

/// The visitors of narrower types check the range themselves.
macro_rules! primitives {
    ($($read:ident => $visit:ident: $($method:ident)+;)*) => {$($(
        fn $method<V: Visitor<'de>>(self, visitor: V) -> Outcome<V::Value> {
            visitor.$visit(self.input.$read()?)
        }
    )+)*};
}

impl<'de> Deserializer<'de> for &mut Decoder<'de> {
    type Error = PayloadError;

    fn is_human_readable(&self) -> bool {
        false
    }

    primitives! {
        boolean => visit_bool: deserialize_bool;
        int => visit_i32: deserialize_i8 deserialize_i16 deserialize_i32;
        int => visit_i32: deserialize_u8 deserialize_u16 deserialize_u32;
        long => visit_i64: deserialize_i64 deserialize_u64;
        bytes => visit_borrowed_bytes: deserialize_bytes deserialize_byte_buf;
        string => visit_borrowed_str: deserialize_char deserialize_str deserialize_string;
        string => visit_borrowed_str: deserialize_identifier;
    }

    fn deserialize_f32<V: Visitor<'de>>(self, visitor: V) -> Outcome<V::Value> {
        let number = f32::from_le_bytes(self.input.array()?);
        require_finite(number.into())?;
        visitor.visit_f32(number)
    }

    fn deserialize_f64<V: Visitor<'de>>(self, visitor: V) -> Outcome<V::Value> {
        let number = f64::from_le_bytes(self.input.array()?);
        require_finite(number)?;
        visitor.visit_f64(number)
    }

    fn deserialize_option<V: Visitor<'de>>(self, visitor: V) -> Outcome<V::Value> {
        match self.input.long()? {
            0 => visitor.visit_none(),
            1 => visitor.visit_some(self),
            branch => Err(PayloadError::new(format_args!("no union branch {branch}"))),
        }
    }

    fn deserialize_unit<V: Visitor<'de>>(self, visitor: V) -> Outcome<V::Value> {
        visitor.visit_unit()
    }

    fn deserialize_unit_struct<V: Visitor<'de>>(
        self,
        _: &'static str,
        visitor: V,
    ) -> Outcome<V::Value> {
        visitor.visit_unit()
    }

    fn deserialize_newtype_struct<V: Visitor<'de>>(
        self,
        _: &'static str,
        visitor: V,
    ) -> Outcome<V::Value> {
        visitor.visit_newtype_struct(self)
    }

    fn deserialize_seq<V: Visitor<'de>>(self, visitor: V) -> Outcome<V::Value> {
        self.blocks(|items| visitor.visit_seq(items))
    }

    fn deserialize_map<V: Visitor<'de>>(self, visitor: V) -> Outcome<V::Value> {
        self.blocks(|entries| visitor.visit_map(entries))
    }

    fn deserialize_tuple<V: Visitor<'de>>(self, len: usize, visitor: V) -> Outcome<V::Value> {
        self.nested(|decoder| visitor.visit_seq(Fields { decoder, left: len }))
    }

    fn deserialize_tuple_struct<V: Visitor<'de>>(
        self,
        _: &'static str,
        len: usize,
        visitor: V,
    ) -> Outcome<V::Value> {
        self.deserialize_tuple(len, visitor)
    }

    fn deserialize_struct<V: Visitor<'de>>(
        self,
        _: &'static str,
        fields: Names,
        visitor: V,
    ) -> Outcome<V::Value> {
        self.deserialize_tuple(fields.len(), visitor)
    }

    fn deserialize_enum<V: Visitor<'de>>(
        self,
        _: &'static str,
        _: Names,
        visitor: V,
    ) -> Outcome<V::Value> {
        visitor.visit_enum(self)
    }

    fn deserialize_any<V: Visitor<'de>>(self, _: V) -> Outcome<V::Value> {
        Err(PayloadError::new("avro cannot be read without knowing the type"))
    }

    serde::forward_to_deserialize_any!(ignored_any);
}

/// The fields of one record.
struct Fields<'a, 'de> {
    decoder: &'a mut Decoder<'de>,
    left: usize,
}

impl<'de> SeqAccess<'de> for Fields<'_, 'de> {
    type Error = PayloadError;

    #[inline]
    fn next_element_seed<S: DeserializeSeed<'de>>(&mut self, seed: S) -> Outcome<Option<S::Value>> {
        if self.left == 0 {
            return Ok(None);
        }
        self.left -= 1;
        seed.deserialize(&mut *self.decoder).map(Some)
    }

    fn size_hint(&self) -> Option<usize> {
        Some(self.left)
    }
}

impl<'de> EnumAccess<'de> for &mut Decoder<'de> {
    type Error = PayloadError;
    type Variant = Self;

    fn variant_seed<S: DeserializeSeed<'de>>(self, seed: S) -> Outcome<(S::Value, Self)> {
        let index = self.input.int()?;
        let index = u32::try_from(index)
            .map_err(|_| PayloadError::new(format_args!("no enum symbol {index}")))?;
        seed.deserialize(index.into_deserializer()).map(|variant| (variant, self))
    }
}

impl<'de> VariantAccess<'de> for &mut Decoder<'de> {
    type Error = PayloadError;

    fn unit_variant(self) -> Outcome {
        Ok(())
    }

    fn newtype_variant_seed<S: DeserializeSeed<'de>>(self, seed: S) -> Outcome<S::Value> {
        self.nested(|decoder| seed.deserialize(decoder))
    }

    fn tuple_variant<V: Visitor<'de>>(self, len: usize, visitor: V) -> Outcome<V::Value> {
        self.deserialize_tuple(len, visitor)
    }

    fn struct_variant<V: Visitor<'de>>(self, fields: Names, visitor: V) -> Outcome<V::Value> {
        self.deserialize_tuple(fields.len(), visitor)
    }
}
