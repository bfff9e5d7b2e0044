use std::fmt;
use std::sync::Arc;
use std::time::Duration;

use bytes::Bytes;
use tracing::Instrument;

use crate::protocol::client::Client;
use crate::protocol::cloud_event::EventDefaults;
use crate::protocol::envelope::{self, OutgoingHeaders, check_duration};
use crate::protocol::topic::{Pattern, in_namespace};
use crate::sync::BoxFuture;
use crate::transport::{QoS, TransportError};
use crate::{
    ClientOptions, CloudEvent, ConfigError, Connection, Error, Payload, PayloadError, header,
};

/// Sends telemetry to the topics of one pattern. It is cheap to make and to clone.
#[derive(Clone)]
pub struct Sender(Arc<Client>);

impl Sender {
    /// A sender for `pattern`.
    ///
    /// `tokens` are names with their values; those that the pattern lacks are ignored.
    /// `{senderId}` is the connection's client id by default.
    ///
    /// # Errors
    ///
    /// [`Error::Config`] if the pattern or a value is not valid.
    pub fn new(
        connection: &Connection,
        pattern: &str,
        tokens: &[(&str, &str)],
    ) -> Result<Self, Error> {
        Ok(Self(Arc::new(Client::new(connection, pattern, tokens)?)))
    }

    /// A sender like this one, with `options` in place of its present ones.
    ///
    /// # Errors
    ///
    /// [`Error::Config`] if an option is not valid.
    pub fn with_options(&self, options: ClientOptions) -> Result<Self, Error> {
        let client = self.0.with_options(options)?;
        client.warn_of_unused_tokens(&Pattern::default());
        Ok(Self(Arc::new(client)))
    }

    /// A sender like this one, with `id` for `{senderId}` in place of the client id.
    ///
    /// # Errors
    ///
    /// [`Error::Config`] if the pattern has no `{senderId}`, or `id` cannot stand in a topic.
    pub fn with_id(&self, id: impl AsRef<str>) -> Result<Self, Error> {
        Ok(Self(Arc::new(self.0.with_token("senderId", id.as_ref())?)))
    }

    /// A message that has the broker forget the one that it has retained on that topic. This crate's
    /// receivers pass over it.
    pub fn clear(&self, tokens: &[(&str, &str)]) -> Publish {
        self.send(tokens, Ok(Payload::default())).retain().metadata(header::CLEARED, "")
    }

    /// A message that is sent when it is awaited.
    ///
    /// `tokens` fill what the sender left unbound. A failure to encode surfaces on awaiting.
    pub fn send(&self, tokens: &[(&str, &str)], payload: Result<Payload, PayloadError>) -> Publish {
        Publish {
            sender: self.clone(),
            topic: self.0.topic.resolve(tokens),
            payload,
            namespace: None,
            headers: OutgoingHeaders::default(),
            timeout: self.0.timeout,
            expiry: Expiry::AtTimeout,
            qos: QoS::AtLeastOnce,
            retain: false,
        }
    }
}

impl fmt::Debug for Sender {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Sender")
            .field("topic", &self.0.topic.filter())
            .field("options", &self.0.options)
            .finish_non_exhaustive()
    }
}

/// Telemetry that is sent when it is awaited. It yields `Result<(), Error>`, once the broker has
/// confirmed it.
#[derive(Debug)]
#[must_use = "add `.await`: telemetry is sent only when it is awaited, which `let _ = ..` does not do"]
pub struct Publish {
    sender: Sender,
    topic: Result<String, ConfigError>,
    payload: Result<Payload, PayloadError>,
    namespace: Option<String>,
    headers: OutgoingHeaders,
    timeout: Duration,
    expiry: Expiry,
    qos: QoS,
    retain: bool,
}

#[derive(Debug)]
enum Expiry {
    AtTimeout,
    After(Duration),
    Never,
}

impl Publish {
    /// Sends at quality of service 0: cheaper, unconfirmed, and lost if the network fails.
    pub fn at_most_once(mut self) -> Self {
        self.qos = QoS::AtMostOnce;
        self
    }

    /// Has the broker keep the message for receivers that start later, until it expires.
    pub fn retain(mut self) -> Self {
        self.retain = true;
        self
    }

    /// Retains the message, and asks the broker to keep it on disk (`aio-persistence`).
    pub fn persist(self) -> Self {
        self.retain().metadata(header::PERSISTENCE, "true")
    }

    /// How long to wait for the broker's confirmation. The default is 10 s.
    pub fn timeout(mut self, timeout: Duration) -> Self {
        self.timeout = timeout;
        self
    }

    /// How long the broker keeps the message for receivers, rounded up to whole seconds. The
    /// default is the timeout.
    pub fn expiry(mut self, expiry: Duration) -> Self {
        self.expiry = Expiry::After(expiry);
        self
    }

    /// Lets the broker keep the message for as long as it likes.
    pub fn never_expire(mut self) -> Self {
        self.expiry = Expiry::Never;
        self
    }

    /// Adds a header, which receivers find in [`Received::metadata`](crate::Received::metadata).
    pub fn metadata(mut self, name: impl Into<String>, value: impl Into<String>) -> Self {
        self.headers.metadata.push(name, value);
        self
    }

    /// Sends the message as a cloud event.
    pub fn cloud_event(mut self, event: CloudEvent) -> Self {
        self.headers.cloud_event = Some(Box::new(event));
        self
    }

    /// Topic levels that go in front of the topic, in place of the sender's.
    pub fn namespace(mut self, namespace: impl Into<String>) -> Self {
        self.namespace = Some(namespace.into());
        self
    }

    async fn send(self) -> Result<(), Error> {
        let client = &*self.sender.0;
        let connection = &client.connection;
        let timeout = check_duration("timeout", self.timeout)?;
        let expiry = match self.expiry {
            Expiry::AtTimeout => Some(timeout),
            Expiry::After(expiry) => Some(check_duration("expiry", expiry)?),
            Expiry::Never => None,
        };
        let namespace = self.namespace.as_deref().or(client.options.namespace.as_deref());
        let (topic, payload) = (in_namespace(namespace, self.topic?)?, self.payload?);
        payload.check_outgoing(connection.limits().payload_size)?;

        let metadata = self.headers.finish(&EventDefaults {
            event_type: "ms.aio.telemetry",
            topic: &topic,
            content_type: payload.content_type(),
            ids: connection.ids(),
        })?;
        let mut message = payload.into_message(topic);
        message.qos = self.qos;
        message.retain = self.retain;
        message.expiry = expiry.map(envelope::expiry_seconds);
        message.correlation_data =
            Some(Bytes::copy_from_slice(connection.ids().fresh().as_bytes()));
        envelope::seal(&mut message, connection, &[], metadata);

        let topic = message.topic.clone();
        match tokio::time::timeout(timeout, connection.transport().publish(message)).await {
            // A message's expiry and its sender's timeout race, and mean the same.
            Ok(Err(TransportError::Expired)) | Err(_) => {
                tracing::warn!(topic, ?timeout, "a send timed out: the broker did not confirm it");
                Err(Error::Timeout(timeout))
            }
            Ok(verdict) => Ok(verdict?),
        }
    }
}

impl IntoFuture for Publish {
    type Output = Result<(), Error>;
    type IntoFuture = BoxFuture<Self::Output>;

    fn into_future(self) -> Self::IntoFuture {
        let span = tracing::debug_span!("send", topic = self.topic.as_deref().ok());
        Box::pin(self.send().instrument(span))
    }
}
