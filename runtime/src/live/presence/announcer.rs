//! Keeps a gateway's root and pages at the broker.

use std::collections::{BTreeMap, BTreeSet, HashMap};
use std::sync::{Arc, Mutex};
use std::time::Duration;

use tokio::sync::{Notify, oneshot};
use tokio::time::{self, Instant};

use super::record::{self, Entry, Identity, LEASE, Page, Root};
use crate::connection::{
    Delivery, Filter, Recipient, Role, Subscriptions, WeakConnection, with_patience,
};
use crate::live::Shared;
use crate::sync::{BoxFuture, lock};
use crate::transport::will::LinkId;
use crate::transport::{ConnectionState, Message, TransportError};
use crate::{ConfigError, Connection, Error};

/// With a message for each device, a late discoverer would overflow its queue at the broker. With one
/// for all, each new device would cost as much as all before it.
const PAGE_SIZE: usize = 50;
const RETRY_DELAY: Duration = Duration::from_secs(1);

/// The model and the number of a page.
type PageKey = (Arc<str>, usize);

pub(in crate::live) struct Announcer {
    state: Mutex<State>,
    /// Signals that something is to be published.
    work: Notify,
}

#[derive(Default)]
struct State {
    models: HashMap<Arc<str>, Model>,
    is_root_due: bool,
    due_pages: BTreeSet<PageKey>,
    /// Told when all that is due now has been confirmed.
    waiting: Waiting,
    is_closed: bool,
}

#[derive(Default)]
struct Model {
    /// For each device of a page, how many of its servers are running.
    pages: Vec<BTreeMap<Arc<Identity>, usize>>,
    places: HashMap<Arc<Identity>, usize>,
    with_room: BTreeSet<usize>,
}

/// What becomes of one of a device's servers.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Event {
    Started,
    Dropped,
    ShutDown,
}

impl Announcer {
    /// The connection's, which is started on first use.
    pub(super) async fn of(connection: &Connection) -> Result<Arc<Self>, Error> {
        Shared::of(connection).announcer.get_or_try_init(|| Self::start(connection)).await.cloned()
    }

    async fn start(connection: &Connection) -> Result<Arc<Self>, Error> {
        record::check_gateway(connection.client_id())?;
        if !connection.transport().extended().is_some_and(|it| it.ensure_will(record::will)) {
            return Err(
                ConfigError::new("announce", "the connection was made without `presence`").into()
            );
        }
        let announcer = Arc::new(Self { state: Mutex::default(), work: Notify::new() });
        let own_root =
            (Filter::new(&record::root_topic(connection.client_id())), announcer.clone() as _);
        let subscription = connection.subscribe(Role::Reader, &[own_root]).await?;
        let task = tokio::spawn(Arc::clone(&announcer).run(connection.downgrade(), subscription));
        let published = announcer.change(|state| state.is_root_due = true);
        published.await.inspect_err(|_| task.abort())?;
        Ok(announcer)
    }

    /// Takes effect at once. The future ends when the broker has been told.
    pub(super) fn note(
        &self,
        model_id: &Arc<str>,
        identity: &Arc<Identity>,
        event: Event,
    ) -> BoxFuture<Result<(), Error>> {
        self.change(|state| {
            let page = state.models.entry(Arc::clone(model_id)).or_default().note(identity, event);
            state.due_pages.insert((Arc::clone(model_id), page));
        })
    }

    fn change(&self, change: impl FnOnce(&mut State)) -> BoxFuture<Result<(), Error>> {
        let (tell, told) = oneshot::channel();
        let state = &mut *lock(&self.state);
        change(state);
        if !state.is_closed {
            state.waiting.push(tell);
        }
        self.work.notify_one();
        Box::pin(with_patience(async { Ok(told.await.unwrap_or(Err(TransportError::Closed))?) }))
    }

