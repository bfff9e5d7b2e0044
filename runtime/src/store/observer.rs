//! How a server that publishes changes learns what its read handlers depend on.
//!
//! It runs a handler with an [`Observer`] in the context. Any store that is read with that context
//! notes what was seen, and tells the [`Follower`] when it changes. So this works through any
//! Maintainer that passes its context on.

use std::fmt;
use std::sync::{Arc, Mutex, Weak};

use crate::sync::lock;

/// Told of changes under the store's locks, so it must only take note.
pub(crate) trait Follower: Send + Sync {
    fn changed(self: Arc<Self>);
}

/// The state of one Property, or of all, when it was read.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) struct Seen {
    /// Unique in the process.
    pub(super) store: u64,
    pub(super) property: Option<usize>,
    pub(super) version: u64,
}

/// A write with an observer is refused if what the observer has seen of that store has changed.
pub(crate) struct Observer {
    pub(super) follower: Weak<dyn Follower>,
    pub(crate) seen: Mutex<Vec<Seen>>,
}

impl Observer {
    pub(crate) fn new(follower: Weak<dyn Follower>) -> Arc<Self> {
        Arc::new(Self { follower, seen: Mutex::default() })
    }

    pub(super) fn seen_of(&self, store: u64) -> Vec<Seen> {
        lock(&self.seen).iter().filter(|seen| seen.store == store).copied().collect()
    }

    /// After a write, which must not make its own handler's next write conflict.
    pub(super) fn forget(&self, store: u64) {
        lock(&self.seen).retain(|seen| seen.store != store);
    }
}

impl fmt::Debug for Observer {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Observer").field("seen", &self.seen).finish_non_exhaustive()
    }
}
