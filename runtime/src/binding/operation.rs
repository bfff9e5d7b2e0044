//! The description of one read, write or Command.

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

impl Action {
    pub(super) fn tokens(self, name: &'static str) -> Vec<(&'static str, &'static str)> {
        let mut tokens = match self {
            Self::Read => vec![("action", "read"), ("propertyName", name)],
            Self::Write => vec![("action", "write"), ("propertyName", name)],
            Self::Command | Self::Cacheable(_) => vec![("commandName", name)],
        };
        // An operation on all Properties has no name.
        tokens.retain(|(_, value)| !value.is_empty());
        tokens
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
