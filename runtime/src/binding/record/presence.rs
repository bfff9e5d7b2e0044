//! What it means for a field to be left out of a payload.

use serde::de::DeserializeOwned;
use serde::{Deserialize, Deserializer, Serialize, Serializer};

/// How a field of type `T` is written, read, and made up for when its key is missing.
pub trait Presence<T: Serialize + DeserializeOwned> {
    /// Whether JSON carries the field's key.
    fn is_present(_value: &T) -> bool {
        true
    }

    /// Writes the value.
    #[inline]
    fn serialize<S: Serializer>(value: &T, serializer: S) -> Result<S::Ok, S::Error> {
        value.serialize(serializer)
    }

    /// Reads the value for `slot`, and tells whether that was full.
    #[inline]
    fn fill<'de, D: Deserializer<'de>>(slot: &mut Option<T>, value: D) -> Result<bool, D::Error> {
        // With `?` and `replace`, a large Object would be copied several times.
        match T::deserialize(value) {
            Ok(value) if slot.is_none() => *slot = Some(value),
            Ok(_) => return Ok(true),
            Err(error) => return Err(error),
        }
        Ok(false)
    }

    /// Fills an empty `slot` if something can stand in for the value, and tells whether it is full.
    fn complete(slot: &mut Option<T>) -> bool;
}

/// Always sent; a payload without it is refused.
#[derive(Debug)]
pub struct Required;

impl<T: Serialize + DeserializeOwned> Presence<T> for Required {
    fn complete(slot: &mut Option<T>) -> bool {
        slot.is_some()
    }
}

/// Left out when `None`; missing and null both read as `None`.
#[derive(Debug)]
pub struct Optional;

impl<T: Serialize + DeserializeOwned> Presence<Option<T>> for Optional {
    fn is_present(value: &Option<T>) -> bool {
        value.is_some()
    }

    fn complete(slot: &mut Option<Option<T>>) -> bool {
        slot.get_or_insert(None);
        true
    }
}

/// A Fragmented Property in an aggregated write. Microsoft's maintainers require the key, so it is
/// always sent; missing and null both read as "no change".
#[derive(Debug)]
pub struct Fragments;

impl<T: Serialize + DeserializeOwned + Default> Presence<T> for Fragments {
    fn serialize<S: Serializer>(value: &T, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.serialize_some(value)
    }

    fn fill<'de, D: Deserializer<'de>>(slot: &mut Option<T>, value: D) -> Result<bool, D::Error> {
        Ok(slot.replace(Option::deserialize(value)?.unwrap_or_default()).is_some())
    }

    fn complete(slot: &mut Option<T>) -> bool {
        slot.get_or_insert_default();
        true
    }
}
