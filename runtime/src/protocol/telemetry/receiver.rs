use std::fmt;
use std::future::poll_fn;
use std::pin::Pin;
use std::sync::Arc;
use std::task::{Context, Poll, ready};

use futures_core::Stream;

use super::inbox::{Inbox, Label, Slot, log_dropped};
use super::received::{Origin, Received, Unsettled};
use crate::connection::{Delivery, Recipient, Role, Subscriptions};
use crate::protocol::envelope::IncomingHeaders;
use crate::protocol::scope::{Scope, Tokens, owned_tokens};
use crate::sync::BoxFuture;
use crate::{ConfigError, Connection, Error, Payload, PayloadError};

const DEFAULT_CAPACITY: usize = 1024;

type Decode<T> = Box<dyn Fn(usize, Payload) -> Result<T, PayloadError> + Send + Sync>;

/// A receiver that starts when it is awaited. It yields `Result<Receiver<T>, Error>`, once the
/// broker has confirmed its subscriptions.
#[must_use = "add `.await`: a receiver starts only when it is awaited, which `let _ = ..` does not do"]
pub struct Receive<T> {
    settings: Settings,
    decode: Decode<T>,
}

/// The part of a [`Receive`] that does not depend on its type, and so is compiled once.
#[derive(Debug)]
struct Settings {
    connection: Connection,
    scope: Scope,
    content_type: Option<&'static str>,
    endpoints: Vec<Tokens>,
    capacity: usize,
    manual_ack: bool,
}

impl<T> Receive<T> {
    /// A receiver without endpoints, for messages on `pattern` of `content_type`, or of any type.
    /// Generated code calls this.
    ///
    /// `tokens` are names with their values; those that the pattern lacks are ignored. `decode`
    /// gets the index of the endpoint that a payload arrived on.
    pub fn new(
        connection: &Connection,
        pattern: &str,
        content_type: Option<&'static str>,
        tokens: &[(&str, &str)],
        decode: impl Fn(usize, Payload) -> Result<T, PayloadError> + Send + Sync + 'static,
    ) -> Self {
        let settings = Settings {
            connection: connection.clone(),
            scope: Scope::new(pattern, tokens),
            content_type,
            endpoints: Vec::new(),
            capacity: DEFAULT_CAPACITY,
            manual_ack: false,
        };
        Self { settings, decode: Box::new(decode) }
    }

    /// Adds a subscription to the topic that `tokens` make of the pattern. Generated code calls this.
    pub fn endpoint(mut self, tokens: &[(&str, &str)]) -> Self {
        self.settings.endpoints.push(owned_tokens(tokens));
        self
    }

    /// Topic levels that go in front of every topic.
    pub fn namespace(mut self, namespace: impl Into<String>) -> Self {
        self.settings.scope.namespace = Some(namespace.into());
        self
    }

    /// Receives only this value of a topic token. By default any value is received.
    pub fn token(mut self, name: impl Into<String>, value: impl Into<String>) -> Self {
        self.settings.scope.chosen.push((name.into(), value.into()));
        self
    }

    /// Receives only from this sender. The pattern must have `{senderId}`.
    pub fn sender(self, id: impl Into<String>) -> Self {
        self.token("senderId", id)
    }

    /// Has the broker share the messages among all receivers that name this group.
    pub fn service_group(mut self, group: impl Into<String>) -> Self {
        self.settings.scope.service_group = Some(group.into());
        self
    }

    /// Acknowledges a message only on [`Received::ack`], or when it is dropped, so that the broker
    /// delivers it again after a crash. A panic that drops it does not acknowledge it.
    ///
    /// By default that happens on arrival or, with
    /// [`clean_start(false)`](crate::Connect::clean_start), when the message is read.
    ///
    /// A connection acknowledges in the order of arrival, so a message that is kept for long holds
    /// up everything else on it once the broker's window is full.
    pub fn manual_ack(mut self) -> Self {
        self.settings.manual_ack = true;
        self
    }

    /// How many unread messages are kept before the broker is made to wait, and messages at
    /// quality of service 0 are dropped. The default is 1024.
    pub fn capacity(mut self, messages: usize) -> Self {
        self.settings.capacity = messages;
        self
    }
}

