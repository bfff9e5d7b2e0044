//! Serde, `Display` and `FromStr` for generated enums.

use std::fmt;
use std::marker::PhantomData;
use std::str::FromStr;

use serde::de::{self, DeserializeSeed, EnumAccess, IntoDeserializer, VariantAccess, Visitor};
use serde::{Deserializer, Serialize, Serializer, ser};

use super::choices;
use crate::ValueError;
use crate::format::foreign;
use crate::format::replay::Node;

/// A DTDL Enum. Text formats carry its `enumValue`; positional ones, its place in the model.
pub trait Enumeration: Clone + PartialEq + fmt::Display + 'static {
    /// `String` or `i32`.
    type Raw: Raw;

    /// The name of the Rust type.
    const NAME: &'static str;
    /// The modelled values, in order.
    const VARIANTS: &'static [Self];
    /// Their names.
    const SYMBOLS: &'static [&'static str];

    /// The variant with this `enumValue`.
    fn from_raw(raw: &Self::Raw) -> Option<Self>;

    /// The same, but never an open Enum's unknown value.
    fn modelled(value: <Self::Raw as Raw>::Borrowed<'_>) -> Option<Self>;
}

/// Writes `variant`, whose `enumValue` is `raw`.
pub fn serialize<T: Enumeration, S: Serializer>(
    variant: &T,
    raw: impl Serialize,
    serializer: S,
) -> Result<S::Ok, S::Error> {
    if serializer.is_human_readable() {
        return raw.serialize(serializer);
    }
    let mut known = (0..).zip(T::VARIANTS.iter().zip(T::SYMBOLS));
    match known.find(|(_, (known, _))| *known == variant) {
        Some((position, (_, symbol))) => {
            serializer.serialize_unit_variant(T::NAME, position, symbol)
        }
        None => Err(ser::Error::custom(format_args!(
            "this format cannot carry the unknown {} `{variant}`",
            T::NAME
        ))),
    }
}

/// Reads a variant.
pub fn deserialize<'de, T: Enumeration, D: Deserializer<'de>>(
    deserializer: D,
) -> Result<T, D::Error> {
    if !deserializer.is_human_readable() {
        return deserializer.deserialize_enum(T::NAME, T::SYMBOLS, Position(PhantomData));
    } else if !foreign::hides_binary::<D>() {
        return T::Raw::read(deserializer);
    }
    match de::Deserialize::deserialize(deserializer)? {
        Node::Text(symbol) if T::SYMBOLS.contains(&&*symbol) => {
            Position(PhantomData).visit_str(&symbol)
        }
        other => T::Raw::read(other.into_deserializer()),
    }
}

/// The type of an `enumValue`.
pub trait Raw: FromStr + fmt::Debug {
    /// What `from_value` takes.
    type Borrowed<'a>;

    /// Reads a variant by its `enumValue`.
    fn read<'de, T: Enumeration<Raw = Self>, D: Deserializer<'de>>(from: D) -> Result<T, D::Error>;
}

impl Raw for i32 {
    type Borrowed<'a> = Self;

    fn read<'de, T: Enumeration<Raw = Self>, D: Deserializer<'de>>(from: D) -> Result<T, D::Error> {
        by_value(&de::Deserialize::deserialize(from)?)
    }
}

impl Raw for String {
    type Borrowed<'a> = &'a str;

    fn read<'de, T: Enumeration<Raw = Self>, D: Deserializer<'de>>(from: D) -> Result<T, D::Error> {
        from.deserialize_string(Text(PhantomData))
    }
}

/// Finds a modelled value without copying it.
struct Text<T>(PhantomData<T>);

impl<T: Enumeration<Raw = String>> Visitor<'_> for Text<T> {
    type Value = T;

    fn expecting(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str("a string")
    }

    fn visit_str<E: de::Error>(self, text: &str) -> Result<T, E> {
        T::modelled(text).map_or_else(|| by_value(&text.to_owned()), Ok)
    }

    fn visit_bytes<E: de::Error>(self, bytes: &[u8]) -> Result<T, E> {
        let invalid = |_| E::invalid_value(de::Unexpected::Bytes(bytes), &self);
        str::from_utf8(bytes).map_err(invalid).and_then(|text| self.visit_str(text))
    }
}

fn by_value<T: Enumeration, E: de::Error>(raw: &T::Raw) -> Result<T, E> {
    T::from_raw(raw).ok_or_else(|| refusal::<T, E>(raw))
}

