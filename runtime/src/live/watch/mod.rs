//! The calling side of changes: it subscribes, then reads, and keeps only the latest of both.

mod order;
mod part;

use std::convert::Infallible;
use std::fmt;
use std::future::poll_fn;
use std::pin::Pin;
use std::sync::{Arc, Mutex};
use std::task::{Context, Poll};
use std::time::Duration;

use futures_core::Stream;
use tokio::task::JoinSet;

use self::part::{Board, Part};
use crate::connection::{Filter, Listener, Role, Subscriptions};
use crate::protocol::Invoker;
use crate::protocol::envelope::check_duration;
use crate::protocol::invoker::Request;
use crate::sync::{BoxFuture, lock};
use crate::transport::TransportError;
use crate::{Connection, Error, Payload, PayloadError, Response};

const DEFAULT_POLL: Duration = Duration::from_secs(30);

type Decode<T, E> = Box<dyn Fn(&[Response<Payload>]) -> Result<T, Error<E>> + Send + Sync>;

/// A watch that starts when it is awaited. It yields `Result<Watch<T, E>, Error>`, once the broker
/// has confirmed its subscriptions.
#[must_use = "add `.await`: a watch starts only when it is awaited, which `let _ = ..` does not do"]
pub struct StartWatch<T, E = Infallible> {
    settings: Settings,
    decode: Decode<T, E>,
}

/// The part of a [`StartWatch`] that does not depend on its types, and so is compiled once.
#[derive(Debug)]
struct Settings {
    request: Request,
    /// The Property of each topic, or one `None` if they are aggregated.
    names: Vec<Option<&'static str>>,
    poll: Duration,
}

impl<T, E> StartWatch<T, E> {
    /// `decode` gets a response for each of `names`.
    pub(crate) fn new(
        invoker: &Invoker,
        names: Vec<Option<&'static str>>,
        request: Result<Payload, PayloadError>,
        decode: impl Fn(&[Response<Payload>]) -> Result<T, Error<E>> + Send + Sync + 'static,
    ) -> Self {
        let mut request = Request::new(invoker, request);
        // The reader is told of a timeout, and a fleet that is away would fill the log with them.
        request.is_quiet = true;
        Self { settings: Settings { request, names, poll: DEFAULT_POLL }, decode: Box::new(decode) }
    }

    /// How long the watch goes without news before it reads again. The default is 30 s.
    ///
    /// This is how it follows a Maintainer that does not publish changes.
    pub fn poll_every(mut self, interval: Duration) -> Self {
        self.settings.poll = interval;
        self
    }

    /// How long each of its reads may take. The default is the client's.
    pub fn timeout(mut self, timeout: Duration) -> Self {
        self.settings.request.timeout = timeout;
        self
    }

    /// Adds a header to each of its reads.
    pub fn metadata(mut self, name: impl Into<String>, value: impl Into<String>) -> Self {
        self.settings.request.headers.metadata.push(name, value);
        self
    }

    /// Topic levels that go in front of its topics, in place of the client's.
    pub fn namespace(mut self, namespace: impl Into<String>) -> Self {
        self.settings.request.namespace = Some(namespace.into());
        self
    }
}

impl Settings {
    async fn start(self) -> Result<Feed, Error> {
        let Self { request, names, poll } = self;
        let (invoker, connection) = (request.invoker(), request.connection().clone());
        check_duration("poll interval", poll)?;
        check_duration("timeout", request.timeout)?;
        request.headers.metadata.check_outgoing()?;

        let answers = vec![None; names.len()];
        let board = Arc::new(Mutex::new(Board { answers, ..Board::default() }));
        let (mut listeners, mut parts) = (Vec::<Listener>::new(), Vec::new());
        for (index, name) in names.into_iter().enumerate() {
            let topic = invoker.change_topic(name, request.namespace.as_deref())?;
            let tokens: Vec<_> = name
                .map(|name| ("propertyName", name))
                .into_iter()
                .chain([("action", "read")])
                .collect();
            let part = Part::new(&board, index, &request);
            listeners.push((Filter::new(&topic), part.clone()));
            parts.push((part, invoker.route(&tokens)?));
        }
        let subscriptions = connection.subscribe(Role::Reader, &listeners).await?;
        // A cover spares the subscription, and with it the broker's word that all is well.
        if connection.is_closing() {
            return Err(TransportError::Closed.into());
        }
        let read = |(part, route): (Arc<Part>, _)| part.keep_reading(request.clone(), route, poll);
        let readers = parts.into_iter().map(read).collect();
        Ok(Feed { board, _readers: readers, _subscriptions: subscriptions, connection })
    }
}

