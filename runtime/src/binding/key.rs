//! Keys of JSON objects: matching them without allocating, and naming them in errors.

use std::fmt;

use serde::de::{DeserializeSeed, Deserializer, Error, Visitor};

/// Reads a key and hands it to the function.
pub(super) struct Key<F>(pub(super) F);

impl<'de, T, F: FnOnce(&str) -> T> DeserializeSeed<'de> for Key<F> {
    type Value = T;

    #[inline]
    fn deserialize<D: Deserializer<'de>>(self, deserializer: D) -> Result<T, D::Error> {
        deserializer.deserialize_identifier(self)
    }
}

impl<T, F: FnOnce(&str) -> T> Visitor<'_> for Key<F> {
    type Value = T;

    fn expecting(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str("a key")
    }

    #[inline]
    fn visit_str<E: Error>(self, key: &str) -> Result<T, E> {
        Ok(self.0(key))
    }

    // The form of CSV's column names.
    fn visit_bytes<E: Error>(self, key: &[u8]) -> Result<T, E> {
        Ok(self.0(&String::from_utf8_lossy(key)))
    }
}

/// `a == b`, but without a call to `memcmp` at the lengths that most keys have.
#[inline]
pub(super) fn same(a: &str, b: &str) -> bool {
    fn ends<const N: usize>(key: &str) -> (Option<&[u8; N]>, Option<&[u8; N]>) {
        (key.as_bytes().first_chunk(), key.as_bytes().last_chunk())
    }
    match a.len() {
        length if length != b.len() => false,
        4..8 => ends::<4>(a) == ends(b),
        8..=16 => ends::<8>(a) == ends(b),
        _ => a == b,
    }
}

#[cold]
pub(super) fn missing<E: Error>(key: &str) -> E {
    E::custom(format_args!("missing field `{key}`"))
}

/// Says under which key `error` arose.
#[cold]
pub(super) fn within<E: Error>(key: &str, error: &E) -> E {
    E::custom(format_args!("{key}: {error}"))
}

#[cfg(test)]
mod tests {
    use super::same;

    #[test]
    fn every_byte_of_a_key_counts() {
        for length in 0..20 {
            let key = "a".repeat(length);
            assert!(same(&key, &key.clone()) && !same(&key, &format!("{key}a")));
            for at in 0..length {
                assert!(!same(&key, &format!("{}b{}", &key[..at], &key[at + 1..])));
            }
        }
    }
}
