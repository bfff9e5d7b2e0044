//! Keys of JSON objects: matching them without allocating, and naming them in errors.

use std::fmt;

use serde::de::{DeserializeSeed, Deserializer, Error, Visitor};

/// Reads a key and hands it to the function.
pub(super) struct Key<F>(pub(super) F);

impl<'de, T, F: FnOnce(&str) -> T> DeserializeSeed<'de> for Key<F> {
    type Value = T;

    fn deserialize<D: Deserializer<'de>>(self, deserializer: D) -> Result<T, D::Error> {
        deserializer.deserialize_identifier(self)
    }
}

impl<T, F: FnOnce(&str) -> T> Visitor<'_> for Key<F> {
    type Value = T;

    fn expecting(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str("a key")
    }

    fn visit_str<E: Error>(self, key: &str) -> Result<T, E> {
        Ok(self.0(key))
    }

    // The form of CSV's column names.
    fn visit_bytes<E: Error>(self, key: &[u8]) -> Result<T, E> {
        Ok(self.0(&String::from_utf8_lossy(key)))
    }
}

pub(super) fn missing<E: Error>(key: &str) -> E {
    E::custom(format_args!("missing field `{key}`"))
}

/// Says under which key `error` arose.
pub(super) fn within<E: Error>(key: &str, error: &E) -> E {
    E::custom(format_args!("{key}: {error}"))
}
