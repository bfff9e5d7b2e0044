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
}

impl Connection {
    /// Routes each filter to its recipient, and waits for the broker to confirm them all.
    pub(crate) async fn subscribe(
        &self,
        role: Role,
        recipients: Vec<Listener>,
    ) -> Result<Subscriptions, Error> {
        let route = |(filter, recipient)| Route { filter, role, recipient };
        let mut subscriptions = Subscriptions {
            shared: Arc::downgrade(&self.0),
            routes: recipients.into_iter().map(route).collect(),
            subscribed: false,
        };
        subscriptions.add_routes(self)?;
        confirm(subscriptions.join(&self.0)).await?;
        Ok(subscriptions)
    }
}

impl Subscriptions {
    /// Unsubscribes, and keeps the routes for what arrives until the broker has confirmed it.
    pub(crate) async fn end(mut self) -> Result<(), Error> {
        match confirm(self.leave()).await {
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

async fn confirm(completions: Vec<Completion>) -> Result<(), Error> {
    let all = async {
        for completion in completions {
            completion.await?;
        }
        Ok(())
    };
    (tokio::time::timeout(PATIENCE, all).await).unwrap_or(Err(Error::Timeout(PATIENCE)))
}
