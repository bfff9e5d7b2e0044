//! Each packet that we send has the bytes that rumqttc gives it.

use bytes::BytesMut;
use rumqttc::{
    Auth, AuthProperties, AuthReasonCode, Connect, ConnectAuth, ConnectProperties, Disconnect,
    DisconnectProperties, DisconnectReasonCode, LastWill, LastWillProperties, Packet, PubAck,
    RetainForwardRule, Subscribe, SubscribeFilter, SubscribeProperties, Unsubscribe,
};

use super::super::{Filter, Greeting, Outgoing, encode, encode_ack, encode_publish};
use super::{ROUNDS, Samples, their_level, their_publish, written};
use crate::transport::{Message, SubscriptionId, TransportError};

#[track_caller]
fn assert_same(ours: &Outgoing, theirs: &Packet) {
    let mut wire = BytesMut::new();
    encode(ours, &mut wire).unwrap();
    assert_eq!(wire, written(theirs));
    assert_eq!(wire.len(), ours.size());
}

#[test]
fn publish() {
    let mut samples = Samples::new(1);
    for _ in 0..ROUNDS {
        let (message, id) = (samples.message(), samples.packet_id());
        let (mut lent, mut wire) = (message.clone(), BytesMut::new());
        let topic = lent.topic.as_ptr();
        encode_publish(&mut lent, id, &mut wire).unwrap();
        assert_eq!(lent, message);
        assert_eq!(lent.topic.as_ptr(), topic);
        assert_eq!(wire.len(), message.packet_size());
        assert_eq!(wire, written(&Packet::Publish(their_publish(message, id))));
    }
}

#[test]
fn connect() {
    let mut samples = Samples::new(2);
    for _ in 0..ROUNDS {
        let greeting = Greeting {
            client_id: samples.topic(),
            clean_start: samples.0.bool(),
            keep_alive: samples.0.u16(..),
            session_seconds: samples.0.u32(..),
            receive_maximum: samples.0.u16(1..),
            will: samples.maybe(Samples::message),
            username: samples.maybe(Samples::text),
            password: samples.maybe(Samples::data),
            token: samples.maybe(Samples::data),
        };
        assert_same(&Outgoing::connect(greeting.clone()), &their_connect(greeting));
    }
}

fn their_connect(greeting: Greeting) -> Packet {
    let connect = Connect {
        client_id: greeting.client_id,
        keep_alive: greeting.keep_alive,
        clean_start: greeting.clean_start,
        properties: Some(ConnectProperties {
            session_expiry_interval: Some(greeting.session_seconds),
            receive_maximum: Some(greeting.receive_maximum),
            authentication_method: greeting.token.is_some().then(|| "K8S-SAT".into()),
            authentication_data: greeting.token,
            ..ConnectProperties::new()
        }),
    };
    let will = greeting.will.map(|message| LastWill {
        topic: message.topic.into(),
        message: message.payload,
        qos: their_level(message.qos),
        retain: message.retain,
        properties: Some(LastWillProperties {
            delay_interval: None,
            payload_format_indicator: message.format_indicator,
            message_expiry_interval: message.expiry,
            content_type: message.content_type,
            response_topic: message.response_topic,
            correlation_data: message.correlation_data,
            user_properties: message.user_properties,
        }),
    });
    let login = match (greeting.username, greeting.password) {
        (Some(username), Some(password)) => ConnectAuth::UsernamePassword { username, password },
        (Some(username), None) => ConnectAuth::Username { username },
        (None, Some(password)) => ConnectAuth::Password { password },
        (None, None) => ConnectAuth::None,
    };
    Packet::Connect(connect, will, login)
}

#[test]
fn subscribe_and_unsubscribe() {
    let mut samples = Samples::new(3);
    for _ in 0..ROUNDS {
        let (pkid, id) = (samples.packet_id(), samples.maybe(Samples::subscription_id));
        let filters: Vec<_> = (0..samples.0.usize(1..=8))
            .map(|_| Filter {
                path: samples.topic() + "/+/#",
                qos: samples.qos(),
                restores: samples.0.bool(),
            })
            .collect();
        let theirs = Subscribe {
            pkid,
            filters: filters.iter().map(their_filter).collect(),
            properties: id
                .map(|id| SubscribeProperties { id: Some(id as usize), user_properties: vec![] }),
        };
        let ours = Outgoing::subscribe(pkid, &filters, id.map(SubscriptionId));
        assert_same(&ours, &Packet::Subscribe(theirs));

        let paths: Vec<_> = filters.into_iter().map(|filter| filter.path).collect();
        let ours = Outgoing::unsubscribe(pkid, paths.iter().map(String::as_str));
        let theirs = Unsubscribe { pkid, filters: paths, properties: None };
        assert_same(&ours, &Packet::Unsubscribe(theirs));
    }
}

fn their_filter(filter: &Filter) -> SubscribeFilter {
    let mut theirs = SubscribeFilter::new(&filter.path, their_level(filter.qos));
    if filter.restores {
        theirs.retain_forward_rule = RetainForwardRule::OnNewSubscribe;
    }
    theirs
}

#[test]
fn ack_auth_and_ping() {
    let mut samples = Samples::new(4);
    for _ in 0..ROUNDS {
        let (id, mut wire) = (samples.packet_id(), BytesMut::new());
        encode_ack(0, &mut wire);
        encode_ack(id, &mut wire);
        assert_eq!(wire, written(&Packet::PubAck(PubAck::new(id, None))));

        let token = samples.data();
        let properties = AuthProperties {
            method: Some("K8S-SAT".into()),
            data: Some(token.clone()),
            ..AuthProperties::default()
        };
        let theirs = Auth::new(AuthReasonCode::ReAuthenticate, Some(properties));
        assert_same(&Outgoing::reauthenticate(token), &Packet::Auth(theirs));
    }
    assert_same(&Outgoing::PING, &Packet::PingReq);
}

#[test]
fn disconnect() {
    for (with_will, reason_code) in [
        (false, DisconnectReasonCode::NormalDisconnection),
        (true, DisconnectReasonCode::DisconnectWithWillMessage),
    ] {
        for seconds in [None, Some(0), Some(u32::MAX)] {
            let properties = seconds.map(|_| DisconnectProperties {
                session_expiry_interval: seconds,
                reason_string: None,
                user_properties: Vec::new(),
                server_reference: None,
            });
            let theirs = Packet::Disconnect(Disconnect { reason_code, properties });
            assert_same(&Outgoing::disconnect(with_will, seconds), &theirs);
        }
    }
}

#[test]
fn what_cannot_be_encoded_leaves_the_output_and_the_message_as_they_were() {
    let message = Message { content_type: Some("x".repeat(65_536)), ..Message::new("a", "b") };
    let (mut lent, mut wire) = (message.clone(), BytesMut::from("before"));
    assert!(matches!(encode_publish(&mut lent, 1, &mut wire), Err(TransportError::Invalid(_))));
    assert!(encode(&Outgoing::reauthenticate(vec![0; 65_536].into()), &mut wire).is_err());
    assert_eq!(wire, "before");
    assert_eq!(lent, message);
}
