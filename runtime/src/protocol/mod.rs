//! Requests, responses and telemetry as bytes: what generated code is built on.
//!
//! Use these directly only to speak to a peer for which there is no model.
//!
//! ```
//! # async fn echo(device: dtdl::Connection, panel: dtdl::Connection) -> Result<(), dtdl::Error> {
//! use dtdl::protocol::{Endpoint, Invoker, Reply};
//! use dtdl::{Payload, Serve};
//!
//! let topic = "devices/{executorId}/echo";
//! let echo = Endpoint::new(&[], |_, request| Box::pin(async { Ok(Reply::new(request)) }));
//! let server = Serve::new(&device, topic, None, &[]).endpoint(echo).await?;
//!
//! let invoker = Invoker::new(&panel, topic, None, &[("executorId", device.client_id())])?;
//! let answer = invoker.call_raw(&[], Payload::text("hello")).await?;
//! assert_eq!(answer.bytes(), "hello");
//! server.shutdown().await
//! # }
//! ```

pub(crate) mod client;
pub(crate) mod clock;
pub(crate) mod cloud_event;
pub(crate) mod envelope;
pub(crate) mod executor;
pub(crate) mod ids;
pub(crate) mod invoker;
pub(crate) mod metadata;
mod open;
pub(crate) mod payload;
mod peer;
mod scope;
pub(crate) mod telemetry;
pub(crate) mod topic;

pub use executor::{Endpoint, Reply};
pub use invoker::{CallFuture, Invoker};
pub use telemetry::Sender;

pub use crate::sync::BoxFuture;
