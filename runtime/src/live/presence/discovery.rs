//! The finding side of presence.

use std::fmt;
use std::future::poll_fn;
use std::pin::Pin;
use std::sync::{Arc, Mutex};
use std::task::{Context, Poll, Waker};
use std::time::Duration;

use futures_core::Stream;
use tokio::time::{self, Instant, Sleep};

use super::directory::{Directory, Status};
use super::record::{self, Identity, LEASE, Page, Root};
use crate::connection::{Delivery, Filter, Recipient, Subscriptions};
use crate::protocol::topic::find_token;
use crate::sync::lock;
use crate::transport::ConnectionState;
use crate::{ConfigError, Connection, Error};

/// How long after the first message to wait for a retained one. There is none if no gateway has ever connected.
const LONGEST_REPLAY: Duration = Duration::from_secs(2);

/// Follows the devices that are [announced](crate::Serve::announce) with the Interface `model_id`:
/// first those that there are, then each change of status.
///
/// ```
/// # dtdl::dtdl_interface!("examples/oven.json");
/// # async fn run(panel: dtdl::Connection) -> Result<(), dtdl::Error> {
/// let mut ovens = dtdl::discover(&panel, oven::MODEL_ID).await?;
/// while let Some(device) = ovens.recv().await {
///     println!("{} is {:?}", device.id(), device.status());
/// }
/// # Ok(()) }
/// # fn main() {}
/// ```
///
/// # Errors
///
/// [`Error::Config`] if `model_id` cannot stand in a topic or the broker has no retained messages,
/// and otherwise as for starting a receiver.
pub async fn discover(connection: &Connection, model_id: &str) -> Result<Discovery, Error> {
    record::check_level("model id", model_id)?;
    if connection.transport().extended().is_some_and(|it| !it.profile().retains) {
        return Err(ConfigError::new("discover", "the broker has no retained messages").into());
    }
    let finder = Arc::new(Finder::default());
    lock(&finder.0).expects_replay = connection.is_lasting();
    // Roots first, so that a device that is online is not first reported offline.
    let listeners = [record::root_topic("+"), record::page_topic("+", model_id, "+")]
        .map(|filter| (Filter::new(&filter), finder.clone() as _));
    let subscriptions = connection.subscribe_past_covers(&listeners).await?;
    let alarm = Box::pin(time::sleep(LEASE));
    Ok(Discovery { finder, alarm, _subscriptions: subscriptions, connection: connection.clone() })
}

/// A device and its status, as [`discover`] reports it.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Device {
    identity: Arc<Identity>,
    status: Status,
}

impl Device {
    /// Its `{maintainerId}` or `{executorId}`. Devices with equal ids differ in a token or the
    /// namespace.
    #[must_use]
    pub fn id(&self) -> &str {
        &self.identity.id
    }

    /// Whether it can be reached.
    #[must_use]
    pub fn status(&self) -> Status {
        self.status
    }

    /// The value that its server gave a topic token. `{ex:site}` is found as `site` or as `ex:site`.
    #[must_use]
    pub fn token(&self, name: &str) -> Option<&str> {
        find_token(|| self.tokens(), name)
    }

    /// The name and value of every token that its server gave a value.
    pub fn tokens(&self) -> impl Iterator<Item = (&str, &str)> {
        self.identity.tokens.iter().map(|(name, value)| (&**name, &**value))
    }

    /// The namespace of its server.
    #[must_use]
    pub fn namespace(&self) -> Option<&str> {
        self.identity.namespace.as_deref()
    }
}

/// A stream of [`Device`]s, which ends when the connection is closed. Made by [`discover`].
///
/// It holds the latest status of each, so a slow reader skips some and never holds up the
/// connection. Dropping it unsubscribes.
#[must_use = "keep it with `let mut discovery = ..`: discovery stops when it is dropped, which `let _ = ..` does at once"]
pub struct Discovery {
    finder: Arc<Finder>,
    alarm: Pin<Box<Sleep>>,
    _subscriptions: Subscriptions,
    connection: Connection,
}

impl Discovery {
    /// The next device that is new or whose status has changed. Cancel safe.
    pub async fn recv(&mut self) -> Option<Device> {
        poll_fn(|context| Pin::new(&mut *self).poll_next(context)).await
    }
}

impl Stream for Discovery {
    type Item = Device;

    fn poll_next(self: Pin<&mut Self>, context: &mut Context<'_>) -> Poll<Option<Device>> {
        let Self { finder, alarm, .. } = self.get_mut();
        let state = &mut *lock(&finder.0);
        let now = Instant::now();
        state.distrusts_until.take_if(|end| *end <= now);
        if state.distrusts_until.is_none()
            && let Some((identity, status)) = state.directory.next(now)
        {
            return Poll::Ready(Some(Device { identity, status }));
        }
        if state.is_closed {
            return Poll::Ready(None);
        }
        state.reader = Some(context.waker().clone());
        if let Some(expiry) = state.distrusts_until.or(state.directory.next_expiry) {
            alarm.as_mut().reset(expiry);
            if alarm.as_mut().poll(context).is_ready() {
                context.waker().wake_by_ref();
            }
        }
        Poll::Pending
    }
}

impl fmt::Debug for Discovery {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Discovery").field("connection", &self.connection).finish_non_exhaustive()
    }
}

#[derive(Default)]
struct Finder(Mutex<State>);

#[derive(Default)]
struct State {
    directory: Directory,
    /// A lasting session first replays what it queued for an earlier process, which is history. The
    /// retained messages come after that, and are the present.
    expects_replay: bool,
    /// Set by the first message, if that may be history.
    distrusts_until: Option<Instant>,
    is_closed: bool,
    reader: Option<Waker>,
}

impl State {
    fn sort_out_history(&mut self, is_retained: bool) {
        if std::mem::take(&mut self.expects_replay) {
            self.distrusts_until = Some(Instant::now() + LONGEST_REPLAY);
        }
        if self.distrusts_until.take_if(|_| is_retained).is_some() {
            self.directory = Directory::default();
        }
    }
}

impl Finder {
    fn change(&self, change: impl FnOnce(&mut State)) {
        let state = &mut *lock(&self.0);
        change(state);
        state.reader.take().into_iter().for_each(Waker::wake);
    }
}

impl Recipient for Finder {
    fn receive(self: Arc<Self>, _: &Connection, Delivery { message, arrival, .. }: Delivery) {
        let Some((gateway, page)) = record::split_topic(&message.topic) else { return };
        self.change(|state| state.sort_out_history(message.retain));
        let is_cleared = message.payload.is_empty();
        let unreadable = || tracing::warn!(message.topic, "dropped an unreadable presence record");
        if let Some(number) = page {
            match Page::read(&message.payload) {
                None if !is_cleared => unreadable(),
                page => self.change(|state| state.directory.page(gateway, number, page)),
            }
            return;
        }
        let left = message.expiry.map(|seconds| Duration::from_secs(seconds.into()));
        let (lease, is_live) = (left.unwrap_or(LEASE), !message.retain);
        match Root::read(&message.payload) {
            None if !is_cleared => unreadable(),
            root => self.change(|state| {
                state.directory.root(gateway, root, is_live, lease, arrival.instant);
            }),
        }
    }

    fn state_changed(&self, state: &ConnectionState) {
        match state {
            ConnectionState::Connected { session_resumed: false } => {
                self.change(|state| state.directory.doubt(Instant::now()));
            }
            ConnectionState::Closed { .. } => self.change(|state| state.is_closed = true),
            _ => {}
        }
    }
}
