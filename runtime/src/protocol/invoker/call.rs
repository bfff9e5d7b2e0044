use std::convert::Infallible;
use std::fmt;
use std::pin::Pin;
use std::task::{Context, Poll, ready};
use std::time::Duration;

use bytes::Bytes;
use tokio::time::timeout_at;
use tracing::Instrument;

use super::attempts::Attempts;
use super::{Invoker, Response};
use crate::deadline::{Deadline, Moment};
use crate::protocol::cloud_event::EventDefaults;
use crate::protocol::envelope::{self, OutgoingHeaders};
use crate::protocol::topic::{Pattern, in_namespace};
use crate::sync::BoxFuture;
use crate::transport::TransportError;
use crate::{CloudEvent, ConfigError, Error, Payload, PayloadError};

type Decode<T, E> = Box<dyn FnOnce(&Response<Payload>) -> Result<T, Error<E>> + Send>;

/// A request that is sent when it is awaited. It yields `Result<T, Error<E>>`.
///
/// Dropping the future stops the wait, but does not recall a request that has been sent.
#[must_use = "a call is sent only when it is awaited"]
pub struct Call<T, E = Infallible> {
    request: Request,
    decode: Decode<T, E>,
}

impl<T, E> Call<T, E> {
    pub(super) fn new(request: Request, decode: Decode<T, E>) -> Self {
        Self { request, decode }
    }

    /// How long to wait for the response. The request expires at the same time, rounded up to
    /// whole seconds. The default is 10 s.
    pub fn timeout(mut self, timeout: Duration) -> Self {
        self.request.timeout = timeout;
        self
    }

    /// Adds a header, which the handler finds in [`Context::metadata`](crate::Context::metadata).
    pub fn metadata(mut self, name: impl Into<String>, value: impl Into<String>) -> Self {
        self.request.headers.metadata.push(name, value);
        self
    }

    /// Topic levels that go in front of the request and response topics, in place of the client's.
    pub fn namespace(mut self, namespace: impl Into<String>) -> Self {
        self.request.namespace = Some(namespace.into());
        self
    }

    /// Sends the request as a cloud event.
    pub fn cloud_event(mut self, event: CloudEvent) -> Self {
        self.request.headers.cloud_event = Some(Box::new(event));
        self
    }

    /// Fails with [`Error::NoResponder`] as soon as the broker says that nobody is subscribed.
    ///
    /// By default such a request is sent again until the timeout, so that a call outlasts the
    /// restart of a broker or a device. A broker need not say it, and does not while it keeps the
    /// session of a device that is away.
    pub fn fail_fast(mut self) -> Self {
        self.request.fail_fast = true;
        self
    }

    /// Yields the response's headers along with its value.
    pub fn with_response(self) -> Call<Response<T>, E>
    where
        T: 'static,
        E: 'static,
    {
        let decode = self.decode;
        Call::new(self.request, Box::new(|response| Ok(response.with_value(decode(response)?))))
    }
}

impl<T, E> IntoFuture for Call<T, E> {
    type Output = Result<T, Error<E>>;
    type IntoFuture = CallFuture<T, E>;

    fn into_future(self) -> Self::IntoFuture {
        CallFuture { exchange: self.request.start(), decode: Some(self.decode) }
    }
}

impl<T, E> fmt::Debug for Call<T, E> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Call")
            .field("topic", &self.request.route.as_ref().map(|route| &route.topic))
            .field("timeout", &self.request.timeout)
            .finish_non_exhaustive()
    }
}

/// The future of a [`Call`].
#[must_use = "a call is sent only when it is awaited"]
pub struct CallFuture<T, E = Infallible> {
    exchange: BoxFuture<Result<Response<Payload>, Error>>,
    decode: Option<Decode<T, E>>,
}

impl<T, E> Future for CallFuture<T, E> {
    type Output = Result<T, Error<E>>;

    fn poll(mut self: Pin<&mut Self>, context: &mut Context<'_>) -> Poll<Self::Output> {
        let response = ready!(self.exchange.as_mut().poll(context)).map_err(Error::widen)?;
        match self.decode.take() {
            Some(decode) => Poll::Ready(decode(&response)),
            None => Poll::Pending,
        }
    }
}

impl<T, E> fmt::Debug for CallFuture<T, E> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("CallFuture").finish_non_exhaustive()
    }
}

/// The topics of one call, as yet without their namespace.
pub(super) struct Route {
    pub(super) topic: String,
    pub(super) response_topic: String,
    /// The response filter, if the invoker's does not cover the response topic.
    pub(super) own_filter: Option<Pattern>,
}

/// The part of a call that does not depend on its types, and so is compiled once.
pub(super) struct Request {
    invoker: Invoker,
    route: Result<Route, ConfigError>,
    payload: Result<Payload, PayloadError>,
    timeout: Duration,
    fail_fast: bool,
    namespace: Option<String>,
    headers: OutgoingHeaders,
}

impl Request {
    pub(super) fn new(
        invoker: &Invoker,
        tokens: &[(&str, &str)],
        payload: Result<Payload, PayloadError>,
    ) -> Self {
        Self {
            invoker: invoker.clone(),
            route: invoker.route(tokens),
            payload,
            timeout: invoker.0.client.timeout,
            fail_fast: false,
            namespace: None,
            headers: OutgoingHeaders::default(),
        }
    }

    fn start(self) -> BoxFuture<Result<Response<Payload>, Error>> {
        let topic = self.route.as_ref().map_or("", |route| &route.topic);
        let span = tracing::debug_span!("call", topic);
        let exchange = async {
            (self.exchange().await).inspect_err(|error| tracing::debug!(%error, "call failed"))
        };
        Box::pin(exchange.instrument(span))
    }

    async fn exchange(self) -> Result<Response<Payload>, Error> {
        let invoker = &self.invoker;
        let client = &invoker.0.client;
        let connection = &client.connection;
        let timeout = envelope::check_duration("timeout", self.timeout)?;
        let deadline = Deadline::new(Moment::now(), timeout);
        let (route, payload) = (self.route?, self.payload?);
        payload.check_outgoing(connection.limits().payload_size)?;

        let own_namespace = self.namespace.as_deref();
        let namespace = own_namespace.or(client.options.namespace.as_deref());
        let mut message = payload.into_message(in_namespace(namespace, route.topic)?);
        let metadata = self.headers.finish(&EventDefaults {
            event_type: "ms.aio.rpc.request",
            topic: &message.topic,
            content_type: message.content_type.as_deref(),
            ids: connection.ids(),
        })?;
        let correlation = connection.ids().fresh();
        message.correlation_data = Some(Bytes::copy_from_slice(correlation.as_bytes()));
        message.response_topic = Some(in_namespace(namespace, route.response_topic)?);

        let mut attempts = Attempts::new(connection, message, metadata, correlation, deadline);
        let round_trip = async {
            invoker.subscribe(route.own_filter.as_ref(), own_namespace).await?;
            attempts.until_answered(self.fail_fast).await
        };
        match timeout_at(deadline.instant(), round_trip).await {
            Ok(Err(Error::Transport(TransportError::Expired))) | Err(_) => {
                attempts.log_timeout(timeout);
                Err(Error::Timeout(timeout))
            }
            Ok(response) => Response::read(response?, connection, invoker.0.content_type),
        }
    }
}
