//! Ties routes to the broker's subscriptions, several of which may share one.

use std::collections::HashMap;
use std::sync::{Arc, Weak};
use std::time::Duration;

use super::router::Route;
use super::{Connection, Filter, Recipient, Role, Shared};
use crate::sync::lock;
use crate::transport::{Completion, QoS, TransportError};
use crate::{ConfigError, Error};

/// How long the broker gets to confirm a change, which includes any time spent reconnecting.
const PATIENCE: Duration = Duration::from_secs(30);

pub(crate) type Listener = (Filter, Arc<dyn Recipient>);

/// How many routes use each filter.
pub(super) type Subscribers = HashMap<Filter, usize>;

/// Routes and their subscriptions, which end when this is dropped.
pub(crate) struct Subscriptions {
    shared: Weak<Shared>,
    routes: Vec<Route>,
    subscribed: bool,
    /// The verdicts that the broker has yet to give.
    unconfirmed: Vec<Completion>,
}

impl Connection {
    /// Routes each filter to its recipient, and waits for the broker to confirm them all.
    pub(crate) async fn subscribe(
        &self,
        role: Role,
        recipients: Vec<Listener>,
    ) -> Result<Subscriptions, Error> {
        let mut subscriptions = self.begin_subscribing(role, recipients)?;
        with_patience(subscriptions.confirmed()).await?;
        Ok(subscriptions)
    }

    /// Like [`Self::subscribe`], but leaves the waiting to [`Subscriptions::confirmed`].
    pub(crate) fn begin_subscribing(
        &self,
        role: Role,
        recipients: Vec<Listener>,
    ) -> Result<Subscriptions, ConfigError> {
        let route = |(filter, recipient)| Route { filter, role, recipient };
        let mut subscriptions = Subscriptions {
            shared: Arc::downgrade(&self.0),
            routes: recipients.into_iter().map(route).collect(),
            subscribed: false,
            unconfirmed: Vec::new(),
        };
        subscriptions.add_routes(self)?;
        subscriptions.unconfirmed = subscriptions.join(&self.0);
        Ok(subscriptions)
    }
}

impl Subscriptions {
    /// Waits for the broker's verdicts. Dropping the future loses none of them.
    pub(crate) async fn confirmed(&mut self) -> Result<(), Error> {
        for completion in &mut self.unconfirmed {
            completion.await?;
        }
        self.unconfirmed = Vec::new();
        Ok(())
    }

    /// Unsubscribes, and keeps the routes for what arrives until the broker has confirmed it.
    pub(crate) async fn end(mut self) -> Result<(), Error> {
        self.unconfirmed = self.leave();
        match with_patience(self.confirmed()).await {
            Err(Error::Transport(TransportError::Closed)) => Ok(()),
            verdict => verdict,
        }
    }

    fn add_routes(&self, connection: &Connection) -> Result<(), ConfigError> {
        let mut backlog = lock(&connection.0.backlog);
        let mut router = lock(&connection.0.router);
        let Some(taken) = self.routes.iter().find(|route| !router.insert(route)) else {
            drop(router);
            backlog.retry(connection);
            return Ok(());
        };
        self.routes.iter().for_each(|route| router.remove(route));
        let problem = "it is served on this connection already";
        Err(ConfigError::with_value("topic", taken.filter.as_str(), problem))
    }

    fn join(&mut self, shared: &Shared) -> Vec<Completion> {
        self.subscribed = true;
        let mut subscribers = lock(&shared.subscribers);
        // Subscribing again is harmless, and gets a newcomer its own verdict and retained messages.
        let subscribe = |route: &Route| {
            *subscribers.entry(route.filter.clone()).or_default() += 1;
            shared.transport.subscribe(route.filter.as_str(), QoS::AtLeastOnce)
        };
        self.routes.iter().map(subscribe).collect()
    }

    fn leave(&mut self) -> Vec<Completion> {
        let subscribed = std::mem::take(&mut self.subscribed);
        let Some(shared) = self.shared.upgrade().filter(|_| subscribed) else {
            return Vec::new();
        };
        let mut subscribers = lock(&shared.subscribers);
        let unsubscribe = |Route { filter, .. }: &Route| {
            let users = subscribers.get_mut(filter)?;
            *users -= 1;
            (*users == 0).then(|| {
                subscribers.remove(filter);
                shared.transport.unsubscribe(filter.as_str())
            })
        };
        self.routes.iter().filter_map(unsubscribe).collect()
    }
}

impl Drop for Subscriptions {
    fn drop(&mut self) {
        self.leave();
        if let Some(shared) = self.shared.upgrade() {
            // `self.routes` outlives the lock, so no application's `Drop` runs under it.
            let mut router = lock(&shared.router);
            self.routes.iter().for_each(|route| router.remove(route));
        }
    }
}

async fn with_patience(verdict: impl Future<Output = Result<(), Error>>) -> Result<(), Error> {
    (tokio::time::timeout(PATIENCE, verdict).await).unwrap_or(Err(Error::Timeout(PATIENCE)))
}
