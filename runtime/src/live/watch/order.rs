//! Decides which reads and changes are news. It is given events, and does no I/O.
//!
//! Revisions of one run of a server are ordered by their count. Runs are not ordered by their
//! clocks, which may be wrong. Only a read can begin a run: it was answered after all that came
//! before it was asked, since one is under way at a time.

use crate::live::revision::{Epoch, Revision};

#[derive(Debug, Default)]
pub(super) struct Order {
    /// The latest news, if it had a revision.
    latest: Option<Revision>,
    /// The latest other run that a change came from.
    stranger: Option<Epoch>,
    /// Whether a change has been news since the read under way began.
    is_read_overtaken: bool,
}

#[derive(Debug, PartialEq, Eq)]
pub(super) enum Verdict {
    News,
    Old,
    /// Only a read that begins after now can tell.
    ReadNext,
    /// The same, and a read under way may have gone to a server that is no more.
    ReadNow,
}

impl Order {
    /// An equal revision is news: it is how a server that is back ends the error of its absence.
    pub(super) fn change(&mut self, revision: Revision) -> Verdict {
        match self.latest {
            Some(latest) if latest.epoch == revision.epoch && latest > revision => Verdict::Old,
            Some(latest) if latest.epoch == revision.epoch => {
                (self.latest, self.is_read_overtaken) = (Some(revision), true);
                Verdict::News
            }
            _ if self.stranger.replace(revision.epoch) == Some(revision.epoch) => Verdict::ReadNext,
            _ => Verdict::ReadNow,
        }
    }

    pub(super) fn begin_read(&mut self) {
        self.is_read_overtaken = false;
    }

    /// Whether an answer is news. An equal revision is, since an error may have come between.
    pub(super) fn answered(&mut self, revision: Option<Revision>) -> bool {
        let is_old = (self.latest.zip(revision))
            .is_some_and(|(latest, revision)| latest.epoch == revision.epoch && latest > revision);
        if !is_old {
            self.latest = revision;
        }
        !is_old
    }

    /// Whether a failure that has no revision is news.
    pub(super) fn failed(&self) -> bool {
        !self.is_read_overtaken
    }
}

#[cfg(test)]
mod tests {
    use super::Verdict::{News, Old, ReadNext, ReadNow};
    use super::*;

    fn at(start: u64, count: u64) -> Revision {
        Revision { epoch: Epoch { start, random: 0 }, count }
    }

    #[test]
    fn within_a_run_a_lower_count_is_old() {
        let mut order = Order::default();
        assert!(order.answered(Some(at(1, 5))));
        assert_eq!([4, 5, 7, 6].map(|count| order.change(at(1, count))), [Old, News, News, Old]);
        assert!(!order.answered(Some(at(1, 6))) && !order.failed());
        order.begin_read();
        assert!(order.failed() && order.answered(Some(at(1, 7))));
    }

    #[test]
    fn another_run_is_believed_only_from_a_read_whatever_its_clock() {
        let mut order = Order::default();
        order.answered(Some(at(9, 5)));
        assert_eq!([1, 2].map(|count| order.change(at(3, count))), [ReadNow, ReadNext]);
        assert!(order.answered(Some(at(3, 2))));
        assert_eq!([at(9, 6), at(3, 3)].map(|it| order.change(it)), [ReadNow, News]);
    }
}
