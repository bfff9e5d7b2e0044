//! One session with a broker, shared by everything that sends and receives through it.

mod acks;
mod backlog;
mod router;
mod sink;
mod subscriptions;

use std::fmt;
use std::sync::{Arc, Mutex};

use tokio::sync::watch;
use tokio::time::Instant;

pub(crate) use acks::Ack;
pub(crate) use router::{Delivery, Filter, Recipient, Role};
pub(crate) use subscriptions::{Listener, Subscriptions};

use self::acks::AckQueue;
use self::backlog::Backlog;
use self::router::Router;
use self::subscriptions::Subscribers;
use crate::protocol::clock::Clock;
use crate::protocol::executor::Workload;
use crate::protocol::ids::Ids;
use crate::protocol::invoker::PendingCalls;
use crate::sync::lock;
use crate::transport::{ConnectionState, Transport, TransportError};
use crate::{Error, Limits};

/// A session with a broker, which any number of clients and servers can share.
///
/// Clones are cheap and refer to the same session. It ends on [`close`](Self::close), or once
/// every clone and everything made from one has been dropped.
#[derive(Clone)]
pub struct Connection(Arc<Shared>);

struct Shared {
    transport: Box<dyn Transport>,
    limits: Limits,
    state: watch::Sender<ConnectionState>,
    router: Mutex<Router>,
    subscribers: Mutex<Subscribers>,
    acks: Mutex<AckQueue>,
    /// Locked while dispatching, so that a new message cannot overtake one that was held.
    backlog: Mutex<Backlog>,
    ids: Ids,
    clock: Clock,
    calls: PendingCalls,
    workload: Workload,
}

impl Connection {
    /// A connection over `transport`, with the default [`Limits`].
    pub fn new(transport: impl Transport) -> Self {
        Self::with_limits(transport, Limits::default())
    }

    /// A connection over `transport`.
    pub fn with_limits(transport: impl Transport, limits: Limits) -> Self {
        Self::attach(Box::new(transport), limits)
    }

    fn attach(transport: Box<dyn Transport>, limits: Limits) -> Self {
        let ids = Ids::default();
        let shared = Arc::new(Shared {
            transport,
            state: watch::Sender::new(ConnectionState::Reconnecting {
                cause: TransportError::Network("not connected yet".to_owned()),
            }),
            router: Mutex::default(),
            subscribers: Mutex::default(),
            acks: Mutex::default(),
            backlog: Mutex::default(),
            clock: Clock::new(ids.fresh().to_string()),
            ids,
            calls: PendingCalls::default(),
            workload: Workload::new(&limits),
            limits,
        });
        shared.transport.attach(Arc::new(sink::Inlet::new(&shared)));
        Self(shared)
    }

    /// The MQTT client id.
    #[must_use]
    pub fn client_id(&self) -> &str {
        self.0.transport.client_id()
    }

    /// Whether the broker can be reached at present.
    #[must_use]
    pub fn state(&self) -> ConnectionState {
        self.0.state.borrow().clone()
    }

    /// Follows the state as it changes. The receiver does not keep the connection open.
    #[must_use]
    pub fn watch_state(&self) -> watch::Receiver<ConnectionState> {
        self.0.state.subscribe()
    }

    /// Waits until the connection has ended for good, and tells why.
    pub async fn closed(&self) -> TransportError {
        let is_closed = |state: &_| matches!(state, ConnectionState::Closed { .. });
        // This fails only when the sender is gone, and `self` holds it.
        let _ = self.watch_state().wait_for(is_closed).await;
        self.close_cause()
    }

    /// Sends what is queued and disconnects. Calls that are still waiting fail, and receivers end.
    ///
    /// To answer the requests that are being handled, [shut down](crate::Server::shutdown) the
    /// servers first.
    ///
    /// # Errors
    ///
    /// [`Error::Transport`] if the transport could not disconnect in good order.
    pub async fn close(&self) -> Result<(), Error> {
        Ok(self.0.transport.close().await?)
    }

    pub(crate) fn close_cause(&self) -> TransportError {
        match self.state() {
            ConnectionState::Closed { cause } => cause,
            _ => TransportError::Closed,
        }
    }

    /// Every message that arrived before this time has been acknowledged.
    pub(crate) fn acknowledged_until(&self) -> Instant {
        lock(&self.0.acks).oldest_arrival().unwrap_or_else(Instant::now)
    }

    pub(crate) fn transport(&self) -> &dyn Transport {
        &*self.0.transport
    }

    pub(crate) fn limits(&self) -> &Limits {
        &self.0.limits
    }

    pub(crate) fn ids(&self) -> &Ids {
        &self.0.ids
    }

    pub(crate) fn clock(&self) -> &Clock {
        &self.0.clock
    }

    pub(crate) fn calls(&self) -> &PendingCalls {
        &self.0.calls
    }

    pub(crate) fn workload(&self) -> &Workload {
        &self.0.workload
    }
}

impl fmt::Debug for Connection {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Connection")
            .field("client_id", &self.client_id())
            .field("state", &self.state())
            .finish_non_exhaustive()
    }
}
