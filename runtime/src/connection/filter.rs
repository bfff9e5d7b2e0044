use std::str::Split;
use std::sync::Arc;

use crate::transport::filter::{matches_filter, split_share};

/// A topic filter, which may be shared.
#[derive(Debug, Clone, PartialEq, Eq, Hash)]
pub(crate) struct Filter {
    text: Arc<str>,
    /// The length of the `$share/<group>/` in front.
    prefix: usize,
}

impl Filter {
    pub(crate) fn new(text: &str) -> Self {
        Self { text: text.into(), prefix: text.len() - split_share(text).1.len() }
    }

    pub(crate) fn shared(group: &str, levels: &str) -> Self {
        Self::new(&format!("$share/{group}/{levels}"))
    }

    pub(super) fn as_str(&self) -> &str {
        &self.text
    }

    pub(super) fn is_shared(&self) -> bool {
        self.prefix > 0
    }

    pub(super) fn levels(&self) -> Split<'_, char> {
        self.text[self.prefix..].split('/')
    }

    /// What every topic that matches starts with, if the only wildcard is `+`.
    pub(super) fn literal_start(&self) -> &str {
        self.text[self.prefix..].split('+').next().unwrap_or_default()
    }

    pub(super) fn matches(&self, topic: &str) -> bool {
        matches_filter(&self.text[self.prefix..], topic)
    }

    /// Whether subscribing to this brings all that `inner` would, whose only wildcard is `+`.
    pub(super) fn contains(&self, inner: &Self) -> bool {
        // A `+` of `inner` is then a level that only a wildcard matches.
        self.text[..self.prefix] == inner.text[..inner.prefix]
            && self.matches(&inner.text[inner.prefix..])
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_filter_contains_the_narrower_ones_of_its_group() {
        let contains = |outer, inner| Filter::new(outer).contains(&Filter::new(inner));
        assert!(
            contains("a/+/c", "a/b/c") && contains("a/+/c", "a/+/c") && contains("a/#", "a/+/c")
        );
        assert!(contains("$share/g/#", "$share/g/a"));
        assert!(!contains("a/b/c", "a/+/c") && !contains("a/+", "a/b/c"));
        assert!(!contains("#", "$share/g/a") && !contains("$share/g/#", "a"));
    }
}
