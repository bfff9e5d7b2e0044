use std::fmt;
use std::str::FromStr;
use std::time::SystemTime;

use crate::protocol::clock::parse_digits;
use crate::{Call, ConfigError, Connection, Response, header};

/// Names one state of a Property, or of all Properties when they are aggregated.
///
/// A read from a server that [publishes changes](crate::Serve::publish_changes) has one, for
/// [`Call::if_revision`]. Later revisions of a Property compare as greater: always within one run of
/// its server, and across restarts unless the server's clock was set back. It can be kept as text,
/// through `Display` and `FromStr`.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Revision {
    pub(super) epoch: Epoch,
    pub(super) count: u64,
}

/// One run of a server.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) struct Epoch {
    /// In microseconds since 1970.
    pub(super) start: u64,
    /// For devices that boot at the same time of their clock each day.
    pub(super) random: u32,
}

impl Epoch {
    pub(super) fn begin(connection: &Connection) -> Self {
        let start = SystemTime::UNIX_EPOCH.elapsed().unwrap_or_default().as_micros();
        Self {
            start: start.try_into().unwrap_or(u64::MAX),
            random: connection.ids().fresh().as_fields().0,
        }
    }
}

/// Padded, so that the texts sort as the revisions do.
impl fmt::Display for Revision {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{:016}:{:010}:{:012}", self.epoch.start, self.epoch.random, self.count)
    }
}

impl FromStr for Revision {
    type Err = ConfigError;

    fn from_str(text: &str) -> Result<Self, ConfigError> {
        let mut numbers = text.splitn(3, ':').map(parse_digits);
        let mut parse = || {
            let (start, random) = (numbers.next()??, numbers.next()??.try_into().ok()?);
            Some(Self { epoch: Epoch { start, random }, count: numbers.next()?? })
        };
        parse().ok_or_else(|| ConfigError::with_value("revision", text, "it is not one"))
    }
}

impl<T> Response<T> {
    /// The revision of the value, if this answers a read and the server publishes changes.
    pub fn revision(&self) -> Option<Revision> {
        self.metadata().get(header::REVISION)?.parse().ok()
    }
}

impl<T, E> Call<T, E> {
    /// Writes only if the value is still at `revision`. Otherwise the call fails with
    /// [`RemoteErrorKind::Conflict`](crate::RemoteErrorKind::Conflict): read again, and retry.
    ///
    /// Servers that are not built on this crate ignore the condition. They give no revisions either.
    pub fn if_revision(self, revision: Revision) -> Self {
        self.metadata(header::IF_REVISION, revision.to_string())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn texts_read_back_and_sort_as_their_revisions() {
        let revisions = [(9, 70, 100), (10, 8, 9), (10, 8, 10)]
            .map(|(start, random, count)| Revision { epoch: Epoch { start, random }, count });
        let texts = revisions.map(|revision| revision.to_string());
        assert!(revisions.is_sorted() && texts.is_sorted());
        assert_eq!(texts.map(|text| text.parse::<Revision>().unwrap()), revisions);
        for text in ["", "1:2", "1:2:3:4", "1:4294967296:3", "a:2:3"] {
            assert!(text.parse::<Revision>().is_err(), "{text}");
        }
    }
}
