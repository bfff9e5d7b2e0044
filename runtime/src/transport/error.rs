use std::fmt;

/// Why a transport could not do what was asked, or lost its connection.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub enum TransportError {
    /// A connection setting is wrong, or names a file that cannot be used.
    Settings(String),
    /// The broker could not be reached, or the link to it broke.
    Network(String),
    /// The TLS handshake failed: one side did not accept the other's certificate, say.
    Tls(String),
    /// The broker refused the connection.
    ConnectRefused(ReasonCode),
    /// The broker ended the connection.
    Disconnected(ReasonCode),
    /// The broker refused a message.
    PublishRefused(ReasonCode),
    /// The broker refused a subscription.
    SubscribeRefused(ReasonCode),
    /// The broker refused to end a subscription.
    UnsubscribeRefused(ReasonCode),
    /// A message was not sent, because its packet would be too large.
    TooLarge {
        /// The size of the packet in bytes.
        size: usize,
        /// The largest size allowed.
        limit: usize,
    },
    /// A message or topic filter was not sent, because MQTT does not allow it.
    Invalid(String),
    /// A message was not sent, because too many are waiting already.
    QueueFull,
    /// A message expired before the broker confirmed it.
    Expired,
    /// The connection has been closed.
    Closed,
}

impl fmt::Display for TransportError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Settings(problem) => write!(f, "invalid connection settings: {problem}"),
            Self::Network(problem) => write!(f, "no connection to the broker: {problem}"),
            Self::Tls(problem) => write!(f, "TLS failed: {problem}"),
            Self::ConnectRefused(code) => write!(f, "the broker refused the connection: {code}"),
            Self::Disconnected(code) => write!(f, "the broker ended the connection: {code}"),
            Self::PublishRefused(code) => write!(f, "the broker refused the message: {code}"),
            Self::SubscribeRefused(code) => {
                write!(f, "the broker refused the subscription: {code}")
            }
            Self::UnsubscribeRefused(code) => {
                write!(f, "the broker refused to unsubscribe: {code}")
            }
            Self::TooLarge { size, limit } => {
                write!(f, "a packet of {size} bytes is over the limit of {limit}")
            }
            Self::Invalid(problem) => write!(f, "not allowed in MQTT: {problem}"),
            Self::QueueFull => f.write_str("too many messages are waiting for the broker"),
            Self::Expired => f.write_str("the message expired before the broker confirmed it"),
            Self::Closed => f.write_str("the connection is closed"),
        }
    }
}

impl std::error::Error for TransportError {}

/// An MQTT 5 reason code. It displays as its meaning.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub struct ReasonCode(pub u8);

impl ReasonCode {
    /// The broker does not say why.
    pub const UNSPECIFIED: Self = Self(0x80);
    /// The user name or password is wrong.
    pub const BAD_CREDENTIALS: Self = Self(0x86);
    /// The client lacks the right.
    pub const NOT_AUTHORIZED: Self = Self(0x87);
    /// Another client connected with the same id.
    pub const SESSION_TAKEN_OVER: Self = Self(0x8E);

    fn meaning(self) -> &'static str {
        match self.0 {
            0x00 => "normal disconnection",
            0x80 => "unspecified error",
            0x81 => "malformed packet",
            0x82 => "protocol error",
            0x83 => "implementation-specific error",
            0x84 => "unsupported protocol version",
            0x85 => "client id not valid",
            0x86 => "bad user name or password",
            0x87 => "not authorized",
            0x88 => "server unavailable",
            0x89 => "server busy",
            0x8A => "banned",
            0x8B => "server shutting down",
            0x8C => "bad authentication method",
            0x8D => "keep-alive timeout",
            0x8E => "another client took over the id",
            0x8F => "topic filter invalid",
            0x90 => "topic name invalid",
            0x91 => "packet id in use",
            0x93 => "receive maximum exceeded",
            0x94 => "topic alias invalid",
            0x95 => "packet too large",
            0x96 => "message rate too high",
            0x97 => "quota exceeded",
            0x98 => "administrative action",
            0x99 => "payload format invalid",
            0x9A => "retain not supported",
            0x9B => "QoS not supported",
            0x9C => "use another server",
            0x9D => "server moved",
            0x9E => "shared subscriptions not supported",
            0x9F => "connection rate exceeded",
            0xA0 => "maximum connect time",
            0xA1 => "subscription ids not supported",
            0xA2 => "wildcard subscriptions not supported",
            _ => "unknown reason",
        }
    }
}

impl fmt::Display for ReasonCode {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{} ({:#04x})", self.meaning(), self.0)
    }
}
