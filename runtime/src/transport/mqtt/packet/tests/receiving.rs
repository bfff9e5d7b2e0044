//! We read each packet as rumqttc writes it, and a damaged one does no more harm than it must.

use bytes::BytesMut;
use rumqttc::{
    Auth, AuthProperties, AuthReasonCode, ConnAck, ConnAckProperties, ConnectReturnCode,
    Disconnect, DisconnectReasonCode, Packet, PubAck, PubAckProperties, PubAckReason, SubAck,
    SubAckProperties, SubscribeReasonCode, UnsubAck, UnsubAckReason,
};

use super::super::{Grants, Head, Incoming, SUCCESS, decode};
use super::{ROUNDS, Samples, their_publish, written};
use crate::transport::{Message, QoS, ReasonCode, SubscriptionId};

/// A packet from a broker, and what it means.
type Case = (Packet, Incoming);

fn publish(samples: &mut Samples, subscriptions: usize) -> Case {
    let ids = (0..subscriptions).map(|_| SubscriptionId(samples.subscription_id())).collect();
    let message = Message { subscription_ids: ids, ..samples.message() };
    let id = samples.packet_id();
    let owed = (message.qos == QoS::AtLeastOnce).then_some(id);
    (Packet::Publish(their_publish(message.clone(), id)), Incoming::Message(message, owed))
}

fn acceptance(samples: &mut Samples) -> Case {
    let flag = |samples: &mut Samples| samples.0.u8(..2);
    let properties = ConnAckProperties {
        session_expiry_interval: samples.maybe(|samples| samples.0.u32(..)),
        receive_max: samples.maybe(|samples| samples.0.u16(1..)),
        max_qos: samples.maybe(flag),
        retain_available: samples.maybe(flag),
        max_packet_size: samples.maybe(|samples| samples.0.u32(1..)),
        assigned_client_identifier: samples.maybe(Samples::text),
        topic_alias_max: samples.maybe(|samples| samples.0.u16(..)),
        reason_string: samples.maybe(Samples::text),
        user_properties: samples.pairs(),
        wildcard_subscription_available: samples.maybe(flag),
        subscription_identifiers_available: samples.maybe(flag),
        shared_subscription_available: samples.maybe(flag),
        server_keep_alive: samples.maybe(|samples| samples.0.u16(..)),
        response_information: samples.maybe(Samples::text),
        server_reference: samples.maybe(Samples::text),
        authentication_method: samples.maybe(Samples::text),
        authentication_data: samples.maybe(Samples::data),
    };
    let ack = ConnAck {
        session_present: samples.0.bool(),
        code: ConnectReturnCode::Success,
        properties: samples.maybe(|_| properties),
    };
    let meaning = Incoming::Accepted(their_grants(&ack));
    (Packet::ConnAck(ack), meaning)
}

fn their_grants(ack: &ConnAck) -> Grants {
    let granted = ack.properties.as_ref();
    Grants {
        session_resumed: ack.session_present,
        keep_alive: granted.and_then(|granted| granted.server_keep_alive),
        receive_maximum: granted.and_then(|granted| granted.receive_max),
        max_packet_size: granted.and_then(|granted| granted.max_packet_size),
        allows_qos_1: granted.is_none_or(|granted| granted.max_qos != Some(0)),
        allows_retain: granted.is_none_or(|granted| granted.retain_available != Some(0)),
        allows_subscription_ids: granted
            .is_none_or(|granted| granted.subscription_identifiers_available != Some(0)),
    }
}

