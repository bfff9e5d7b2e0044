//! The object that wraps a payload's value, its modelled error, or neither.

use std::fmt;
use std::marker::PhantomData;

use serde::de::{self, DeserializeSeed, IgnoredAny, MapAccess, SeqAccess, Visitor};
use serde::ser::SerializeStruct;
use serde::{Deserializer, Serialize, Serializer};
use serde_json::value::RawValue;

use super::key::{self, Key};
use super::payload_format::Format;
use super::seed::{Fill, OrNull, Seed};
use crate::format::{Codec, Json};
use crate::{Payload, PayloadError};

/// The seed for a role that an envelope does not have.
pub(super) const ABSENT: PhantomData<IgnoredAny> = PhantomData;

/// A key of an envelope, and a second spelling that is accepted in its absence.
#[derive(Debug, Clone, Copy)]
pub struct Name {
    key: &'static str,
    alias: Option<&'static str>,
}

impl Name {
    /// A key with one spelling.
    #[must_use]
    pub const fn new(key: &'static str) -> Self {
        Self { key, alias: None }
    }

    /// Also accepts `alias`.
    #[must_use]
    pub const fn or(self, alias: &'static str) -> Self {
        Self { alias: Some(alias), ..self }
    }
}

/// The keys an envelope has.
#[derive(Debug, Clone, Copy)]
pub(super) struct Envelope {
    pub(super) value: Option<Name>,
    pub(super) error: Option<Name>,
    /// Whether the value is a null union in positional formats. The error always is.
    pub(super) optional: bool,
    /// Whether positional formats put the error before the value.
    pub(super) error_first: bool,
}

/// What an envelope held.
pub(super) struct Contents<T, E> {
    pub(super) value: Option<T>,
    pub(super) error: Option<E>,
    /// Whether the value's key was there, even if with `null`.
    has_key: bool,
}

impl<T, E> Contents<T, E> {
    /// The value where one is due, for which `null` will do if it is an Array or a Map.
    #[inline]
    pub(super) fn required(self, name: Name, seed: impl Seed<T>) -> Result<T, PayloadError> {
        match self.value {
            Some(value) => Ok(value),
            None if self.has_key => Json::decode(seed, b"null").map_err(|_| key::missing(name.key)),
            None => Err(key::missing(name.key)),
        }
    }
}

#[derive(Clone, Copy)]
enum Role {
    Value,
    Error,
}

impl Envelope {
    pub(super) fn of_value(value: Name, optional: bool) -> Self {
        Self { value: Some(value), error: None, optional, error_first: false }
    }

    pub(super) fn of_error(error: Name) -> Self {
        Self { value: None, error: Some(error), optional: true, error_first: false }
    }

    pub(super) fn encode<C: Codec + Sync, T: Serialize, E: Serialize>(
        self,
        value: Option<&T>,
        error: Option<&E>,
    ) -> Result<Payload, PayloadError> {
        C::encode(&Writer { envelope: self, value, error }).map(C::payload)
    }

    #[inline]
    pub(super) fn decode<C: Codec, T, E>(
        self,
        payload: &Payload,
        value: impl Seed<T>,
        error: impl Seed<E>,
    ) -> Result<Contents<T, E>, PayloadError> {
        let mut contents = Contents { value: None, error: None, has_key: false };
        let reader = Reader { envelope: self, value, error, contents: &mut contents };
        C::decode(reader, payload.bytes())?;
        Ok(contents)
    }

    /// The keys in the order of positional formats.
    #[inline]
    fn keys(self) -> impl Iterator<Item = (Role, Name)> + Clone {
        let mut keys = [
            self.value.map(|name| (Role::Value, name)),
            self.error.map(|name| (Role::Error, name)),
        ];
        if self.error_first {
            keys.reverse();
        }
        keys.into_iter().flatten()
    }

    /// The role of `key`, and whether it is that role's alias.
    fn find(self, key: &str) -> Option<(Role, bool)> {
        let exact = self.keys().find(|(_, name)| name.key == key);
        let found = exact.or_else(|| self.keys().find(|(_, name)| name.alias == Some(key)));
        found.map(|(role, _)| (role, exact.is_none()))
    }
}

struct Writer<'a, T, E> {
    envelope: Envelope,
    value: Option<&'a T>,
    error: Option<&'a E>,
}

