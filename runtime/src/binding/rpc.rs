//! Typed calls and handlers on top of the invoker and the executor.

use std::marker::PhantomData;
use std::pin::Pin;
use std::sync::Arc;

use serde::de::DeserializeOwned;

use super::channel::Channel;
use super::gather::Gather;
use super::key;
use super::operation::{Action, Operation};
use crate::format::{Codec, Json};
use crate::protocol::{Endpoint, Invoker};
use crate::{
    Acl, Call, ClientOptions, Connection, Context, Error, Fault, Payload, PayloadError, Serve,
    StartWatch,
};

/// What a generated Consumer or Invoker wraps.
#[derive(Clone, Debug)]
pub struct Client(Invoker);

impl Client {
    /// A client for `channel`.
    pub fn new(
        connection: &Connection,
        channel: &Channel,
        tokens: &[(&str, &str)],
    ) -> Result<Self, Error> {
        Invoker::new(connection, channel.pattern, channel.content_type, &channel.tokens(tokens))
            .map(Self)
    }

    /// The same client with other options.
    pub fn with_options(&self, options: ClientOptions) -> Result<Self, Error> {
        self.0.with_options(options).map(Self)
    }

    /// A call of `operation`.
    pub fn call<R, T, E>(&self, operation: &'static Operation<R, T, E>, request: R) -> Call<T, E> {
        self.call_into(operation, request)
    }

    /// A call of `operation` that yields a view's part of the value.
    pub fn call_into<R, T: Into<U>, U, E>(
        &self,
        operation: &'static Operation<R, T, E>,
        request: R,
    ) -> Call<U, E> {
        self.send(operation, operation.request.encode(request))
    }

    /// A call that reads every Property on its own topic.
    pub fn gather<T, E>(&self, all: &'static Gather<T, E>) -> Call<T, E> {
        let routes = all.parts.iter().map(|part| self.0.route(&Action::Read.tokens(part.name())));
        self.0.call_all(routes.collect(), all.request(), |responses| all.decode(responses))
    }

    /// A watch of every Property on its own topic.
    pub fn watch_all<T, E>(&self, all: &'static Gather<T, E>) -> StartWatch<T, E> {
        let names = all.parts.iter().map(|part| Some(part.name())).collect();
        StartWatch::new(&self.0, names, all.request(), |responses| all.decode(responses))
    }

    /// A watch of what `read` gives.
    pub fn watch<T, E>(&self, read: &'static Operation<(), T, E>) -> StartWatch<T, E> {
        self.watch_into(read)
    }

    /// A watch of a view's part of what `read` gives.
    pub fn watch_into<T: Into<U>, U, E>(
        &self,
        read: &'static Operation<(), T, E>,
    ) -> StartWatch<U, E> {
        StartWatch::new(&self.0, vec![read.property()], read.request.encode(()), |responses| {
            read.reply.decode(&responses[0])?.map(T::into).map_err(Error::Modeled)
        })
    }

    /// Adds the topic that a watch of `read` subscribes to.
    pub fn allow_watch<T, E>(
        &self,
        read: &Operation<(), T, E>,
        acl: &mut Acl,
    ) -> Result<(), Error> {
        acl.subscribe.insert(self.0.change_topic(read.property(), None)?);
        Ok(())
    }

    /// Adds the topics that calls of `operation` use.
    pub fn allow<R, T, E>(
        &self,
        operation: &Operation<R, T, E>,
        acl: &mut Acl,
    ) -> Result<(), Error> {
        let (topic, filter) = self.0.topics(&operation.action.tokens(operation.name))?;
        acl.publish.insert(topic);
        acl.subscribe.insert(filter);
        Ok(())
    }

    /// A call of `operation` with `request`, or else with the value that the JSON `default` spells.
    pub fn call_or_default<R: DeserializeOwned, T, E>(
        &self,
        operation: &'static Operation<R, T, E>,
        request: Option<R>,
        default: &str,
    ) -> Call<T, E> {
        let unusable = |error| key::within("the model's default", &error);
        let request = request
            .map_or_else(|| Json::decode(PhantomData, default.as_bytes()).map_err(unusable), Ok);
        self.send(operation, request.and_then(|request| operation.request.encode(request)))
    }

    fn send<R, T: Into<U>, U, E>(
        &self,
        operation: &'static Operation<R, T, E>,
        payload: Result<Payload, PayloadError>,
    ) -> Call<U, E> {
        let tokens = operation.action.tokens(operation.name);
        self.0.call(&tokens, payload, |response| {
            operation.reply.decode(response)?.map(T::into).map_err(Error::Modeled)
        })
    }
}

/// One method of a Maintainer or Executor `H`.
pub type Handler<H, R, T, E> =
    for<'a> fn(
        &'a H,
        &'a Context,
        R,
    ) -> Pin<Box<dyn Future<Output = Result<T, Fault<E>>> + Send + 'a>>;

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
        self.endpoints.push(operation.endpoint(Arc::clone(&self.handlers), handler));
    }
}

impl<R: Send, T: Send, E: Send> Operation<R, T, E> {
    /// The endpoint that answers this with `handler`, a method of `handlers`.
    pub fn endpoint<H: Send + Sync + 'static>(
        &'static self,
        handlers: Arc<H>,
        handler: Handler<H, R, T, E>,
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
