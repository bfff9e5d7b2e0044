//! Reading values whose type is known only at run time, as in the `dtdl` command.

use std::fmt;

use serde::de::{DeserializeSeed, Deserializer, Error, Visitor};

/// What reads a `T`. For a type that reads itself, that is its `PhantomData`.
pub trait Seed<T>: Copy + for<'de> DeserializeSeed<'de, Value = T> {}

impl<T, S: Copy + for<'de> DeserializeSeed<'de, Value = T>> Seed<T> for S {}

/// Reads null, or what the seed reads.
#[derive(Clone, Copy, Debug)]
pub struct OrNull<S>(pub S);

impl<'de, S: DeserializeSeed<'de>> DeserializeSeed<'de> for OrNull<S> {
    type Value = Option<S::Value>;

    fn deserialize<D: Deserializer<'de>>(self, deserializer: D) -> Result<Self::Value, D::Error> {
        deserializer.deserialize_option(self)
    }
}

impl<'de, S: DeserializeSeed<'de>> Visitor<'de> for OrNull<S> {
    type Value = Option<S::Value>;

    fn expecting(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str("null or a value")
    }

    fn visit_none<E: Error>(self) -> Result<Self::Value, E> {
        Ok(None)
    }

    fn visit_some<D: Deserializer<'de>>(self, inner: D) -> Result<Self::Value, D::Error> {
        self.0.deserialize(inner).map(Some)
    }
}

/// Reads what the seed reads into its place, since each call that returns a large value copies it.
pub(super) struct Fill<'a, T, S>(pub(super) &'a mut Option<T>, pub(super) S);

impl<'de, T, S: Seed<T>> DeserializeSeed<'de> for Fill<'_, T, S> {
    type Value = ();

    fn deserialize<D: Deserializer<'de>>(self, deserializer: D) -> Result<(), D::Error> {
        self.1.deserialize(deserializer).map(|value| *self.0 = Some(value))
    }
}
