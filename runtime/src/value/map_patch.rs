use std::collections::{BTreeMap, btree_map};

use serde::{Deserialize, Deserializer, Serialize, Serializer};

/// A write to a Fragmented Property: the entries to set and to remove. The rest stay as they are.
///
/// Each key has one change, the last one given: `Some` sets the entry and `None` removes it.
///
/// ```
/// use std::collections::BTreeMap;
/// use dtdl::MapPatch;
///
/// let mut stock = BTreeMap::from([("bolts".to_owned(), 4), ("nuts".to_owned(), 9)]);
/// MapPatch::new().set("bolts", 5).remove("nuts").apply(&mut stock);
/// assert_eq!(stock, BTreeMap::from([("bolts".to_owned(), 5)]));
/// ```
#[derive(Debug, Clone, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct MapPatch<V> {
    changes: BTreeMap<String, Option<V>>,
}

impl<V> MapPatch<V> {
    /// A patch that changes nothing.
    #[must_use]
    pub const fn new() -> Self {
        Self { changes: BTreeMap::new() }
    }

    /// This patch, also setting `key` to `value`.
    #[must_use = "this returns the patch; `insert` changes one in place"]
    pub fn set(mut self, key: impl Into<String>, value: V) -> Self {
        self.insert(key, Some(value));
        self
    }

    /// This patch, also removing `key`.
    #[must_use = "this returns the patch; `insert` changes one in place"]
    pub fn remove(mut self, key: impl Into<String>) -> Self {
        self.insert(key, None);
        self
    }

    /// Records a change in place: `Some` sets `key` and `None` removes it.
    pub fn insert(&mut self, key: impl Into<String>, change: Option<V>) {
        self.changes.insert(key.into(), change);
    }

    /// Makes the changes to `map`. Removing a key that is not there does nothing.
    pub fn apply(self, map: &mut BTreeMap<String, V>) {
        for (key, change) in self {
            match change {
                Some(value) => map.insert(key, value),
                None => map.remove(&key),
            };
        }
    }

    /// How many keys the patch sets or removes.
    #[must_use]
    pub fn len(&self) -> usize {
        self.changes.len()
    }

    /// Whether the patch changes nothing.
    #[must_use]
    pub fn is_empty(&self) -> bool {
        self.changes.is_empty()
    }

    /// The changes in key order.
    pub fn iter(&self) -> btree_map::Iter<'_, String, Option<V>> {
        self.changes.iter()
    }
}

impl<V> Default for MapPatch<V> {
    fn default() -> Self {
        Self::new()
    }
}

impl<K: Into<String>, V> Extend<(K, Option<V>)> for MapPatch<V> {
    fn extend<I: IntoIterator<Item = (K, Option<V>)>>(&mut self, changes: I) {
        for (key, change) in changes {
            self.insert(key, change);
        }
    }
}

impl<K: Into<String>, V> FromIterator<(K, Option<V>)> for MapPatch<V> {
    fn from_iter<I: IntoIterator<Item = (K, Option<V>)>>(changes: I) -> Self {
        let mut patch = Self::new();
        patch.extend(changes);
        patch
    }
}

impl<V> IntoIterator for MapPatch<V> {
    type Item = (String, Option<V>);
    type IntoIter = btree_map::IntoIter<String, Option<V>>;

    fn into_iter(self) -> Self::IntoIter {
        self.changes.into_iter()
    }
}

impl<'a, V> IntoIterator for &'a MapPatch<V> {
    type Item = (&'a String, &'a Option<V>);
    type IntoIter = btree_map::Iter<'a, String, Option<V>>;

    fn into_iter(self) -> Self::IntoIter {
        self.iter()
    }
}

impl<V: Serialize> Serialize for MapPatch<V> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        self.changes.serialize(serializer)
    }
}

impl<'de, V: Deserialize<'de>> Deserialize<'de> for MapPatch<V> {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        BTreeMap::deserialize(deserializer).map(|changes| Self { changes })
    }
}
