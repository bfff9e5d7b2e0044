//! Finds NaN and infinity in a value.

use std::fmt::Display;

use serde::ser::{self, Serialize, Serializer};

use crate::format::PayloadError;
use crate::format::limits::require_finite;

type Outcome<T = ()> = Result<T, PayloadError>;

/// A serializer that writes nothing, and fails on a float that is not finite.
pub(super) struct FiniteCheck;

macro_rules! pass {
    ($($method:ident($($argument:ty),*);)*) => {$(
        fn $method(self $(, _: $argument)*) -> Outcome {
            Ok(())
        }
    )*};
}

macro_rules! check_inner {
    ($($method:ident($($argument:ty),*);)*) => {$(
        fn $method<T: Serialize + ?Sized>(self $(, _: $argument)*, value: &T) -> Outcome {
            value.serialize(self)
        }
    )*};
}

macro_rules! open {
    ($($method:ident($($argument:ty),*) -> $compound:ident;)*) => {$(
        type $compound = Self;

        fn $method(self $(, _: $argument)*) -> Outcome<Self> {
            Ok(self)
        }
    )*};
}

impl Serializer for FiniteCheck {
    type Ok = ();
    type Error = PayloadError;

    fn serialize_f32(self, number: f32) -> Outcome {
        require_finite(number.into())
    }

    fn serialize_f64(self, number: f64) -> Outcome {
        require_finite(number)
    }

    fn collect_str<T: Display + ?Sized>(self, _: &T) -> Outcome {
        Ok(())
    }

    pass! {
        serialize_bool(bool);
        serialize_i8(i8); serialize_i16(i16); serialize_i32(i32); serialize_i64(i64);
        serialize_u8(u8); serialize_u16(u16); serialize_u32(u32); serialize_u64(u64);
        serialize_i128(i128); serialize_u128(u128);
        serialize_char(char); serialize_str(&str); serialize_bytes(&[u8]);
        serialize_none(); serialize_unit(); serialize_unit_struct(&'static str);
        serialize_unit_variant(&'static str, u32, &'static str);
    }

    check_inner! {
        serialize_some();
        serialize_newtype_struct(&'static str);
        serialize_newtype_variant(&'static str, u32, &'static str);
    }

    open! {
        serialize_seq(Option<usize>) -> SerializeSeq;
        serialize_map(Option<usize>) -> SerializeMap;
        serialize_tuple(usize) -> SerializeTuple;
        serialize_tuple_struct(&'static str, usize) -> SerializeTupleStruct;
        serialize_tuple_variant(&'static str, u32, &'static str, usize) -> SerializeTupleVariant;
        serialize_struct(&'static str, usize) -> SerializeStruct;
        serialize_struct_variant(&'static str, u32, &'static str, usize) -> SerializeStructVariant;
    }
}

macro_rules! check_members {
    ($($compound:ident: $($method:ident($($key:ty)?)),+;)*) => {$(
        impl ser::$compound for FiniteCheck {
            type Ok = ();
            type Error = PayloadError;

            $(fn $method<T: Serialize + ?Sized>(&mut self $(, _: $key)?, value: &T) -> Outcome {
                value.serialize(Self)
            })+

            fn end(self) -> Outcome {
                Ok(())
            }
        }
    )*};
}

check_members! {
    SerializeSeq: serialize_element();
    SerializeMap: serialize_key(), serialize_value();
    SerializeTuple: serialize_element();
    SerializeTupleStruct: serialize_field();
    SerializeTupleVariant: serialize_field();
    SerializeStruct: serialize_field(&'static str);
    SerializeStructVariant: serialize_field(&'static str);
}
