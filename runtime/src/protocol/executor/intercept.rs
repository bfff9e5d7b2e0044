//! Code that runs around every handler of a server.

use std::fmt;
use std::sync::Arc;

use super::endpoint::{Handler, Reply};
use crate::sync::BoxFuture;
use crate::{Context, Fault, Payload};

/// The rest of a request's way: later interceptors, decoding and the handler.
///
/// An [interceptor](crate::Serve::intercept) that drops it refuses the request.
#[must_use = "the handler runs only through `run`"]
pub struct Next {
    handler: Handler,
    context: Context,
    payload: Payload,
}

impl Next {
    /// Decodes the payload and runs the handler. A modelled error is a [`Reply`].
    ///
    /// # Errors
    ///
    /// Any other fault of the handler or of a later interceptor.
    pub async fn run(self) -> Result<Reply, Fault> {
        (self.handler)(self.context, self.payload).await
    }
}

impl fmt::Debug for Next {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Next").field("topic", &self.context.topic()).finish_non_exhaustive()
    }
}

type Intercept = dyn Fn(Context, Next) -> BoxFuture<Result<Reply, Fault>> + Send + Sync;

#[derive(Clone)]
pub(super) struct Interceptor(pub(super) Arc<Intercept>);

impl Interceptor {
    pub(super) fn around(&self, handler: Handler) -> Handler {
        let intercept = Arc::clone(&self.0);
        Arc::new(move |context, payload| {
            intercept(context.clone(), Next { handler: Arc::clone(&handler), context, payload })
        })
    }
}

impl fmt::Debug for Interceptor {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("Interceptor")
    }
}
