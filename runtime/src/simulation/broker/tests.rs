//! What a run cannot show: that the broker notices violations, and the features no workload uses.

use std::time::Duration;

use bytes::BytesMut;
use rumqttc::{
    Connect, ConnectAuth, Disconnect, DisconnectReasonCode, LastWill, Packet, PubAck, Publish, QoS,
    Subscribe, SubscribeFilter,
};

use super::{Broker, Habits, Output};
use crate::simulation::history::{Life, Link, LinkId, Log};
use crate::simulation::scenario::NodeId;

fn broker() -> Broker {
    let log = Log::default();
    log.write().lives.push(Life::new(NodeId::Device));
    let habits = Habits {
        window: Some(2),
        announces_window: true,
        has_identifiers: true,
        merges_copies: false,
        will_lag: Duration::ZERO,
    };
    Broker::new(habits, log)
}

fn send(broker: &mut Broker, link: LinkId, packet: &Packet) {
    let mut bytes = BytesMut::new();
    packet.write(&mut bytes, None).unwrap();
    broker.receive(link, &bytes);
}

fn connect(broker: &mut Broker, client_id: &str, will: Option<LastWill>) -> LinkId {
    let link = broker.log.write().links.len();
    broker.log.write().links.push(Link::new(0));
    broker.open(link);
    let connect =
        Connect { keep_alive: 0, client_id: client_id.into(), clean_start: true, properties: None };
    send(broker, link, &Packet::Connect(connect, will, ConnectAuth::None));
    link
}

fn subscribe(broker: &mut Broker, link: LinkId, filters: &[&str]) {
    let filters = filters.iter().map(|&filter| SubscribeFilter::new(filter, QoS::AtLeastOnce));
    let subscribe = Subscribe { pkid: 100, ..Subscribe::new_many(filters, None) };
    send(broker, link, &Packet::Subscribe(subscribe));
}

fn publish(pkid: u16) -> Packet {
    Packet::Publish(Publish { pkid, ..Publish::new("a", QoS::AtLeastOnce, "x", None) })
}

/// The topic and the retain flag of each message that was sent.
fn delivered(broker: &mut Broker) -> Vec<(String, bool)> {
    let message = |(_, output)| {
        let Output::Packet(packet, _) = output else { return None };
        let Packet::Publish(publish) = *packet else { return None };
        Some((String::from_utf8_lossy(&publish.topic).into_owned(), publish.retain))
    };
    broker.take_output().into_iter().filter_map(message).collect()
}

#[test]
fn violations_are_noticed() {
    let cases = [
        (vec![publish(1), publish(2), Packet::PubAck(PubAck::new(2, None))], "Some(1) was due"),
        (vec![Packet::PubAck(PubAck::new(1, None))], "None was due"),
        (vec![publish(1), Packet::PubAck(PubAck::new(1, None))], "before its message"),
        (vec![publish(1), publish(1)], "in use"),
        (vec![publish(1), publish(2), publish(3)], "Receive Maximum"),
    ];
    for (packets, expected) in cases {
        let broker = &mut broker();
        let link = connect(broker, "client", None);
        subscribe(broker, link, &["a"]);
        for packet in &packets {
            send(broker, link, packet);
        }
        let violations = broker.log.write().protocol_violations.join("\n");
        assert!(violations.contains(expected), "{expected}: {violations}");
    }
}

#[test]
fn a_will_is_published_and_retained_unless_its_client_says_goodbye() {
    let broker = &mut broker();
    let will = |topic| Some(LastWill::new(topic, "gone", QoS::AtLeastOnce, true, None));
    let watcher = connect(broker, "watcher", None);
    subscribe(broker, watcher, &["wills/#"]);

    let polite = connect(broker, "polite", will("wills/polite"));
    let goodbye = Disconnect::new(DisconnectReasonCode::NormalDisconnection);
    send(broker, polite, &Packet::Disconnect(goodbye));
    let killed = connect(broker, "killed", will("wills/killed"));
    broker.hang_up(killed, "cut");
    assert_eq!(delivered(broker), [("wills/killed".to_owned(), false)]);

    let latecomer = connect(broker, "latecomer", None);
    subscribe(broker, latecomer, &["$share/group/wills/+", "wills/+"]);
    assert_eq!(delivered(broker), [("wills/killed".to_owned(), true)]);
}
