//! What the types that travel as strings have in common.

use std::fmt;
use std::marker::PhantomData;
use std::str::FromStr;

use serde::de::{self, Deserialize, Deserializer, IntoDeserializer, Visitor};

use super::ValueError;
use crate::format::foreign;
use crate::format::replay::Node;

/// Reads a string and parses it in place.
pub(super) fn deserialize<'de, T, D>(deserializer: D, expected: &'static str) -> Result<T, D::Error>
where
    T: FromStr<Err = ValueError>,
    D: Deserializer<'de>,
{
    deserializer.deserialize_str(Parse { expected, target: PhantomData })
}

/// Reads a type that is text only in human-readable formats, and a `B` in the others.
pub(super) fn deserialize_or<'de, T, B, D>(
    deserializer: D,
    expected: &'static str,
    from_binary: fn(B) -> Result<T, ValueError>,
) -> Result<T, D::Error>
where
    T: FromStr<Err = ValueError>,
    B: Deserialize<'de>,
    D: Deserializer<'de>,
{
    let value = if !deserializer.is_human_readable() {
        from_binary(B::deserialize(deserializer)?)
    } else if foreign::hides_binary::<D>() {
        match Node::deserialize(deserializer)? {
            Node::Text(text) => text.parse(),
            other => {
                from_binary(B::deserialize(IntoDeserializer::<D::Error>::into_deserializer(other))?)
            }
        }
    } else {
        return deserialize(deserializer, expected);
    };
    value.map_err(de::Error::custom)
}

struct Parse<T> {
    expected: &'static str,
    target: PhantomData<T>,
}

impl<T: FromStr<Err = ValueError>> Visitor<'_> for Parse<T> {
    type Value = T;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.expected)
    }

    fn visit_str<E: de::Error>(self, text: &str) -> Result<T, E> {
        text.parse().map_err(E::custom)
    }
}

/// Implements serde's traits for a type that is its `Display` text in every format.
macro_rules! serde_as_text {
    ($type:ty, $expected:literal) => {
        impl serde::Serialize for $type {
            fn serialize<S: serde::Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
                serializer.collect_str(self)
            }
        }

        impl<'de> serde::Deserialize<'de> for $type {
            fn deserialize<D: serde::Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
                $crate::value::text::deserialize(deserializer, $expected)
            }
        }
    };
}

/// Implements `Debug` as `Display`, which says more than the representation does.
macro_rules! debug_as_display {
    ($type:ty) => {
        impl std::fmt::Debug for $type {
            fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
                std::fmt::Display::fmt(self, f)
            }
        }
    };
}

pub(super) use {debug_as_display, serde_as_text};
