//! Runs a handler, and makes an outcome of whatever it does.

use std::any::Any;
use std::future::poll_fn;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::pin::pin;
use std::task::Poll;

use tokio::sync::SemaphorePermit;
use tokio::time::timeout;

use super::endpoint::Reply;
use super::outcome::Outcome;
use super::service::Policy;
use crate::protocol::cloud_event::EventDefaults;
use crate::{Connection, Context, Error, Fault};

impl Policy {
    /// Waits until the server's concurrency allows another handler.
    pub(crate) async fn permit(&self) -> Option<SemaphorePermit<'_>> {
        self.permits.as_ref()?.acquire().await.ok()
    }

    /// The response, for `topic`, of a `handler` that was given `context`.
    pub(crate) async fn run(
        &self,
        handler: impl Future<Output = Result<Reply, Fault>>,
        context: &Context,
        connection: &Connection,
        topic: &str,
    ) -> Outcome {
        let mut outcome = match self.guard(handler).await {
            Ok(reply) => {
                finish(reply, context, connection, topic).unwrap_or_else(Outcome::unsendable)
            }
            Err(failure) => failure,
        };
        if let Some(revision) = context.revision() {
            outcome.set_revision(revision);
        }
        outcome
    }

    async fn guard(
        &self,
        handler: impl Future<Output = Result<Reply, Fault>>,
    ) -> Result<Reply, Outcome> {
        let limit = self.execution_timeout;
        // Dropping a stalled handler and displaying its error run the application's code too.
        let mut guarded = pin!(async {
            let Ok(result) = timeout(limit, handler).await else {
                tracing::warn!(?limit, "stopped a handler at its execution timeout");
                return Err(Outcome::execution_timeout(limit));
            };
            result.map_err(Outcome::from)
        });
        poll_fn(|waker| {
            catch_unwind(AssertUnwindSafe(|| guarded.as_mut().poll(waker))).unwrap_or_else(
                |panic| {
                    tracing::error!(panic = panic_text(&*panic), "a handler panicked");
                    Poll::Ready(Err(Outcome::handler_failure("it ended unexpectedly")))
                },
            )
        })
        .await
    }
}

/// Joins a handler's reply with the headers that it set.
fn finish(
    reply: Reply,
    context: &Context,
    connection: &Connection,
    topic: &str,
) -> Result<Outcome, Error> {
    reply.payload.check_outgoing(connection.limits().payload_size)?;
    if let Some((code, json)) = reply.error_headers {
        context.set_application_error(code, json);
    }
    let headers = context.take_response_headers().finish(&EventDefaults {
        event_type: "ms.aio.rpc.response",
        topic,
        content_type: reply.payload.content_type(),
        ids: connection.ids(),
    })?;
    Ok(Outcome::success(reply.payload, headers))
}

fn panic_text(panic: &(dyn Any + Send)) -> Option<&str> {
    let formatted = panic.downcast_ref::<String>().map(String::as_str);
    formatted.or_else(|| panic.downcast_ref::<&str>().copied())
}
