//! The description of one read, write or Command.

use std::ops::Deref;
use std::time::Duration;

use super::body::Body;
use super::reply::ReplyBody;
use crate::protocol::Endpoint;

/// What an [`Operation`] does, which decides its topic and how it is run.
#[derive(Clone, Copy, Debug)]
pub enum Action {
    /// Reads Properties.
    Read,
    /// Writes Properties.
    Write,
    /// Runs a Command.
    Command,
    /// Runs a Command whose response may be reused for this long.
    Cacheable(Duration),
}

/// The values that an operation gives to a topic's tokens. Every call has them, so not in a `Vec`.
pub(super) struct Tokens {
    all: [(&'static str, &'static str); 2],
    count: usize,
}

impl Deref for Tokens {
    type Target = [(&'static str, &'static str)];

    fn deref(&self) -> &Self::Target {
        &self.all[..self.count]
    }
}

impl Action {
    pub(super) fn tokens(self, name: &'static str) -> Tokens {
        let (all, count) = match self {
            Self::Read => ([("action", "read"), ("propertyName", name)], 2),
            Self::Write => ([("action", "write"), ("propertyName", name)], 2),
            Self::Command | Self::Cacheable(_) => ([("commandName", name); 2], 1),
        };
        // An operation on all Properties has no name.
        Tokens { all, count: count - usize::from(name.is_empty()) }
    }

    pub(super) fn configure(self, endpoint: Endpoint) -> Endpoint {
        match self {
            Self::Read => endpoint.repeatable(),
            Self::Write => endpoint.ordered(),
            Self::Command => endpoint,
            Self::Cacheable(ttl) => endpoint.cacheable(ttl),
        }
    }
}

/// A request of type `R`, answered by a `T` or the modelled error `E`.
pub struct Operation<R: 'static, T: 'static, E: 'static> {
    /// The value of the topic's name token.
    pub name: &'static str,
    /// What it does.
    pub action: Action,
    /// The request's payload.
    pub request: &'static dyn Body<R>,
    /// The response.
    pub reply: &'static dyn ReplyBody<T, E>,
}

impl<T, E> Operation<(), T, E> {
    /// The Property that this reads, or `None` for all.
    pub(super) fn property(&self) -> Option<&'static str> {
        Some(self.name).filter(|name| !name.is_empty())
    }
}
