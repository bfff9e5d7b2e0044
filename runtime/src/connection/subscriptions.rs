//! Ties routes to the broker's subscriptions, several of which may share one.

use std::sync::Arc;
use std::time::Duration;

use super::acks::Hold;
use super::delivery::Delivery;
use super::filter::Filter;
use super::router::{Recipient, Role, Route};
use super::{Connection, Routing, WeakConnection};
use crate::sync::lock;
use crate::transport::extended::Subscription;
use crate::transport::{Completion, QoS, SubscriptionId, TransportError};
use crate::{ConfigError, Error};

/// How long the broker gets to confirm a change, which includes any time spent reconnecting.
const PATIENCE: Duration = Duration::from_secs(30);
pub(crate) const PATIENCE_WHEN_STOPPING: Duration = Duration::from_secs(5);

pub(crate) type Listener = (Filter, Arc<dyn Recipient>);

/// Routes and their subscriptions, which end when this is dropped.
///
/// Unwinding ends only the routes: a panic is no decision to stop receiving.
pub(crate) struct Subscriptions {
    connection: WeakConnection,
    routes: Vec<Route>,
    /// The subscriptions that this counts as a user of.
    joined: Vec<Filter>,
    /// The verdicts that the broker has yet to give.
    unconfirmed: Vec<Completion>,
}

impl Connection {
    /// Routes each filter to its recipient, and waits for the broker to confirm them all.
    pub(crate) async fn subscribe(
        &self,
        role: Role,
        listeners: &[Listener],
    ) -> Result<Subscriptions, Error> {
        let mut subscriptions = self.begin_subscribing(role, listeners)?;
        with_patience(subscriptions.confirmed()).await?;
        Ok(subscriptions)
    }

    /// The same for a reader that needs all retained messages, and so relies on no cover.
    pub(crate) async fn subscribe_past_covers(
        &self,
        listeners: &[Listener],
    ) -> Result<Subscriptions, Error> {
        let mut subscriptions = self.add_routes(Role::Reader, listeners, false)?;
        with_patience(subscriptions.confirmed()).await?;
        Ok(subscriptions)
    }

    /// Like [`Self::subscribe`], but leaves the waiting to [`Subscriptions::confirmed`].
    pub(crate) fn begin_subscribing(
        &self,
        role: Role,
        listeners: &[Listener],
    ) -> Result<Subscriptions, ConfigError> {
        self.add_routes(role, listeners, true)
    }

    fn add_routes(
        &self,
        role: Role,
        listeners: &[Listener],
        may_ride: bool,
    ) -> Result<Subscriptions, ConfigError> {
        let routing = &mut *lock(&self.0.routing);
        if role == Role::Server
            && let Some(taken) =
                routing.router.first_taken(listeners.iter().map(|(filter, _)| filter))
        {
            let problem = "it is served on this connection already";
            return Err(ConfigError::with_value("topic", taken.as_str(), problem));
        }
        let (mut routes, mut wanted) = (Vec::with_capacity(listeners.len()), Vec::new());
        for (filter, recipient) in listeners {
            routing.subscribers.deserted.remove(filter);
            let cover = may_ride.then(|| routing.subscribers.join_cover(filter)).flatten();
            let (via, id) = if let Some(cover) = cover {
                (cover, None)
            } else {
                // Subscribing again gets a newcomer its own verdict and retained messages.
                let id = routing.subscribers.join(filter, role == Role::Reader);
                wanted.push(Subscription { filter: filter.as_str(), id });
                (filter.clone(), id)
            };
            let id = id.unwrap_or_else(|| SubscriptionId::of(via.as_str()));
            let (filter, recipient, link) =
                (filter.clone(), Arc::clone(recipient), routing.copies.links);
            let route = Route { filter, role, recipient, via, id, link };
            routing.router.insert(route.clone());
            routes.push(route);
        }
        self.hand_over_backlog(routing, &routes);
        self.0.acks.change(|queue| queue.listeners += count_listeners(&routes));
        Ok(Subscriptions {
            connection: self.downgrade(),
            joined: routes.iter().map(|route| route.via.clone()).collect(),
            routes,
            unconfirmed: self.send_subscriptions(&wanted),
        })
    }

    pub(super) async fn subscribe_cover(&self, filter: Filter) -> Result<Subscriptions, Error> {
        let unconfirmed = {
            let routing = &mut *lock(&self.0.routing);
            let id = routing.subscribers.add_cover(&filter);
            self.send_subscriptions(&[Subscription { filter: filter.as_str(), id }])
        };
        let connection = self.downgrade();
        let mut subscriptions =
            Subscriptions { connection, routes: Vec::new(), joined: vec![filter], unconfirmed };
        with_patience(subscriptions.confirmed()).await?;
        Ok(subscriptions)
    }

