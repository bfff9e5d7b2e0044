use std::fmt;
use std::sync::Arc;
use std::time::Duration;

use crate::protocol::envelope::escape;
use crate::protocol::scope::{Tokens, find_value, owned_tokens};
use crate::sync::BoxFuture;
use crate::{Context, Fault, Payload, header};

pub(crate) type Handler =
    Arc<dyn Fn(Context, Payload) -> BoxFuture<Result<Reply, Fault>> + Send + Sync>;

/// A handler with a subscription of its own, to be added to a [`Serve`](crate::Serve).
///
/// By default its requests run concurrently, and each response is kept to answer duplicates.
#[must_use]
pub struct Endpoint {
    pub(crate) tokens: Tokens,
    pub(crate) handler: Handler,
    pub(super) ordered: bool,
    pub(super) repeatable: bool,
    pub(super) ttl: Option<Duration>,
}

impl Endpoint {
    /// An endpoint on the topic that `tokens` make of the server's pattern.
    ///
    /// A handler that cannot decode its payload returns [`Fault::bad_request`].
    pub fn new(
        tokens: &[(&str, &str)],
        handler: impl Fn(Context, Payload) -> BoxFuture<Result<Reply, Fault>> + Send + Sync + 'static,
    ) -> Self {
        Self {
            tokens: owned_tokens(tokens),
            handler: Arc::new(move |context: Context, payload| {
                // Whoever checks a condition observes the request. An unchecked one must not pass.
                if context.metadata().get(header::IF_REVISION).is_some()
                    && context.observer().is_none()
                {
                    let fault = Fault::Conflict("this server keeps no revisions".to_owned());
                    return Box::pin(async { Err(fault) });
                }
                handler(context, payload)
            }),
            ordered: false,
            repeatable: false,
            ttl: None,
        }
    }

    /// Runs requests one at a time, in the order of their arrival.
    pub fn ordered(mut self) -> Self {
        self.ordered = true;
        self
    }

    /// Keeps no responses, and runs a duplicate again. This suits reads.
    pub fn repeatable(mut self) -> Self {
        self.repeatable = true;
        self
    }

    /// Reuses a successful response for `ttl`, for requests of equal topic, payload and metadata.
    pub fn cacheable(mut self, ttl: Duration) -> Self {
        self.ttl = Some(ttl).filter(|ttl| !ttl.is_zero());
        self
    }

    pub(crate) fn token(&self, name: &str) -> Option<&str> {
        find_value(&self.tokens, name)
    }

    /// The name of its Property or Command.
    pub(crate) fn name(&self) -> Option<&str> {
        self.token("propertyName").or_else(|| self.token("commandName"))
    }
}

impl fmt::Debug for Endpoint {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Endpoint").field("tokens", &self.tokens).finish_non_exhaustive()
    }
}

/// What an [`Endpoint`] answers with: status 200, or 204 if the payload is empty.
#[derive(Debug, Clone)]
#[must_use]
pub struct Reply {
    pub(crate) payload: Payload,
    pub(crate) is_error: bool,
    pub(super) error_headers: Option<(String, Option<String>)>,
}

impl Reply {
    /// A success.
    pub fn new(payload: Payload) -> Self {
        Self { payload, is_error: false, error_headers: None }
    }

    /// An encoded modelled error. It travels as a success does, but is never reused.
    pub fn modeled_error(payload: Payload) -> Self {
        Self { is_error: true, ..Self::new(payload) }
    }

    /// Sets the `AppErrCode` and `AppErrPayload` headers, in place of any that the handler set on
    /// its [`Context`]. `json` is compact JSON text.
    pub fn with_application_error(mut self, code: String, json: Option<String>) -> Self {
        self.error_headers = Some((code, json.map(|json| escape(json.chars()))));
        self
    }
}
