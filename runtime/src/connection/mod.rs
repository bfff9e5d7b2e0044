//! One session with a broker, shared by everything that sends and receives through it.
//!
//! This floor routes messages, keeps subscriptions and acknowledges. It knows nothing of requests:
//! what it needs of the protocol, it asks its [`Tenant`].
//!
//! Locks are taken in this order: the routing, a recipient's, the acknowledgements, the transport's.

mod acks;
mod backlog;
mod copies;
mod cover;
mod delivery;
mod depot;
mod filter;
mod router;
mod sink;
mod subscribers;
mod subscriptions;

use std::any::Any;
use std::fmt;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Mutex, Weak};

use tokio::sync::{Notify, watch};
use tokio::time::Instant;

pub(crate) use acks::{Ack, Awaiting, Hold};
pub(crate) use backlog::Unrouted;
pub use cover::Cover;
pub(crate) use delivery::{Delivery, Shelf};
pub(crate) use filter::Filter;
pub(crate) use router::{Recipient, Role};
pub(crate) use subscriptions::{Listener, PATIENCE_WHEN_STOPPING, Subscriptions, with_patience};

use self::acks::Acks;
use self::backlog::Backlog;
use self::copies::Copies;
use self::router::Router;
use self::subscribers::Subscribers;
use crate::transport::{Completion, ConnectionState, Message, Transport, TransportError};
use crate::{Error, Limits};

/// The state that the floor above keeps for a connection.
pub(crate) trait Tenant: Any + Send + Sync {
    /// Sees each message before it is routed.
    fn arriving(&self, message: &Message);

    /// Says how to keep a message that has no route, or `None` to be done with it. It is bound by
    /// the rules for a [`Recipient`].
    fn unrouted(&self, connection: &Connection, delivery: &mut Delivery) -> Option<Unrouted>;

    /// The last chance to publish.
    fn closing(&self);

    fn state_changed(&self, state: &ConnectionState);
}

/// A session with a broker, which any number of clients and servers can share.
///
/// Clones are cheap and refer to the same session. It ends on [`close`](Self::close), or once
/// every clone and everything made from one has been dropped.
#[derive(Clone)]
pub struct Connection(Arc<Shared>);

/// Does not keep the session open.
#[derive(Debug, Clone)]
pub(crate) struct WeakConnection(Weak<Shared>);

impl WeakConnection {
    pub(crate) fn upgrade(&self) -> Option<Connection> {
        self.0.upgrade().map(Connection)
    }
}

struct Shared {
    limits: Limits,
    state: watch::Sender<ConnectionState>,
    /// Wakes its waiters in the order in which they came, where `state` picks one at random.
    state_changed: Notify,
    /// Locked while dispatching, so that a new message cannot overtake one from the backlog.
    routing: Mutex<Routing>,
    tenant: Box<dyn Tenant>,
    acks: Arc<Acks>,
    lasting: AtomicBool,
    closing: AtomicBool,
}

struct Routing {
    router: Router,
    subscribers: Subscribers,
    copies: Copies,
    backlog: Backlog,
}

impl Connection {
    pub(crate) fn attach(
        transport: Box<dyn Transport>,
        limits: Limits,
        tenant: Box<dyn Tenant>,
    ) -> Self {
        let connection = Self(Arc::new(Shared {
            state: watch::Sender::new(ConnectionState::Reconnecting {
                cause: TransportError::Network("not connected yet".to_owned()),
            }),
            state_changed: Notify::new(),
            routing: Mutex::new(Routing {
                router: Router::default(),
                subscribers: Subscribers::default(),
                copies: Copies::default(),
                backlog: Backlog::new(limits.backlog_size),
            }),
            tenant,
            acks: Acks::new(transport),
            lasting: AtomicBool::new(false),
            closing: AtomicBool::new(false),
            limits,
        }));
        connection.transport().attach(Arc::new(sink::Inlet(connection.downgrade())));
        connection
    }

    /// The MQTT client id.
    #[must_use]
    pub fn client_id(&self) -> &str {
        self.transport().client_id()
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

    /// The state, once it is one that `seen` has not had. Cancel safe.
    pub(crate) async fn next_state(
        &self,
        seen: &mut watch::Receiver<ConnectionState>,
    ) -> ConnectionState {
        loop {
            let changed = self.0.state_changed.notified();
            if seen.has_changed().unwrap_or(true) {
                return seen.borrow_and_update().clone();
            }
            changed.await;
        }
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
    /// Handlers that are running go on, but cannot answer. To wait for them, use
    /// [`drain`](Self::drain). Closing begins when the future is first polled, and dropping it does
    /// not stop that.
    ///
    /// # Errors
    ///
    /// [`Error::Transport`] if messages were queued, and the broker could not be reached in 5 s.
    pub async fn close(&self) -> Result<(), Error> {
        Ok(self.begin_closing().await?)
    }

    pub(crate) fn begin_closing(&self) -> Completion {
        self.0.closing.store(true, Ordering::Relaxed);
        self.0.acks.with(|queue| queue.is_closing = true);
        self.0.tenant.closing();
        self.transport().close()
    }

    pub(crate) fn is_closing(&self) -> bool {
        self.0.closing.load(Ordering::Relaxed)
    }

    /// Whether the next process gets what this one leaves unacknowledged.
    pub(crate) fn is_lasting(&self) -> bool {
        self.0.lasting.load(Ordering::Relaxed)
    }

    /// How many unacknowledged messages the broker may deliver.
    pub(crate) fn window(&self) -> usize {
        self.0.acks.with(|queue| queue.profile.window)
    }

    /// Has messages that merely wait make way for a reply, while the result is kept.
    pub(crate) fn await_reply(&self) -> Awaiting<'_> {
        self.0.acks.await_reply()
    }

    pub(crate) fn downgrade(&self) -> WeakConnection {
        WeakConnection(Arc::downgrade(&self.0))
    }

    pub(crate) fn close_cause(&self) -> TransportError {
        match self.state() {
            ConnectionState::Closed { cause } => cause,
            _ => TransportError::Closed,
        }
    }

    /// Every message that arrived before this time has been acknowledged.
    pub(crate) fn acknowledged_until(&self) -> Instant {
        self.0.acks.with(|queue| queue.oldest_arrival()).unwrap_or_else(Instant::now)
    }

    pub(crate) fn transport(&self) -> &dyn Transport {
        &*self.0.acks.transport
    }

    pub(crate) fn limits(&self) -> &Limits {
        &self.0.limits
    }

    pub(crate) fn tenant(&self) -> &dyn Any {
        &*self.0.tenant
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
