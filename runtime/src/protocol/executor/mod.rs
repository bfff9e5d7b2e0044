//! The serving side of a request.

mod admission;
mod context;
mod drain;
mod duplicates;
mod endpoint;
mod execution;
mod handling;
mod inheritance;
mod intercept;
mod outcome;
mod responder;
mod reuse;
mod seats;
mod serve;
mod server;
mod service;
mod workload;

pub(crate) use admission::unserved;
pub use context::Context;
pub(crate) use endpoint::Handler;
pub use endpoint::{Endpoint, Reply};
pub use intercept::Next;
pub(crate) use outcome::Outcome;
pub use serve::Serve;
pub use server::Server;
pub(crate) use server::{Companion, Prepared};
pub(crate) use service::Policy;
pub(crate) use workload::Workload;
