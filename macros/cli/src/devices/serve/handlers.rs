//! Answers a simulated device's requests, and logs them.

use std::sync::Arc;

use dtdl::protocol::{Endpoint, Reply};
use dtdl::{Context, Fault, Next};
use dtdl_codegen::wire::{Action, Operation};
use serde_json::Value;

use super::state::Device;
use crate::devices::log;
use crate::dynamic::{Datum, Tables};

struct Handler {
    device: Arc<Device>,
    operation: &'static Operation<'static>,
}

pub(super) fn endpoint(
    tables: &'static Tables,
    device: &Arc<Device>,
    operation: &'static Operation<'static>,
) -> Endpoint {
    let handler = Arc::new(Handler { device: Arc::clone(device), operation });
    tables.operation(operation).endpoint(handler, |handler, context, request| {
        let answer = handler.answer(context, &request);
        Box::pin(async { answer.map(Into::into).map_err(Fault::widen) })
    })
}

impl Handler {
    fn answer(&self, context: &Context, request: &Datum) -> Result<Datum, Fault> {
        let Self { device, operation } = self;
        let value = operation.request.as_ref().map(|_| &request.json);
        match operation.action {
            Action::Read => device.read(operation.element).map(Datum::from),
            Action::Write => {
                log_request(context, "write", value);
                device.write(operation.element, &request.json).map(|()| Datum::default())
            }
            Action::Command(_) => {
                log_request(context, "call", value);
                match operation.value.as_ref().map(|shape| device.sample(shape)) {
                    Some(None) if !operation.reply.is_nullable() => {
                        Err(Fault::other("the response's schema has no sample"))
                    }
                    sample => Ok(sample.flatten().unwrap_or_default()),
                }
            }
        }
    }
}

/// Not in the handler, which also runs to find the changes to publish.
pub(super) async fn log_reads(context: Context, next: Next) -> Result<Reply, Fault> {
    if !context.is_write() {
        log_request(&context, "read", None);
    }
    next.run().await
}

pub(super) async fn log_refusals(context: Context, next: Next) -> Result<Reply, Fault> {
    next.run()
        .await
        .inspect_err(|fault| log::warning(&format!("refused {}: {fault}", context.topic())))
}

fn log_request(context: &Context, verb: &str, value: Option<&Value>) {
    let value = value.map(Value::to_string);
    let words = [
        Some(verb),
        context.name(),
        value.as_deref(),
        Some("from"),
        context.caller_id().or(Some("?")),
    ];
    log::line(&words.into_iter().flatten().collect::<Vec<_>>().join(" "));
}
