//! Counts the revisions of one value from what its reads return.

use std::hash::{BuildHasher, Hash, RandomState};

/// Reads must be noted in the order in which they ran.
#[derive(Default)]
pub(super) struct History {
    hasher: RandomState,
    count: u64,
    /// Digests of the latest answer, and of the states of the stores that it came from.
    answer: Option<u64>,
    sources: Option<u64>,
    /// Set by any read that finds a change, since a watcher may have made that read. The value may
    /// change back before it is sampled, and must then be published all the same.
    pub(super) is_unpublished: bool,
}

impl History {
    /// Gives the count of the revision that a read has found.
    pub(super) fn note(&mut self, answer: impl Hash, sources: impl Hash) -> u64 {
        let (answer, sources) = (self.hasher.hash_one(answer), self.hasher.hash_one(sources));
        let differs = self.answer.replace(answer) != Some(answer);
        let was_touched = self.sources.replace(sources) != Some(sources);
        self.count += u64::from(differs || was_touched);
        self.is_unpublished |= differs;
        self.count
    }

    /// Even a write that changes nothing uses up the revision, so that one of two rivals loses.
    pub(super) fn written(&mut self) {
        self.sources = None;
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_value_that_changes_back_unseen_gets_a_revision_but_is_not_published() {
        let mut history = History::default();
        assert_eq!([history.note("a", 1), history.note("a", 1)], [1, 1]);
        history.is_unpublished = false;
        assert_eq!((history.note("a", 3), history.is_unpublished), (2, false));
        history.written();
        assert_eq!((history.note("a", 3), history.is_unpublished), (3, false));
    }

    #[test]
    fn a_value_that_a_reader_saw_change_is_published_even_if_it_changes_back() {
        let mut history = History::default();
        history.note("a", ());
        history.is_unpublished = false;
        assert_eq!([history.note("b", ()), history.note("a", ())], [2, 3]);
        assert!(history.is_unpublished);
    }
}
