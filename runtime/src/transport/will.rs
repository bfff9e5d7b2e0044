//! What the broker publishes for a client that is gone.

use std::hash::{BuildHasher, RandomState};

use super::Message;

/// Tells one network connection from all others that have had its client id.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct LinkId {
    /// Random, and the same for the life of a transport.
    pub(crate) run: u64,
    /// Counts that transport's attempts to connect.
    pub(crate) number: u64,
}

impl LinkId {
    pub(super) fn of_new_run() -> Self {
        Self { run: RandomState::new().hash_one(()), number: 0 }
    }
}

/// Makes the Will of one network connection from the client id.
pub(crate) type Testament = fn(&str, LinkId) -> Message;

#[derive(Debug, Clone)]
pub(crate) enum Will {
    /// Withdrawn on closing, as is usual.
    Fixed(Box<Message>),
    /// Published on closing too.
    PerLink(Testament),
}

impl Will {
    pub(super) fn message(&self, client_id: &str, link: LinkId) -> Message {
        match self {
            Self::Fixed(message) => (**message).clone(),
            Self::PerLink(testament) => testament(client_id, link),
        }
    }
}
