//! What callers and the driver share.

use std::task::{Context, Poll, Waker};

use super::Settings;
use super::acks::Acks;
use super::handshake::Terms;
use super::operation::Operation;
use super::outbox::Outbox;
use crate::transport::{Completer, Completion, ConnectionState, Receipt, TransportError};

pub(super) struct Session {
    pub outbox: Outbox,
    pub acks: Acks,
    phase: Phase,
    driver: Option<Waker>,
}

enum Phase {
    Open,
    /// Holds those who wait for the end.
    Closing(Vec<Completer>),
    Closed,
}

impl Session {
    pub(super) fn new(settings: &Settings) -> Self {
        Self {
            outbox: Outbox::new(settings),
            acks: Acks::default(),
            phase: Phase::Open,
            driver: None,
        }
    }

    pub(super) fn submit(&mut self, operation: Operation) -> Result<(), TransportError> {
        if !self.is_open() {
            return Err(TransportError::Closed);
        }
        self.outbox.push(operation)?;
        self.wake_driver();
        Ok(())
    }

    pub(super) fn acknowledge(&mut self, receipt: Receipt) {
        self.acks.redeem(receipt);
        self.wake_driver();
    }

    pub(super) fn close(&mut self) -> Completion {
        let (completer, completion) = Completion::pending();
        match &mut self.phase {
            Phase::Open => self.phase = Phase::Closing(vec![completer]),
            Phase::Closing(waiting) => waiting.push(completer),
            Phase::Closed => completer.complete(Ok(())),
        }
        self.wake_driver();
        completion
    }

    pub(super) fn is_open(&self) -> bool {
        matches!(self.phase, Phase::Open)
    }

    /// Ready once closing has been asked for. Either way, the task wakes when there is new work.
    pub(super) fn poll_closing(&mut self, cx: &Context<'_>) -> Poll<()> {
        self.driver.get_or_insert_with(|| cx.waker().clone());
        if self.is_open() { Poll::Pending } else { Poll::Ready(()) }
    }

    fn wake_driver(&mut self) {
        if let Some(driver) = self.driver.take() {
            driver.wake();
        }
    }

    pub(super) fn connected(&mut self, terms: &Terms) -> ConnectionState {
        self.outbox.connected(terms);
        ConnectionState::Connected { session_resumed: terms.session_resumed }
    }

    pub(super) fn disconnected(&mut self, cause: &TransportError) {
        self.acks.reset();
        self.outbox.disconnected(cause);
    }

    /// Fails all operations, and gives those who wait for the end.
    pub(super) fn end(&mut self) -> Vec<Completer> {
        self.outbox.clear();
        match std::mem::replace(&mut self.phase, Phase::Closed) {
            Phase::Closing(waiting) => waiting,
            Phase::Open | Phase::Closed => Vec::new(),
        }
    }
}
