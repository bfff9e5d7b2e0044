//! The changes of one Property, or of all when they are aggregated.
//!
//! Reads take turns, so that revisions are in the order of the values. At most one task samples and
//! publishes, and at most one change is unconfirmed: whatever happens meanwhile costs one more round.

use std::pin::pin;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Mutex, Weak};
use std::time::Duration;

use tokio::sync::oneshot;
use tokio::time::{self, Instant};

use super::history::History;
use crate::live::Shared;
use crate::live::revision::{Epoch, Revision};
use crate::protocol::Reply;
use crate::protocol::executor::{Endpoint, Handler, Outcome, Policy};
use crate::protocol::topic::{NOBODY, Pattern, in_namespace};
use crate::store::{Follower, Observer};
use crate::sync::lock;
use crate::transport::TransportError;
use crate::{ConfigError, Connection, Context, Error, Fault, Payload};

/// A watcher that is away for longer reads again anyway.
const EXPIRY: Duration = Duration::from_mins(1);
const RETRY_DELAY: Duration = Duration::from_secs(1);
/// How long a server that has stopped goes on waiting for the broker.
const LINGER: Duration = Duration::from_secs(5);

/// What the feeds of one server have in common.
pub(super) struct Origin {
    pub(super) connection: Connection,
    pub(super) policy: Arc<Policy>,
    pub(super) epoch: Epoch,
    pub(super) is_running: AtomicBool,
}

pub(super) struct Feed {
    origin: Arc<Origin>,
    handler: Handler,
    /// The read's pattern, with a value for every token.
    pattern: Arc<Pattern>,
    topic: String,
    turn: tokio::sync::Mutex<()>,
    state: Mutex<State>,
}

#[derive(Default)]
struct State {
    history: History,
    follows_a_store: bool,
    has_task: bool,
    wants_round: bool,
    /// Told when the next round is over.
    waiting: Vec<oneshot::Sender<Result<(), Error>>>,
}

pub(super) struct Reading {
    pub(super) revision: Revision,
    pub(super) observer: Arc<Observer>,
}

impl Feed {
    pub(super) fn new(
        origin: &Arc<Origin>,
        common: &Pattern,
        read: &Endpoint,
    ) -> Result<Arc<Self>, ConfigError> {
        let topic = in_namespace(None, common.change_topic(read.name())?)?;
        let mut pattern = common.narrowed(&read.tokens)?;
        pattern.bind("consumerClientId", NOBODY)?;
        Ok(Arc::new(Self {
            origin: Arc::clone(origin),
            handler: Arc::clone(&read.handler),
            pattern: Arc::new(pattern),
            topic,
            turn: tokio::sync::Mutex::new(()),
            state: Mutex::default(),
        }))
    }

    /// Reads for a caller, and has what that finds published.
    pub(super) async fn read(
        self: &Arc<Self>,
        context: &Context,
    ) -> (Result<Reply, Fault>, Reading) {
        let _turn = self.turn.lock().await;
        let read = self.read_in_turn(context).await;
        if lock(&self.state).history.is_unpublished {
            self.sample();
        }
        read
    }

    /// The context for the read that checks the condition of `write`.
    pub(super) fn context_for(&self, write: &Context) -> Context {
        write.for_endpoint(&self.pattern)
    }

    pub(super) fn follows_a_store(&self) -> bool {
        lock(&self.state).follows_a_store
    }

    pub(super) fn written(self: &Arc<Self>) {
        lock(&self.state).history.written();
        // Also if the server is stopping, since it is about to confirm the write.
        self.start_round();
    }

    pub(super) fn publish_again(self: &Arc<Self>) {
        lock(&self.state).history.is_unpublished = true;
        self.sample();
    }

    pub(super) fn sample_and_tell(self: &Arc<Self>) -> oneshot::Receiver<Result<(), Error>> {
        let (tell, told) = oneshot::channel();
        let mut state = lock(&self.state);
        state.waiting.retain(|waiting| !waiting.is_closed());
        state.waiting.push(tell);
        drop(state);
        self.sample();
        told
    }

