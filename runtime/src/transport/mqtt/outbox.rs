//! Operations on their way to the broker, across any number of connections.

use std::collections::{BTreeMap, BTreeSet, VecDeque};

use bytes::BytesMut;
use rumqttc::{Packet, SubscribeFilter};
use tokio::time::Instant;

use super::handshake::Terms;
use super::operation::Operation;
use super::suspects::{Culprits, is_suspect};
use super::{Settings, packet};
use crate::transport::{Message, ReasonCode, TransportError};

/// The most operations that await a verdict at once, however many the broker would take.
const MAX_UNCONFIRMED: u16 = 1024;
/// How much is encoded ahead of the socket.
const BATCH_SIZE: usize = 64 * 1024;

#[derive(Default)]
pub(super) struct Outbox {
    /// Not yet sent on this connection, in call order.
    waiting: VecDeque<Operation>,
    /// Sent and awaiting a verdict, oldest first.
    unconfirmed: VecDeque<Operation>,
    /// Messages at QoS 0 that are encoded but perhaps not written.
    unflushed: Vec<Operation>,
    ids_in_use: BTreeSet<u16>,
    last_id: u16,
    /// The weight of all of the operations above.
    queued_bytes: usize,
    max_queued_bytes: usize,
    own_max_packet_size: usize,
    max_packet_size: usize,
    /// Those that the broker has confirmed, by filter.
    subscriptions: BTreeMap<String, SubscribeFilter>,
    /// The filters among them that the broker may have lost, and that are not being restored.
    missing: BTreeSet<String>,
    culprits: Culprits,
}

impl Outbox {
    pub(super) fn new(settings: &Settings) -> Self {
        Self {
            max_queued_bytes: settings.max_queued_bytes,
            own_max_packet_size: settings.max_packet_size.min(Message::MAX_PACKET_SIZE),
            ..Self::default()
        }
    }

    pub(super) fn is_empty(&self) -> bool {
        self.queued_bytes == 0
    }

    pub(super) fn push(&mut self, operation: Operation) -> Result<(), TransportError> {
        let (size, limit) = (operation.size, self.max_packet_size);
        if size > limit {
            return Err(TransportError::TooLarge { size, limit });
        }
        // Subscriptions are as few as the application's endpoints, and must not be lost.
        while operation.is_publish() && !self.has_room_for(&operation) {
            let expired = |oldest: &mut Operation| oldest.expiry.has_passed(Instant::now());
            let oldest = self.waiting.pop_front_if(expired).ok_or(TransportError::QueueFull)?;
            self.finish(oldest, Err(TransportError::Expired));
        }
        self.queued_bytes += operation.weight();
        self.waiting.push_back(operation);
        Ok(())
    }

    fn has_room_for(&self, operation: &Operation) -> bool {
        self.is_empty() || self.queued_bytes + operation.weight() <= self.max_queued_bytes
    }

    /// Encodes as many operations as the broker's flow control allows.
    pub(super) fn encode(&mut self, terms: &Terms, output: &mut BytesMut) {
        if self.waiting.is_empty() {
            return;
        }
        let now = Instant::now();
        while output.len() < BATCH_SIZE
            && self.may_send_next(terms)
            && let Some(mut operation) = self.waiting.pop_front()
        {
            if operation.gets_verdict() && operation.packet_id == 0 {
                operation.packet_id = self.claim_id();
            }
            let encoded = self
                .culprits
                .check(&operation, now)
                .and_then(|()| operation.prepare(terms, now))
                .and_then(|()| packet::encode(&operation.packet, output));
            match encoded {
                Ok(()) if operation.gets_verdict() => self.unconfirmed.push_back(operation),
                Ok(()) => self.unflushed.push(operation),
                Err(error) => self.finish(operation, Err(error)),
            }
        }
    }

    /// Whether there is work that waits only for the socket, and not for the broker.
    pub(super) fn can_proceed(&self, terms: &Terms) -> bool {
        !self.unflushed.is_empty() || self.may_send_next(terms)
    }

    fn may_send_next(&self, terms: &Terms) -> bool {
        let window = terms.receive_maximum.clamp(1, MAX_UNCONFIRMED);
        match (self.waiting.front(), self.unconfirmed.front()) {
            (None, _) => false,
            (Some(_), None) => true,
            (Some(next), Some(oldest)) => {
                self.unconfirmed.len() < window.into() && !is_suspect(oldest) && !is_suspect(next)
            }
        }
    }

