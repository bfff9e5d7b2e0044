//! Who is subscribed to what, and which messages are retained.

use std::collections::BTreeMap;
use std::sync::Arc;

use tokio::sync::Semaphore;
use tokio::sync::mpsc::UnboundedSender;
use tokio::time::Instant;

use crate::transport::expiry::Expiry;
use crate::transport::rules::{matches_filter, split_share};
use crate::transport::{Message, QoS, ReasonCode, TransportError};

/// Tells apart clients that use the same id one after another.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct ClientKey(u64);

pub(super) enum Event {
    Message(Box<Held>),
    Closed(TransportError),
}

/// A message whose expiry is running.
#[derive(Clone)]
pub(super) struct Held {
    message: Message,
    expiry: Expiry,
}

impl Held {
    /// The message with the time it has left, if it has any.
    pub(super) fn release(mut self) -> Option<Message> {
        let refreshed = self.expiry.refresh(&mut self.message.expiry, Instant::now());
        refreshed.ok().map(|()| self.message)
    }
}

pub(super) struct Client {
    pub id: String,
    pub mailbox: UnboundedSender<Event>,
    /// Has a permit for each further message that may be left unacknowledged.
    pub window: Arc<Semaphore>,
}

impl Client {
    fn send(&self, held: &Held, granted: QoS) {
        let mut held = Box::new(held.clone());
        held.message.qos = held.message.qos.min(granted);
        // The client's runtime may have shut down.
        let _ = self.mailbox.send(Event::Message(held));
    }
}

#[derive(Default)]
pub(super) struct Broker {
    keys_issued: u64,
    clients: BTreeMap<ClientKey, Client>,
    /// By filter. The members of a shared subscription are in the order of their next turns.
    subscribers: BTreeMap<String, Vec<(ClientKey, QoS)>>,
    retained: BTreeMap<String, Held>,
}

impl Broker {
    pub(super) fn new_key(&mut self) -> ClientKey {
        self.keys_issued += 1;
        ClientKey(self.keys_issued)
    }

    pub(super) fn is_connected(&self, key: ClientKey) -> bool {
        self.clients.contains_key(&key)
    }

    pub(super) fn connect(&mut self, key: ClientKey, client: Client) {
        if let Some((&earlier, _)) = self.clients.iter().find(|(_, known)| known.id == client.id) {
            let cause = TransportError::Disconnected(ReasonCode::SESSION_TAKEN_OVER);
            self.disconnect(earlier, cause);
        }
        self.clients.insert(key, client);
    }

    pub(super) fn disconnect(&mut self, key: ClientKey, cause: TransportError) {
        if let Some(client) = self.clients.remove(&key) {
            self.subscribers.retain(|_, members| leave(members, key));
            client.window.close();
            let _ = client.mailbox.send(Event::Closed(cause));
        }
    }

    pub(super) fn subscribe(&mut self, key: ClientKey, filter: &str, qos: QoS) {
        let members = self.subscribers.entry(filter.to_owned()).or_default();
        leave(members, key);
        members.push((key, qos));
        if let (None, levels) = split_share(filter) {
            for (_, held) in self.retained.iter().filter(|(topic, _)| matches(levels, topic)) {
                self.clients[&key].send(held, qos);
            }
        }
    }

    pub(super) fn unsubscribe(&mut self, key: ClientKey, filter: &str) {
        if let Some(members) = self.subscribers.get_mut(filter)
            && !leave(members, key)
        {
            self.subscribers.remove(filter);
        }
    }

    pub(super) fn publish(&mut self, message: Message) {
        let expiry = Expiry::after(message.expiry);
        let mut held = Held { message, expiry };
        held.message.duplicate = false;
        if held.message.retain && held.message.payload.is_empty() {
            self.retained.remove(&held.message.topic);
        } else if held.message.retain {
            self.retained.insert(held.message.topic.clone(), held.clone());
        }
        held.message.retain = false;

        // One copy for each shared subscription, and one for each client however many of its own
        // filters match.
        let mut recipients = BTreeMap::new();
        for (filter, members) in &mut self.subscribers {
            let (group, levels) = split_share(filter);
            if !matches(levels, &held.message.topic) {
                continue;
            }
            if group.is_some() {
                let (key, qos) = members[0];
                members.rotate_left(1);
                self.clients[&key].send(&held, qos);
                continue;
            }
            for &(key, qos) in &*members {
                let granted = recipients.entry(key).or_insert(qos);
                *granted = qos.max(*granted);
            }
        }
        for (key, qos) in recipients {
            self.clients[&key].send(&held, qos);
        }
    }
}

/// Removes a member, and tells whether any remain.
fn leave(members: &mut Vec<(ClientKey, QoS)>, key: ClientKey) -> bool {
    members.retain(|&(member, _)| member != key);
    !members.is_empty()
}

/// A leading wildcard leaves out the broker's own topics.
fn matches(filter: &str, topic: &str) -> bool {
    !(topic.starts_with('$') && filter.starts_with(['+', '#'])) && matches_filter(filter, topic)
}