impl<T: 'static, E: 'static> IntoFuture for StartWatch<T, E> {
    type Output = Result<Watch<T, E>, Error>;
    type IntoFuture = BoxFuture<Self::Output>;

    fn into_future(self) -> Self::IntoFuture {
        Box::pin(async {
            let feed = self.settings.start().await?;
            Ok(Watch { feed, decode: self.decode, last: None })
        })
    }
}

impl<T, E> fmt::Debug for StartWatch<T, E> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("StartWatch").field(&self.settings).finish()
    }
}

/// A stream of a Property's values: the current one, and then each new one.
///
/// It holds only the latest, so a slow reader skips values and never holds up the connection. It
/// never goes back to an older value, or gives the same item twice in a row. An error does not end
/// the stream; only closing the connection does. Dropping it unsubscribes.
#[must_use = "keep it with `let mut watch = ..`: a watch stops when it is dropped, which `let _ = ..` does at once"]
pub struct Watch<T, E = Infallible> {
    feed: Feed,
    decode: Decode<T, E>,
    last: Option<Result<T, Error<E>>>,
}

struct Feed {
    board: Arc<Mutex<Board>>,
    _readers: JoinSet<()>,
    _subscriptions: Subscriptions,
    connection: Connection,
}

impl Feed {
    fn poll_news(
        &self,
        context: &Context<'_>,
    ) -> Poll<Option<Result<Vec<Response<Payload>>, Error>>> {
        let board = &mut *lock(&self.board);
        if board.has_news && board.answers.iter().all(Option::is_some) {
            board.has_news = false;
            match board.answers.iter().flatten().cloned().collect() {
                Err(Error::Transport(_)) if self.connection.is_closing() => {}
                news => return Poll::Ready(Some(news)),
            }
        }
        if board.is_closed {
            return Poll::Ready(None);
        }
        board.reader = Some(context.waker().clone());
        Poll::Pending
    }
}

impl<T: Clone + PartialEq, E: Clone + PartialEq> Watch<T, E> {
    /// The next value or error, or none once the connection is closed. Cancel safe.
    pub async fn recv(&mut self) -> Option<Result<T, Error<E>>> {
        poll_fn(|context| Pin::new(&mut *self).poll_next(context)).await
    }
}

impl<T, E> Unpin for Watch<T, E> {}

impl<T: Clone + PartialEq, E: Clone + PartialEq> Stream for Watch<T, E> {
    type Item = Result<T, Error<E>>;

    fn poll_next(mut self: Pin<&mut Self>, context: &mut Context<'_>) -> Poll<Option<Self::Item>> {
        while let Some(news) = std::task::ready!(self.feed.poll_news(context)) {
            let item = news.map_err(Error::widen).and_then(|responses| (self.decode)(&responses));
            // Different payloads can be one value: a view's part of it, or a Map in another order.
            if self.last.as_ref() != Some(&item) {
                self.last = Some(item.clone());
                return Poll::Ready(Some(item));
            }
        }
        Poll::Ready(None)
    }
}

impl<T, E> fmt::Debug for Watch<T, E> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Watch").field("connection", &self.feed.connection).finish_non_exhaustive()
    }
}
