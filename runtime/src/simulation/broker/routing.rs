//! Subscriptions, and who gets each message.

use std::collections::BTreeMap;

use rumqttc::{
    Packet, PubAck, PubAckReason, Publish, QoS, RetainForwardRule, SubAck, Subscribe,
    SubscribeReasonCode, UnsubAck, UnsubAckReason, Unsubscribe,
};
use tokio::time::Instant;

use super::Broker;
use super::session::{Message, Parcel, Subscription};
use crate::simulation::history::{LinkId, Publication};

impl Broker {
    pub(super) fn publish(&mut self, link: LinkId, publish: Publish) {
        let (pkid, qos, repeated) = (publish.pkid, publish.qos, publish.dup);
        let subject = self.log.write().identify(&publish);
        let message = Message { publish, subject, accepted: Instant::now() };
        let had_subscribers = self.route(&message, Some(link));

        let mut history = self.log.write();
        let event = match (had_subscribers, repeated) {
            (false, _) => "published to nobody",
            (true, false) => "published",
            (true, true) => "published again",
        };
        let node = history.node_of(link);
        let accepted = history.note(event, (node, subject));
        history.publications.push(Publication { subject, link, accepted, had_subscribers });
        drop(history);
        if qos == QoS::AtLeastOnce {
            let mut ack = PubAck::new(pkid, None);
            if !had_subscribers {
                ack.reason = PubAckReason::NoMatchingSubscribers;
            }
            self.send(link, Packet::PubAck(ack));
        }
    }

    /// Queues `message` for its subscribers, and tells whether it had any.
    pub(super) fn route(&mut self, message: &Message, source: Option<LinkId>) -> bool {
        let topic = &*String::from_utf8_lossy(&message.publish.topic);
        if message.publish.retain && message.publish.payload.is_empty() {
            self.retained.remove(topic);
        } else if message.publish.retain {
            self.retained.insert(topic.to_owned(), message.clone());
        }

        let mut parcels = Vec::new();
        let mut groups = BTreeMap::<_, Vec<_>>::new();
        for (client_id, session) in &self.sessions {
            let is_own = source.is_some() && session.link == source;
            let mut plain = Vec::new();
            for (filter, subscription) in &session.subscriptions {
                match without_group(filter) {
                    Some(levels) if matches(levels, topic) => {
                        groups.entry(filter).or_default().push((client_id, subscription));
                    }
                    None if matches(filter, topic) && !(is_own && subscription.options.nolocal) => {
                        plain.push(subscription);
                    }
                    _ => {}
                }
            }
            for matched in plain.chunks(if self.habits.merges_copies { usize::MAX } else { 1 }) {
                parcels.push((client_id.clone(), Parcel::new(message, matched, false)));
            }
        }
        // Members that are away get their share too, as they do from Mosquitto.
        for (filter, members) in groups {
            let turn = self.turns.entry(filter.clone()).or_default();
            *turn += 1;
            let (client_id, subscription) = members[*turn % members.len()];
            parcels.push((client_id.clone(), Parcel::new(message, &[subscription], false)));
        }

        let had_subscribers = !parcels.is_empty();
        for (client_id, parcel) in parcels {
            self.sessions.entry(client_id).or_default().queue.push_back(parcel);
        }
        had_subscribers
    }

    pub(super) fn subscribe(&mut self, link: LinkId, subscribe: &Subscribe) {
        let identifier = subscribe.properties.as_ref().and_then(|properties| properties.id);
        let mut return_codes = Vec::new();
        for options in &subscribe.filters {
            let filter = &options.path;
            self.log.write().note("subscribed", (link, filter, identifier));
            let subscription = Subscription { options: options.clone(), identifier };
            let wants_retained = match options.retain_forward_rule {
                RetainForwardRule::OnEverySubscribe => true,
                RetainForwardRule::OnNewSubscribe => {
                    !self.session(link).subscriptions.contains_key(filter)
                }
                RetainForwardRule::Never => false,
            } && without_group(filter).is_none();
            let retained: Vec<_> = (self.retained.iter())
                .filter(|(topic, _)| wants_retained && matches(filter, topic))
                .map(|(_, message)| Parcel::new(message, &[&subscription], true))
                .collect();
            let session = self.session(link);
            session.queue.extend(retained);
            session.subscriptions.insert(filter.clone(), subscription);
            return_codes.push(SubscribeReasonCode::Success(options.qos));
        }
        let ack = SubAck { pkid: subscribe.pkid, return_codes, properties: None };
        self.send(link, Packet::SubAck(ack));
    }

    pub(super) fn unsubscribe(&mut self, link: LinkId, unsubscribe: &Unsubscribe) {
        let mut reasons = Vec::new();
        for filter in &unsubscribe.filters {
            reasons.push(match self.session(link).subscriptions.remove(filter) {
                Some(_) => UnsubAckReason::Success,
                None => UnsubAckReason::NoSubscriptionExisted,
            });
            let mut history = self.log.write();
            let now = history.note("unsubscribed", (link, filter));
            history.unsubscriptions.push((link, filter.clone(), now));
        }
        let ack = UnsubAck { pkid: unsubscribe.pkid, reasons, properties: None };
        self.send(link, Packet::UnsubAck(ack));
    }
}

/// What follows `$share/<group>/`, if the filter is shared.
pub(super) fn without_group(filter: &str) -> Option<&str> {
    Some(filter.strip_prefix("$share/")?.split_once('/')?.1)
}

fn matches(filter: &str, topic: &str) -> bool {
    let mut levels = topic.split('/');
    for wanted in filter.split('/') {
        if wanted == "#" {
            return true;
        }
        if !levels.next().is_some_and(|level| wanted == "+" || wanted == level) {
            return false;
        }
    }
    levels.next().is_none()
}
