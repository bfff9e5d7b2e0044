//! Our packets against those of rumqttc, whose codec shares no code with ours.

mod receiving;
mod sending;

use bytes::{Bytes, BytesMut};
use fastrand::Rng;
use rumqttc::{Packet, Publish, PublishProperties};

use crate::transport::{Message, QoS};

const ROUNDS: usize = 500;
const MAX_SUBSCRIPTION_ID: u32 = (1 << 28) - 1;

/// Makes the parts of packets from a seed.
struct Samples(Rng);

impl Samples {
    fn new(seed: u64) -> Self {
        Self(Rng::with_seed(seed))
    }

    fn maybe<T>(&mut self, make: impl FnOnce(&mut Self) -> T) -> Option<T> {
        self.0.bool().then(|| make(self))
    }

    /// Mostly small, and at times near where the length of a length changes.
    fn length(&mut self) -> usize {
        match self.0.u8(..50) {
            0 => self.0.usize(16_300..16_400),
            1..5 => self.0.usize(100..140),
            _ => self.0.usize(..8),
        }
    }

    fn text(&mut self) -> String {
        let length = self.length();
        let start = ["", "a/", "é", "温度/", "🔥"][self.0.usize(..5)];
        start.to_owned() + &self.0.alphanumeric().to_string().repeat(length)
    }

    fn topic(&mut self) -> String {
        self.text() + "t"
    }

    fn data(&mut self) -> Bytes {
        let mut data = vec![0; self.length()];
        self.0.fill(&mut data);
        data.into()
    }

    /// Names repeat, and either part may be empty.
    fn pairs(&mut self) -> Vec<(String, String)> {
        let count = self.0.usize(..5);
        (0..count).map(|_| ("k".repeat(self.0.usize(..3)), self.text())).collect()
    }

    fn qos(&mut self) -> QoS {
        if self.0.bool() { QoS::AtLeastOnce } else { QoS::AtMostOnce }
    }

    fn packet_id(&mut self) -> u16 {
        self.0.u16(1..)
    }

    /// Of any length on the wire.
    fn subscription_id(&mut self) -> u32 {
        let max = MAX_SUBSCRIPTION_ID >> (7 * self.0.u32(..4));
        self.0.u32(1..=max)
    }

    fn message(&mut self) -> Message {
        let qos = self.qos();
        Message {
            topic: self.topic(),
            payload: self.data(),
            qos,
            retain: self.0.bool(),
            duplicate: qos == QoS::AtLeastOnce && self.0.bool(),
            correlation_data: self.maybe(Self::data),
            response_topic: self.maybe(Self::topic),
            content_type: self.maybe(Self::text),
            format_indicator: self.maybe(|samples| samples.0.u8(..2)),
            expiry: self.maybe(|samples| samples.0.u32(..)),
            user_properties: self.pairs(),
            subscription_ids: Vec::new(),
        }
    }
}

fn their_level(qos: QoS) -> rumqttc::QoS {
    match qos {
        QoS::AtMostOnce => rumqttc::QoS::AtMostOnce,
        QoS::AtLeastOnce => rumqttc::QoS::AtLeastOnce,
    }
}

fn their_publish(message: Message, packet_id: u16) -> Publish {
    let ids = message.subscription_ids.iter().map(|id| id.0 as usize);
    let properties = PublishProperties {
        payload_format_indicator: message.format_indicator,
        message_expiry_interval: message.expiry,
        topic_alias: None,
        response_topic: message.response_topic,
        correlation_data: message.correlation_data,
        user_properties: message.user_properties,
        subscription_identifiers: ids.collect(),
        content_type: message.content_type,
    };
    Publish {
        dup: message.duplicate,
        qos: their_level(message.qos),
        retain: message.retain,
        topic: message.topic.into(),
        pkid: if message.qos == QoS::AtMostOnce { 0 } else { packet_id },
        payload: message.payload,
        properties: (properties != PublishProperties::default()).then_some(properties),
    }
}

fn written(packet: &Packet) -> BytesMut {
    let mut wire = BytesMut::new();
    packet.write(&mut wire, None).unwrap();
    wire
}