impl<T: Serialize, E: Serialize> Serialize for Writer<'_, T, E> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let positional = !serializer.is_human_readable();
        let keys = self.envelope.keys().filter(|(role, _)| match role {
            Role::Value => positional || self.value.is_some(),
            Role::Error => positional || self.error.is_some(),
        });
        let mut out = serializer.serialize_struct("Envelope", keys.clone().count())?;
        for (role, Name { key, .. }) in keys {
            match (role, self.value) {
                (Role::Value, Some(value)) if !self.envelope.optional => {
                    out.serialize_field(key, value)?;
                }
                (Role::Value, value) => out.serialize_field(key, &value)?,
                (Role::Error, _) => out.serialize_field(key, &self.error)?,
            }
        }
        out.end()
    }
}

struct Reader<'a, T, E, V, F> {
    envelope: Envelope,
    value: V,
    error: F,
    contents: &'a mut Contents<T, E>,
}

impl<'de, T, E, V: Seed<T>, F: Seed<E>> DeserializeSeed<'de> for Reader<'_, T, E, V, F> {
    type Value = ();

    #[inline]
    fn deserialize<D: Deserializer<'de>>(self, deserializer: D) -> Result<(), D::Error> {
        if deserializer.is_human_readable() {
            deserializer.deserialize_map(self)
        } else {
            deserializer.deserialize_tuple(self.envelope.keys().count(), self)
        }
    }
}

impl<'de, T, E, V: Seed<T>, F: Seed<E>> Visitor<'de> for Reader<'_, T, E, V, F> {
    type Value = ();

    fn expecting(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str("an object")
    }

    fn visit_map<A: MapAccess<'de>>(self, mut map: A) -> Result<(), A::Error> {
        let mut value = Spellings::new(self.envelope.value, &mut self.contents.value);
        let mut error = Spellings::new(self.envelope.error, &mut self.contents.error);
        while let Some(found) = map.next_key_seed(Key(|key: &str| self.envelope.find(key)))? {
            match found {
                Some((Role::Value, is_alias)) => value.read(&mut map, is_alias, self.value)?,
                Some((Role::Error, is_alias)) => error.read(&mut map, is_alias, self.error)?,
                None => drop(map.next_value::<IgnoredAny>()?),
            }
        }
        self.contents.has_key = value.seen || value.aliased.is_some();
        value.finish(self.value)?;
        error.finish(self.error)
    }

    #[inline]
    fn visit_seq<A: SeqAccess<'de>>(self, mut seq: A) -> Result<(), A::Error> {
        let Contents { value, error, .. } = self.contents;
        for (role, _) in self.envelope.keys() {
            match role {
                Role::Value if self.envelope.optional => {
                    seq.next_element_seed(OrNull(Fill(value, self.value)))?;
                }
                Role::Value => _ = seq.next_element_seed(Fill(value, self.value))?,
                Role::Error => _ = seq.next_element_seed(OrNull(Fill(error, self.error)))?,
            }
        }
        Ok(())
    }
}

/// What arrived for one role under its key and under its alias.
struct Spellings<'a, T> {
    key: &'static str,
    seen: bool,
    value: &'a mut Option<T>,
    /// Left undecoded: beside the key proper, the alias is only an unknown key.
    aliased: Option<Box<RawValue>>,
}

impl<'a, T> Spellings<'a, T> {
    fn new(name: Option<Name>, value: &'a mut Option<T>) -> Self {
        Self { key: name.map_or("", |name| name.key), seen: false, value, aliased: None }
    }

    fn read<'de, A: MapAccess<'de>>(
        &mut self,
        map: &mut A,
        is_alias: bool,
        seed: impl Seed<T>,
    ) -> Result<(), A::Error> {
        if is_alias {
            self.aliased = Some(map.next_value()?);
        } else if std::mem::replace(&mut self.seen, true) {
            return Err(de::Error::duplicate_field(self.key));
        } else {
            map.next_value_seed(OrNull(Fill(self.value, seed)))
                .map_err(|error| key::within(self.key, &error))?;
        }
        Ok(())
    }

    fn finish<E: de::Error>(self, seed: impl Seed<T>) -> Result<(), E> {
        if let (None, Some(aliased)) = (&self.value, self.aliased) {
            *self.value = Json::decode(OrNull(seed), aliased.get().as_bytes())
                .map_err(|error| E::custom(format_args!("{}: {error}", self.key)))?;
        }
        Ok(())
    }
}
