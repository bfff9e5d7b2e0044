//! Typed MQTT 5 clients and servers from a DTDL model.
//!
//! [`dtdl_interface!`] reads a model at compile time and expands to traits for its serving side and
//! structs for its calling side. They speak the protocol of the Azure IoT Operations SDKs.
//! If DTDL is new to you, start with the tutorial in [the manual](#the-manual).
//!
//! ```
//! use dtdl::{Error, MapPatch};
//!
//! // dtmi:example:Oven;1, with the topic "ovens/{maintainerId}/{propertyName}/{action}"
//! dtdl::dtdl_interface!("examples/oven.json");
//!
//! #[tokio::main]
//! async fn main() -> Result<(), Box<dyn std::error::Error>> {
//!     // A broker in memory. `Connection::connect("mqtt://host", "oven-7")` reaches a real one.
//!     let broker = dtdl::transport::InProcess::new();
//!     let server = oven::maintain(&broker.connect("oven-7"), oven::Store::default()).await?;
//!
//!     let oven = oven::Consumer::new(&broker.connect("panel"), "oven-7")?;
//!     oven.write_setpoint(180.0).await?;
//!     oven.write_timers(MapPatch::new().set("bread", 35)).await?;
//!     match oven.read_temperature().await {
//!         Ok(celsius) => println!("{celsius} °C"),
//!         Err(Error::Modeled(sensor)) => println!("the sensor failed: {sensor}"),
//!         Err(other) => return Err(other.into()),
//!     }
//!     Ok(server.shutdown().await?)
//! }
//! ```
//!
//! | To | See |
//! |---|---|
//! | reach a broker | [`Connection`], [`Connect`], [`Limits`] |
//! | serve | [`Store`], [`Serve`], [`Context`], [`Fault`] |
//! | call | [`Call`], [`ClientOptions`], [`Error`] |
//! | follow values and find devices | [`Serve::publish_changes`], [`Watch`], [`Revision`], [`discover`] |
//! | send and receive Telemetry | [`Publish`], [`Receive`], [`Received`] |
//! | test without a broker | [`transport::InProcess`] |
//!
//! # The manual
//!
//! These pages describe the crate's items. The manual is the `docs` folder of the project's
//! repository, beside the `runtime` folder that holds this crate.
//!
//! | To | Read |
//! |---|---|
//! | learn DTDL, and go from an empty folder to a device, a control room and a test | `docs/tutorial.md` |
//! | write a gateway, run a long Command, use `anyhow`, spawn a call or evolve a model | `docs/recipes.md` |
//! | know what holds when the network fails | `docs/guarantees.md` |
//! | find any other page | the table in `README.md` |
//!
//! For the items that the macro makes from your model, run `cargo doc --open` in your own crate.
//!
//! # Features
//!
//! - `tls`: `mqtts://` URLs, through rustls.
//! - `websocket`: `ws://` URLs, and with `tls` also `wss://`.
//! - `avro`: models whose payload format is Avro.

pub mod protocol;
pub mod reflect;
pub mod transport;

mod acl;
mod binding;
mod coded;
mod connection;
mod deadline;
mod error;
mod format;
mod header;
mod interface;
mod limits;
mod live;
#[cfg(test)]
mod simulation;
mod status;
mod store;
mod sync;
mod value;

pub use acl::Acl;
pub use coded::Coded;
pub use connection::{Connection, Cover};
pub use error::{
    ConfigError, Error, Fault, HeaderError, RemoteError, RemoteErrorKind, StoreError,
    StoreErrorKind,
};
pub use format::PayloadError;
pub use limits::Limits;
pub use live::{Device, Discovery, Revision, Sampling, StartWatch, Status, Watch, discover};
pub use protocol::client::ClientOptions;
pub use protocol::clock::HybridTimestamp;
pub use protocol::cloud_event::CloudEvent;
pub use protocol::executor::{Context, Next, Serve, Server};
pub use protocol::invoker::{Call, Response};
pub use protocol::metadata::Metadata;
pub use protocol::payload::Payload;
pub use protocol::telemetry::{Publish, Receive, Received, Receiver};
pub use store::{Changes, PropertySet, Store};
pub use transport::mqtt::Connect;
pub use value::{
    Bytes, Date, DateTime, Decimal, Duration, Forbidden, MapPatch, RestrictedPatch, Time,
    UnknownSettings, Uuid, ValueError,
};

#[doc(hidden)]
pub mod __private {
    pub use crate::binding::*;
}