    pub(super) fn sample(self: &Arc<Self>) {
        if self.origin.is_running.load(Ordering::SeqCst) {
            self.start_round();
        }
    }

    /// Asks for a round that begins after now.
    fn start_round(self: &Arc<Self>) {
        let mut state = lock(&self.state);
        state.wants_round = true;
        if !std::mem::replace(&mut state.has_task, true) {
            drop(state);
            self.origin.policy.runtime.spawn(Arc::clone(self).run());
        }
    }

    async fn run(self: Arc<Self>) {
        while let Some(waiting) = self.next_round() {
            let verdict = match self.find_change().await {
                Some(change) => self.publish(change).await,
                None => Ok(()),
            };
            for waiting in waiting {
                let _ = waiting.send(verdict.clone().map_err(Error::from));
            }
            match verdict {
                Ok(()) | Err(TransportError::Closed) => {}
                Err(TransportError::Expired | TransportError::QueueFull) => {
                    time::sleep(RETRY_DELAY).await;
                    self.publish_again();
                }
                Err(error) => tracing::warn!(topic = self.topic, %error, "dropped a change"),
            }
        }
    }

    fn next_round(&self) -> Option<Vec<oneshot::Sender<Result<(), Error>>>> {
        let state = &mut *lock(&self.state);
        state.has_task = std::mem::take(&mut state.wants_round);
        state.has_task.then(|| std::mem::take(&mut state.waiting))
    }

    async fn find_change(self: &Arc<Self>) -> Option<Outcome> {
        let Origin { connection, policy, epoch, .. } = &*self.origin;
        // In the order in which requests take them.
        let _permit = policy.permit().await;
        let _turn = self.turn.lock().await;
        let context =
            Context::unrequested(&self.pattern, Instant::now() + policy.execution_timeout);
        let read = async { self.read_in_turn(&context).await.0 };
        let mut outcome = policy.run(read, &context, connection, &self.topic).await;
        let history = &mut lock(&self.state).history;
        if context.revision().is_none() {
            // The handler panicked, or ran out of time.
            let count = history.note(outcome.status, ());
            outcome.set_revision(&Revision { epoch: *epoch, count }.to_string());
        }
        std::mem::take(&mut history.is_unpublished).then_some(outcome)
    }

    async fn read_in_turn(self: &Arc<Self>, context: &Context) -> (Result<Reply, Fault>, Reading) {
        let follower: Weak<Self> = Arc::downgrade(self);
        let observer = Observer::new(follower);
        context.observe_with(Arc::clone(&observer));
        let result = (self.handler)(context.clone(), Payload::default()).await;

        let answer = result.as_ref().map(|reply| reply.payload.bytes()).map_err(Fault::to_string);
        let (seen, mut state) = (lock(&observer.seen), lock(&self.state));
        state.follows_a_store = !seen.is_empty();
        let revision =
            Revision { epoch: self.origin.epoch, count: state.history.note(answer, &*seen) };
        drop((seen, state));
        context.set_revision(revision.to_string());
        (result, Reading { revision, observer })
    }

    async fn publish(&self, change: Outcome) -> Result<(), TransportError> {
        let connection = &self.origin.connection;
        let mut confirmed = pin!(async {
            let _place = Shared::of(connection).changes.acquire().await;
            let message = change.into_message(self.topic.clone(), EXPIRY, connection);
            connection.transport().publish(message).await
        });
        loop {
            match time::timeout(LINGER, &mut confirmed).await {
                Ok(verdict) => return verdict,
                Err(_) if self.origin.is_running.load(Ordering::SeqCst) => {}
                Err(_) => return Err(TransportError::Closed),
            }
        }
    }
}

impl Follower for Feed {
    fn changed(self: Arc<Self>) {
        self.sample();
    }
}
