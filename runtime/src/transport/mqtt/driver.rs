//! The task that keeps a session connected.

use std::future::poll_fn;
use std::sync::{Arc, Mutex};

use tokio::sync::oneshot;
use tokio::time::{self, Instant};

use super::Settings;
use super::backoff::Backoff;
use super::handshake::Accepted;
use super::link::Link;
use super::session::Session;
use super::strays::Strays;
use crate::sync::lock;
use crate::transport::{ConnectionState, ReasonCode, Sink, TransportError};

/// Tries for as long as the settings allow, but gives up at once on what waiting will not cure.
pub(super) async fn first_connection(
    settings: &Settings,
    strays: &mut Strays,
) -> Result<Accepted, TransportError> {
    let started = Instant::now();
    let mut backoff = Backoff::new(settings);
    loop {
        let error = match strays.attempt(settings, settings.clean_start).await {
            Ok(accepted) => return Ok(accepted),
            Err(error) => error,
        };
        let time_left = settings.wait_for_broker.saturating_sub(started.elapsed());
        if time_left.is_zero() || !is_temporary(&error) {
            return Err(error);
        }
        tracing::warn!(%error, "waiting for the broker");
        time::sleep(backoff.next_delay().min(time_left)).await;
    }
}

fn is_temporary(error: &TransportError) -> bool {
    matches!(
        error,
        // Unavailable, busy, over quota, and over the connection rate.
        TransportError::Network(_)
            | TransportError::ConnectRefused(ReasonCode(0x88 | 0x89 | 0x97 | 0x9F))
    )
}

pub(super) struct Driver {
    settings: Settings,
    session: Arc<Mutex<Session>>,
    backoff: Backoff,
    strays: Strays,
    sink: Option<Arc<dyn Sink>>,
    /// Why the session ended.
    cause: TransportError,
}

impl Driver {
    pub(super) fn new(settings: Settings, session: Arc<Mutex<Session>>, strays: Strays) -> Self {
        Self {
            backoff: Backoff::new(&settings),
            settings,
            session,
            strays,
            sink: None,
            cause: TransportError::Closed,
        }
    }

    pub(super) async fn run(mut self, first: Accepted, sink: oneshot::Receiver<Arc<dyn Sink>>) {
        if let Ok(sink) = sink.await {
            self.sink = Some(Arc::clone(&sink));
            self.cause = self.stay_connected(first, &*sink).await;
        }
    }

    async fn stay_connected(&mut self, mut accepted: Accepted, sink: &dyn Sink) -> TransportError {
        let session = Arc::clone(&self.session);
        loop {
            let connected_at = Instant::now();
            let mut link = Link::new(accepted, &session, sink, self.settings.max_reconnect_delay);
            let Err(cause) = link.serve().await else {
                // A session that the next start would discard should not collect messages.
                link.disconnect(self.settings.clean_start).await;
                return TransportError::Closed;
            };
            drop(link);
            // Taking the id back would start a fight that neither client wins.
            if cause == TransportError::Disconnected(ReasonCode::SESSION_TAKEN_OVER)
                && !self.strays.explain_takeover()
            {
                tracing::error!(%cause, "not reconnecting");
                return cause;
            }
            lock(&session).disconnected(&cause);
            self.backoff.connection_lasted(connected_at.elapsed());
            accepted = tokio::select! {
                biased;
                () = poll_fn(|cx| lock(&session).poll_closing(cx)) => return TransportError::Closed,
                accepted = self.reconnect(cause, sink) => accepted,
            };
            let state = lock(&session).connected(&accepted.terms);
            sink.state_changed(state);
        }
    }

    /// Never gives up: even a refusal may end when a password or certificate is rotated.
    async fn reconnect(&mut self, mut cause: TransportError, sink: &dyn Sink) -> Accepted {
        loop {
            let delay = self.backoff.next_delay();
            tracing::warn!(%cause, ?delay, "reconnecting");
            sink.state_changed(ConnectionState::Reconnecting { cause });
            time::sleep(delay).await;
            lock(&self.session).outbox.drop_expired();
            match self.strays.attempt(&self.settings, false).await {
                Ok(accepted) => return accepted,
                Err(error) => cause = error,
            }
            // The attempt may have begun an empty session, which the next would find present.
            lock(&self.session).outbox.doubt_subscriptions();
        }
    }
}

// In `Drop`, so that nobody is left waiting when the runtime shuts down under the task.
impl Drop for Driver {
    fn drop(&mut self) {
        let waiting = lock(&self.session).end();
        if let Some(sink) = &self.sink {
            let cause = self.cause.clone();
            sink.state_changed(ConnectionState::Closed { cause });
        }
        for completer in waiting {
            completer.complete(Ok(()));
        }
    }
}
