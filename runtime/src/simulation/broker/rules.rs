//! What MQTT 5 forbids a client to send. The order of PUBACKs is checked by the session.

use rumqttc::{Packet, Publish, QoS, Subscribe};

use super::routing::without_group;
use super::{Habits, Peer, Verdict};

pub(super) fn check(packet: &Packet, peer: &mut Peer, habits: Habits) -> Verdict {
    let is_connect = matches!(packet, Packet::Connect(..));
    require(is_connect == peer.client_id.is_none(), "CONNECT must come first, and only then")?;
    match packet {
        Packet::Connect(connect, ..) => {
            let window = connect.properties.as_ref().and_then(|asked| asked.receive_maximum);
            require(window != Some(0), "a Receive Maximum of zero")
        }
        Packet::Publish(publish) => check_publish(publish, peer, habits),
        Packet::Subscribe(subscribe) => {
            claim_id(peer, subscribe.pkid, false)?;
            check_subscribe(subscribe, habits)
        }
        Packet::Unsubscribe(unsubscribe) => {
            claim_id(peer, unsubscribe.pkid, false)?;
            require(!unsubscribe.filters.is_empty(), "UNSUBSCRIBE without a filter")?;
            unsubscribe.filters.iter().try_for_each(|filter| check_filter(filter))
        }
        _ => Ok(()),
    }
}

fn check_publish(publish: &Publish, peer: &mut Peer, habits: Habits) -> Verdict {
    check_topic(&String::from_utf8_lossy(&publish.topic))?;
    if let Some(properties) = &publish.properties {
        require(properties.topic_alias.is_none(), "a Topic Alias, though none is allowed")?;
        require(properties.subscription_identifiers.is_empty(), "an identifier in PUBLISH")?;
        properties.response_topic.as_deref().map_or(Ok(()), check_topic)?;
    }
    if publish.qos == QoS::AtMostOnce {
        return require(!publish.dup, "DUP at QoS 0");
    }
    require(publish.qos == QoS::AtLeastOnce, "QoS 2, though the maximum is 1")?;
    claim_id(peer, publish.pkid, true)?;
    habits.receive_maximum().map_or(Ok(()), |limit| {
        let unconfirmed = peer.unconfirmed.values().filter(|&&is_publish| is_publish).count();
        require(unconfirmed <= limit.into(), "more messages than the Receive Maximum")
    })
}

fn check_subscribe(subscribe: &Subscribe, habits: Habits) -> Verdict {
    if let Some(identifier) = subscribe.properties.as_ref().and_then(|properties| properties.id) {
        require(habits.has_identifiers, "a Subscription Identifier, though there are none")?;
        require((1..1 << 28).contains(&identifier), "a Subscription Identifier out of range")?;
    }
    require(!subscribe.filters.is_empty(), "SUBSCRIBE without a filter")?;
    subscribe.filters.iter().try_for_each(|options| {
        let is_shared = without_group(&options.path).is_some();
        require(!(is_shared && options.nolocal), "No Local on a shared subscription")?;
        check_filter(&options.path)
    })
}

fn claim_id(peer: &mut Peer, id: u16, is_publish: bool) -> Verdict {
    require(id != 0, "a packet id of zero")?;
    require(peer.unconfirmed.insert(id, is_publish).is_none(), "a packet id that is in use")
}

fn check_topic(topic: &str) -> Verdict {
    require(!topic.is_empty() && !topic.contains(['+', '#', '\0']), "an invalid topic")
}

fn check_filter(filter: &str) -> Verdict {
    let levels = without_group(filter).unwrap_or(filter);
    let leading = if levels == "#" { "" } else { levels.strip_suffix("/#").unwrap_or(levels) };
    let is_valid = |level: &str| level == "+" || !level.contains(['+', '#', '\0']);
    require(!levels.is_empty() && leading.split('/').all(is_valid), "an invalid filter")
}

fn require(holds: bool, problem: &str) -> Verdict {
    if holds { Ok(()) } else { Err(problem.to_owned()) }
}