fn one_of_each_kind(samples: &mut Samples) -> [Case; 10] {
    let (pkid, subscriptions) = (samples.packet_id(), samples.0.usize(..2));
    let (reason_string, user_properties) = (samples.maybe(Samples::text), samples.pairs());
    let code = ConnectReturnCode::NotAuthorized;
    let refusal = ConnAck { session_present: false, code, properties: None };
    let puback = PubAck {
        pkid,
        reason: PubAckReason::QuotaExceeded,
        properties: samples.maybe(|samples| PubAckProperties {
            reason_string: samples.maybe(Samples::text),
            user_properties: samples.pairs(),
        }),
    };
    let granted = SubscribeReasonCode::Success(rumqttc::QoS::AtLeastOnce);
    let suback = SubAck {
        pkid,
        return_codes: vec![granted, SubscribeReasonCode::NotAuthorized],
        properties: samples.maybe(|_| SubAckProperties { reason_string, user_properties }),
    };
    let reasons = vec![UnsubAckReason::NoSubscriptionExisted];
    let unsuback = UnsubAck { pkid, reasons, properties: None };
    let method = AuthProperties { method: Some("K8S-SAT".into()), ..AuthProperties::default() };
    let goodbye = Disconnect::new(DisconnectReasonCode::SessionTakenOver);
    [
        publish(samples, subscriptions),
        acceptance(samples),
        (Packet::ConnAck(refusal), Incoming::Refused(ReasonCode(0x87))),
        (Packet::PubAck(PubAck::new(pkid, None)), Incoming::Verdict(pkid, SUCCESS)),
        (Packet::PubAck(puback), Incoming::Verdict(pkid, ReasonCode(0x97))),
        (Packet::SubAck(suback), Incoming::Verdicts(pkid, vec![ReasonCode(1), ReasonCode(0x87)])),
        (Packet::UnsubAck(unsuback), Incoming::Verdicts(pkid, vec![ReasonCode(0x11)])),
        (Packet::Auth(Auth::new(AuthReasonCode::Success, Some(method))), Incoming::Auth(SUCCESS)),
        (Packet::PingResp, Incoming::Pong),
        (Packet::Disconnect(goodbye), Incoming::Disconnect(ReasonCode(0x8E))),
    ]
}

#[test]
fn each_kind_is_read_from_a_stream() {
    let mut samples = Samples::new(5);
    for _ in 0..ROUNDS {
        let cases = one_of_each_kind(&mut samples);
        let mut wire = BytesMut::new();
        wire.extend(cases.iter().map(|(packet, _)| written(packet).freeze()));
        for (_, meaning) in cases {
            assert_eq!(decode(&mut wire), Ok(meaning));
        }
        assert!(wire.is_empty());
    }
}

#[test]
fn any_number_of_subscription_identifiers_leaves_the_payload_whole() {
    let mut samples = Samples::new(6);
    for count in 0..200 {
        let (packet, meaning) = publish(&mut samples, count);
        assert_eq!(decode(&mut written(&packet)), Ok(meaning));
    }
}

#[test]
fn a_payload_is_a_slice_of_the_input() {
    let mut wire = written(&Packet::Publish(their_publish(Message::new("a", "payload"), 1)));
    let end = wire.as_ptr_range().end;
    let Ok(Incoming::Message(message, _)) = decode(&mut wire) else { panic!("no message") };
    assert_eq!(message.payload.as_ptr_range().end, end);
}

#[test]
fn unlisted_reason_codes_and_empty_auth_are_read() {
    let mut wire = BytesMut::from(&[0x40, 3, 0, 9, 0x95, 0x40, 3, 0, 9, 0xEE, 0xF0, 0][..]);
    assert_eq!(decode(&mut wire), Ok(Incoming::Verdict(9, ReasonCode(0x95))));
    assert_eq!(decode(&mut wire), Ok(Incoming::Verdict(9, ReasonCode(0xEE))));
    assert_eq!(decode(&mut wire), Ok(Incoming::Auth(SUCCESS)));
    assert!(wire.is_empty());
}

#[test]
fn a_forbidden_publish_is_dropped_and_its_id_is_kept() {
    for (what, wire, id) in [
        ("a wildcard", &b"\x32\x06\0\x01#\0\x07\0"[..], Some(7)),
        ("a null in the topic", b"\x32\x06\0\x01\0\0\x07\0", Some(7)),
        ("a topic that is not UTF-8", b"\x32\x06\0\x01\xFF\0\x07\0", Some(7)),
        ("level 3", b"\x36\x06\0\x01a\0\x07\0", Some(7)),
        ("the id zero", b"\x32\x06\0\x01a\0\0\0", Some(0)),
        ("a duplicate at level 0", b"\x38\x04\0\x01a\0", None),
        ("the alias zero", b"\x32\x09\0\x01a\0\x07\x03\x23\0\0", Some(7)),
        ("a property twice", b"\x32\x0A\0\x01a\0\x07\x04\x01\0\x01\0", Some(7)),
    ] {
        let Ok(Incoming::Unusable(problem, kept)) = decode(&mut wire.into()) else {
            panic!("{what} was not dropped");
        };
        assert!(problem.starts_with("it is malformed"), "{what}: {problem}");
        assert_eq!(kept, id, "{what}");
    }
}

#[test]
fn a_refusal_has_the_codecs_reason() {
    let twice = |wire: &[u8]| format!("{:?}", decode(&mut wire.into())).contains("duplicate");
    assert!(twice(b"\x32\x0A\0\x01a\0\x07\x04\x01\0\x01\0"));
    assert!(twice(b"\x20\x09\0\0\x06\x21\0\x01\x21\0\x01"));
}

