//! Primitives and Enums, each read and written as the type that generated code has for it.

use std::marker::PhantomData;

use dtdl::__private::{Codec, Json};
use dtdl::PayloadError;
use dtdl_model::{Enum, EnumKind, EnumLiteral, Primitive};
use serde::de::DeserializeOwned;
use serde::{Deserialize, Deserializer, Serialize, Serializer, de, ser};
use serde_json::Value;

/// Evaluates `$body` with `$T` as the Rust type of `$primitive`.
macro_rules! with_type {
    ($primitive:expr, $T:ident => $body:expr) => {
        with_type!($primitive, $T => $body;
            Boolean bool, Byte i8, Short i16, Integer i32, Long i64,
            UnsignedByte u8, UnsignedShort u16, UnsignedInteger u32, UnsignedLong u64,
            Float f32, Double f64, String String, Bytes dtdl::Bytes, Decimal dtdl::Decimal,
            Date dtdl::Date, Time dtdl::Time, DateTime dtdl::DateTime, Duration dtdl::Duration,
            Uuid dtdl::Uuid)
    };
    ($primitive:expr, $T:ident => $body:expr; $($variant:ident $type:ty),*) => {
        match $primitive {
            $(Primitive::$variant => {
                type $T = $type;
                $body
            })*
        }
    };
}

pub(super) fn serialize<S: Serializer>(
    primitive: Primitive,
    value: &Value,
    serializer: S,
) -> Result<S::Ok, S::Error> {
    with_type!(primitive, T => from_json::<T>(value).map_err(ser::Error::custom)?.serialize(serializer))
}

pub(super) fn deserialize<'de, D: Deserializer<'de>>(
    primitive: Primitive,
    deserializer: D,
) -> Result<Value, D::Error> {
    with_type!(primitive, T => to_json(&T::deserialize(deserializer)?)).map_err(de::Error::custom)
}

/// `value` in the spelling that the runtime sends.
pub(super) fn normalize(primitive: Primitive, value: &Value) -> Result<Value, PayloadError> {
    with_type!(primitive, T => to_json(&from_json::<T>(value)?))
}

// Both go through text, so that a `float` keeps its shortest spelling and `1.0` is an integer.
pub(super) fn from_json<T: DeserializeOwned>(value: &Value) -> Result<T, PayloadError> {
    Json::decode(PhantomData, value.to_string().as_bytes())
}

pub(super) fn to_json(value: &impl Serialize) -> Result<Value, PayloadError> {
    Json::decode(PhantomData, &Json::encode(value)?)
}

/// The primitive that the values of `body` are.
pub(super) fn of_enum(body: &Enum) -> Primitive {
    match body.kind {
        EnumKind::Integer => Primitive::Integer,
        EnumKind::String => Primitive::String,
    }
}

pub(super) fn literal(literal: &EnumLiteral) -> Value {
    match literal {
        EnumLiteral::Integer(number) => (*number).into(),
        EnumLiteral::String(text) => text.as_str().into(),
    }
}

/// Where `body` lists `value`.
pub(super) fn position(body: &Enum, value: &Value) -> Option<usize> {
    body.values.iter().position(|known| match &known.value.value {
        EnumLiteral::Integer(number) => value == number,
        EnumLiteral::String(text) => value == text,
    })
}
