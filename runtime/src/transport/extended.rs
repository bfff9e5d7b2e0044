//! What this crate's own transports offer beyond [`Transport`](super::Transport).

use super::will::{LinkId, Testament};
use super::{Completion, SubscriptionId};

/// Not nameable outside the crate, so that it can grow.
pub trait Extended {
    /// What holds for the present network connection.
    fn profile(&self) -> Profile;

    /// Subscribes at quality of service 1, in as few packets as the broker takes.
    fn subscribe_all(&self, subscriptions: &[Subscription<'_>]) -> Vec<Completion>;

    /// Whether each network connection has a Will of its own, from `testament` if it can still be set.
    fn ensure_will(&self, testament: Testament) -> bool;
}

/// What is known of a session. The default is what to assume of any other transport.
#[derive(Debug, Clone, Copy)]
pub struct Profile {
    /// Whether the session is left for the next process.
    pub(crate) lasting: bool,
    /// How many unacknowledged messages the broker may deliver.
    pub(crate) window: usize,
    /// How many the broker itself accepts. Many brokers deliver no more than that either.
    pub(crate) broker_window: Option<usize>,
    /// Whether messages name the subscriptions that they came through.
    pub(crate) identifies: bool,
    /// Whether the broker has retained messages.
    pub(crate) retains: bool,
    /// What its Will names, if it has one of its own.
    pub(crate) link: Option<LinkId>,
}

impl Default for Profile {
    fn default() -> Self {
        Self {
            lasting: false,
            window: 1024,
            broker_window: None,
            identifies: false,
            retains: true,
            link: None,
        }
    }
}

/// A filter to subscribe to.
#[derive(Debug, Clone, Copy)]
pub struct Subscription<'a> {
    pub(crate) filter: &'a str,
    /// Left out if the broker has none. A lost subscription is restored with turn zero.
    pub(crate) id: Option<SubscriptionId>,
}
