//! Operations on their way to the broker, across any number of connections.

use std::collections::{BTreeMap, BTreeSet, VecDeque};

use bytes::BytesMut;

use super::handshake::Terms;
use super::operation::{Operation, Request, is_shared};
use super::packet::Filter;
use super::suspects::{Culprits, is_suspect};
use super::{Settings, batch, packet};
use crate::deadline::Moment;
use crate::transport::{Message, Reach, ReasonCode, SubscriptionId, TransportError};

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
    subscriptions: BTreeMap<String, (Filter, Option<SubscriptionId>)>,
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

    /// How many messages the broker has yet to confirm.
    pub(super) fn messages(&self) -> usize {
        self.operations().filter(|operation| operation.is_publish()).count()
    }

    pub(super) fn is_in_a_group(&self) -> bool {
        self.subscriptions.keys().any(|filter| is_shared(filter))
            || self.operations().any(Operation::joins_a_group)
    }

    /// Whether nothing more can happen on a connection with these terms.
    pub(super) fn needs_other_terms(&self, terms: &Terms) -> bool {
        self.unconfirmed.is_empty()
            && self.waiting.front().is_some_and(|next| next.needs_other_terms(terms))
    }

    fn operations(&self) -> impl Iterator<Item = &Operation> {
        self.waiting.iter().chain(&self.unconfirmed)
    }

    pub(super) fn push(&mut self, operation: Operation) -> Result<(), TransportError> {
        let (size, limit) = (operation.size, self.max_packet_size);
        if size > limit {
            return Err(TransportError::TooLarge { size, limit });
        }
        // Subscriptions are as few as the application's endpoints, and must not be lost.
        while operation.is_publish() && !self.has_room_for(&operation) {
            let expired = |oldest: &mut Operation| oldest.expiry.has_passed(Moment::now());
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
        let now = Moment::now();
        while output.len() < BATCH_SIZE
            && self.may_send_next(terms)
            && let Some(mut operation) = self.waiting.pop_front()
        {
            if operation.gets_verdict() && operation.packet_id == 0 {
                operation.packet_id = self.claim_id();
            }
            let mut riders = Vec::new();
            let encoded = self
                .culprits
                .check(&operation, now)
                .and_then(|()| operation.prepare(terms, now))
                .and_then(|()| {
                    if let Request::Publish(message) = &mut operation.request {
                        return packet::encode_publish(message, operation.packet_id, output);
                    }
                    let packet;
                    (packet, riders) = batch::gather(&operation, &mut self.waiting, terms);
                    packet::encode(&packet, output)
                });
            for operation in std::iter::once(operation).chain(riders) {
                match &encoded {
                    Ok(()) if operation.gets_verdict() => self.unconfirmed.push_back(operation),
                    Ok(()) => self.unflushed.push(operation),
                    Err(error) => self.finish(operation, Err(error.clone())),
                }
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
            (Some(next), _) if next.needs_other_terms(terms) => false,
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
        self.finish_unflushed(&Ok(Reach::Subscribers));
    }

    /// Takes a reason code for each operation in the packet.
    pub(super) fn verdict(&mut self, packet_id: u16, codes: &[ReasonCode]) {
        // Verdicts come in order as a rule, so this is the first.
        let is_meant = |sent: &Operation| sent.packet_id == packet_id;
        let Some(position) = self.unconfirmed.iter().position(is_meant) else {
            return tracing::debug!(packet_id, "ignoring a verdict on nothing");
        };
        let mut codes = codes.iter().copied();
        while self.unconfirmed.get(position).is_some_and(is_meant)
            && let Some(operation) = self.unconfirmed.remove(position)
        {
            self.conclude(operation, codes.next().unwrap_or(ReasonCode::UNSPECIFIED));
        }
    }

    fn conclude(&mut self, operation: Operation, code: ReasonCode) {
        let verdict = operation.verdict(code);
        match &operation.request {
            Request::Subscribe(filter, id) if verdict.is_ok() => {
                let id = id.map(SubscriptionId::first_turn);
                self.subscriptions.insert(filter.path.clone(), (filter.clone(), id));
            }
            Request::Subscribe(filter, _) => {
                self.missing.insert(filter.path.clone());
            }
            Request::Unsubscribe(filter) => {
                self.subscriptions.remove(filter);
            }
            Request::Publish(_) => {}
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
        let mut lost: Vec<_> =
            missing.iter().filter_map(|filter| self.subscriptions.get(filter)).collect();
        // Only neighbours with one identifier share a packet.
        lost.sort_by_key(|(_, id)| *id);
        // Ahead of the requests that wait, or their responses would find no subscription.
        for (filter, id) in lost.into_iter().rev() {
            let operation = Operation::restore(filter.clone(), *id);
            self.queued_bytes += operation.weight();
            self.waiting.push_front(operation);
        }
    }

    /// Queues again what the broker has not confirmed.
    pub(super) fn disconnected(&mut self, cause: &TransportError) {
        self.finish_unflushed(&Err(cause.clone()));
        while let Some(mut operation) = self.unconfirmed.pop_back() {
            if !operation.is_publish() {
                // It may share its next packet with others.
                self.ids_in_use.remove(&std::mem::take(&mut operation.packet_id));
            }
            match self.culprits.judge(&mut operation, cause) {
                Some(error) => self.finish(operation, Err(error)),
                None => self.waiting.push_front(operation),
            }
        }
    }

    pub(super) fn drop_expired(&mut self) {
        let now = Moment::now();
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

    fn finish_unflushed(&mut self, verdict: &Result<Reach, TransportError>) {
        while let Some(operation) = self.unflushed.pop() {
            self.finish(operation, verdict.clone());
        }
    }

    fn finish(&mut self, operation: Operation, verdict: Result<Reach, TransportError>) {
        self.queued_bytes -= operation.weight();
        self.ids_in_use.remove(&operation.packet_id);
        operation.complete(verdict);
    }
}