#[cold]
fn refusal<T: Enumeration, E: de::Error>(raw: &T::Raw) -> E {
    let raw = format!("{raw:?}");
    E::custom(format_args!("{raw:.64} is not a value of {}{}", T::NAME, values::<T>()))
}

/// Lists the `enumValue`s, with strings in quotes.
fn values<T: Enumeration>() -> String {
    choices(T::VARIANTS.iter().map(|variant| {
        let text = variant.to_string();
        text.parse::<T::Raw>().map_or(text, |raw| format!("{raw:?}"))
    }))
}

/// Reads a variant from its `enumValue` as plain text.
pub fn parse<T: Enumeration>(text: &str) -> Result<T, ValueError> {
    let variant = text.parse().ok().and_then(|raw| T::from_raw(&raw));
    variant.ok_or(ValueError::lazy(T::NAME, || {
        format!("the model has no such value{}", values::<T>())
    }))
}

/// The variant whose `enumValue` is `value`. `sorted` has the places of `values`, in their order.
pub fn find<T: Enumeration, V: Ord>(values: &[V], sorted: &[usize], value: &V) -> Option<T> {
    let found = sorted.binary_search_by(|&position| values[position].cmp(value)).ok()?;
    T::VARIANTS.get(sorted[found]).cloned()
}

struct Position<T>(PhantomData<T>);

impl<'de, T: Enumeration> DeserializeSeed<'de> for Position<T> {
    type Value = T;

    fn deserialize<D: Deserializer<'de>>(self, deserializer: D) -> Result<T, D::Error> {
        deserializer.deserialize_identifier(self)
    }
}

impl<'de, T: Enumeration> Visitor<'de> for Position<T> {
    type Value = T;

    fn expecting(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(formatter, "a value of {}", T::NAME)
    }

    fn visit_enum<A: EnumAccess<'de>>(self, access: A) -> Result<T, A::Error> {
        let (variant, contents) = access.variant_seed(self)?;
        contents.unit_variant().map(|()| variant)
    }

    fn visit_u64<E: de::Error>(self, position: u64) -> Result<T, E> {
        let variant = usize::try_from(position).ok().and_then(|position| T::VARIANTS.get(position));
        variant.cloned().ok_or_else(|| no_such_position(position, T::NAME, T::SYMBOLS))
    }

    fn visit_str<E: de::Error>(self, symbol: &str) -> Result<T, E> {
        let known = T::VARIANTS.iter().zip(T::SYMBOLS).find(|(_, known)| **known == symbol);
        known
            .map(|(variant, _)| variant.clone())
            .ok_or_else(|| E::unknown_variant(symbol, T::SYMBOLS))
    }
}

#[cold]
fn no_such_position<E: de::Error>(position: u64, name: &str, symbols: &[&str]) -> E {
    let expected = format!("a value of {name}; {}", choices(symbols.iter()));
    E::invalid_value(de::Unexpected::Unsigned(position), &&*expected)
}

/// Implements serde, `Display` and `FromStr` for an enum that has `value` and `from_value`.
#[doc(hidden)]
#[macro_export]
macro_rules! __enumeration {
    ($enum:ident { $($variant:ident,)* } |$raw:ident: &$raw_type:ty| $from_raw:expr) => {
        const _: () = {
            use $crate::__private::enumeration as __enumeration;
            use ::core::{option::Option, result::Result};

            impl __enumeration::Enumeration for $enum {
                type Raw = $raw_type;

                const NAME: &'static str = ::core::stringify!($enum);
                const VARIANTS: &'static [Self] = &[$($enum::$variant),*];
                const SYMBOLS: &'static [&'static str] = &[$(::core::stringify!($variant)),*];

                fn from_raw($raw: &$raw_type) -> Option<Self> {
                    $from_raw
                }

                fn modelled(value: <$raw_type as __enumeration::Raw>::Borrowed<'_>) -> Option<Self> {
                    Self::from_value(value)
                }
            }

            $crate::__serde!(
                $enum,
                |variant, serializer| __enumeration::serialize(variant, variant.value(), serializer),
                |deserializer| __enumeration::deserialize(deserializer)
            );

            impl ::core::fmt::Display for $enum {
                fn fmt(&self, formatter: &mut ::core::fmt::Formatter<'_>) -> ::core::fmt::Result {
                    ::core::fmt::Display::fmt(&self.value(), formatter)
                }
            }

            impl ::core::str::FromStr for $enum {
                type Err = $crate::ValueError;

                fn from_str(text: &str) -> Result<Self, $crate::ValueError> {
                    __enumeration::parse(text)
                }
            }
        };
    };
}