impl Settings {
    async fn start(self) -> Result<Feed, Error> {
        if self.capacity == 0 {
            return Err(ConfigError::new("capacity", "it is zero").into());
        }
        let inbox = Arc::new(Inbox::new(&self.connection, self.capacity, self.manual_ack));
        let common = self.scope.pattern()?;
        let mut slots = Vec::new();
        for (endpoint, tokens) in self.endpoints.iter().enumerate() {
            let pattern = common.narrowed(tokens)?;
            let filter = self.scope.filter(&pattern)?;
            let slot: Arc<dyn Recipient> = Arc::new(Slot {
                inbox: Arc::clone(&inbox),
                endpoint,
                pattern: Arc::new(pattern),
                content_type: self.content_type,
            });
            slots.push((filter, slot));
        }
        // Made first, so that a failure to subscribe gives back what the inbox was handed.
        let mut feed = Feed { subscriptions: None, inbox, connection: self.connection };
        feed.subscriptions = Some(feed.connection.subscribe(Role::Reader, &slots).await?);
        Ok(feed)
    }
}

impl<T: 'static> IntoFuture for Receive<T> {
    type Output = Result<Receiver<T>, Error>;
    type IntoFuture = BoxFuture<Self::Output>;

    fn into_future(self) -> Self::IntoFuture {
        Box::pin(async { Ok(Receiver { feed: self.settings.start().await?, decode: self.decode }) })
    }
}

impl<T> fmt::Debug for Receive<T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("Receive").field(&self.settings).finish()
    }
}

/// A stream of telemetry, which ends when the connection is closed.
///
/// Messages that break the protocol or cannot be decoded are logged and skipped. Dropping the
/// receiver unsubscribes, unless a panic drops it. After a panic, and always with
/// [`clean_start(false)`](crate::Connect::clean_start), what it has not yielded is kept for the next
/// receiver or the next process.
#[must_use = "keep it with `let mut receiver = ..`: a receiver stops when it is dropped, which `let _ = ..` does at once"]
pub struct Receiver<T> {
    feed: Feed,
    decode: Decode<T>,
}

struct Feed {
    subscriptions: Option<Subscriptions>,
    inbox: Arc<Inbox>,
    connection: Connection,
}

impl Feed {
    fn open(&self, delivery: Delivery, label: Label) -> (Payload, Origin) {
        let (mut message, unsettled) = if self.inbox.is_manual() {
            let (message, connection) = (delivery.message.clone(), self.connection.downgrade());
            let (letter, inbox) = (Some((delivery, label.clone())), Arc::downgrade(&self.inbox));
            (message, Some(Arc::new(Unsettled { letter, inbox, connection })))
        } else {
            (delivery.message, None)
        };
        let headers = IncomingHeaders::take_from(&mut message, label.timestamp);
        let payload = Payload::take_from(&mut message);
        let (topic, retained, duplicate) = (message.topic, message.retain, message.duplicate);
        (payload, Origin { topic, pattern: label.pattern, headers, retained, duplicate, unsettled })
    }
}

impl Drop for Feed {
    fn drop(&mut self) {
        self.subscriptions = None;
        let messages = self.connection.take_back(|| self.inbox.take_all());
        if messages > 0 {
            tracing::warn!(messages, "dropped telemetry that its receiver left unread");
        }
    }
}

impl<T> Receiver<T> {
    /// The next message, or none once the stream has ended. Dropping the future loses nothing.
    pub async fn recv(&mut self) -> Option<Received<T>> {
        poll_fn(|context| Pin::new(&mut *self).poll_next(context)).await
    }

    /// Unsubscribes. The stream ends after the messages that have arrived by then.
    ///
    /// # Errors
    ///
    /// Fails if the broker does not confirm it. The stream ends all the same.
    pub async fn close(&mut self) -> Result<(), Error> {
        self.feed.inbox.close();
        match self.feed.subscriptions.take() {
            Some(subscriptions) => subscriptions.end().await,
            None => Ok(()),
        }
    }
}

impl<T> Stream for Receiver<T> {
    type Item = Received<T>;

    fn poll_next(self: Pin<&mut Self>, context: &mut Context<'_>) -> Poll<Option<Self::Item>> {
        while let Some((delivery, label)) = ready!(self.feed.inbox.poll_next(context)) {
            let endpoint = label.endpoint;
            let (payload, origin) = self.feed.open(delivery, label);
            match (self.decode)(endpoint, payload) {
                Ok(value) => return Poll::Ready(Some(Received { value, origin })),
                Err(error) => log_dropped(&origin.topic, &error),
            }
        }
        Poll::Ready(None)
    }
}

impl<T> fmt::Debug for Receiver<T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Receiver")
            .field("connection", &self.feed.connection)
            .finish_non_exhaustive()
    }
}
