use crate::transport::rules::check_text;
use crate::{ConfigError, header};

/// An application's own headers, which travel as MQTT user properties.
///
/// They keep their order, and a name may repeat.
#[derive(Debug, Clone, Default, PartialEq, Eq, Hash)]
pub struct Metadata(pub(crate) Vec<(String, String)>);

impl Metadata {
    /// No headers.
    #[must_use]
    pub fn new() -> Self {
        Self::default()
    }

    /// The value of the first header called `name`.
    #[must_use]
    pub fn get(&self, name: &str) -> Option<&str> {
        self.iter().find_map(|(key, value)| (key == name).then_some(value))
    }

    /// Adds a header after those already there.
    pub fn push(&mut self, name: impl Into<String>, value: impl Into<String>) {
        self.0.push((name.into(), value.into()));
    }

    /// Every name with its value.
    pub fn iter(&self) -> impl Iterator<Item = (&str, &str)> {
        self.0.iter().map(|(name, value)| (&**name, &**value))
    }

    /// The number of headers.
    #[must_use]
    pub fn len(&self) -> usize {
        self.0.len()
    }

    /// Whether there are no headers.
    #[must_use]
    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    /// Roughly the heap memory that a copy takes.
    pub(crate) fn heap_size(&self) -> usize {
        let entry =
            |(name, value): (&str, &str)| size_of::<(String, String)>() + name.len() + value.len();
        self.iter().map(entry).sum()
    }

    pub(crate) fn check_outgoing(&self) -> Result<(), ConfigError> {
        for (name, value) in self.iter() {
            let problem = if header::is_reserved(name) {
                "the protocol uses this name"
            } else if check_text("the name", name).and(check_text("the value", value)).is_err() {
                "a name or value is at most 65535 bytes and has no control characters"
            } else {
                continue;
            };
            return Err(ConfigError::with_value("metadata", name, problem));
        }
        Ok(())
    }
}

impl<N: Into<String>, V: Into<String>> FromIterator<(N, V)> for Metadata {
    fn from_iter<I: IntoIterator<Item = (N, V)>>(headers: I) -> Self {
        let owned = |(name, value): (N, V)| (name.into(), value.into());
        Self(headers.into_iter().map(owned).collect())
    }
}
