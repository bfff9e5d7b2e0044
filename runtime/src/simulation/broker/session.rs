//! What the broker keeps for one client id.

use std::collections::{BTreeMap, VecDeque};
use std::time::Duration;

use rumqttc::{LastWill, Packet, Publish, PublishProperties, QoS, SubscribeFilter};
use tokio::time::Instant;

use super::{Output, Verdict};
use crate::simulation::history::{Delivery, DeliveryId, History, LinkId, Subject};
use crate::simulation::seconds;

#[derive(Clone)]
pub(super) struct Message {
    pub publish: Publish,
    pub subject: Subject,
    pub accepted: Instant,
}

impl Message {
    pub(super) fn from_will(will: LastWill) -> Self {
        let properties = will.properties.map(|will| PublishProperties {
            payload_format_indicator: will.payload_format_indicator,
            message_expiry_interval: will.message_expiry_interval,
            response_topic: will.response_topic,
            correlation_data: will.correlation_data,
            user_properties: will.user_properties,
            content_type: will.content_type,
            ..PublishProperties::default()
        });
        let subject = Subject::read(&will.message);
        let LastWill { topic, message: payload, qos, retain, .. } = will;
        let publish = Publish { dup: false, qos, retain, topic, pkid: 0, payload, properties };
        Self { publish, subject, accepted: Instant::now() }
    }

    fn seconds_left(&self) -> Option<u32> {
        let expiry = self.publish.properties.as_ref()?.message_expiry_interval?;
        Some(expiry.saturating_sub(self.accepted.elapsed().as_secs().try_into().ok()?))
    }
}

pub(super) struct Subscription {
    pub options: SubscribeFilter,
    pub identifier: Option<usize>,
}

/// A message as it goes to one session.
pub(super) struct Parcel {
    message: Message,
    filters: Vec<String>,
}

impl Parcel {
    pub(super) fn new(message: &Message, matched: &[&Subscription], from_store: bool) -> Self {
        let mut message = message.clone();
        let publish = &mut message.publish;
        (publish.dup, publish.pkid) = (false, 0);
        publish.retain &= from_store || matched.iter().any(|one| one.options.preserve_retain);
        if matched.iter().all(|one| one.options.qos == QoS::AtMostOnce) {
            publish.qos = QoS::AtMostOnce;
        }
        publish.properties.get_or_insert_default().subscription_identifiers =
            matched.iter().filter_map(|one| one.identifier).collect();
        Self { message, filters: matched.iter().map(|one| one.options.path.clone()).collect() }
    }
}

#[derive(Default)]
pub(super) struct Session {
    pub link: Option<LinkId>,
    /// When its last link ended.
    pub left: Option<Instant>,
    pub window: usize,
    pub expiry: Duration,
    pub will: Option<LastWill>,
    pub subscriptions: BTreeMap<String, Subscription>,
    pub queue: VecDeque<Parcel>,
    unacknowledged: VecDeque<(Parcel, DeliveryId)>,
    last_packet_id: u16,
}

impl Session {
    /// Sends as much as the window allows.
    pub(super) fn deliver(&mut self, history: &mut History, output: &mut Vec<(LinkId, Output)>) {
        let Some(link) = self.link else { return };
        while self.unacknowledged.len() < self.window
            && let Some(mut parcel) = self.queue.pop_front()
        {
            let (seconds_left, message) = (parcel.message.seconds_left(), &mut parcel.message);
            let (subject, repeated) = (message.subject, message.publish.dup);
            // A delivery that has begun must be completed, however late.
            if seconds_left == Some(0) && !repeated {
                history.note("message expired", subject);
                continue;
            }
            let needs_ack = message.publish.qos == QoS::AtLeastOnce;
            if needs_ack && !repeated {
                self.last_packet_id = self.last_packet_id % u16::MAX + 1;
                message.publish.pkid = self.last_packet_id;
            }
            let mut publish = message.publish.clone();
            publish.properties.get_or_insert_default().message_expiry_interval =
                seconds_left.map(|left| left.max(1));

            let event = if repeated { "delivered again" } else { "delivered" };
            let sent = history.note(event, (history.node_of(link), subject, &parcel.filters));
            let delivery = history.deliveries.len();
            history.deliveries.push(Delivery {
                subject,
                link,
                filters: parcel.filters.clone(),
                repeated,
                sent,
                arrived: None,
                acknowledged: None,
                filled_window: false,
            });
            output.push((link, Output::Packet(Box::new(Packet::Publish(publish)), Some(delivery))));
            if needs_ack {
                self.unacknowledged.push_back((parcel, delivery));
                self.note_if_full(link, history);
            }
        }
    }

    fn note_if_full(&self, link: LinkId, history: &mut History) {
        if self.unacknowledged.len() == self.window {
            history.note("window full", history.node_of(link));
            for &(_, delivery) in &self.unacknowledged {
                history.deliveries[delivery].filled_window = true;
            }
        }
    }

    pub(super) fn acknowledge(&mut self, packet_id: u16, history: &mut History) -> Verdict {
        let oldest = self.unacknowledged.front();
        let due = oldest.map(|(parcel, delivery)| (parcel.message.publish.pkid, *delivery));
        let Some((_, delivery)) = due.filter(|&(id, _)| id == packet_id) else {
            return Err(format!("PUBACK {packet_id} when {:?} was due", due.map(|(id, _)| id)));
        };
        let Delivery { link, subject, arrived, .. } = history.deliveries[delivery];
        arrived.ok_or_else(|| format!("PUBACK {packet_id} before its message had arrived"))?;
        self.unacknowledged.pop_front();
        let now = history.note("acknowledged", (history.node_of(link), subject));
        history.deliveries[delivery].acknowledged = Some(now);
        Ok(())
    }

    pub(super) fn detach(&mut self) {
        self.link = None;
        self.left = Some(Instant::now());
        while let Some((mut parcel, _)) = self.unacknowledged.pop_back() {
            parcel.message.publish.dup = true;
            self.queue.push_front(parcel);
        }
    }

    pub(super) fn end(&self) -> Option<Instant> {
        Some(self.left? + self.expiry)
    }

    pub(super) fn will_due(&self) -> Option<Instant> {
        let delay = self.will.as_ref()?.properties.as_ref().and_then(|will| will.delay_interval);
        Some(self.left? + seconds(delay.unwrap_or(0).into()))
    }
}
