//! The task that keeps a session connected.

use std::future::poll_fn;
use std::sync::{Arc, Mutex};
use std::time::Duration;

use tokio::sync::oneshot;
use tokio::time::{self, Instant};

use super::Settings;
use super::backoff::Backoff;
use super::handshake::Accepted;
use super::link::{Link, Parting};
use super::session::Session;
use super::strays::Strays;
use crate::sync::lock;
use crate::transport::{ConnectionState, ReasonCode, Sink, TransportError};

const DELAY_WHILE_CLOSING: Duration = Duration::from_millis(250);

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
    #[cfg(feature = "tls")]
    if super::tls::awaits_the_clock(error) {
        return true;
    }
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
    /// Why the link is down, while it is.
    outage: Option<TransportError>,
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
            outage: None,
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
            match link.serve().await {
                Ok(Parting::ForGood) => {
                    link.disconnect(Parting::ForGood, self.expiry_on_leaving()).await;
                    return TransportError::Closed;
                }
                Ok(Parting::ToRenew) => {
                    tracing::info!("reconnecting to shorten the session for a service group");
                    link.disconnect(Parting::ToRenew, None).await;
                    lock(&session).disconnected(&TransportError::Closed);
                }
                // Taking the id back would start a fight that neither client wins.
                Err(cause @ TransportError::Disconnected(ReasonCode::SESSION_TAKEN_OVER))
                    if !self.strays.explain_takeover() =>
                {
                    tracing::error!(%cause, "not reconnecting");
                    return cause;
                }
                Err(cause) => {
                    drop(link);
                    lock(&session).disconnected(&cause);
                    self.backoff.connection_lasted(connected_at.elapsed());
                    self.outage = Some(cause);
                }
            }
            accepted = tokio::select! {
                biased;
                () = giving_up(&session) => return TransportError::Closed,
                accepted = self.reconnect(sink) => accepted,
            };
            self.outage = None;
            let state = lock(&session).connected(&accepted.terms);
            sink.state_changed(state);
        }
    }

    /// The session's expiry, if it is to differ from what the CONNECT asked for.
    fn expiry_on_leaving(&mut self) -> Option<u32> {
        let asked = self.settings.session_seconds();
        self.settings.in_a_group &= lock(&self.session).outbox.is_in_a_group();
        // A session that the next start would discard should not collect messages.
        let wanted = if self.settings.clean_start { 0 } else { self.settings.session_seconds() };
        (wanted != asked).then_some(wanted)
    }

    /// Never gives up: even a refusal may end when a password or certificate is rotated.
    async fn reconnect(&mut self, sink: &dyn Sink) -> Accepted {
        loop {
            if let Some(cause) = self.outage.clone() {
                let delay = self.backoff.next_delay();
                tracing::warn!(%cause, ?delay, "reconnecting");
                sink.state_changed(ConnectionState::Reconnecting { cause });
                // Closing has only seconds left to send the queue.
                if time::timeout(delay, closing(&self.session)).await.is_ok() {
                    time::sleep(delay.min(DELAY_WHILE_CLOSING)).await;
                }
            }
            lock(&self.session).outbox.drop_expired();
            self.settings.in_a_group = lock(&self.session).outbox.is_in_a_group();
            match self.strays.attempt(&self.settings, false).await {
                Ok(accepted) => return accepted,
                Err(error) => self.outage = Some(error),
            }
            // The attempt may have begun an empty session, which the next would find present.
            lock(&self.session).outbox.doubt_subscriptions();
        }
    }
}

/// Waits until closing is asked for, and gives its deadline.
async fn closing(session: &Mutex<Session>) -> Instant {
    poll_fn(|cx| lock(session).poll_closing(cx)).await
}

/// Waits until a session without a link should end.
async fn giving_up(session: &Mutex<Session>) {
    let deadline = closing(session).await;
    let _ = time::timeout_at(deadline, poll_fn(|cx| lock(session).poll_pointless(cx))).await;
}

// In `Drop`, so that nobody is left waiting when the runtime shuts down under the task.
impl Drop for Driver {
    fn drop(&mut self) {
        let unsent = lock(&self.session).outbox.messages() > 0;
        let verdict = self.outage.take().filter(|_| unsent).map_or(Ok(()), Err);
        let waiting = lock(&self.session).end();
        if let Some(sink) = &self.sink {
            let cause = self.cause.clone();
            sink.state_changed(ConnectionState::Closed { cause });
        }
        for completer in waiting {
            completer.complete(verdict.clone());
        }
    }
}
