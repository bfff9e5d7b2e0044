use std::collections::BTreeMap;
use std::fmt;

use serde::{Deserialize, Deserializer, Serialize, Serializer, de};

use crate::MapPatch;

/// A write to a Fragmented Property that the macro's `restrict` option limits.
///
/// It has `remove` only if `DELETE`, and `set` only if `INSERT` or `UPDATE`. A request that needs
/// what it lacks is refused before it reaches the Maintainer. Telling an insert from an update
/// takes the current keys, so [`apply`](Self::apply) does that.
///
/// ```
/// use std::collections::BTreeMap;
///
/// type UpdateOnly = dtdl::RestrictedPatch<i32, false, true, false>;
///
/// let mut stock = BTreeMap::from([("bolts".to_owned(), 4)]);
/// let refusal = UpdateOnly::new().set("bolts", 5).set("nuts", 9).apply(&mut stock).unwrap_err();
/// assert_eq!((refusal.key(), stock["bolts"]), ("nuts", 4));
/// ```
#[derive(Debug, Clone, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct RestrictedPatch<V, const INSERT: bool, const UPDATE: bool, const DELETE: bool>(
    MapPatch<V>,
);

impl<V, const INSERT: bool, const UPDATE: bool, const DELETE: bool>
    RestrictedPatch<V, INSERT, UPDATE, DELETE>
{
    /// A patch that changes nothing.
    #[must_use]
    pub const fn new() -> Self {
        Self(MapPatch::new())
    }

    /// The changes, to look at.
    #[must_use]
    pub const fn changes(&self) -> &MapPatch<V> {
        &self.0
    }

    /// Whether the patch may be applied to `map`.
    ///
    /// # Errors
    ///
    /// The first insert or update that is forbidden.
    pub fn check(&self, map: &BTreeMap<String, V>) -> Result<(), Forbidden> {
        self.forbid(|key, is_set| match (is_set, map.contains_key(key)) {
            (true, false) if !INSERT => Some("insert"),
            (true, true) if !UPDATE => Some("update"),
            _ => None,
        })
    }

    /// Makes all the changes to `map`, or none.
    ///
    /// # Errors
    ///
    /// As [`check`](Self::check). A Maintainer passes this on with
    /// [`Fault::bad_request`](crate::Fault::bad_request).
    pub fn apply(self, map: &mut BTreeMap<String, V>) -> Result<(), Forbidden> {
        self.check(map).map(|()| self.0.apply(map))
    }

    /// The patch with a peer's `changes`, unless one is forbidden whatever the current keys are.
    pub(crate) fn admit(changes: MapPatch<V>) -> Result<Self, Forbidden> {
        let patch = Self(changes);
        let allowed = patch.forbid(|_, is_set| match is_set {
            true if !INSERT && !UPDATE => Some("set"),
            false if !DELETE => Some("delete"),
            _ => None,
        });
        allowed.map(|()| patch)
    }

    /// Fails with the first change that `rule` has a verb for, given its key and whether it sets.
    fn forbid(&self, rule: impl Fn(&str, bool) -> Option<&'static str>) -> Result<(), Forbidden> {
        let forbidden = self.0.iter().find_map(|(key, change)| {
            Some(Forbidden { verb: rule(key, change.is_some())?, key: key.clone() })
        });
        forbidden.map_or(Ok(()), Err)
    }
}

macro_rules! with_set {
    ($($insert:literal $update:literal),*) => {$(
        impl<V, const DELETE: bool> RestrictedPatch<V, $insert, $update, DELETE> {
            /// This patch, also setting `key` to `value`.
            #[must_use]
            pub fn set(self, key: impl Into<String>, value: V) -> Self {
                Self(self.0.set(key, value))
            }
        }
    )*};
}

with_set!(true true, true false, false true);

impl<V, const INSERT: bool, const UPDATE: bool> RestrictedPatch<V, INSERT, UPDATE, true> {
    /// This patch, also removing `key`.
    #[must_use]
    pub fn remove(self, key: impl Into<String>) -> Self {
        Self(self.0.remove(key))
    }
}

impl<V, const I: bool, const U: bool, const D: bool> Default for RestrictedPatch<V, I, U, D> {
    fn default() -> Self {
        Self::new()
    }
}

impl<V, const I: bool, const U: bool, const D: bool> From<RestrictedPatch<V, I, U, D>>
    for MapPatch<V>
{
    fn from(patch: RestrictedPatch<V, I, U, D>) -> Self {
        patch.0
    }
}

impl<V: Serialize, const I: bool, const U: bool, const D: bool> Serialize
    for RestrictedPatch<V, I, U, D>
{
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        self.0.serialize(serializer)
    }
}

impl<'de, V: Deserialize<'de>, const INSERT: bool, const UPDATE: bool, const DELETE: bool>
    Deserialize<'de> for RestrictedPatch<V, INSERT, UPDATE, DELETE>
{
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        Self::admit(MapPatch::deserialize(deserializer)?).map_err(de::Error::custom)
    }
}

/// A change to an entry that the macro's `restrict` option forbids.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Forbidden {
    verb: &'static str,
    key: String,
}

impl Forbidden {
    /// The entry's key.
    #[must_use]
    pub fn key(&self) -> &str {
        &self.key
    }
}

impl fmt::Display for Forbidden {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "it is forbidden to {} the entry {:?}", self.verb, self.key)
    }
}

impl std::error::Error for Forbidden {}
