//! Typed calls on top of the invoker.

use std::marker::PhantomData;

use serde::de::DeserializeOwned;

use super::channel::Channel;
use super::gather::Gather;
use super::key;
use super::operation::{Action, Operation};
use crate::format::{Codec, Json};
use crate::protocol::Invoker;
use crate::{Acl, Call, ClientOptions, Connection, Error, Payload, PayloadError, StartWatch};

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
