//! A server from the end of its configuration on.

use std::any::Any;
use std::fmt;
use std::sync::{Arc, Mutex};

use tokio::sync::oneshot;

use super::endpoint::Endpoint;
use super::intercept::Interceptor;
use super::reuse;
use super::service::{Policy, Service};
use crate::connection::{Listener, Recipient, Role, Subscriptions};
use crate::protocol::scope::Scope;
use crate::protocol::topic::Pattern;
use crate::sync::BoxFuture;
use crate::{ConfigError, Connection, Error};

/// A server whose settings have been checked. The floor above may still wrap its handlers.
pub(crate) struct Prepared {
    pub(crate) connection: Connection,
    pub(crate) policy: Arc<Policy>,
    /// With the values that all endpoints have in common.
    pub(crate) pattern: Pattern,
    pub(crate) scope: Scope,
    pub(crate) id: String,
    pub(crate) endpoints: Vec<Endpoint>,
    pub(super) interceptors: Vec<Interceptor>,
    pub(super) idle: oneshot::Receiver<()>,
}

impl Prepared {
    pub(crate) async fn start(mut self) -> Result<Server, Error> {
        let endpoints = std::mem::take(&mut self.endpoints).into_iter();
        let services = endpoints.map(|it| self.service(it)).collect::<Result<Vec<_>, _>>()?;
        Ok(Server {
            companions: Vec::new(),
            subscriptions: self.connection.subscribe(Role::Server, &services).await?,
            idle: self.idle,
            connection: self.connection,
        })
    }

    fn service(&self, endpoint: Endpoint) -> Result<Listener, ConfigError> {
        let pattern = self.pattern.narrowed(&endpoint.tokens)?;
        let filter = self.scope.filter(&pattern)?;
        let name = endpoint.name().map(Into::into);
        let handler = match endpoint.ttl {
            Some(ttl) => {
                reuse::around(endpoint.handler, ttl, self.connection.limits().payload_size)
            }
            None => endpoint.handler,
        };
        let service: Arc<dyn Recipient> = Arc::new(Service {
            handler: self.interceptors.iter().rfold(handler, |inner, outer| outer.around(inner)),
            pattern: Arc::new(pattern),
            name,
            repeatable: endpoint.repeatable,
            latest_turn: endpoint.ordered.then(Mutex::default),
            policy: Arc::clone(&self.policy),
        });
        Ok((filter, service))
    }
}

/// Something of the floor above that lasts as long as a server.
pub(crate) trait Companion: Any + Send + Sync {
    /// Called in place of dropping it, when the server is shut down.
    fn retire(self: Box<Self>) -> BoxFuture<Result<(), Error>> {
        Box::pin(async { Ok(()) })
    }
}

/// Serves requests for as long as it is kept.
///
/// Dropping it unsubscribes, and leaves the requests in flight to finish in the background. A
/// panic that drops it leaves it subscribed, as a crash would.
#[must_use = "keep it with `let _server = ..`: a server stops when it is dropped, which `let _ = ..` does at once"]
pub struct Server {
    pub(crate) companions: Vec<Box<dyn Companion>>,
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
        let mut verdict = self.subscriptions.end().await;
        // Last first, so that it is taken off the list while its changes are still published.
        for companion in self.companions.into_iter().rev() {
            verdict = verdict.and(companion.retire().await);
        }
        // The sender is only ever dropped.
        let _ = self.idle.await;
        verdict
    }

    pub(crate) fn companion<T: Companion>(&self) -> Option<&T> {
        self.companions.iter().find_map(|companion| (&**companion as &dyn Any).downcast_ref())
    }
}

impl fmt::Debug for Server {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Server").field("connection", &self.connection).finish_non_exhaustive()
    }
}
