//! The serving side of a request.

mod admission;
mod context;
mod drain;
mod duplicates;
mod endpoint;
mod execution;
mod inheritance;
mod outcome;
mod responder;
mod reuse;
mod seats;
mod serve;
mod service;
mod workload;

pub(crate) use admission::unserved;
pub use context::Context;
pub use endpoint::{Endpoint, Reply};
pub use serve::{Serve, Server};
pub(crate) use workload::Workload;
