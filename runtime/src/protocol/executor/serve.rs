use std::sync::Arc;
use std::time::Duration;

use tokio::runtime::Handle;
use tokio::sync::{Semaphore, oneshot};

use super::intercept::{Interceptor, Next};
use super::server::Prepared;
use super::service::Policy;
use super::{Endpoint, Reply};
use crate::protocol::envelope::{DEFAULT_TIMEOUT, check_duration};
use crate::protocol::scope::Scope;
use crate::protocol::topic::check_filter;
use crate::{ConfigError, Connection, Context, Fault};

/// A server that starts when it is awaited. It yields `Result<Server, Error>`, once the broker has
/// confirmed its subscriptions.
#[derive(Debug)]
#[must_use = "add `.await`: a server starts only when it is awaited, which `let _ = ..` does not do"]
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
    interceptors: Vec<Interceptor>,
    pub(crate) extras: Extras,
}

/// What is asked of the floor above, which starts the server.
#[derive(Debug, Clone, Copy, Default)]
pub(crate) struct Extras {
    pub(crate) publishes_changes: bool,
    pub(crate) sample_every: Option<Duration>,
    pub(crate) announces: bool,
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
            interceptors: Vec::new(),
            extras: Extras::default(),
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

    /// Runs `interceptor` around every request, before its payload is decoded. It can refuse the
    /// request, time it, or set headers of the response. Several run in the order given.
    ///
    /// ```
    /// use dtdl::{Context, Fault, Next};
    ///
    /// fn guard(server: dtdl::Serve) -> dtdl::Serve {
    ///     server.intercept(|context: Context, next: Next| async move {
    ///         if context.is_write() && context.metadata().get("role") != Some("operator") {
    ///             return Err(Fault::forbidden("operators only"));
    ///         }
    ///         next.run().await
    ///     })
    /// }
    /// ```
    ///
    /// It also runs for a Cacheable Command whose response is reused, and counts towards the
    /// execution timeout. It does not see a duplicate, or a request whose headers are refused.
    pub fn intercept<F>(
        mut self,
        interceptor: impl Fn(Context, Next) -> F + Send + Sync + 'static,
    ) -> Self
    where
        F: Future<Output = Result<Reply, Fault>> + Send + 'static,
    {
        self.interceptors
            .push(Interceptor(Arc::new(move |context, next| Box::pin(interceptor(context, next)))));
        self
    }

    pub(crate) fn prepare(self) -> Result<Prepared, ConfigError> {
        let (busy, idle) = oneshot::channel();
        let policy = Arc::new(self.policy(busy)?);
        let id = self.id.unwrap_or_else(|| self.connection.client_id().to_owned());
        let mut pattern = self.scope.pattern()?;
        pattern.bind_all(&[("maintainerId", &id), ("executorId", &id)])?;
        let Self { connection, scope, endpoints, interceptors, .. } = self;
        Ok(Prepared { connection, policy, pattern, scope, id, endpoints, interceptors, idle })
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
}