/// Cuts the packet short, changes some of its bytes, or both, and gives it a true length again.
fn damage(packet: &Packet, samples: &mut Samples) -> BytesMut {
    let (wire, random) = (written(packet), &mut samples.0);
    let length_bytes = 1 + wire[1..].iter().take_while(|&&byte| byte >= 0x80).count();
    let (mut first_byte, mut body) = (wire[0], wire[1 + length_bytes..].to_vec());
    if random.u8(..4) == 0 {
        body.truncate(random.usize(..=body.len()));
    }
    if random.u8(..8) == 0 {
        first_byte ^= 1 << random.u8(..8);
    }
    for _ in 0..random.usize(..3).min(body.len()) {
        let position = random.usize(..body.len().min(100));
        // Small bytes make plausible lengths and property ids.
        body[position] = random.u8(..) >> random.u8(..8);
    }
    let mut damaged = vec![first_byte];
    let mut length = body.len();
    while length >= 0x80 {
        damaged.push(length.to_le_bytes()[0] | 0x80);
        length >>= 7;
    }
    damaged.push(length.to_le_bytes()[0]);
    [damaged, body].concat().as_slice().into()
}

#[test]
fn damaged_packets_are_judged_as_rumqttc_judges_them() {
    let mut samples = Samples::new(7);
    let (mut delivered, mut dropped) = (0, 0);
    for _ in 0..ROUNDS {
        for (packet, _) in one_of_each_kind(&mut samples) {
            for _ in 0..10 {
                match judge(&damage(&packet, &mut samples)) {
                    Some(Incoming::Message(..)) => delivered += 1,
                    Some(Incoming::Unusable(..)) => dropped += 1,
                    _ => {}
                }
            }
        }
    }
    assert!(delivered > ROUNDS && dropped > ROUNDS, "{delivered} and {dropped}");
}

fn judge(wire: &BytesMut) -> Option<Incoming> {
    let head = Head::parse(wire).unwrap().unwrap();
    let mut rest = wire.clone();
    let ours = decode(&mut rest).ok();
    assert!(ours.is_none() || rest.is_empty(), "not consumed: {wire:?}");

    let theirs = Packet::read(&mut wire.clone(), None).ok();
    // rumqttc lets a property come twice or overrun its block, but then writes other bytes.
    let is_sound = |packet: &Packet| written(packet) == wire;
    match (&ours, theirs) {
        // rumqttc miscounts these, and takes properties for payload.
        (Some(Incoming::Message(message, _)), _) if message.subscription_ids.len() > 1 => {}
        (Some(Incoming::Message(message, id)), Some(Packet::Publish(mut theirs))) => {
            let ours = their_publish(message.clone(), id.unwrap_or(0));
            // A message keeps neither level 2 nor an alias.
            if theirs.qos == rumqttc::QoS::ExactlyOnce {
                theirs.qos = rumqttc::QoS::AtLeastOnce;
            }
            theirs.properties.iter_mut().for_each(|properties| properties.topic_alias = None);
            assert_eq!(written(&Packet::Publish(ours)), written(&Packet::Publish(theirs)));
        }
        (Some(Incoming::Accepted(grants)), Some(Packet::ConnAck(theirs))) => {
            assert_eq!(*grants, their_grants(&theirs), "{wire:?}");
        }
        (Some(Incoming::Message(..) | Incoming::Accepted(_)), _) => panic!("accepted: {wire:?}"),
        (Some(Incoming::Unusable(_, id)), theirs) => {
            assert_eq!(*id, head.publish_id());
            assert!(!theirs.as_ref().is_some_and(is_sound), "dropped: {wire:?}");
        }
        (None, Some(theirs @ (Packet::ConnAck(_) | Packet::PingResp))) => {
            assert!(!is_sound(&theirs), "refused: {wire:?}");
        }
        (None, _) => assert!(!head.is_publish(), "a PUBLISH ended the link: {wire:?}"),
        _ => {}
    }
    ours
}

#[test]
fn any_complete_packet_is_consumed_or_refused() {
    let mut random = fastrand::Rng::with_seed(5);
    for _ in 0..50_000 {
        let length = random.u8(..16);
        let mut wire = BytesMut::from(&[random.u8(..) & 0xF2, length][..]);
        wire.extend((0..length).map(|_| random.u8(..) >> random.u8(..8)));
        judge(&wire);
    }
}
