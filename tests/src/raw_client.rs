//! A client that does not go through the transport under test.

use std::collections::VecDeque;
use std::net::SocketAddr;
use std::sync::atomic::{AtomicU32, Ordering};
use std::time::Duration;

use dtdl::transport::{Message, QoS};
use rumqttc::{
    Connect, ConnectAuth, ConnectReturnCode, Packet, PubAck, Publish, PublishProperties, Subscribe,
    SubscribeFilter, SubscribeReasonCode,
};
use tokio::net::TcpStream;

use crate::PacketSocket;

/// A wire tap and raw publisher: it adds nothing to what it sends and interprets nothing it gets.
pub struct RawClient {
    socket: PacketSocket,
    received: VecDeque<Message>,
}

impl RawClient {
    pub(crate) async fn connect(address: SocketAddr) -> Self {
        static CLIENTS: AtomicU32 = AtomicU32::new(0);
        let mut client = Self {
            socket: PacketSocket::new(TcpStream::connect(address).await.unwrap()),
            received: VecDeque::new(),
        };
        let connect = Connect {
            client_id: format!("raw-{}", CLIENTS.fetch_add(1, Ordering::Relaxed)),
            keep_alive: u16::MAX,
            clean_start: true,
            properties: None,
        };
        let answer = client.exchange(Packet::Connect(connect, None, ConnectAuth::None)).await;
        assert!(matches!(answer, Packet::ConnAck(ack) if ack.code == ConnectReturnCode::Success));
        client
    }

    /// Subscribes. Messages then arrive with the level and retain flag they were published with.
    pub async fn subscribe(&mut self, filter: &str) {
        let filter = SubscribeFilter {
            preserve_retain: true,
            ..SubscribeFilter::new(filter, rumqttc::QoS::AtLeastOnce)
        };
        let subscribe = Subscribe { pkid: 1, ..Subscribe::new(filter, None) };
        let answer = self.exchange(Packet::Subscribe(subscribe)).await;
        let granted = [SubscribeReasonCode::Success(rumqttc::QoS::AtLeastOnce)];
        assert!(matches!(answer, Packet::SubAck(ack) if ack.return_codes == granted));
    }

    /// Publishes exactly `message`, and waits for its PUBACK if it gets one.
    pub async fn publish(&mut self, message: Message) {
        let mut publish =
            Publish::new(message.topic, rumqttc::QoS::AtMostOnce, message.payload, None);
        publish.retain = message.retain;
        publish.properties = Some(PublishProperties {
            correlation_data: message.correlation_data,
            response_topic: message.response_topic,
            content_type: message.content_type,
            payload_format_indicator: message.format_indicator,
            message_expiry_interval: message.expiry,
            user_properties: message.user_properties,
            topic_alias: None,
            subscription_identifiers: Vec::new(),
        });
        if message.qos == QoS::AtMostOnce {
            return self.socket.send(Packet::Publish(publish)).await;
        }
        (publish.qos, publish.pkid) = (rumqttc::QoS::AtLeastOnce, 1);
        let answer = self.exchange(Packet::Publish(publish)).await;
        assert!(matches!(answer, Packet::PubAck(ack) if (ack.reason as u8) < 0x80));
    }

    /// The next message. Fails the test if none comes.
    pub async fn next(&mut self) -> Message {
        loop {
            if let Some(message) = self.received.pop_front() {
                return message;
            }
            assert_eq!(self.read().await, None);
        }
    }

    /// The next message, if one comes within `wait`.
    pub async fn next_within(&mut self, wait: Duration) -> Option<Message> {
        tokio::time::timeout(wait, self.next()).await.ok()
    }

    async fn exchange(&mut self, packet: Packet) -> Packet {
        self.socket.send(packet).await;
        loop {
            if let Some(answer) = self.read().await {
                return answer;
            }
        }
    }

    /// Reads a packet, and gives it back unless it is a message.
    async fn read(&mut self) -> Option<Packet> {
        match self.socket.receive().await.expect("the broker hung up") {
            Packet::Publish(publish) => {
                let pkid = publish.pkid;
                self.received.push_back(as_sent(publish));
                if pkid != 0 {
                    self.socket.send(Packet::PubAck(PubAck::new(pkid, None))).await;
                }
                None
            }
            other => Some(other),
        }
    }
}

fn as_sent(publish: Publish) -> Message {
    let mut message = Message::new(std::str::from_utf8(&publish.topic).unwrap(), publish.payload);
    if publish.qos == rumqttc::QoS::AtMostOnce {
        message.qos = QoS::AtMostOnce;
    }
    message.retain = publish.retain;
    message.duplicate = publish.dup;
    let properties = publish.properties.unwrap_or_default();
    message.correlation_data = properties.correlation_data;
    message.response_topic = properties.response_topic;
    message.content_type = properties.content_type;
    message.format_indicator = properties.payload_format_indicator;
    message.expiry = properties.message_expiry_interval;
    message.user_properties = properties.user_properties;
    // The embedded broker adds these.
    message.user_properties.retain(|(name, _)| !name.starts_with("x-mqtt-"));
    message
}
