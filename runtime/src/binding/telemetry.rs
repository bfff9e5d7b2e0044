//! Typed Telemetry on top of the sender and the receiver.

use super::body::Body;
use super::channel::Channel;
use crate::protocol::Sender;
use crate::{ClientOptions, Connection, Error, Payload, PayloadError, Publish, Receive};

/// One kind of message, which holds a `T`.
pub struct Signal<T: 'static> {
    /// The value of the topic's name token. A message of all Telemetries has none.
    pub name: &'static str,
    /// Its payload.
    pub body: &'static dyn Body<T>,
}

fn token(name: &'static str) -> Option<(&'static str, &'static str)> {
    (!name.is_empty()).then_some(("telemetryName", name))
}

/// What a generated Sender wraps.
#[derive(Clone, Debug)]
pub struct Publisher(Sender);

impl Publisher {
    /// A publisher for `channel`.
    pub fn new(
        connection: &Connection,
        channel: &Channel,
        tokens: &[(&str, &str)],
    ) -> Result<Self, Error> {
        Sender::new(connection, channel.pattern, &channel.tokens(tokens)).map(Self)
    }

    /// The same publisher with other options.
    pub fn with_options(&self, options: ClientOptions) -> Result<Self, Error> {
        self.0.with_options(options).map(Self)
    }

    /// The same publisher with another `{senderId}`.
    pub fn with_id(&self, id: &str) -> Result<Self, Error> {
        self.0.with_id(id).map(Self)
    }

    /// A message that clears what is retained for `signal`.
    pub fn clear<T>(&self, signal: &Signal<T>) -> Publish {
        self.0.clear(token(signal.name).as_slice())
    }

    /// A message with `value`.
    pub fn send<T>(&self, signal: &Signal<T>, value: T) -> Publish {
        self.0.send(token(signal.name).as_slice(), signal.body.encode(value))
    }
}

/// The name of a [`Signal`], and how to read its payload as a `T`.
pub type Source<T> = (&'static str, fn(&Payload) -> Result<T, PayloadError>);

/// A receiver on `channel` for each of `sources`.
pub fn receive<T: Send + 'static>(
    connection: &Connection,
    channel: &Channel,
    sources: &'static [Source<T>],
) -> Receive<T> {
    let decode = |index: usize, payload| (sources[index].1)(&payload);
    let receive = Receive::new(
        connection,
        channel.pattern,
        channel.content_type,
        &channel.tokens(&[]),
        decode,
    );
    let receive = channel.service_group.into_iter().fold(receive, Receive::service_group);
    sources.iter().fold(receive, |receive, (name, _)| receive.endpoint(token(name).as_slice()))
}
