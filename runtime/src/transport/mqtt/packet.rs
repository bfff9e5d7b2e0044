//! Conversions between rumqttc's packets and this crate's types.

use bytes::{Bytes, BytesMut};
use rumqttc::{LastWill, LastWillProperties, Packet, PacketType, Publish, PublishProperties};

use crate::transport::extended::SubscriptionId;
use crate::transport::{Message, QoS, ReasonCode, TransportError};

pub(super) const SUCCESS: ReasonCode = ReasonCode(0);

/// A packet from the broker.
pub(super) enum Incoming {
    Accepted(Box<rumqttc::ConnAck>),
    Refused(ReasonCode),
    /// A message, and its packet id if it must be acknowledged.
    Message(Message, Option<u16>),
    /// A message that cannot be delivered.
    Unusable(String, Option<u16>),
    /// A PUBACK.
    Verdict(u16, ReasonCode),
    /// A SUBACK or UNSUBACK.
    Verdicts(u16, Vec<ReasonCode>),
    Auth(ReasonCode),
    Pong,
    Disconnect(ReasonCode),
}

/// The start of a packet, from which its fixed fields can be read before the rest has arrived.
pub(super) struct Head<'a> {
    first_byte: u8,
    body: &'a [u8],
    /// The size of the whole packet.
    pub size: usize,
}

