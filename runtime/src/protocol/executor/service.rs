//! A server's endpoints, once it has started.

use std::sync::{Arc, Mutex};
use std::time::Duration;

use tokio::runtime::Handle;
use tokio::sync::{Semaphore, oneshot};

use super::endpoint::Handler;
use crate::protocol::topic::Pattern;

/// What the endpoints of one server have in common.
pub(crate) struct Policy {
    pub(crate) runtime: Handle,
    pub(super) content_type: Option<&'static str>,
    pub(crate) execution_timeout: Duration,
    pub(super) max_age: Option<Duration>,
    pub(super) permits: Option<Semaphore>,
    /// Filters for the response topics that may be used. Without any, all may.
    pub(super) response_topics: Vec<String>,
    /// Dropped with the last route or request, which tells the server that its work is done.
    pub(super) _busy: oneshot::Sender<()>,
}

/// An endpoint that is being served.
pub(super) struct Service {
    pub(super) handler: Handler,
    pub(super) pattern: Arc<Pattern>,
    /// Of its Property or Command.
    pub(super) name: Option<Arc<str>>,
    pub(super) repeatable: bool,
    /// For an ordered endpoint, the end of the latest request's turn.
    pub(super) latest_turn: Option<Mutex<Option<oneshot::Receiver<()>>>>,
    pub(super) policy: Arc<Policy>,
}