    fn send_subscriptions(&self, wanted: &[Subscription<'_>]) -> Vec<Completion> {
        let transport = self.transport();
        let singly = |one: &Subscription<'_>| transport.subscribe(one.filter, QoS::AtLeastOnce);
        match transport.extended() {
            Some(transport) => transport.subscribe_all(wanted),
            None => wanted.iter().map(singly).collect(),
        }
    }

    fn hand_over_backlog(&self, Routing { backlog, copies, .. }: &mut Routing, new: &[Route]) {
        let route = |Delivery { message, .. }: &Delivery| {
            new.iter().position(|route| {
                route.filter.matches(&message.topic) && copies.is_for(message, route)
            })
        };
        for delivery in backlog.claim(new, |route, message| copies.is_for(message, route)) {
            if let Some(index) = route(&delivery) {
                self.dispatch(delivery, &new[index..=index]);
            }
        }
    }

    /// Has the broker stop giving this client a share of its groups' messages, unless a next process
    /// is to have them. What the broker had under way would end with the session.
    /// Tells whether there were any, and the broker has answered.
    pub(crate) async fn leave_groups(&self) -> bool {
        if self.is_lasting() {
            return false;
        }
        let unsubscribe = |filter: &Filter| self.transport().unsubscribe(filter.as_str());
        let verdicts: Vec<_> =
            lock(&self.0.routing).subscribers.shared().into_iter().map(unsubscribe).collect();
        let were_any = !verdicts.is_empty();
        let confirmed = async {
            for verdict in verdicts {
                // The session is about to end either way.
                let _ = verdict.await;
            }
        };
        tokio::time::timeout(PATIENCE_WHEN_STOPPING, confirmed).await.is_ok() && were_any
    }

    /// Takes back what a reader has not dealt with, once its routes are gone, and keeps it for the
    /// next reader or the next process. Returns how many messages that leaves to nobody.
    pub(crate) fn take_back(&self, unread: impl FnOnce() -> Vec<Delivery>) -> usize {
        let (lasting, unwinding) = (self.is_lasting(), std::thread::panicking());
        // The lock waits for a message that is on its way to the reader.
        let routing = &mut *lock(&self.0.routing);
        let mut dropped = 0;
        for mut delivery in unread() {
            let has_reader = || routing.router.has_reader(&delivery.message);
            if !unwinding && (!lasting || has_reader()) {
                dropped += 1;
                continue;
            }
            if !(lasting && unwinding) {
                delivery.hold_as(Hold::Unclaimed);
            }
            routing.backlog.put_back(delivery);
        }
        dropped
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
        if let Some(connection) = self.connection.upgrade() {
            self.unconfirmed = self.leave(&connection, &mut lock(&connection.0.routing));
        }
        match with_patience(self.confirmed()).await {
            Err(Error::Transport(TransportError::Closed)) => Ok(()),
            verdict => verdict,
        }
    }

    fn leave(&mut self, connection: &Connection, routing: &mut Routing) -> Vec<Completion> {
        let mut verdicts = Vec::new();
        for filter in self.joined.drain(..).filter(|filter| routing.subscribers.leave(filter)) {
            // Unless a next process is to have it, a group's share is better off with the others.
            if std::thread::panicking() && (connection.is_lasting() || !filter.is_shared()) {
                routing.backlog.has_orphans = true;
            } else {
                verdicts.push(connection.transport().unsubscribe(filter.as_str()));
            }
        }
        verdicts
    }
}

impl Drop for Subscriptions {
    fn drop(&mut self) {
        let Some(connection) = self.connection.upgrade() else { return };
        // `self.routes` outlives the lock, so no application's `Drop` runs under it.
        let routing = &mut *lock(&connection.0.routing);
        self.leave(&connection, routing);
        for route in &self.routes {
            routing.router.remove(route);
            // What a cover brings for it from now on is not meant for another client.
            if std::thread::panicking() && route.role == Role::Reader && route.via != route.filter {
                routing.subscribers.deserted.insert(route.filter.clone());
                routing.backlog.has_orphans = true;
            }
        }
        connection.0.acks.with(|queue| queue.listeners -= count_listeners(&self.routes));
    }
}

fn count_listeners(routes: &[Route]) -> usize {
    routes.iter().filter(|route| route.role != Role::Caller).count()
}

/// Waits for something that only needs the broker's word.
pub(crate) async fn with_patience(
    verdict: impl Future<Output = Result<(), Error>>,
) -> Result<(), Error> {
    (tokio::time::timeout(PATIENCE, verdict).await).unwrap_or(Err(Error::Timeout(PATIENCE)))
}
