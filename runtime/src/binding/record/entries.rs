//! A Fragmented Property in the `ProtocolCompiler`'s aggregated Avro write: `["null", map<T>]`.

use std::collections::BTreeMap;

use serde::de::DeserializeOwned;
use serde::{Deserialize, Deserializer, Serialize, Serializer, de, ser};

use super::{Fragments, Presence};
use crate::binding::set_all;
use crate::{Forbidden, MapPatch, RestrictedPatch};

/// Like [`Fragments`], but binary formats have only the entries to set, and refuse a removal.
#[derive(Debug)]
pub struct Entries;

/// A [`MapPatch`] or a [`RestrictedPatch`].
pub trait Patch: Serialize + DeserializeOwned + Default {
    /// What the Map holds.
    type Value: Serialize + DeserializeOwned;

    /// The changes.
    fn changes(&self) -> &MapPatch<Self::Value>;

    /// The patch with `changes`, if it may make them.
    fn admit(changes: MapPatch<Self::Value>) -> Result<Self, Forbidden>;
}

impl<V: Serialize + DeserializeOwned> Patch for MapPatch<V> {
    type Value = V;

    fn changes(&self) -> &Self {
        self
    }

    fn admit(changes: Self) -> Result<Self, Forbidden> {
        Ok(changes)
    }
}

impl<V: Serialize + DeserializeOwned, const I: bool, const U: bool, const D: bool> Patch
    for RestrictedPatch<V, I, U, D>
{
    type Value = V;

    fn changes(&self) -> &MapPatch<V> {
        self.changes()
    }

    fn admit(changes: MapPatch<V>) -> Result<Self, Forbidden> {
        Self::admit(changes)
    }
}

impl<T: Patch> Presence<T> for Entries {
    fn serialize<S: Serializer>(value: &T, serializer: S) -> Result<S::Ok, S::Error> {
        if serializer.is_human_readable() {
            return Fragments::serialize(value, serializer);
        }
        let entries = value.changes().iter().map(|(key, change)| match change {
            Some(value) => Ok((key, value)),
            None => Err(ser::Error::custom(format_args!(
                "the ProtocolCompiler's Avro cannot remove the entry {key:?}"
            ))),
        });
        serializer.serialize_some(&entries.collect::<Result<BTreeMap<_, _>, S::Error>>()?)
    }

    fn fill<'de, D: Deserializer<'de>>(slot: &mut Option<T>, value: D) -> Result<bool, D::Error> {
        if value.is_human_readable() {
            return Fragments::fill(slot, value);
        }
        let changes = set_all(Option::deserialize(value)?.unwrap_or_default());
        Ok(slot.replace(T::admit(changes).map_err(de::Error::custom)?).is_some())
    }

    fn complete(slot: &mut Option<T>) -> bool {
        Fragments::complete(slot)
    }
}
