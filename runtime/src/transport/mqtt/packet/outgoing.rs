//! The packets that a client sends.

use bytes::{Bytes, BytesMut};
use symqtt_codec::v5::{
    Auth, AuthProperties, AuthStatus, Connect, ConnectProperties, Disconnect, DisconnectProperties,
    Packet, PingReq, PubAck, PubAckProperties, ReasonCode, RetainHandling, Subscribe,
    SubscribeFilter, SubscribeProperties, Unsubscribe, UnsubscribeProperties,
};

use super::message::{to_level, to_message, to_publish, to_will};
use crate::transport::{Message, QoS, SubscriptionId, TransportError};

/// The method of enhanced authentication that takes a Kubernetes service account token.
const TOKEN_METHOD: &str = "K8S-SAT";

/// What a CONNECT says.
#[derive(Clone)]
pub(crate) struct Greeting {
    pub client_id: String,
    pub clean_start: bool,
    /// In seconds; zero for none.
    pub keep_alive: u16,
    pub session_seconds: u32,
    pub receive_maximum: u16,
    pub will: Option<Message>,
    pub username: Option<String>,
    pub password: Option<Bytes>,
    pub token: Option<Bytes>,
}

/// A topic filter to subscribe to.
#[derive(Clone)]
pub(crate) struct Filter {
    pub path: String,
    pub qos: QoS,
    /// Whether the broker withholds its retained messages if it has the subscription already.
    pub restores: bool,
}

/// A packet other than PUBLISH and PUBACK, for [`encode`].
pub(crate) struct Outgoing(Packet);

impl Outgoing {
    pub(crate) const PING: Self = Self(Packet::PingReq(PingReq));

    pub(crate) fn connect(greeting: Greeting) -> Self {
        Self(Packet::Connect(Connect {
            client_id: greeting.client_id,
            clean_start: greeting.clean_start,
            keep_alive: greeting.keep_alive,
            properties: ConnectProperties {
                session_expiry_interval: Some(greeting.session_seconds),
                receive_maximum: Some(greeting.receive_maximum),
                // Enforced on reading instead. Mosquitto 2.0.11 counts each message that it withholds
                // for its size against the receive maximum for good, and so stops delivering.
                maximum_packet_size: None,
                authentication_method: greeting.token.is_some().then(|| TOKEN_METHOD.into()),
                authentication_data: greeting.token,
                ..ConnectProperties::default()
            },
            will: greeting.will.map(to_will),
            username: greeting.username,
            password: greeting.password,
        }))
    }

    pub(crate) fn reauthenticate(token: Bytes) -> Self {
        let properties = AuthProperties {
            authentication_method: Some(TOKEN_METHOD.into()),
            authentication_data: Some(token),
            ..AuthProperties::default()
        };
        Self(Packet::Auth(Auth { status: AuthStatus::ReAuthenticate, properties }))
    }

    pub(crate) fn subscribe<'a>(
        packet_id: u16,
        filters: impl IntoIterator<Item = &'a Filter>,
        id: Option<SubscriptionId>,
    ) -> Self {
        let convert = |filter: &Filter| SubscribeFilter {
            topic: filter.path.clone(),
            qos: to_level(filter.qos),
            no_local: false,
            retain_as_published: false,
            retain_handling: if filter.restores {
                RetainHandling::SendAtSubscribeIfNew
            } else {
                RetainHandling::SendAtSubscribe
            },
        };
        Self(Packet::Subscribe(Subscribe {
            pkid: packet_id,
            properties: SubscribeProperties {
                subscription_identifier: id.map(|id| id.0),
                ..SubscribeProperties::default()
            },
            filters: filters.into_iter().map(convert).collect(),
        }))
    }

    pub(crate) fn unsubscribe<'a>(
        packet_id: u16,
        filters: impl IntoIterator<Item = &'a str>,
    ) -> Self {
        Self(Packet::Unsubscribe(Unsubscribe {
            pkid: packet_id,
            properties: UnsubscribeProperties::default(),
            topics: filters.into_iter().map(str::to_owned).collect(),
        }))
    }

    /// Changes the session's expiry if `session_seconds` is given.
    pub(crate) fn disconnect(with_will: bool, session_seconds: Option<u32>) -> Self {
        let reason_code =
            if with_will { ReasonCode::DisconnectWithWill } else { ReasonCode::Success };
        let properties = DisconnectProperties {
            session_expiry_interval: session_seconds,
            ..DisconnectProperties::default()
        };
        Self(Packet::Disconnect(Disconnect { reason_code, properties }))
    }

    /// Its size when encoded.
    pub(crate) fn size(&self) -> usize {
        self.0.encoded_len()
    }
}

/// Appends `packet` to `output`, or leaves that as it was.
pub(crate) fn encode(packet: &Outgoing, output: &mut BytesMut) -> Result<(), TransportError> {
    packet.0.encode(output).map_err(|error| TransportError::Invalid(error.to_string()))
}

/// The same for a PUBLISH. The codec wants to own what it encodes, so `message` is lent to it and
/// put back, which spares a copy.
pub(crate) fn encode_publish(
    message: &mut Message,
    packet_id: u16,
    output: &mut BytesMut,
) -> Result<(), TransportError> {
    let packet = Outgoing(Packet::Publish(to_publish(std::mem::take(message), packet_id)));
    let encoded = encode(&packet, output);
    if let Packet::Publish(publish) = packet.0 {
        *message = to_message(publish);
    }
    encoded
}

/// Appends a PUBACK, unless the id is zero: no broker can be waiting for that.
pub(crate) fn encode_ack(packet_id: u16, output: &mut BytesMut) {
    if packet_id != 0 {
        let properties = PubAckProperties::default();
        let ack = PubAck { pkid: packet_id, reason_code: ReasonCode::Success, properties };
        // Only text and data can fail to encode, and it has neither.
        let _ = Packet::PubAck(ack).encode(output);
    }
}