impl<'a> Head<'a> {
    /// `None` until the fixed header is complete.
    pub(super) fn parse(input: &'a [u8]) -> Result<Option<Self>, TransportError> {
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

    pub(super) fn is(&self, kind: PacketType) -> bool {
        self.first_byte >> 4 == kind as u8
    }

    /// Whether a PUBLISH has a packet id.
    pub(super) fn needs_ack(&self) -> bool {
        self.first_byte & 0b0110 != 0
    }

    /// The packet id of a PUBLISH, if it has one and that has arrived.
    pub(super) fn publish_id(&self) -> Option<u16> {
        let (topic_length, rest) = split_u16(self.body).filter(|_| self.needs_ack())?;
        Some(split_u16(rest.get(topic_length.into()..)?)?.0)
    }

    /// The size of a complete PUBLISH's payload.
    fn payload_size(&self) -> Option<usize> {
        let (topic_length, rest) = split_u16(self.body)?;
        let id_length = if self.needs_ack() { 2 } else { 0 };
        let (properties, rest) = split_length(rest.get(usize::from(topic_length) + id_length..)?)?;
        rest.len().checked_sub(properties)
    }

    /// Reads a complete packet that is little more than a reason code. rumqttc would refuse some
    /// that brokers send: an empty AUTH, and a code that is not listed for its kind of packet.
    fn signal(&self) -> Option<Incoming> {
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

/// Takes a packet off the front of `input`, which holds all of it.
pub(super) fn decode(input: &mut BytesMut) -> Result<Incoming, TransportError> {
    let head = Head::parse(input)?.ok_or_else(malformed)?;
    if head.is(PacketType::Publish) {
        let (id, payload_size) = (head.publish_id(), head.payload_size());
        let publish = match (Packet::read(input, None), payload_size) {
            (Ok(Packet::Publish(publish)), Some(size)) => finish_properties(publish, size),
            _ => None,
        };
        // The fault may be the publisher's, and reconnecting would only fetch the message again.
        return Ok(match publish {
            Some(publish) => Incoming::Message(to_message(publish), id),
            None => Incoming::Unusable("it is malformed".into(), id),
        });
    }
    if let Some(signal) = head.signal() {
        bytes::Buf::advance(input, head.size);
        return Ok(signal);
    }
    match Packet::read(input, None) {
        Ok(Packet::ConnAck(ack)) => Ok(Incoming::Accepted(Box::new(ack))),
        Ok(Packet::PingResp) => Ok(Incoming::Pong),
        _ => Err(malformed()),
    }
}

/// rumqttc counts a byte too many for each Subscription Identifier. After several it stops early,
/// and leaves the last properties in front of the payload.
fn finish_properties(mut publish: Publish, payload_size: usize) -> Option<Publish> {
    while let unread @ 1.. = publish.payload.len().checked_sub(payload_size)? {
        let length = u8::try_from(unread).ok().filter(|&length| length < 0x80)?;
        let mut block = Bytes::from([&[length], &publish.payload[..]].concat());
        let rest = PublishProperties::read(&mut block).ok()??;
        publish.payload = block;
        let all = publish.properties.get_or_insert_default();
        all.payload_format_indicator =
            all.payload_format_indicator.or(rest.payload_format_indicator);
        all.message_expiry_interval = all.message_expiry_interval.or(rest.message_expiry_interval);
        all.response_topic = all.response_topic.take().or(rest.response_topic);
        all.correlation_data = all.correlation_data.take().or(rest.correlation_data);
        all.content_type = all.content_type.take().or(rest.content_type);
        all.user_properties.extend(rest.user_properties);
        all.subscription_identifiers.extend(rest.subscription_identifiers);
    }
    Some(publish)
}

/// Appends `packet` to `output`, or leaves that as it was.
pub(super) fn encode(packet: &Packet, output: &mut BytesMut) -> Result<(), TransportError> {
    let start = output.len();
    packet.write(output, None).map(drop).map_err(|error| {
        output.truncate(start);
        TransportError::Invalid(error.to_string().to_lowercase())
    })
}

pub(super) fn malformed() -> TransportError {
    TransportError::Network("received a packet that MQTT 5 does not allow here".into())
}

pub(super) fn to_level(qos: QoS) -> rumqttc::QoS {
    match qos {
        QoS::AtMostOnce => rumqttc::QoS::AtMostOnce,
        QoS::AtLeastOnce => rumqttc::QoS::AtLeastOnce,
    }
}

pub(super) fn to_publish(message: Message) -> Publish {
    let properties = PublishProperties {
        payload_format_indicator: message.format_indicator,
        message_expiry_interval: message.expiry,
        response_topic: message.response_topic,
        correlation_data: message.correlation_data,
        user_properties: message.user_properties,
        content_type: message.content_type,
        ..PublishProperties::default()
    };
    Publish {
        retain: message.retain,
        ..Publish::new(message.topic, to_level(message.qos), message.payload, Some(properties))
    }
}

pub(super) fn to_will(message: Message) -> LastWill {
    let properties = LastWillProperties {
        delay_interval: None,
        payload_format_indicator: message.format_indicator,
        message_expiry_interval: message.expiry,
        content_type: message.content_type,
        response_topic: message.response_topic,
        correlation_data: message.correlation_data,
        user_properties: message.user_properties,
    };
    LastWill {
        topic: message.topic.into(),
        message: message.payload,
        qos: to_level(message.qos),
        retain: message.retain,
        properties: Some(properties),
    }
}

fn to_message(publish: Publish) -> Message {
    let properties = publish.properties.unwrap_or_default();
    Message {
        // Decoding has checked that it is UTF-8.
        topic: String::from_utf8(publish.topic.into()).unwrap_or_default(),
        payload: publish.payload,
        qos: match publish.qos {
            rumqttc::QoS::AtMostOnce => QoS::AtMostOnce,
            _ => QoS::AtLeastOnce,
        },
        retain: publish.retain,
        duplicate: publish.dup,
        correlation_data: properties.correlation_data,
        response_topic: properties.response_topic,
        content_type: properties.content_type,
        format_indicator: properties.payload_format_indicator,
        expiry: properties.message_expiry_interval,
        user_properties: properties.user_properties,
        subscription_ids: (properties.subscription_identifiers.into_iter())
            .filter_map(to_id)
            .collect(),
    }
}

pub(super) fn to_id(id: usize) -> Option<SubscriptionId> {
    id.try_into().ok().map(SubscriptionId)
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

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_message_survives_the_wire_at_its_predicted_size() {
        for length in (0..130).chain(16_300..16_390) {
            let mut message = Message::new("a/b", vec![7; length]);
            message.correlation_data = Some("id".into());
            message.response_topic = Some("c".into());
            message.content_type = Some("text/plain".into());
            message.format_indicator = Some(1);
            message.expiry = Some(9);
            message.user_properties = vec![("k".into(), "v".repeat(length % 100))];
            let publish = Publish { pkid: 513, ..to_publish(message.clone()) };
            let mut wire = BytesMut::new();
            encode(&Packet::Publish(publish), &mut wire).unwrap();
            assert_eq!(wire.len(), message.packet_size());
            assert!(
                matches!(decode(&mut wire), Ok(Incoming::Message(m, Some(513))) if m == message)
            );
        }
    }

    #[test]
    fn any_number_of_subscription_identifiers_leaves_the_payload_whole() {
        for count in 0..20 {
            let mut publish = to_publish(Message::new("a", "payload"));
            let properties = publish.properties.as_mut().unwrap();
            properties.subscription_identifiers = (1..=count).collect();
            properties.content_type = Some("x".into());
            let mut wire = BytesMut::new();
            encode(&Packet::Publish(Publish { pkid: 1, ..publish }), &mut wire).unwrap();
            let Ok(Incoming::Message(message, _)) = decode(&mut wire) else { panic!("{count}") };
            assert_eq!(message.payload, "payload");
            assert_eq!(message.content_type.as_deref(), Some("x"));
            assert_eq!(message.subscription_ids.len(), count);
        }
    }

    #[test]
    fn any_complete_packet_is_consumed_or_refused() {
        let mut random = fastrand::Rng::with_seed(5);
        for _ in 0..50_000 {
            let length = random.u8(..16);
            let mut wire = BytesMut::from(&[random.u8(..) & 0xF2, length][..]);
            // Small bytes make plausible lengths and property ids.
            wire.extend((0..length).map(|_| random.u8(..) >> random.u8(..8)));
            let shown = format!("{wire:?}");
            assert!(decode(&mut wire).is_err() || wire.is_empty(), "{shown}");
        }
    }

    #[test]
    fn unlisted_reason_codes_and_empty_auth_are_read() {
        let mut wire = BytesMut::from(&[0x40, 3, 0, 9, 0x95, 0xF0, 0][..]);
        assert!(matches!(decode(&mut wire), Ok(Incoming::Verdict(9, ReasonCode(0x95)))));
        assert!(matches!(decode(&mut wire), Ok(Incoming::Auth(SUCCESS))));
        assert!(wire.is_empty());
    }
}
