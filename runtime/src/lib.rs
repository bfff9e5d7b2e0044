//! Typed MQTT 5 clients and servers from a DTDL model.

#[doc(hidden)]
pub mod __private {
    pub use crate::binding::*;
}

mod acl;
mod binding;
mod coded;
mod format;
mod interface;
pub mod reflect;
mod store;
mod value;

pub use acl::Acl;
pub use coded::Coded;
pub use format::PayloadError;
pub use store::{Changes, PropertySet, Store};
pub use value::{
    Bytes, Date, DateTime, Decimal, Duration, Forbidden, MapPatch, RestrictedPatch, Time,
    UnknownSettings, Uuid, ValueError,
};

pub mod transport;

mod connect;
mod connection;
mod error;
pub mod protocol;
mod sync;

pub use connect::Connect;
pub use connection::{Connection, Limits};
pub use error::{ConfigError, Error, Fault, HeaderError, RemoteError, RemoteErrorKind};
pub use protocol::client::ClientOptions;
pub use protocol::clock::HybridTimestamp;
pub use protocol::cloud_event::CloudEvent;
pub use protocol::executor::{Context, Serve, Server};
pub use protocol::invoker::{Call, Response};
pub use protocol::metadata::Metadata;
pub use protocol::payload::Payload;
pub use protocol::telemetry::{Publish, Receive, Received, Receiver};