    /// Holds the connection only for moments, so that dropping its last handle still closes it.
    async fn run(self: Arc<Self>, connection: WeakConnection, _own_root: Subscriptions) {
        let mut renewal = Instant::now() + LEASE / 3;
        loop {
            if time::timeout_at(renewal, self.work.notified()).await.is_err() {
                renewal = Instant::now() + LEASE / 3;
                // The pages too, as a broker drops what overflows a discoverer's queue.
                self.publish_all();
            }
            let Some(connection) = connection.upgrade().filter(|it| !it.is_closing()) else {
                break;
            };
            let Some(link) = link_of(&connection) else { break };
            let (messages, waiting) = lock(&self.state).take_due(connection.client_id(), link);
            let sent: Vec<_> =
                messages.into_iter().map(|it| connection.transport().publish(it)).collect();
            drop(connection);
            let mut verdict = Ok(());
            for confirmed in sent {
                verdict = verdict.and(confirmed.await);
            }
            if matches!(verdict, Err(TransportError::Expired | TransportError::QueueFull)) {
                time::sleep(RETRY_DELAY).await;
                lock(&self.state).waiting.extend(waiting);
                self.publish_all();
                continue;
            }
            if let Err(error) = &verdict
                && *error != TransportError::Closed
            {
                tracing::warn!(%error, "the broker was not told which devices are here");
            }
            for waiting in waiting {
                let _ = waiting.send(verdict.clone());
            }
        }
        self.close();
    }

    fn publish_all(&self) {
        let State { models, is_root_due, due_pages, .. } = &mut *lock(&self.state);
        *is_root_due = true;
        for (model_id, model) in &*models {
            due_pages.extend((0..model.pages.len()).map(|page| (Arc::clone(model_id), page)));
        }
        self.work.notify_one();
    }

    fn close(&self) {
        let state = &mut *lock(&self.state);
        state.is_closed = true;
        state.waiting.clear();
        self.work.notify_one();
    }
}

impl Recipient for Announcer {
    /// The Will of an earlier network connection can come late, and take the place of the root.
    fn receive(self: Arc<Self>, _: &Connection, delivery: Delivery) {
        // Answering another live root would start a fight that neither side wins.
        if Root::read(&delivery.message.payload).is_none_or(|root| !root.online) {
            lock(&self.state).is_root_due = true;
            self.work.notify_one();
        }
    }

    fn state_changed(&self, state: &ConnectionState) {
        match state {
            // The broker may have lost its retained messages, even if it has the session.
            ConnectionState::Connected { .. } => self.publish_all(),
            ConnectionState::Reconnecting { .. } => {}
            ConnectionState::Closed { .. } => self.close(),
        }
    }
}

fn link_of(connection: &Connection) -> Option<LinkId> {
    connection.transport().extended()?.profile().link
}

type Waiting = Vec<oneshot::Sender<Result<(), TransportError>>>;

impl State {
    fn take_due(&mut self, gateway: &str, link: LinkId) -> (Vec<Message>, Waiting) {
        let root = std::mem::take(&mut self.is_root_due)
            .then(|| Root { online: true, link }.message(gateway));
        let pages = std::mem::take(&mut self.due_pages).into_iter().map(|(model_id, number)| {
            let entry = |(identity, running): (&Arc<_>, &usize)| Entry {
                identity: Arc::clone(identity),
                stopped: *running == 0,
            };
            let entries = self.models[&model_id].pages[number].iter().map(entry).collect();
            Page { run: link.run, entries }.message(record::page_topic(
                gateway,
                &model_id,
                &number.to_string(),
            ))
        });
        (root.into_iter().chain(pages).collect(), std::mem::take(&mut self.waiting))
    }
}

impl Model {
    /// Gives the number of the device's page.
    fn note(&mut self, identity: &Arc<Identity>, event: Event) -> usize {
        let number = *self.places.entry(Arc::clone(identity)).or_insert_with(|| {
            self.with_room.first().copied().unwrap_or_else(|| {
                self.pages.push(BTreeMap::new());
                self.pages.len() - 1
            })
        });
        let page = &mut self.pages[number];
        let running = page.entry(Arc::clone(identity)).or_default();
        *running = if event == Event::Started { *running + 1 } else { running.saturating_sub(1) };
        if *running == 0 && event == Event::ShutDown {
            page.remove(identity);
            self.places.remove(identity);
        }
        if page.len() < PAGE_SIZE {
            self.with_room.insert(number);
        } else {
            self.with_room.remove(&number);
        }
        number
    }
}
