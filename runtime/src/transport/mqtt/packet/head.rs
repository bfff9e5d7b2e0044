//! What is read of a packet without the codec, which takes only whole and sound ones.

use symqtt_codec::PacketType;

use super::{Incoming, SUCCESS, malformed};
use crate::transport::{ReasonCode, TransportError};

/// The start of a packet, from which its fixed fields can be read before the rest has arrived.
pub(crate) struct Head<'a> {
    first_byte: u8,
    body: &'a [u8],
    /// The size of the whole packet.
    pub size: usize,
}

impl<'a> Head<'a> {
    /// `None` until the fixed header is complete.
    pub(crate) fn parse(input: &'a [u8]) -> Result<Option<Self>, TransportError> {
        let Some((&first_byte, rest)) = input.split_first() else {
            return Ok(None);
        };
        match split_length(rest) {
            Some((length, body)) => Ok(Some(Self {
                first_byte,
                body: &body[..length.min(body.len())],
                size: input.len() - body.len() + length,
            })),
            None if rest.len() < 4 => Ok(None),
            None => Err(malformed()),
        }
    }

    pub(crate) fn is_publish(&self) -> bool {
        self.is(PacketType::Publish)
    }

    fn is(&self, kind: PacketType) -> bool {
        self.first_byte >> 4 == kind as u8
    }

    /// Whether a PUBLISH has a packet id.
    pub(crate) fn needs_ack(&self) -> bool {
        self.first_byte & 0b0110 != 0
    }

    /// The packet id of a PUBLISH, if it has one and that has arrived.
    pub(crate) fn publish_id(&self) -> Option<u16> {
        let (topic_length, rest) = split_u16(self.body).filter(|_| self.needs_ack())?;
        Some(split_u16(rest.get(topic_length.into()..)?)?.0)
    }

    /// Reads a complete packet that is little more than a reason code. The codec would refuse some
    /// that brokers send: a code that MQTT 5 does not list, and the CONNACK of MQTT 3.
    pub(super) fn signal(&self) -> Option<Incoming> {
        let reason = |rest: &[u8]| rest.first().copied().map_or(SUCCESS, ReasonCode);
        Some(if self.is(PacketType::PubAck) {
            let (id, rest) = split_u16(self.body)?;
            Incoming::Verdict(id, reason(rest))
        } else if self.is(PacketType::SubAck) || self.is(PacketType::UnsubAck) {
            let (id, rest) = split_u16(self.body)?;
            let (properties, rest) = split_length(rest)?;
            let codes = rest.get(properties..).filter(|codes| !codes.is_empty())?;
            Incoming::Verdicts(id, codes.iter().copied().map(ReasonCode).collect())
        } else if self.is(PacketType::ConnAck) {
            Incoming::Refused(match *self.body.get(1)? {
                0 => return None,
                // How a broker that speaks only MQTT 3 turns version 5 down.
                1 => ReasonCode(0x84),
                code => ReasonCode(code),
            })
        } else if self.is(PacketType::Auth) {
            Incoming::Auth(reason(self.body))
        } else if self.is(PacketType::Disconnect) {
            Incoming::Disconnect(reason(self.body))
        } else {
            return None;
        })
    }
}

fn split_u16(data: &[u8]) -> Option<(u16, &[u8])> {
    let (number, rest) = data.split_first_chunk()?;
    Some((u16::from_be_bytes(*number), rest))
}

/// Splits off a variable byte integer.
fn split_length(data: &[u8]) -> Option<(usize, &[u8])> {
    let last = data.iter().take(4).position(|byte| byte & 0x80 == 0)?;
    let (digits, rest) = data.split_at(last + 1);
    let push = |length, digit: &u8| length << 7 | usize::from(digit & 0x7F);
    Some((digits.iter().rev().fold(0, push), rest))
}
