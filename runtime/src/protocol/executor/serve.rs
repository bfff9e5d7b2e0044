use std::fmt;
use std::sync::{Arc, Mutex};
use std::time::Duration;

use tokio::runtime::Handle;
use tokio::sync::{Semaphore, oneshot};

use super::Endpoint;
use super::reuse::Answers;
use super::service::{Policy, Service};
use crate::connection::{Listener, Recipient, Role, Subscriptions};
use crate::protocol::envelope::{DEFAULT_TIMEOUT, check_duration};
use crate::protocol::scope::Scope;
use crate::protocol::topic::check_filter;
use crate::sync::BoxFuture;
use crate::{ConfigError, Connection, Error};

/// A server that starts when it is awaited. It yields `Result<Server, Error>`, once the broker has
/// confirmed its subscriptions.
#[derive(Debug)]
#[must_use = "a server starts only when it is awaited"]
pub struct Serve {
    connection: Connection,
    scope: Scope,
    content_type: Option<&'static str>,
    endpoints: Vec<Endpoint>,
    id: Option<String>,
    concurrency: Option<usize>,
    execution_timeout: Duration,
    max_age: Option<Duration>,
    response_topics: Vec<String>,
}

impl Serve {
    /// A server without endpoints, for requests to `pattern` of `content_type`, or of any type.
    /// Generated code calls this.
    ///
    /// `tokens` are names with their values; those that the pattern lacks are ignored.
    pub fn new(
        connection: &Connection,
        pattern: &str,
        content_type: Option<&'static str>,
        tokens: &[(&str, &str)],
    ) -> Self {
        Self {
            connection: connection.clone(),
            scope: Scope::new(pattern, tokens),
            content_type,
            endpoints: Vec::new(),
            id: None,
            concurrency: None,
            execution_timeout: DEFAULT_TIMEOUT,
            max_age: None,
            response_topics: Vec::new(),
        }
    }

    /// Adds an endpoint. Generated code calls this.
    pub fn endpoint(mut self, endpoint: Endpoint) -> Self {
        self.endpoints.push(endpoint);
        self
    }

    /// The value of `{maintainerId}` or `{executorId}`. The default is the client id.
    pub fn id(mut self, id: impl Into<String>) -> Self {
        self.id = Some(id.into());
        self
    }

    /// Topic levels that go in front of every topic.
    pub fn namespace(mut self, namespace: impl Into<String>) -> Self {
        self.scope.namespace = Some(namespace.into());
        self
    }

    /// Serves only this value of a topic token. By default any value is served, and the handler
    /// finds it through [`Context::token`](crate::Context::token).
    pub fn token(mut self, name: impl Into<String>, value: impl Into<String>) -> Self {
        self.scope.chosen.push((name.into(), value.into()));
        self
    }

    /// Has the broker share the requests among all servers that name this group.
    pub fn service_group(mut self, group: impl Into<String>) -> Self {
        self.scope.service_group = Some(group.into());
        self
    }

    /// How many handlers may run at once. By default only the connection's
    /// [`Limits`](crate::Limits) apply.
    pub fn concurrency(mut self, handlers: usize) -> Self {
        self.concurrency = Some(handlers);
        self
    }

    /// How long a handler may run before its future is dropped and the caller gets status 408. The
    /// default is 10 s.
    pub fn execution_timeout(mut self, timeout: Duration) -> Self {
        self.execution_timeout = timeout;
        self
    }

    /// Refuses, with status 503, a request that was sent longer ago than this when its handler would
    /// start. It goes by the request's timestamp, so the clocks of both sides must be synchronised.
    /// A request without a timestamp passes.
    ///
    /// Otherwise a request's time counts from its arrival, and one that a stalled network held up
    /// can run after its caller has given up.
    pub fn max_age(mut self, age: Duration) -> Self {
        self.max_age = Some(age);
        self
    }

    /// Allows response topics that match `filter`, such as `clients/#`. Once any are allowed, a
    /// request with another is dropped without being run, so that a caller cannot use this client's
    /// rights to publish elsewhere. The namespace is not added to `filter`.
    pub fn allow_response_topics(mut self, filter: impl Into<String>) -> Self {
        self.response_topics.push(filter.into());
        self
    }

    async fn start(mut self) -> Result<Server, Error> {
        let (busy, idle) = oneshot::channel();
        let policy = Arc::new(self.policy(busy)?);
        let services = self.services(&policy)?;
        Ok(Server {
            subscriptions: self.connection.subscribe(Role::Server, &services).await?,
            idle,
            connection: self.connection,
        })
    }

    fn policy(&self, busy: oneshot::Sender<()>) -> Result<Policy, ConfigError> {
        if self.concurrency == Some(0) {
            return Err(ConfigError::new("concurrency", "it is zero"));
        }
        for filter in &self.response_topics {
            check_filter(filter).map_err(|problem| {
                ConfigError::with_value("response topic filter", filter, problem)
            })?;
        }
        Ok(Policy {
            runtime: Handle::try_current()
                .map_err(|_| ConfigError::new("runtime", "a server needs a tokio runtime"))?,
            content_type: self.content_type,
            execution_timeout: check_duration("execution timeout", self.execution_timeout)?,
            max_age: self.max_age.map(|age| check_duration("max age", age)).transpose()?,
            permits: (self.concurrency).map(|n| Semaphore::new(n.min(Semaphore::MAX_PERMITS))),
            response_topics: self.response_topics.clone(),
            _busy: busy,
        })
    }

    fn services(&mut self, policy: &Arc<Policy>) -> Result<Vec<Listener>, ConfigError> {
        let mut common = self.scope.pattern()?;
        let id = self.id.as_deref().unwrap_or(self.connection.client_id());
        common.bind_all(&[("maintainerId", id), ("executorId", id)])?;
        let service = |endpoint: Endpoint| {
            let pattern = common.narrowed(&endpoint.tokens)?;
            let filter = self.scope.filter(&pattern)?;
            let service: Arc<dyn Recipient> = Arc::new(Service {
                handler: endpoint.handler,
                pattern: Arc::new(pattern),
                repeatable: endpoint.repeatable,
                latest_turn: endpoint.ordered.then(Mutex::default),
                answers: endpoint.ttl.map(|ttl| Mutex::new(Answers::new(ttl))),
                policy: Arc::clone(policy),
            });
            Ok((filter, service))
        };
        self.endpoints.drain(..).map(service).collect()
    }
}

impl IntoFuture for Serve {
    type Output = Result<Server, Error>;
    type IntoFuture = BoxFuture<Self::Output>;

    fn into_future(self) -> Self::IntoFuture {
        Box::pin(self.start())
    }
}

/// Serves requests for as long as it is kept.
///
/// Dropping it unsubscribes, and leaves the requests in flight to finish in the background. A
/// panic that drops it leaves it subscribed, as a crash would.
#[must_use = "a server stops when it is dropped"]
pub struct Server {
    subscriptions: Subscriptions,
    idle: oneshot::Receiver<()>,
    connection: Connection,
}

impl Server {
    /// Stops taking requests, and waits until those in flight have been answered.
    ///
    /// # Errors
    ///
    /// Fails if the broker does not confirm the end of a subscription. The server has stopped, and
    /// its requests have finished, all the same.
    pub async fn shutdown(self) -> Result<(), Error> {
        let unsubscribed = self.subscriptions.end().await;
        // The sender is only ever dropped.
        let _ = self.idle.await;
        unsubscribed
    }
}

impl fmt::Debug for Server {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Server").field("connection", &self.connection).finish_non_exhaustive()
    }
}
