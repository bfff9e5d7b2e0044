//! A small MQTT 5 broker that shares only the packet codec with the client under test.
//!
//! It does no I/O: the network hands it bytes and takes its [`Output`].

mod connecting;
mod routing;
mod rules;
mod session;
mod tests;

use std::collections::{BTreeMap, VecDeque};
use std::time::Duration;

use bytes::BytesMut;
use fastrand::Rng;
use rumqttc::{LastWill, Packet};
use tokio::time::Instant;

use self::session::{Message, Session};
use super::history::{DeliveryId, LinkId, Log};
use super::scenario::{one_in, pick};

/// Where brokers differ.
#[derive(Debug, Clone, Copy)]
pub(super) struct Habits {
    /// The most unacknowledged messages that it sends to any client.
    pub window: Option<u16>,
    /// Whether that is its Receive Maximum too, and so stands in the CONNACK.
    pub announces_window: bool,
    pub has_identifiers: bool,
    /// Whether overlapping subscriptions get one copy. A shared one always gets its own.
    pub merges_copies: bool,
    /// How long after a takeover it publishes the old link's Will, as a cluster may.
    pub will_lag: Duration,
}

impl Habits {
    pub(super) fn random(rng: &mut Rng) -> Self {
        Self {
            window: one_in(rng, 3).then(|| pick(rng, &[1, 2, 5, 20, 32, 100])),
            announces_window: rng.bool(),
            has_identifiers: !one_in(rng, 4),
            merges_copies: rng.bool(),
            will_lag: Duration::ZERO,
        }
    }

    pub(super) fn receive_maximum(self) -> Option<u16> {
        self.window.filter(|_| self.announces_window)
    }
}

pub(super) enum Output {
    Packet(Box<Packet>, Option<DeliveryId>),
    HangUp,
}

/// The broker's end of a link.
struct Peer {
    input: BytesMut,
    client_id: Option<String>,
    last_heard: Instant,
    patience: Option<Duration>,
    /// The packet ids whose verdicts the client has yet to read, and whether each is a PUBLISH's.
    unconfirmed: BTreeMap<u16, bool>,
}

pub(super) struct Broker {
    habits: Habits,
    log: Log,
    peers: BTreeMap<LinkId, Peer>,
    sessions: BTreeMap<String, Session>,
    retained: BTreeMap<String, Message>,
    /// With the times at which they are due.
    late_wills: VecDeque<(Instant, LastWill)>,
    /// How many messages each shared subscription has handed out.
    turns: BTreeMap<String, usize>,
    output: Vec<(LinkId, Output)>,
}

/// The rule that a client broke.
type Verdict = Result<(), String>;

impl Broker {
    pub(super) fn new(habits: Habits, log: Log) -> Self {
        Self {
            habits,
            log,
            peers: BTreeMap::new(),
            sessions: BTreeMap::new(),
            retained: BTreeMap::new(),
            late_wills: VecDeque::new(),
            turns: BTreeMap::new(),
            output: Vec::new(),
        }
    }

    pub(super) fn open(&mut self, link: LinkId) {
        let peer = Peer {
            input: BytesMut::new(),
            client_id: None,
            last_heard: Instant::now(),
            patience: None,
            unconfirmed: BTreeMap::new(),
        };
        self.peers.insert(link, peer);
    }

    pub(super) fn receive(&mut self, link: LinkId, bytes: &[u8]) {
        if let Some(peer) = self.peers.get_mut(&link) {
            peer.input.extend_from_slice(bytes);
        }
        while let Some(peer) = self.peers.get_mut(&link) {
            let verdict = match Packet::read(&mut peer.input, None) {
                Err(rumqttc::mqttbytes::Error::InsufficientBytes(_)) => return,
                Err(error) => Err(format!("a malformed packet: {error}")),
                Ok(packet) => {
                    peer.last_heard = Instant::now();
                    rules::check(&packet, peer, self.habits).and_then(|()| self.obey(link, packet))
                }
            };
            if let Err(problem) = verdict {
                self.log.write().protocol_violations.push(format!("link {link}: {problem}"));
                self.hang_up(link, "protocol violation");
            }
            // After each packet, as a broker that reads them one at a time does.
            self.deliver();
        }
    }

    fn obey(&mut self, link: LinkId, packet: Packet) -> Verdict {
        match packet {
            Packet::Connect(connect, will, _) => self.connect(link, &connect, will),
            Packet::Publish(publish) => self.publish(link, publish),
            Packet::Subscribe(subscribe) => self.subscribe(link, &subscribe),
            Packet::Unsubscribe(unsubscribe) => self.unsubscribe(link, &unsubscribe),
            Packet::PingReq => self.send(link, Packet::PingResp),
            Packet::Disconnect(disconnect) => return self.disconnect(link, &disconnect),
            Packet::PubAck(ack) => {
                let log = self.log.clone();
                return self.session(link).acknowledge(ack.pkid, &mut log.write());
            }
            other => return Err(format!("a packet that it may not send: {other:?}")),
        }
        Ok(())
    }

    /// The client has read `packet`. No real broker knows this; it makes the rules exact.
    pub(super) fn was_read(&mut self, link: LinkId, packet: &Packet) {
        let id = match packet {
            Packet::PubAck(ack) => ack.pkid,
            Packet::SubAck(ack) => ack.pkid,
            Packet::UnsubAck(ack) => ack.pkid,
            _ => return,
        };
        if let Some(peer) = self.peers.get_mut(&link) {
            peer.unconfirmed.remove(&id);
        }
    }

    pub(super) fn take_output(&mut self) -> Vec<(LinkId, Output)> {
        self.deliver();
        std::mem::take(&mut self.output)
    }

    fn deliver(&mut self) {
        let mut history = self.log.write();
        for session in self.sessions.values_mut() {
            session.deliver(&mut history, &mut self.output);
        }
    }

    fn send(&mut self, link: LinkId, packet: Packet) {
        self.output.push((link, Output::Packet(Box::new(packet), None)));
    }

    fn session(&mut self, link: LinkId) -> &mut Session {
        let session = self.sessions.values_mut().find(|session| session.link == Some(link));
        session.expect("the rules let nothing come before CONNECT")
    }
}
