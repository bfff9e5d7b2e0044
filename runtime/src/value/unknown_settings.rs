use std::cmp::Ordering;
use std::collections::BTreeMap;
use std::fmt;

use serde_json::Value;

/// The settings of a kind that the model does not list, kept so that they can be written back.
///
/// They are whatever the Object held besides its modelled Fields that are valid for every kind.
/// This displays as a JSON object with sorted keys, and is equal, hashed and ordered as that text is.
#[derive(Clone, Default, PartialEq, Eq, Hash)]
pub struct UnknownSettings(pub(crate) BTreeMap<String, Box<str>>);

impl UnknownSettings {
    /// Whether the kind came without settings.
    #[must_use]
    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }
}

/// By their text, so that the structs that hold them can derive an order.
impl Ord for UnknownSettings {
    fn cmp(&self, other: &Self) -> Ordering {
        self.to_string().cmp(&other.to_string())
    }
}

impl PartialOrd for UnknownSettings {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl fmt::Display for UnknownSettings {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let entries = self.0.iter().map(|(key, json)| format!("{}:{json}", Value::from(&**key)));
        write!(f, "{{{}}}", entries.collect::<Vec<_>>().join(","))
    }
}

impl fmt::Debug for UnknownSettings {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}
