//! The traffic of one network connection.

use std::convert::Infallible;
use std::future::poll_fn;
use std::pin::Pin;
use std::sync::Mutex;
use std::task::{Context, Poll};
use std::time::Duration;

use tokio::time::{self, Instant, Interval, MissedTickBehavior, Sleep};

use super::handshake::{Accepted, Terms};
use super::liveness::Liveness;
use super::packet::{self, Incoming, Outgoing};
use super::session::Session;
use super::token::Token;
use super::wire::Wire;
use crate::sync::{BoxFuture, lock};
use crate::transport::{ReasonCode, Sink, TransportError};

/// How long to wait for the broker to hang up.
const HANG_UP_TIMEOUT: Duration = Duration::from_secs(1);

/// Why it is time to leave a link that still works.
#[derive(Clone, Copy)]
pub(super) enum Parting {
    /// The session is closing, and has sent what it can.
    ForGood,
    /// The session needs terms that only a CONNECT can ask for.
    ToRenew,
}

pub(super) struct Link<'a> {
    session: &'a Mutex<Session>,
    sink: &'a dyn Sink,
    wire: Wire,
    terms: Terms,
    pings: Option<Interval>,
    liveness: Liveness,
    next_token: Option<BoxFuture<Token>>,
    /// The token that the broker is checking. Only one exchange may be under way.
    offered_token: Option<Token>,
    /// When to ask again for the subscriptions that the broker refused to restore.
    next_restoration: Option<Pin<Box<Sleep>>>,
    restoration_delay: Duration,
    drain_deadline: Option<Pin<Box<Sleep>>>,
}

impl<'a> Link<'a> {
    pub(super) fn new(
        accepted: Accepted,
        session: &'a Mutex<Session>,
        sink: &'a dyn Sink,
        restoration_delay: Duration,
    ) -> Self {
        let period = Duration::from_secs(accepted.terms.keep_alive.into());
        let pings = (!period.is_zero()).then(|| {
            let mut pings = time::interval_at(Instant::now() + period, period);
            pings.set_missed_tick_behavior(MissedTickBehavior::Delay);
            pings
        });
        let mut link = Self {
            session,
            sink,
            wire: accepted.wire,
            terms: accepted.terms,
            pings,
            liveness: Liveness::new(accepted.terms.keep_alive),
            next_token: None,
            offered_token: accepted.token,
            next_restoration: None,
            restoration_delay,
            drain_deadline: None,
        };
        link.token_accepted();
        link
    }

    /// Carries packets until the link breaks, or it is time to leave it.
    pub(super) async fn serve(&mut self) -> Result<Parting, TransportError> {
        // Messages may have arrived together with the CONNACK.
        self.dispatch()?;
        poll_fn(|cx| self.poll_serve(cx)).await
    }

    fn poll_serve(&mut self, cx: &mut Context<'_>) -> Poll<Result<Parting, TransportError>> {
        self.renew_token(cx)?;
        self.restore_subscriptions(cx);
        let parting = self.send(cx).map_err(|error| self.last_words(cx).unwrap_or(error))?;
        if let Some(parting) = parting {
            return Poll::Ready(Ok(parting));
        }
        if self.wire.poll_fill(cx)?.is_ready() {
            self.liveness.heard();
            self.dispatch()?;
            // Going to the back of the queue lets the tasks just woken answer, so that their
            // packets and the acknowledgements share one write.
            cx.waker().wake_by_ref();
        }
        // Checked after reading, so that a stalled process does not blame the broker.
        self.keep_alive(cx)?;
        Poll::Pending
    }

    /// Writes a batch, and tells whether it is time to disconnect.
    fn send(&mut self, cx: &mut Context<'_>) -> Result<Option<Parting>, TransportError> {
        let flushed = self.wire.poll_flush(cx)?.is_ready();
        let mut session = lock(self.session);
        let closing = session.poll_closing(cx);
        if flushed {
            session.outbox.flushed();
            session.acks.encode(&mut self.wire.output);
            session.outbox.encode(&self.terms, &mut self.wire.output);
        }
        let empty = session.outbox.is_empty();
        let more = session.outbox.can_proceed(&self.terms);
        let outgrown = session.outbox.needs_other_terms(&self.terms);
        drop(session);

        if self.wire.poll_flush(cx)?.is_ready() && (more || !flushed) {
            cx.waker().wake_by_ref();
        }
        Ok(match closing {
            Poll::Ready(deadline) if empty && flushed || self.drain_timed_out(deadline, cx) => {
                Some(Parting::ForGood)
            }
            _ => (outgrown && flushed && !more).then_some(Parting::ToRenew),
        })
    }

    fn drain_timed_out(&mut self, deadline: Instant, cx: &mut Context<'_>) -> bool {
        let start = || Box::pin(time::sleep_until(deadline));
        self.drain_deadline.get_or_insert_with(start).as_mut().poll(cx).is_ready()
    }

