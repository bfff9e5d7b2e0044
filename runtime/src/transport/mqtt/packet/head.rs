//! What is read of a packet without the codec, which takes only whole and sound ones.

use symqtt_codec::PacketType;

use crate::transport::TransportError;

/// The start of a packet, from which its fixed fields can be read before the rest has arrived.
pub(crate) struct Head<'a> {
    first_byte: u8,
    /// As much of the rest as has arrived.
    pub(super) body: &'a [u8],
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

    pub(super) fn is(&self, kind: PacketType) -> bool {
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
}

pub(crate) fn malformed() -> TransportError {
    TransportError::Network("received a packet that MQTT 5 does not allow here".into())
}

pub(super) fn split_u16(data: &[u8]) -> Option<(u16, &[u8])> {
    let (number, rest) = data.split_first_chunk()?;
    Some((u16::from_be_bytes(*number), rest))
}

/// Splits off a variable byte integer.
pub(super) fn split_length(data: &[u8]) -> Option<(usize, &[u8])> {
    let last = data.iter().take(4).position(|byte| byte & 0x80 == 0)?;
    let (digits, rest) = data.split_at(last + 1);
    let push = |length, digit: &u8| length << 7 | usize::from(digit & 0x7F);
    Some((digits.iter().rev().fold(0, push), rest))
}
