//! The acknowledgements owed on the current network connection.

use std::collections::VecDeque;

use bytes::BytesMut;

use super::packet;
use crate::transport::Receipt;

#[derive(Default)]
pub(super) struct Acks {
    epoch: u64,
    /// Packet ids in arrival order, each with whether it may now be acknowledged.
    owed: VecDeque<(u16, bool)>,
    /// How many at the front are known to be ready.
    ready: usize,
}

impl Acks {
    /// Voids all receipts: on the next connection their ids may belong to other messages.
    pub(super) fn reset(&mut self) {
        *self = Self { epoch: self.epoch + 1, ..Self::default() };
    }

    pub(super) fn issue(&mut self, packet_id: u16) -> Receipt {
        self.owed.push_back((packet_id, false));
        Receipt::new(self.epoch, packet_id)
    }

    pub(super) fn redeem(&mut self, receipt: Receipt) {
        if receipt.epoch() != self.epoch {
            return;
        }
        let wanted = (receipt.packet_id(), false);
        if let Some((_, ready)) = self.owed.range_mut(self.ready..).find(|owed| **owed == wanted) {
            *ready = true;
        }
        while self.owed.get(self.ready).is_some_and(|&(_, ready)| ready) {
            self.ready += 1;
        }
    }

    pub(super) fn encode(&mut self, output: &mut BytesMut) {
        for (packet_id, _) in self.owed.drain(..std::mem::take(&mut self.ready)) {
            packet::encode_ack(packet_id, output);
        }
    }
}