    fn claim_id(&mut self) -> u16 {
        loop {
            self.last_id = self.last_id % u16::MAX + 1;
            if self.ids_in_use.insert(self.last_id) {
                return self.last_id;
            }
        }
    }

    /// Everything encoded so far has been written.
    pub(super) fn flushed(&mut self) {
        self.finish_unflushed(&Ok(()));
    }

    pub(super) fn verdict(&mut self, packet_id: u16, code: ReasonCode) {
        // Verdicts come in order as a rule, so this is the first.
        let position = self.unconfirmed.iter().position(|sent| sent.packet_id == packet_id);
        let Some(operation) = position.and_then(|position| self.unconfirmed.remove(position))
        else {
            return tracing::debug!(packet_id, "ignoring a verdict on nothing");
        };
        let verdict = if code.0 < 0x80 { Ok(()) } else { Err(operation.refusal(code)) };
        match &operation.packet {
            Packet::Subscribe(subscribe) if verdict.is_ok() => {
                let filters = subscribe.filters.iter().cloned();
                self.subscriptions.extend(filters.map(|filter| (filter.path.clone(), filter)));
            }
            Packet::Subscribe(_) => {
                self.missing.extend(operation.filter().map(str::to_owned));
            }
            Packet::Unsubscribe(unsubscribe) => {
                for filter in &unsubscribe.filters {
                    self.subscriptions.remove(filter);
                }
            }
            _ => {}
        }
        self.finish(operation, verdict);
    }

    pub(super) fn connected(&mut self, terms: &Terms) {
        self.max_packet_size = terms.max_packet_size.min(self.own_max_packet_size);
        if !terms.session_resumed {
            self.doubt_subscriptions();
        }
        self.restore_subscriptions();
    }

    /// The broker may have lost the session.
    pub(super) fn doubt_subscriptions(&mut self) {
        self.missing = self.subscriptions.keys().cloned().collect();
    }

    pub(super) fn lacks_subscriptions(&self) -> bool {
        !self.missing.is_empty()
    }

    pub(super) fn restore_subscriptions(&mut self) {
        let mut missing = std::mem::take(&mut self.missing);
        // A restoration must neither be queued twice nor follow the end of its subscription.
        let queued = self.waiting.iter().filter(|operation| operation.is_restoration());
        for filter in queued.chain(&self.unconfirmed).filter_map(Operation::filter) {
            missing.remove(filter);
        }
        // Ahead of the requests that wait, or their responses would find no subscription.
        for filter in missing.iter().rev().filter_map(|filter| self.subscriptions.get(filter)) {
            let operation = Operation::restore(filter.clone());
            self.queued_bytes += operation.weight();
            self.waiting.push_front(operation);
        }
    }

    /// Queues again what the broker has not confirmed.
    pub(super) fn disconnected(&mut self, cause: &TransportError) {
        self.finish_unflushed(&Err(cause.clone()));
        while let Some(mut operation) = self.unconfirmed.pop_back() {
            match self.culprits.judge(&mut operation, cause) {
                Some(error) => self.finish(operation, Err(error)),
                None => self.waiting.push_front(operation),
            }
        }
    }

    pub(super) fn drop_expired(&mut self) {
        let now = Instant::now();
        for operation in std::mem::take(&mut self.waiting) {
            if operation.expiry.has_passed(now) {
                self.finish(operation, Err(TransportError::Expired));
            } else {
                self.waiting.push_back(operation);
            }
        }
    }

    /// Drops all operations, which fails them as closed.
    pub(super) fn clear(&mut self) {
        *self = Self::default();
    }

    fn finish_unflushed(&mut self, verdict: &Result<(), TransportError>) {
        while let Some(operation) = self.unflushed.pop() {
            self.finish(operation, verdict.clone());
        }
    }

    fn finish(&mut self, operation: Operation, verdict: Result<(), TransportError>) {
        self.queued_bytes -= operation.weight();
        self.ids_in_use.remove(&operation.packet_id);
        operation.complete(verdict);
    }
}
