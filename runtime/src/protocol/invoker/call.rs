use std::convert::Infallible;
use std::fmt;
use std::pin::Pin;
use std::task::{Context, Poll, ready};
use std::time::Duration;

use super::{Request, Response, Route};
use crate::sync::BoxFuture;
use crate::{CloudEvent, ConfigError, Error, Payload};

/// Gets a response for each route.
type Decode<T, E> = Box<dyn FnOnce(&[Response<Payload>]) -> Result<T, Error<E>> + Send>;

/// Where a call goes.
#[derive(Debug)]
pub(super) enum Routes {
    One(Result<Route, ConfigError>),
    /// At least one.
    Many(Result<Vec<Route>, ConfigError>),
}

enum Exchange {
    One(BoxFuture<Result<Response<Payload>, Error>>),
    Many(BoxFuture<Result<Vec<Response<Payload>>, Error>>),
}

/// A request that is sent when it is awaited. It yields `Result<T, Error<E>>`.
///
/// Dropping the future stops the wait, but does not recall a request that has been sent.
#[must_use = "add `.await`: a call is sent only when it is awaited, which `let _ = ..` does not do"]
pub struct Call<T, E = Infallible> {
    request: Request,
    routes: Routes,
    decode: Decode<T, E>,
}

impl<T, E> Call<T, E> {
    pub(super) fn new(request: Request, routes: Routes, decode: Decode<T, E>) -> Self {
        Self { request, routes, decode }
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
        let with_headers = |responses: &[_]| Ok(Response::of_all(responses, decode(responses)?));
        Call::new(self.request, self.routes, Box::new(with_headers))
    }
}

impl<T, E> IntoFuture for Call<T, E> {
    type Output = Result<T, Error<E>>;
    type IntoFuture = CallFuture<T, E>;

    fn into_future(self) -> Self::IntoFuture {
        let exchange = match self.routes {
            Routes::One(route) => Exchange::One(self.request.start(route)),
            Routes::Many(routes) => Exchange::Many(Box::pin(self.request.start_all(routes))),
        };
        CallFuture { exchange, decode: Some(self.decode) }
    }
}

impl<T, E> fmt::Debug for Call<T, E> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Call")
            .field("routes", &self.routes)
            .field("timeout", &self.request.timeout)
            .finish_non_exhaustive()
    }
}

/// The future of a [`Call`].
#[must_use = "add `.await`: a call is sent only when it is awaited, which `let _ = ..` does not do"]
pub struct CallFuture<T, E = Infallible> {
    exchange: Exchange,
    decode: Option<Decode<T, E>>,
}

impl<T, E> Future for CallFuture<T, E> {
    type Output = Result<T, Error<E>>;

    fn poll(mut self: Pin<&mut Self>, context: &mut Context<'_>) -> Poll<Self::Output> {
        let (one, many);
        let responses: &[_] = match &mut self.exchange {
            Exchange::One(exchange) => {
                one = [ready!(exchange.as_mut().poll(context)).map_err(Error::widen)?];
                &one
            }
            Exchange::Many(exchange) => {
                many = ready!(exchange.as_mut().poll(context)).map_err(Error::widen)?;
                &many
            }
        };
        match self.decode.take() {
            Some(decode) => Poll::Ready(decode(responses)),
            None => Poll::Pending,
        }
    }
}

impl<T, E> fmt::Debug for CallFuture<T, E> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("CallFuture").finish_non_exhaustive()
    }
}
