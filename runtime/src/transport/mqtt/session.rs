//! What callers and the driver share.

use std::task::{Context, Poll, Waker};
use std::time::Duration;

use tokio::time::Instant;

use super::Settings;
use super::acks::Acks;
use super::handshake::Terms;
use super::operation::Started;
use super::outbox::Outbox;
use crate::transport::extended::Profile;
use crate::transport::{Completer, Completion, ConnectionState, Receipt, TransportError};

/// How long closing waits for the broker to confirm what is queued.
const CLOSING_TIMEOUT: Duration = Duration::from_secs(5);

pub(super) struct Session {
    pub outbox: Outbox,
    pub acks: Acks,
    pub profile: Profile,
    phase: Phase,
    /// Whether the transport has been dropped.
    abandoned: bool,
    driver: Option<Waker>,
}

enum Phase {
    Open,
    Closing { waiting: Vec<Completer>, deadline: Instant },
    Closed,
}

impl Session {
    pub(super) fn new(settings: &Settings) -> Self {
        Self {
            outbox: Outbox::new(settings),
            acks: Acks::default(),
            profile: Profile {
                lasting: !settings.clean_start && settings.session_seconds() > 0,
                window: settings.receive_maximum.into(),
                ..Profile::default()
            },
            phase: Phase::Open,
            abandoned: false,
            driver: None,
        }
    }

    pub(super) fn submit(&mut self, started: Started) -> Completion {
        let queued = started.and_then(|(operation, completion)| {
            if !matches!(self.phase, Phase::Open) {
                return Err(TransportError::Closed);
            }
            self.outbox.push(operation)?;
            self.wake_driver();
            Ok(completion)
        });
        queued.unwrap_or_else(|error| Completion::ready(Err(error)))
    }

    pub(super) fn acknowledge(&mut self, receipt: Receipt) {
        self.acks.redeem(receipt);
        self.wake_driver();
    }

    pub(super) fn close(&mut self) -> Completion {
        let (completer, completion) = Completion::pending();
        match &mut self.phase {
            Phase::Open => {
                let deadline = Instant::now() + CLOSING_TIMEOUT;
                self.phase = Phase::Closing { waiting: vec![completer], deadline };
            }
            Phase::Closing { waiting, .. } => waiting.push(completer),
            Phase::Closed => completer.complete(Ok(())),
        }
        self.wake_driver();
        completion
    }

    pub(super) fn abandon(&mut self) {
        self.abandoned = true;
        self.close();
    }

    /// Gives the deadline once closing has been asked for. Either way, the task wakes when there is
    /// new work.
    pub(super) fn poll_closing(&mut self, cx: &Context<'_>) -> Poll<Instant> {
        self.driver.get_or_insert_with(|| cx.waker().clone());
        match self.phase {
            Phase::Open => Poll::Pending,
            Phase::Closing { deadline, .. } => Poll::Ready(deadline),
            Phase::Closed => Poll::Ready(Instant::now()),
        }
    }

    /// Ready when a closing session has no reason to reconnect. An abandoned one must not, as the
    /// application may have given the client id to another.
    pub(super) fn poll_pointless(&mut self, cx: &Context<'_>) -> Poll<()> {
        let closing = self.poll_closing(cx).is_ready();
        if closing && (self.abandoned || self.outbox.messages() == 0) {
            Poll::Ready(())
        } else {
            Poll::Pending
        }
    }

    fn wake_driver(&mut self) {
        if let Some(driver) = self.driver.take() {
            driver.wake();
        }
    }

    pub(super) fn connected(&mut self, terms: &Terms) -> ConnectionState {
        self.outbox.connected(terms);
        self.profile.broker_window = Some(terms.receive_maximum.into());
        self.profile.retains = terms.allows_retain;
        self.profile.link = terms.link;
        self.profile.identifies = terms.allows_subscription_ids;
        ConnectionState::Connected { session_resumed: terms.session_resumed }
    }

    pub(super) fn disconnected(&mut self, cause: &TransportError) {
        self.acks.reset();
        self.outbox.disconnected(cause);
    }

    /// Fails all operations, and gives those who wait for the end.
    pub(super) fn end(&mut self) -> Vec<Completer> {
        let messages = self.outbox.messages();
        if messages > 0 {
            tracing::warn!(messages, "dropped messages that the broker has not confirmed");
        }
        self.outbox.clear();
        match std::mem::replace(&mut self.phase, Phase::Closed) {
            Phase::Closing { waiting, .. } => waiting,
            Phase::Open | Phase::Closed => Vec::new(),
        }
    }
}

#[cfg(test)]
mod tests {
    use bytes::BytesMut;

    use super::*;
    use crate::deadline::suspend;
    use crate::transport::Message;
    use crate::transport::mqtt::operation::Operation;

    const TERMS: Terms = Terms {
        session_resumed: true,
        keep_alive: 0,
        receive_maximum: 10,
        max_packet_size: 1000,
        allows_qos_1: true,
        allows_retain: true,
        allows_subscription_ids: true,
        suits_a_group: true,
        link: None,
    };

    #[tokio::test(start_paused = true)]
    async fn a_message_that_expired_during_a_suspension_is_not_sent_again() {
        let mut session = Session::new(&Settings::default());
        session.connected(&TERMS);
        let message = Message { expiry: Some(10), ..Message::new("work", "") };
        let verdict = session.submit(Operation::publish(message));
        let mut sent_after = |seconds| {
            suspend(Duration::from_secs(seconds));
            let mut output = BytesMut::new();
            session.outbox.encode(&TERMS, &mut output);
            session.disconnected(&TransportError::Closed);
            !output.is_empty()
        };
        assert_eq!([0, 5, 70].map(&mut sent_after), [true, true, false]);
        assert_eq!(verdict.await, Err(TransportError::Expired));
    }
}
