//! Who is subscribed to what, and which messages are retained.

use std::collections::BTreeMap;
use std::sync::Arc;

use tokio::sync::Semaphore;
use tokio::sync::mpsc::UnboundedSender;

use crate::deadline::Moment;
use crate::transport::expiry::Expiry;
use crate::transport::filter::{matches_filter, split_share};
use crate::transport::{Message, QoS, Reach, ReasonCode, SubscriptionId, TransportError};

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
        let refreshed = self.expiry.refresh(&mut self.message.expiry, Moment::now());
        refreshed.ok().map(|()| self.message)
    }
}

pub(super) struct Client {
    pub id: String,
    pub mailbox: UnboundedSender<Event>,
    /// Has a permit for each further message that may be left unacknowledged.
    pub window: Arc<Semaphore>,
    pub will: Option<Message>,
}

impl Client {
    /// Sends one copy for all of `subscriptions`.
    fn send(&self, held: &Held, subscriptions: &[Member]) {
        let mut held = Box::new(held.clone());
        let granted = subscriptions.iter().map(|member| member.qos).max().unwrap_or_default();
        held.message.qos = held.message.qos.min(granted);
        held.message.subscription_ids =
            subscriptions.iter().filter_map(|member| member.id).collect();
        // The client's runtime may have shut down.
        let _ = self.mailbox.send(Event::Message(held));
    }
}

/// One client's subscription to a filter.
#[derive(Clone, Copy)]
pub(super) struct Member {
    pub key: ClientKey,
    pub qos: QoS,
    pub id: Option<SubscriptionId>,
}

#[derive(Default)]
pub(super) struct Broker {
    keys_issued: u64,
    clients: BTreeMap<ClientKey, Client>,
    /// By filter. The members of a shared subscription are in the order of their next turns.
    subscribers: BTreeMap<String, Vec<Member>>,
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

    pub(super) fn key_of(&self, client_id: &str) -> Option<ClientKey> {
        self.clients.iter().find_map(|(&key, client)| (client.id == client_id).then_some(key))
    }

    pub(super) fn set_will(&mut self, key: ClientKey, will: Message) {
        if let Some(client) = self.clients.get_mut(&key) {
            client.will = Some(will);
        }
    }

    pub(super) fn connect(&mut self, key: ClientKey, client: Client) {
        if let Some(earlier) = self.key_of(&client.id) {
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
            if let Some(will) = client.will {
                self.publish(will);
            }
        }
    }

    pub(super) fn subscribe(&mut self, filter: &str, member: Member) {
        let members = self.subscribers.entry(filter.to_owned()).or_default();
        leave(members, member.key);
        members.push(member);
        if let (None, levels) = split_share(filter) {
            for (_, held) in self.retained.iter().filter(|(topic, _)| matches(levels, topic)) {
                self.clients[&member.key].send(held, &[member]);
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

    pub(super) fn publish(&mut self, message: Message) -> Reach {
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
        let mut recipients = BTreeMap::<_, Vec<_>>::new();
        let mut reach = Reach::Nobody;
        for (filter, members) in &mut self.subscribers {
            let (group, levels) = split_share(filter);
            if !matches(levels, &held.message.topic) {
                continue;
            }
            reach = Reach::Subscribers;
            if group.is_some() {
                self.clients[&members[0].key].send(&held, &members[..1]);
                members.rotate_left(1);
                continue;
            }
            for &member in &*members {
                recipients.entry(member.key).or_default().push(member);
            }
        }
        for (key, subscriptions) in recipients {
            self.clients[&key].send(&held, &subscriptions);
        }
        reach
    }
}

/// Removes a member, and tells whether any remain.
fn leave(members: &mut Vec<Member>, key: ClientKey) -> bool {
    members.retain(|member| member.key != key);
    !members.is_empty()
}

/// A leading wildcard leaves out the broker's own topics.
fn matches(filter: &str, topic: &str) -> bool {
    !(topic.starts_with('$') && filter.starts_with(['+', '#'])) && matches_filter(filter, topic)
}