    /// After a failed write, the reason that the broker gave before it hung up, if any.
    fn last_words(&mut self, cx: &mut Context<'_>) -> Option<TransportError> {
        while self.wire.poll_fill(cx) == Poll::Ready(Ok(())) {
            if let Err(reason) = self.dispatch() {
                return Some(reason);
            }
        }
        None
    }

    fn dispatch(&mut self) -> Result<(), TransportError> {
        while let Some(incoming) = self.wire.next_packet()? {
            match incoming {
                Incoming::Message(message, id) => {
                    let receipt = id.map(|id| lock(self.session).acks.issue(id));
                    self.sink.deliver(message, receipt);
                }
                Incoming::Unusable(problem, id) => {
                    tracing::warn!(problem, "dropping a message");
                    if let Some(id) = id {
                        let mut session = lock(self.session);
                        let receipt = session.acks.issue(id);
                        session.acknowledge(receipt);
                    }
                }
                Incoming::Verdict(id, code) => self.verdict(id, &[code]),
                Incoming::Verdicts(id, codes) => self.verdict(id, &codes),
                Incoming::Pong => self.liveness.ping_answered(),
                Incoming::Auth(packet::SUCCESS) => self.token_accepted(),
                Incoming::Disconnect(code) => return Err(TransportError::Disconnected(code)),
                Incoming::Accepted(_) | Incoming::Refused(_) | Incoming::Auth(_) => {
                    return Err(packet::malformed());
                }
            }
        }
        Ok(())
    }

    fn verdict(&mut self, packet_id: u16, codes: &[ReasonCode]) {
        let outbox = &mut lock(self.session).outbox;
        outbox.verdict(packet_id, codes);
        if outbox.lacks_subscriptions() && self.next_restoration.is_none() {
            self.next_restoration = Some(Box::pin(time::sleep(self.restoration_delay)));
        }
    }

    fn restore_subscriptions(&mut self, cx: &mut Context<'_>) {
        if self.next_restoration.take_if(|due| due.as_mut().poll(cx).is_ready()).is_some() {
            lock(self.session).outbox.restore_subscriptions();
        }
    }

    /// Pings however busy the link is: writes succeed for a long time on one that is half open.
    fn keep_alive(&mut self, cx: &mut Context<'_>) -> Result<(), TransportError> {
        let Some(pings) = &mut self.pings else {
            return Ok(());
        };
        let due = pings.poll_tick(cx).is_ready();
        if due && !self.liveness.survives_period(self.wire.bytes_written()) {
            let problem = format!("no answer to a ping in {:?}", pings.period());
            return Err(TransportError::Network(problem));
        }
        if due || self.liveness.wants_extra_ping(self.wire.bytes_queued()) {
            packet::encode(&Outgoing::PING, &mut self.wire.output)?;
            self.liveness.ping_queued(self.wire.bytes_queued());
            cx.waker().wake_by_ref();
        }
        Ok(())
    }

    fn renew_token(&mut self, cx: &mut Context<'_>) -> Result<(), TransportError> {
        if let Some(next) = &mut self.next_token
            && let Poll::Ready(token) = next.as_mut().poll(cx)
        {
            tracing::info!("the token changed; authenticating again");
            packet::encode(&Outgoing::reauthenticate(token.data()), &mut self.wire.output)?;
            self.next_token = None;
            self.offered_token = Some(token);
        }
        Ok(())
    }

    fn token_accepted(&mut self) {
        if let Some(token) = self.offered_token.take() {
            self.next_token = Some(Box::pin(token.successor()));
        }
    }

    /// Says goodbye, and changes the session's expiry if `session_seconds` is given.
    pub(super) async fn disconnect(mut self, parting: Parting, session_seconds: Option<u32>) {
        let with_will = matches!((parting, self.terms.link), (Parting::ForGood, Some(_)));
        lock(self.session).acks.encode(&mut self.wire.output);
        let goodbye = Outgoing::disconnect(with_will, session_seconds);
        // Whichever way it ends, the connection is over.
        let _ = time::timeout(HANG_UP_TIMEOUT, self.send_last(goodbye)).await;
    }

    async fn send_last(&mut self, packet: Outgoing) -> Result<Infallible, TransportError> {
        packet::encode(&packet, &mut self.wire.output)?;
        poll_fn(|cx| self.wire.poll_flush(cx)).await?;
        // Closing a socket with unread input resets it, which can discard what was just written.
        loop {
            poll_fn(|cx| self.wire.poll_fill(cx)).await?;
            while let Some(incoming) = self.wire.next_packet()? {
                // The broker keeps the others.
                if let Incoming::Message(message, None) = incoming {
                    self.sink.deliver(message, None);
                }
            }
        }
    }
}
