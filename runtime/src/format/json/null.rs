//! `null` as an empty Array or Map, which is how Go writes a nil one.

use std::fmt;
use std::marker::PhantomData;

use serde::de::value::SeqDeserializer;
use serde::de::{self, DeserializeSeed, Deserializer, MapAccess, Unexpected, Visitor};

#[derive(Clone, Copy)]
pub(super) enum Collection {
    Array,
    Map,
}

/// Visits an option on behalf of a visitor that wants a collection.
pub(super) struct OrEmpty<V>(pub(super) Collection, pub(super) V);

impl<'de, V: Visitor<'de>> Visitor<'de> for OrEmpty<V> {
    type Value = V::Value;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.1.expecting(f)
    }

    fn visit_none<E: de::Error>(self) -> Result<V::Value, E> {
        match self.0 {
            Collection::Array => self.1.visit_seq(SeqDeserializer::new(std::iter::empty::<()>())),
            Collection::Map => self.1.visit_map(NoEntries(PhantomData)),
        }
    }

    fn visit_some<D: Deserializer<'de>>(self, inner: D) -> Result<V::Value, D::Error> {
        match self.0 {
            Collection::Array => inner.deserialize_seq(self.1),
            Collection::Map => inner.deserialize_map(self.1),
        }
    }
}

/// Empty for a Map, which asks for whole entries. An Object asks for a key first, and is refused.
struct NoEntries<E>(PhantomData<E>);

impl<'de, E: de::Error> MapAccess<'de> for NoEntries<E> {
    type Error = E;

    fn next_entry_seed<K: DeserializeSeed<'de>, V: DeserializeSeed<'de>>(
        &mut self,
        _: K,
        _: V,
    ) -> Result<Option<(K::Value, V::Value)>, E> {
        Ok(None)
    }

    fn next_key_seed<K: DeserializeSeed<'de>>(&mut self, _: K) -> Result<Option<K::Value>, E> {
        Err(E::invalid_type(Unexpected::Unit, &"an object"))
    }

    fn next_value_seed<V: DeserializeSeed<'de>>(&mut self, _: V) -> Result<V::Value, E> {
        Err(E::invalid_type(Unexpected::Unit, &"an object"))
    }
}
