//! The serving side of changes. A change is a read response that nobody asked for.

mod feed;
mod history;

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::Duration;

use tokio::task::AbortHandle;
use tokio::time::{self, Instant};

use self::feed::{Feed, Origin};
use super::revision::Epoch;
use crate::connection::with_patience;
use crate::protocol::envelope::check_duration;
use crate::protocol::executor::{Companion, Endpoint, Handler, Prepared};
use crate::transport::ConnectionState;
use crate::{ConfigError, Error, Fault, header};

/// How long the start of a server waits for its first values, which slow hardware may hold up.
const FIRST_VALUES: Duration = Duration::from_secs(1);

/// Publishes a server's changes for as long as it is kept.
pub(super) struct Publisher {
    origin: Arc<Origin>,
    feeds: Arc<[Arc<Feed>]>,
    interval: Option<Duration>,
    task: Option<AbortHandle>,
}

impl Publisher {
    /// Makes a feed of each read endpoint, and has the server's reads and writes go through it.
    pub(super) fn around(
        server: &mut Prepared,
        interval: Option<Duration>,
    ) -> Result<Self, ConfigError> {
        let interval = interval.map(|it| check_duration("sampling interval", it)).transpose()?;
        let origin = Arc::new(Origin {
            connection: server.connection.clone(),
            policy: Arc::clone(&server.policy),
            epoch: Epoch::begin(&server.connection),
            is_running: AtomicBool::new(false),
        });
        let is = |action| move |endpoint: &&mut Endpoint| endpoint.token("action") == Some(action);
        let (mut feeds, mut by_name) = (Vec::new(), std::collections::HashMap::new());
        for read in server.endpoints.iter_mut().filter(is("read")) {
            let feed = Feed::new(&origin, &server.pattern, read)?;
            read.handler = reading(Arc::clone(&feed));
            by_name.insert(read.name().map(str::to_owned), Arc::clone(&feed));
            feeds.push(feed);
        }
        if feeds.is_empty() {
            return Err(ConfigError::new("publish_changes", "the server has no Properties"));
        }
        let feeds: Arc<[_]> = feeds.into();
        for write in server.endpoints.iter_mut().filter(is("write")) {
            if let Some(feed) = by_name.remove(&write.name().map(str::to_owned)) {
                write.handler = writing(Arc::clone(&write.handler), feed, Arc::clone(&feeds));
            }
        }
        Ok(Self { origin, feeds, interval, task: None })
    }

    /// Publishes every value, which is how watchers learn that the server has restarted.
    pub(super) async fn start(&mut self) {
        self.origin.is_running.store(true, Ordering::SeqCst);
        let task = self.origin.policy.runtime.spawn(self.keep_sampling());
        self.task = Some(task.abort_handle());
        let _ = time::timeout(FIRST_VALUES, self.sample()).await;
    }

    pub(super) fn sample(&self) -> impl Future<Output = Result<(), Error>> + use<> {
        let rounds: Vec<_> = self.feeds.iter().map(Feed::sample_and_tell).collect();
        let connection = self.origin.connection.clone();
        with_patience(async move {
            for round in rounds {
                round.await.map_err(|_| connection.close_cause())??;
            }
            Ok(())
        })
    }

    fn keep_sampling(&self) -> impl Future<Output = ()> + use<> {
        let (feeds, interval) = (Arc::clone(&self.feeds), self.interval);
        let connection = self.origin.connection.clone();
        let mut states = connection.watch_state();
        async move {
            let mut due = interval.map(|interval| Instant::now() + interval);
            loop {
                tokio::select! {
                    biased;
                    state = connection.next_state(&mut states) => match state {
                        ConnectionState::Closed { .. } => return,
                        // Reads that watchers made meanwhile have failed, even if the session lasted.
                        ConnectionState::Connected { .. } => {
                            feeds.iter().for_each(Feed::publish_again);
                        }
                        ConnectionState::Reconnecting { .. } => {}
                    },
                    () = time::sleep_until(due.unwrap_or_else(Instant::now)), if due.is_some() => {
                        due = due.zip(interval).map(|(due, interval)| (due + interval).max(Instant::now()));
                        feeds.iter().for_each(Feed::sample);
                    }
                }
            }
        }
    }
}

impl Companion for Publisher {}

impl Drop for Publisher {
    fn drop(&mut self) {
        self.origin.is_running.store(false, Ordering::SeqCst);
        if let Some(task) = &self.task {
            task.abort();
        }
    }
}

fn reading(feed: Arc<Feed>) -> Handler {
    Arc::new(move |context, _| {
        let feed = Arc::clone(&feed);
        Box::pin(async move { feed.read(&context).await.0 })
    })
}

/// Writes to one Property run one at a time, so no other comes between the check and the write. A
/// store guards against local writers by itself, through the observer.
fn writing(write: Handler, feed: Arc<Feed>, all: Arc<[Arc<Feed>]>) -> Handler {
    Arc::new(move |context, payload| {
        let (write, feed, all) = (Arc::clone(&write), Arc::clone(&feed), Arc::clone(&all));
        Box::pin(async move {
            if let Some(expected) = context.metadata().get(header::IF_REVISION) {
                let (_, reading) = feed.read(&feed.context_for(&context)).await;
                if expected.parse() != Ok(reading.revision) {
                    return Err(Fault::outdated());
                }
                context.observe_with(reading.observer);
            }
            let reply = write(context, payload).await?;
            if !reply.is_error {
                feed.written();
                // The write may have had effects that no store is going to report.
                all.iter().filter(|other| !other.follows_a_store()).for_each(Feed::sample);
            }
            Ok(reply)
        })
    })
}
