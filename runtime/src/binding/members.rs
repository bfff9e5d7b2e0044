//! The members of an Object as JSON text, so that they can be sorted out before they are read.
//!
//! A tree of values would not do: it drops a repeated key, and fails on a number that is out of
//! range even where nobody wants it.

use std::collections::BTreeMap;
use std::fmt;
use std::marker::PhantomData;

use serde::de::value::SeqAccessDeserializer;
use serde::de::{self, DeserializeOwned, MapAccess, SeqAccess, Visitor};
use serde::{Deserialize, Deserializer, Serialize, Serializer, ser};
use serde_json::value::RawValue;
use serde_json::{Map, Value};

use crate::PayloadError;
use crate::format::{Codec, Json};

/// Asked for a newtype of this name, `serde_json` gives the text of the value, as for `RawValue`.
/// That type itself cannot be read from any other format.
const AS_TEXT: &str = "$serde_json::private::RawValue";

pub(super) type Members = BTreeMap<String, Text>;

/// One JSON value.
#[derive(Clone)]
pub(super) struct Text(pub(super) Box<str>);

/// Reads an Object in which the `modelled` keys may stand only once.
pub(super) fn read<'de, D: Deserializer<'de>>(
    modelled: &'static [&'static str],
    deserializer: D,
) -> Result<Members, D::Error> {
    deserializer.deserialize_map(Object(modelled))
}

/// The members of `value`. Our own JSON refuses NaN, where `serde_json` would make it null.
pub(super) fn encode(value: &impl Serialize) -> Result<Members, PayloadError> {
    Json::decode(PhantomData, &Json::encode(value)?)
}

/// Reads `members` as one Object.
pub(super) fn decode<T: DeserializeOwned>(members: &Members) -> Result<T, PayloadError> {
    let entry = |(key, Text(text)): (&String, &Text)| format!("{}:{text}", Value::from(&**key));
    let object = format!("{{{}}}", members.iter().map(entry).collect::<Vec<_>>().join(","));
    // Each Object within is parsed afresh, so the parser's own limit on depth would never be met.
    Json::check_depth(&object)?;
    Json::decode(PhantomData, object.as_bytes())
}

impl Text {
    /// The value, unless it holds a number or a string that a `Value` cannot.
    fn parsed(&self) -> Option<Value> {
        serde_json::from_str(&self.0).ok()
    }

    /// The same value with sorted keys and no space, so that equal values are equal texts.
    pub(super) fn normalized(self) -> Box<str> {
        let Some(mut value) = self.parsed() else { return self.0 };
        value.sort_all_objects();
        value.to_string().into()
    }

    fn of(value: impl Into<Value>) -> Self {
        Self(value.into().to_string().into())
    }
}

impl Serialize for Text {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        if let Some(value) = self.parsed() {
            return value.serialize(serializer);
        }
        let raw: &RawValue = serde_json::from_str(&self.0).map_err(ser::Error::custom)?;
        raw.serialize(serializer)
    }
}

impl<'de> Deserialize<'de> for Text {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        deserializer.deserialize_newtype_struct(AS_TEXT, AnyValue)
    }
}

struct Object(&'static [&'static str]);

impl<'de> Visitor<'de> for Object {
    type Value = Members;

    fn expecting(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str("an object")
    }

    fn visit_map<A: MapAccess<'de>>(self, mut map: A) -> Result<Members, A::Error> {
        let mut members = Members::new();
        // Asked for whole entries, our JSON would take null for an empty Map.
        while let Some(key) = map.next_key::<String>()? {
            let text = map.next_value()?;
            let modelled = self.0.iter().find(|&&modelled| modelled == key);
            if let (Some(key), Some(_)) = (modelled, members.insert(key, text)) {
                return Err(de::Error::duplicate_field(key));
            }
        }
        Ok(members)
    }
}

/// Other formats answer with the newtype, or with its contents at once.
struct AnyValue;

macro_rules! visit_scalars {
    ($($method:ident($type:ty))*) => {$(
        fn $method<E>(self, value: $type) -> Result<Text, E> {
            Ok(Text::of(value))
        }
    )*};
}

impl<'de> Visitor<'de> for AnyValue {
    type Value = Text;

    fn expecting(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str("any value")
    }

    visit_scalars! { visit_bool(bool) visit_i64(i64) visit_u64(u64) visit_f64(f64) visit_str(&str) }

    fn visit_unit<E>(self) -> Result<Text, E> {
        Ok(Text::of(()))
    }

    fn visit_none<E>(self) -> Result<Text, E> {
        Ok(Text::of(()))
    }

    fn visit_some<D: Deserializer<'de>>(self, inner: D) -> Result<Text, D::Error> {
        self.visit_newtype_struct(inner)
    }

    fn visit_newtype_struct<D: Deserializer<'de>>(self, inner: D) -> Result<Text, D::Error> {
        Value::deserialize(inner).map(Text::of)
    }

    fn visit_seq<A: SeqAccess<'de>>(self, items: A) -> Result<Text, A::Error> {
        self.visit_newtype_struct(SeqAccessDeserializer::new(items))
    }

    fn visit_map<A: MapAccess<'de>>(self, mut map: A) -> Result<Text, A::Error> {
        let mut entries = Map::new();
        while let Some(key) = map.next_key::<String>()? {
            if key == AS_TEXT {
                let raw = RawValue::from_string(map.next_value()?).map_err(de::Error::custom)?;
                return Ok(Text(raw.into()));
            }
            entries.insert(key, map.next_value()?);
        }
        Ok(Text::of(entries))
    }
}
