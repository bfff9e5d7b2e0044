//! Typed handlers on top of the executor.

use std::pin::Pin;
use std::sync::Arc;

use super::channel::Channel;
use super::maintainer;
use super::operation::Operation;
use crate::protocol::Endpoint;
use crate::{Connection, Context, Fault, PropertySet, Serve, Store};

type Answer<'a, T, E> = Pin<Box<dyn Future<Output = Result<T, Fault<E>>> + Send + 'a>>;

/// One method of a Maintainer or Executor `H`.
pub type Handler<H, R, T, E> = for<'a> fn(&'a H, &'a Context, R) -> Answer<'a, T, E>;

/// The endpoints of a Maintainer or Executor `H`, as they are gathered.
#[derive(Debug)]
pub struct Routes<H> {
    handlers: Arc<H>,
    endpoints: Vec<Endpoint>,
}

impl<H: Send + Sync + 'static> Routes<H> {
    /// Serves `operation` with `handler`.
    pub fn add<R: Send, T: Send, E: Send>(
        &mut self,
        operation: &'static Operation<R, T, E>,
        handler: Handler<H, R, T, E>,
    ) {
        self.push(operation, handler);
    }

    /// Leaves the read of the Property with the number `index` to the handlers' `store`.
    pub fn read<P: PropertySet, T: Clone + Send, E: Send>(
        &mut self,
        operation: &'static Operation<(), T, E>,
        store: fn(&H) -> &Store<P>,
        index: usize,
    ) {
        self.push(operation, move |it, context, ()| {
            Box::pin(maintainer::read(store(it), context, index))
        });
    }

    /// The same for its write. `own_error` finds its entry in a refusal.
    pub fn write<P: PropertySet<Patch: Default, WriteError: Send>, T: Send, E: Send>(
        &mut self,
        operation: &'static Operation<T, (), E>,
        store: fn(&H) -> &Store<P>,
        index: usize,
        own_error: fn(&mut P::WriteError) -> Option<E>,
    ) {
        self.push(operation, move |it, context, value| {
            Box::pin(maintainer::write(store(it), context, value, index, own_error))
        });
    }

    /// Leaves the read of all Properties to the handlers' `store`.
    pub fn read_all<P: PropertySet, E: Send>(
        &mut self,
        operation: &'static Operation<(), P, E>,
        store: fn(&H) -> &Store<P>,
    ) {
        self.push(operation, move |it, context, ()| {
            Box::pin(maintainer::read_all(store(it), context))
        });
    }

    /// The same for their write.
    pub fn write_patch<P: PropertySet<Patch: Send, WriteError: Send>>(
        &mut self,
        operation: &'static Operation<P::Patch, (), P::WriteError>,
        store: fn(&H) -> &Store<P>,
    ) {
        self.push(operation, move |it, context, patch| {
            Box::pin(maintainer::write_patch(store(it), context, patch))
        });
    }

    fn push<R: Send, T: Send, E: Send>(
        &mut self,
        operation: &'static Operation<R, T, E>,
        handler: impl for<'a> Fn(&'a H, &'a Context, R) -> Answer<'a, T, E>
        + Copy
        + Send
        + Sync
        + 'static,
    ) {
        self.endpoints.push(operation.endpoint(Arc::clone(&self.handlers), handler));
    }
}

impl<R: Send, T: Send, E: Send> Operation<R, T, E> {
    /// The endpoint that answers this with `handler`, a method of `handlers`.
    pub fn endpoint<H: Send + Sync + 'static>(
        &'static self,
        handlers: Arc<H>,
        handler: impl for<'a> Fn(&'a H, &'a Context, R) -> Answer<'a, T, E>
        + Copy
        + Send
        + Sync
        + 'static,
    ) -> Endpoint {
        let endpoint = Endpoint::new(&self.action.tokens(self.name), move |context, payload| {
            let handlers = Arc::clone(&handlers);
            Box::pin(async move {
                let request = self.request.decode(&payload).map_err(Fault::bad_request)?;
                let result = match handler(&handlers, &context, request).await {
                    Ok(value) => Ok(value),
                    Err(fault) => Err(fault.into_modeled()?),
                };
                let reply = self.reply.encode(result);
                reply.map_err(|error| Fault::other(format!("invalid response: {error}")))
            })
        });
        self.action.configure(endpoint)
    }
}

/// A server on `channel` with the routes that each of `batches` adds.
pub fn serve<H>(
    connection: &Connection,
    channel: &Channel,
    handlers: H,
    batches: &[fn(&mut Routes<H>)],
) -> Serve {
    let mut routes = Routes { handlers: Arc::new(handlers), endpoints: Vec::new() };
    for add in batches {
        add(&mut routes);
    }
    routes.endpoints.into_iter().fold(channel.serve(connection), Serve::endpoint)
}
