//! Serde for structs in which a kind decides which Fields are valid.
//!
//! On the wire such a struct is flat, as it is without the `variants` option.

use std::marker::PhantomData;

use serde::de::{self, DeserializeOwned, IntoDeserializer};
use serde::{Deserialize, Deserializer, Serialize, Serializer, ser};

use super::enumeration::Enumeration;
use super::members::{self, Members, Text};
use crate::format::replay::Node;
use crate::format::{Codec, Json, foreign};
use crate::{PayloadError, UnknownSettings};

/// A struct whose kinds are enums with data.
pub trait Variants: Clone {
    /// The struct with one field for each of the Object's.
    type Flat: Serialize + DeserializeOwned;

    /// The keys of all of the Object's Fields.
    const KEYS: &'static [&'static str];
    /// The kinds whose Enums are open.
    const OPEN_KINDS: &'static [OpenKind];

    /// Spreads the kinds' data over the Fields, and leaves that of unknown kinds in `unknown`.
    fn flatten(self, unknown: &mut Unknowns) -> Self::Flat;

    /// Gathers the kinds' data, or fails if a Field has a value that its kind has no place for.
    fn assemble(flat: Self::Flat, unknown: &mut Unknowns) -> Result<Self, PayloadError>;
}

/// A kind that may have a value the model does not list.
#[derive(Debug)]
pub struct OpenKind {
    key: &'static str,
    dependents: &'static [&'static str],
    is_unknown: fn(&Text) -> bool,
}

impl OpenKind {
    /// The kind under `key`, on which the Fields `dependents` depend.
    pub const fn new<T: Enumeration + DeserializeOwned>(
        key: &'static str,
        dependents: &'static [&'static str],
    ) -> Self {
        let is_unknown = |Text(text): &Text| {
            Json::decode(PhantomData, text.as_bytes())
                .is_ok_and(|kind: T| !T::VARIANTS.contains(&kind))
        };
        Self { key, dependents, is_unknown }
    }
}

/// The settings of unknown kinds, by the key of the kind.
#[derive(Debug, Default)]
pub struct Unknowns(Vec<(&'static str, UnknownSettings)>);

impl Unknowns {
    /// Keeps `settings`.
    pub fn put(&mut self, kind: &'static str, settings: UnknownSettings) {
        self.0.push((kind, settings));
    }

    /// Hands over what was kept for `kind`.
    pub fn take(&mut self, kind: &str) -> UnknownSettings {
        let kept = self.0.iter_mut().find(|(key, _)| *key == kind);
        kept.map(|(_, settings)| std::mem::take(settings)).unwrap_or_default()
    }
}

/// Writes `value` flat, with the settings of unknown kinds where they were.
pub fn serialize<T: Variants, S: Serializer>(value: &T, serializer: S) -> Result<S::Ok, S::Error> {
    let mut unknown = Unknowns::default();
    let flat = value.clone().flatten(&mut unknown);
    if unknown.0.is_empty() || !serializer.is_human_readable() {
        return flat.serialize(serializer);
    }
    let mut members = members::encode(&flat).map_err(ser::Error::custom)?;
    for (key, setting) in unknown.0.into_iter().flat_map(|(_, settings)| settings.0) {
        members.entry(key).or_insert(Text(setting));
    }
    members.serialize(serializer)
}

/// Reads the flat form.
pub fn deserialize<'de, T: Variants, D: Deserializer<'de>>(deserializer: D) -> Result<T, D::Error> {
    if T::OPEN_KINDS.is_empty() || !foreign::hides_binary::<D>() {
        return read(deserializer);
    }
    // Only a value with an unknown kind was written as JSON would have it.
    let node = Node::deserialize(deserializer)?;
    let replay = || IntoDeserializer::<D::Error>::into_deserializer(node.clone());
    let known = T::Flat::deserialize(replay())
        .and_then(|flat| T::assemble(flat, &mut Unknowns::default()).map_err(de::Error::custom));
    match known {
        Ok(value) if has_only_known_kinds(&value) => Ok(value),
        known => read(replay()).or(known),
    }
}

fn has_only_known_kinds(value: &impl Variants) -> bool {
    let mut unknown = Unknowns::default();
    value.clone().flatten(&mut unknown);
    unknown.0.is_empty()
}

fn read<'de, T: Variants, D: Deserializer<'de>>(deserializer: D) -> Result<T, D::Error> {
    let mut unknown = Unknowns::default();
    let flat = if T::OPEN_KINDS.is_empty() || !deserializer.is_human_readable() {
        T::Flat::deserialize(deserializer)?
    } else {
        let all = members::read(T::KEYS, deserializer)?;
        let (mut members, unmodeled): (Members, Members) =
            all.into_iter().partition(|(key, _)| T::KEYS.contains(&&**key));
        for OpenKind { key, dependents, is_unknown } in T::OPEN_KINDS {
            if members.get(*key).is_some_and(is_unknown) {
                // Nothing tells whose the unmodelled keys are, so each unknown kind keeps them.
                let mut settings = unmodeled.clone();
                settings.extend(dependents.iter().filter_map(|key| members.remove_entry(*key)));
                let settings = settings.into_iter().map(|(key, text)| (key, text.normalized()));
                unknown.put(key, UnknownSettings(settings.collect()));
            }
        }
        members::decode(&members).map_err(de::Error::custom)?
    };
    T::assemble(flat, &mut unknown).map_err(de::Error::custom)
}

/// The value of a Required setting.
pub fn require<T>(
    setting: Option<T>,
    key: &str,
    kind: &str,
    value: &str,
) -> Result<T, PayloadError> {
    setting.ok_or_else(|| {
        PayloadError::new(format_args!("`{key}` is required when `{kind}` is {value}"))
    })
}

/// Fails if a dependent Field still has a value after its kind has taken its own.
pub fn refuse_leftovers(
    fields: &[(&str, bool)],
    kind: &str,
    value: &str,
) -> Result<(), PayloadError> {
    match fields.iter().find(|(_, has_value)| *has_value) {
        Some((key, _)) => {
            Err(PayloadError::new(format_args!("`{key}` is not valid when `{kind}` is {value}")))
        }
        None => Ok(()),
    }
}

/// Implements `Serialize` and `Deserialize` for a struct that implements [`Variants`].
#[doc(hidden)]
#[macro_export]
macro_rules! __variants {
    ($struct:ident) => {
        $crate::__serde!(
            $struct,
            |value, serializer| $crate::__private::variants::serialize(value, serializer),
            |deserializer| $crate::__private::variants::deserialize(deserializer)
        );
    };
}
