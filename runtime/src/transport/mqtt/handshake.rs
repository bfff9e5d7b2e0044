//! One attempt to connect: CONNECT out, CONNACK in.

use std::future::poll_fn;

use bytes::Bytes;
use rumqttc::{ConnAck, Connect, ConnectAuth, ConnectProperties, Packet};

use super::Settings;
use super::packet::{self, Incoming};
use super::token::{self, Token};
use super::wire::Wire;
use crate::transport::expiry::whole_seconds;
use crate::transport::will::{LinkId, Will};
use crate::transport::{Message, TransportError};

/// A connection that the broker has accepted.
pub(super) struct Accepted {
    pub wire: Wire,
    pub terms: Terms,
    pub token: Option<Token>,
}

/// What the broker granted.
#[derive(Debug, Clone, Copy)]
#[allow(clippy::struct_excessive_bools, reason = "each is a flag of its own in MQTT")]
pub(super) struct Terms {
    pub session_resumed: bool,
    /// In seconds; zero for none.
    pub keep_alive: u16,
    pub receive_maximum: u16,
    pub max_packet_size: usize,
    pub allows_qos_1: bool,
    pub allows_retain: bool,
    pub allows_subscription_ids: bool,
    /// Whether the session's expiry is right for a member of a service group.
    pub suits_a_group: bool,
    /// Present if the Will is this connection's own.
    pub link: Option<LinkId>,
}

impl Terms {
    fn new(ack: &ConnAck, settings: &Settings, link: LinkId) -> Self {
        let granted = ack.properties.as_ref();
        let max_packet_size = granted.and_then(|granted| granted.max_packet_size?.try_into().ok());
        Self {
            session_resumed: ack.session_present,
            keep_alive: granted
                .and_then(|granted| granted.server_keep_alive)
                .unwrap_or(keep_alive(settings)),
            receive_maximum: granted.and_then(|granted| granted.receive_max).unwrap_or(u16::MAX),
            max_packet_size: max_packet_size.unwrap_or(Message::MAX_PACKET_SIZE),
            allows_qos_1: granted.is_none_or(|granted| granted.max_qos != Some(0)),
            allows_retain: granted.is_none_or(|granted| granted.retain_available != Some(0)),
            allows_subscription_ids: granted
                .is_none_or(|granted| granted.subscription_identifiers_available != Some(0)),
            suits_a_group: settings.in_a_group || settings.session_expiry.is_some(),
            link: matches!(settings.will, Some(Will::PerLink(_))).then_some(link),
        }
    }
}

pub(super) async fn shake_hands(
    settings: &Settings,
    clean_start: bool,
    link: LinkId,
) -> Result<Accepted, TransportError> {
    let token = match &settings.token_file {
        Some(path) => Some(Token::read(path).await?),
        None => None,
    };
    let connect = connect(settings, clean_start, token.as_ref().map(Token::data));
    let will = settings.will.as_ref().map(|will| will.message(&settings.client_id, link));
    let connect = Packet::Connect(connect, will.map(packet::to_will), login(settings).await?);

    let mut wire = Wire::open(settings).await?;
    packet::encode(&connect, &mut wire.output)?;
    // A broker that refuses at once may fail the write. Its answer says why, so read on.
    let _ = poll_fn(|cx| wire.poll_flush(cx)).await;
    loop {
        poll_fn(|cx| wire.poll_fill(cx)).await?;
        match wire.next_packet()? {
            None => {}
            Some(Incoming::Accepted(ack)) => {
                let terms = Terms::new(&ack, settings, link);
                tracing::info!(session_resumed = terms.session_resumed, "connected");
                return Ok(Accepted { wire, terms, token });
            }
            Some(Incoming::Refused(code) | Incoming::Disconnect(code)) => {
                return Err(TransportError::ConnectRefused(code));
            }
            Some(_) => return Err(packet::malformed()),
        }
    }
}

fn connect(settings: &Settings, clean_start: bool, token: Option<Bytes>) -> Connect {
    Connect {
        client_id: settings.client_id.clone(),
        keep_alive: keep_alive(settings),
        clean_start,
        properties: Some(ConnectProperties {
            session_expiry_interval: Some(settings.session_seconds()),
            receive_maximum: Some(settings.receive_maximum),
            // Enforced on reading instead. Mosquitto 2.0.11 counts each message that it withholds
            // for its size against the receive maximum for good, and so stops delivering.
            max_packet_size: None,
            authentication_method: token.is_some().then(|| token::METHOD.into()),
            authentication_data: token,
            ..ConnectProperties::new()
        }),
    }
}

async fn login(settings: &Settings) -> Result<ConnectAuth, TransportError> {
    let password = match &settings.password {
        Some(source) => Some(source.read_credential("the password").await?),
        None => None,
    };
    Ok(match (settings.username.clone(), password) {
        (Some(username), Some(password)) => ConnectAuth::UsernamePassword { username, password },
        (Some(username), None) => ConnectAuth::Username { username },
        (None, Some(password)) => ConnectAuth::Password { password },
        (None, None) => ConnectAuth::None,
    })
}

fn keep_alive(settings: &Settings) -> u16 {
    whole_seconds(settings.keep_alive).try_into().unwrap_or(u16::MAX)
}
