//! One attempt to connect: CONNECT out, CONNACK in.

use std::future::poll_fn;

use super::Settings;
use super::packet::{self, Grants, Greeting, Incoming, Outgoing};
use super::token::Token;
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
    fn new(grants: Grants, settings: &Settings, link: LinkId) -> Self {
        let max_packet_size = grants.max_packet_size.and_then(|size| size.try_into().ok());
        Self {
            session_resumed: grants.session_resumed,
            keep_alive: grants.keep_alive.unwrap_or(keep_alive(settings)),
            receive_maximum: grants.receive_maximum.unwrap_or(u16::MAX),
            max_packet_size: max_packet_size.unwrap_or(Message::MAX_PACKET_SIZE),
            allows_qos_1: grants.allows_qos_1,
            allows_retain: grants.allows_retain,
            allows_subscription_ids: grants.allows_subscription_ids,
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
    let password = match &settings.password {
        Some(source) => Some(source.read_credential("the password").await?),
        None => None,
    };
    let connect = Outgoing::connect(Greeting {
        client_id: settings.client_id.clone(),
        clean_start,
        keep_alive: keep_alive(settings),
        session_seconds: settings.session_seconds(),
        receive_maximum: settings.receive_maximum,
        will: settings.will.as_ref().map(|will| will.message(&settings.client_id, link)),
        username: settings.username.clone(),
        password,
        token: token.as_ref().map(Token::data),
    });

    let mut wire = Wire::open(settings).await?;
    packet::encode(&connect, &mut wire.output)?;
    // A broker that refuses at once may fail the write. Its answer says why, so read on.
    let _ = poll_fn(|cx| wire.poll_flush(cx)).await;
    loop {
        poll_fn(|cx| wire.poll_fill(cx)).await?;
        match wire.next_packet()? {
            None => {}
            Some(Incoming::Accepted(grants)) => {
                let terms = Terms::new(grants, settings, link);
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

fn keep_alive(settings: &Settings) -> u16 {
    whole_seconds(settings.keep_alive).try_into().unwrap_or(u16::MAX)
}
