//! The serving side of a request.

mod admission;
mod context;
mod duplicates;
mod endpoint;
mod execution;
mod outcome;
mod responder;
mod reuse;
mod serve;
mod workload;

pub use context::Context;
pub use endpoint::{Endpoint, Reply};
pub use serve::{Serve, Server};
pub(crate) use workload::Workload;
