//! MQTT packets over a plain socket, with no session logic in between.

use std::net::{Ipv4Addr, SocketAddr};

use bytes::BytesMut;
use rumqttc::{
    ConnAck, ConnAckProperties, Connect, ConnectReturnCode, Packet, PubAck, Publish, Subscribe,
    SubscribeFilter,
};
use tokio::io::{AsyncReadExt, AsyncWriteExt};
use tokio::net::{TcpListener, TcpStream};

use crate::soon;

/// One end of an MQTT connection.
pub struct PacketSocket {
    stream: TcpStream,
    input: BytesMut,
}

impl PacketSocket {
    pub(crate) fn new(stream: TcpStream) -> Self {
        stream.set_nodelay(true).unwrap();
        Self { stream, input: BytesMut::new() }
    }

    /// Sends a packet.
    pub async fn send(&mut self, packet: Packet) {
        let mut bytes = BytesMut::new();
        packet.write(&mut bytes, None).unwrap();
        self.send_bytes(&bytes).await;
    }

    /// Sends bytes that need not be a valid packet.
    pub async fn send_bytes(&mut self, bytes: &[u8]) {
        soon(self.stream.write_all(bytes)).await.unwrap();
    }

    /// The next packet, or `None` once the other end has hung up.
    pub async fn receive(&mut self) -> Option<Packet> {
        loop {
            match Packet::read(&mut self.input, None) {
                Err(rumqttc::Error::InsufficientBytes(missing)) => {
                    self.input.reserve(missing.max(4096));
                }
                packet => return Some(packet.unwrap()),
            }
            if soon(self.stream.read_buf(&mut self.input)).await.unwrap_or(0) == 0 {
                return None;
            }
        }
    }

    /// Stops sending, and ignores what arrives until the other end hangs up too.
    pub async fn hang_up(&mut self) {
        // Fails only if the other end was first.
        let _ = self.stream.shutdown().await;
        while self.receive().await.is_some() {}
    }

    /// Grants the next packet, which must be a SUBSCRIBE, and gives its first filter.
    pub async fn grant_subscription(&mut self) -> String {
        self.answer_subscription(1).await.path
    }

    /// Answers the next packet, which must be a SUBSCRIBE, with the reason `code` for each filter.
    /// Gives the first.
    pub async fn answer_subscription(&mut self, code: u8) -> SubscribeFilter {
        self.answer_filters(|_| code).await.filters.remove(0)
    }

    /// Answers the next packet, which must be a SUBSCRIBE, with a reason code for each filter.
    pub async fn answer_filters(&mut self, code: impl Fn(&str) -> u8) -> Subscribe {
        let subscribe = match self.receive().await {
            Some(Packet::Subscribe(subscribe)) => subscribe,
            other => panic!("expected SUBSCRIBE, got {other:?}"),
        };
        let [high, low] = subscribe.pkid.to_be_bytes();
        let mut answer =
            vec![0x90, u8::try_from(3 + subscribe.filters.len()).unwrap(), high, low, 0];
        answer.extend(subscribe.filters.iter().map(|filter| code(&filter.path)));
        self.send_bytes(&answer).await;
        subscribe
    }

    /// Confirms the next packet, which must be a PUBLISH, and gives it.
    pub async fn confirm_publish(&mut self) -> Publish {
        let publish = self.receive_publish().await;
        self.send(Packet::PubAck(PubAck::new(publish.pkid, None))).await;
        publish
    }

    /// The next packet, which must be a PUBLISH.
    pub async fn receive_publish(&mut self) -> Publish {
        match self.receive().await {
            Some(Packet::Publish(publish)) => publish,
            other => panic!("expected PUBLISH, got {other:?}"),
        }
    }
}

/// A listener on which a test plays the broker.
pub struct ScriptedBroker(TcpListener);

impl ScriptedBroker {
    /// Starts listening.
    pub async fn start() -> Self {
        Self(TcpListener::bind((Ipv4Addr::LOCALHOST, 0)).await.unwrap())
    }

    /// Where it listens.
    pub fn address(&self) -> SocketAddr {
        self.0.local_addr().unwrap()
    }

    /// Its `mqtt://` URL.
    pub fn url(&self) -> String {
        format!("mqtt://{}", self.address())
    }

    /// Waits for a client, and leaves its CONNECT unanswered.
    pub async fn listen(&self) -> (PacketSocket, Connect) {
        let mut socket = PacketSocket::new(soon(self.0.accept()).await.unwrap().0);
        match socket.receive().await {
            Some(Packet::Connect(connect, ..)) => (socket, connect),
            other => panic!("expected CONNECT, got {other:?}"),
        }
    }

    /// Waits for a client, and accepts it with the encoded CONNACK `properties`.
    pub async fn accept(
        &self,
        session_present: bool,
        properties: &[u8],
    ) -> (PacketSocket, Connect) {
        let (mut socket, connect) = self.listen().await;
        let length = u8::try_from(properties.len()).unwrap();
        let mut encoded = [&[length], properties].concat().into();
        let ack = ConnAck {
            session_present,
            code: ConnectReturnCode::Success,
            properties: ConnAckProperties::read(&mut encoded).unwrap(),
        };
        socket.send(Packet::ConnAck(ack)).await;
        (socket, connect)
    }
}
