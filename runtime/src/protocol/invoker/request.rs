//! The part of a call that does not depend on its types, and so is compiled once.

use std::time::Duration;

use tokio::task::JoinSet;
use tracing::Instrument;

use super::attempts::Attempts;
use super::{Invoker, Response, Route};
use crate::deadline::{Deadline, Moment};
use crate::protocol::cloud_event::EventDefaults;
use crate::protocol::envelope::{self, OutgoingHeaders};
use crate::protocol::topic::in_namespace;
use crate::sync::BoxFuture;
use crate::transport::TransportError;
use crate::{ConfigError, Connection, Error, Payload, PayloadError};

/// All that a request has but its topics.
#[derive(Debug, Clone)]
pub(crate) struct Request {
    pub(super) invoker: Invoker,
    payload: Result<Payload, PayloadError>,
    pub(crate) timeout: Duration,
    pub(crate) fail_fast: bool,
    /// Whether going unanswered, or being answered too late, is routine and so no warning.
    pub(crate) is_quiet: bool,
    pub(crate) namespace: Option<String>,
    pub(crate) headers: OutgoingHeaders,
}

impl Request {
    pub(crate) fn new(invoker: &Invoker, payload: Result<Payload, PayloadError>) -> Self {
        Self {
            invoker: invoker.clone(),
            payload,
            timeout: invoker.0.client.timeout,
            fail_fast: false,
            is_quiet: false,
            namespace: None,
            headers: OutgoingHeaders::default(),
        }
    }

    pub(crate) fn connection(&self) -> &Connection {
        &self.invoker.0.client.connection
    }

    pub(crate) fn invoker(&self) -> &Invoker {
        &self.invoker
    }

    pub(crate) fn start(
        self,
        route: Result<Route, ConfigError>,
    ) -> BoxFuture<Result<Response<Payload>, Error>> {
        let topic = route.as_ref().map_or("", |route| &route.topic);
        let span = tracing::debug_span!("call", topic);
        let exchange = async {
            let response = match self.prepare(route) {
                Ok(ref mut attempts) => attempts.until_settled().await,
                Err(error) => Err(error),
            };
            response.inspect_err(|error| tracing::debug!(%error, "call failed"))
        };
        Box::pin(exchange.instrument(span))
    }

    /// Sends the request along all `routes` at once. The first failure ends them all.
    pub(super) async fn start_all(
        self,
        routes: Result<Vec<Route>, ConfigError>,
    ) -> Result<Vec<Response<Payload>>, Error> {
        let start = |(index, route)| {
            let response = self.clone().start(Ok(route));
            async move { Ok::<_, Error>((index, response.await?)) }
        };
        let mut calls: JoinSet<_> = routes?.into_iter().enumerate().map(start).collect();
        let mut responses = Vec::with_capacity(calls.len());
        while let Some(joined) = calls.join_next().await {
            // Only the runtime's shutdown ends one of these tasks early.
            responses.push(joined.map_err(|_| TransportError::Closed)??);
        }
        responses.sort_unstable_by_key(|&(index, _)| index);
        Ok(responses.into_iter().map(|(_, response)| response).collect())
    }

    /// Apart from the waiting, so that the future of a call has no room for what only this needs.
    fn prepare(self, route: Result<Route, ConfigError>) -> Result<Attempts, Error> {
        let client = &self.invoker.0.client;
        let connection = &client.connection;
        let timeout = envelope::check_duration("timeout", self.timeout)?;
        let deadline = Deadline::new(Moment::now(), timeout);
        let (route, payload) = (route?, self.payload?);
        payload.check_outgoing(connection.limits().payload_size)?;

        let namespace = self.namespace.as_deref().or(client.options.namespace.as_deref());
        let topic = in_namespace(namespace, route.topic)?;
        let metadata = self.headers.finish(&EventDefaults {
            event_type: "ms.aio.rpc.request",
            topic: &topic,
            content_type: payload.content_type(),
            ids: connection.ids(),
        })?;
        let correlation = connection.ids().fresh();
        let response_topic = in_namespace(namespace, route.response_topic)?;
        Ok(Attempts {
            invoker: self.invoker,
            route: Route { topic, response_topic, ..route },
            own_namespace: self.namespace,
            payload,
            metadata,
            correlation,
            deadline,
            fail_fast: self.fail_fast,
            is_quiet: self.is_quiet,
            reach: None,
        })
    }
}
