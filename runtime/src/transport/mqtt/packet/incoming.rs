//! The packets that a broker sends.

use bytes::{Buf, BytesMut};
use symqtt_codec::v5::{ConnAck, Packet, Publish};
use symqtt_codec::{PacketType, QoS};

use super::head::{Head, malformed, split_length, split_u16};
use super::message::to_message;
use crate::transport::{Message, ReasonCode, TransportError};

pub(crate) const SUCCESS: ReasonCode = ReasonCode(0);

/// A packet from the broker.
#[cfg_attr(test, derive(Debug, PartialEq))]
pub(crate) enum Incoming {
    Accepted(Grants),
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

/// What a CONNACK says of a connection that it accepts.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[allow(clippy::struct_excessive_bools, reason = "each is a flag of its own in MQTT")]
pub(crate) struct Grants {
    pub session_resumed: bool,
    pub keep_alive: Option<u16>,
    pub receive_maximum: Option<u16>,
    pub max_packet_size: Option<u32>,
    pub allows_qos_1: bool,
    pub allows_retain: bool,
    pub allows_subscription_ids: bool,
}

/// Takes a packet off the front of `input`, which holds all of it. A payload is not copied.
pub(crate) fn decode(input: &mut BytesMut) -> Result<Incoming, TransportError> {
    let head = Head::parse(input)?.ok_or_else(malformed)?;
    if head.is_publish() {
        let id = head.publish_id();
        return Ok(match Packet::decode(input) {
            Ok(Some(Packet::Publish(publish))) if is_allowed(&publish) => {
                Incoming::Message(to_message(publish), id)
            }
            // The fault may be the publisher's, and reconnecting would only fetch the message again.
            Err(error) => Incoming::Unusable(format!("it is malformed: {error}"), id),
            Ok(_) => Incoming::Unusable("it is malformed".into(), id),
        });
    }
    if let Some(signal) = signal(&head) {
        input.advance(head.size);
        return Ok(signal);
    }
    match Packet::decode(input) {
        Ok(Some(Packet::ConnAck(ack))) => grants(&ack).map(Incoming::Accepted),
        Ok(Some(Packet::PingResp(_))) => Ok(Incoming::Pong),
        Ok(_) => Err(malformed()),
        Err(error) => Err(TransportError::Network(format!("received a malformed packet: {error}"))),
    }
}

/// Reads a complete packet that is little more than a reason code. The codec would refuse some
/// that brokers send: a code that MQTT 5 does not list, and the CONNACK of MQTT 3.
fn signal(head: &Head<'_>) -> Option<Incoming> {
    let reason = |rest: &[u8]| rest.first().copied().map_or(SUCCESS, ReasonCode);
    Some(if head.is(PacketType::PubAck) {
        let (id, rest) = split_u16(head.body)?;
        Incoming::Verdict(id, reason(rest))
    } else if head.is(PacketType::SubAck) || head.is(PacketType::UnsubAck) {
        let (id, rest) = split_u16(head.body)?;
        let (properties, rest) = split_length(rest)?;
        let codes = rest.get(properties..).filter(|codes| !codes.is_empty())?;
        Incoming::Verdicts(id, codes.iter().copied().map(ReasonCode).collect())
    } else if head.is(PacketType::ConnAck) {
        Incoming::Refused(match *head.body.get(1)? {
            0 => return None,
            // How a broker that speaks only MQTT 3 turns version 5 down.
            1 => ReasonCode(0x84),
            code => ReasonCode(code),
        })
    } else if head.is(PacketType::Auth) {
        Incoming::Auth(reason(head.body))
    } else if head.is(PacketType::Disconnect) {
        Incoming::Disconnect(reason(head.body))
    } else {
        return None;
    })
}

fn is_allowed(publish: &Publish) -> bool {
    let topic = publish.topic.as_bytes();
    let is_false_duplicate = publish.dup && publish.qos == QoS::AtMostOnce;
    !(topic.contains(&b'+') || topic.contains(&b'#') || is_false_duplicate)
        && publish.pkid != Some(0)
        && publish.properties.topic_alias != Some(0)
}

fn grants(ack: &ConnAck) -> Result<Grants, TransportError> {
    let granted = &ack.properties;
    if granted.receive_maximum == Some(0) || granted.retain_available > Some(1) {
        return Err(malformed());
    }
    Ok(Grants {
        session_resumed: ack.session_present,
        keep_alive: granted.server_keep_alive,
        receive_maximum: granted.receive_maximum,
        max_packet_size: granted.maximum_packet_size,
        allows_qos_1: granted.maximum_qos != Some(0),
        allows_retain: granted.retain_available != Some(0),
        allows_subscription_ids: granted.subscription_identifier_available != Some(0),
    })
}
