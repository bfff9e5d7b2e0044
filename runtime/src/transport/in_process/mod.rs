//! A broker and its clients inside one process.

mod broker;
#[cfg(test)]
mod tests;

use std::fmt;
use std::sync::{Arc, Mutex};

use tokio::runtime::Handle;
use tokio::sync::{Semaphore, mpsc};

use self::broker::{Broker, Client, ClientKey, Event, Member};
use super::extended::{Extended, Profile, Subscription};
use super::will::{LinkId, Testament};
use super::{
    Completion, ConnectionState, Message, QoS, Reach, Receipt, Sink, SubscriptionId, Transport,
    TransportError, rules,
};
use crate::sync::lock;

/// How many messages a client may leave unacknowledged before delivery to it pauses.
const RECEIVE_MAXIMUM: usize = 1024;

/// A broker in memory, for unit tests that should need no network.
///
/// It has wildcards, shared subscriptions, retained messages, expiry and flow control, and refuses the
/// topics and properties that MQTT refuses. It follows tokio's clock, so it works with paused time.
/// It never loses or repeats a message, and keeps no session once a connection closes. Every
/// connection has [presence](crate::Connect::presence). Clones are the same broker.
///
/// ```
/// # #[tokio::main(flavor = "current_thread")]
/// # async fn main() {
/// let broker = dtdl::transport::InProcess::new();
/// let device = broker.connect("oven-7");
/// let panel = broker.connect("panel");
/// # }
/// ```
#[derive(Clone, Default)]
pub struct InProcess {
    broker: Arc<Mutex<Broker>>,
}

impl InProcess {
    /// A broker without clients.
    #[must_use]
    pub fn new() -> Self {
        Self::default()
    }

    /// Like [`connect`](Self::connect), but gives the bare transport, to wrap or to drive directly.
    #[must_use]
    pub fn transport(&self, client_id: impl Into<String>) -> InProcessTransport {
        InProcessTransport {
            key: lock(&self.broker).new_key(),
            client_id: client_id.into(),
            broker: self.clone(),
            window: Arc::new(Semaphore::new(RECEIVE_MAXIMUM)),
            link: LinkId::of_new_run(),
        }
    }

    /// Ends the connection of a client as if its process had been killed, and tells whether there was
    /// one. It is closed for good, and the devices that it has announced go offline.
    #[allow(clippy::must_use_candidate, reason = "a test knows whom it has connected")]
    pub fn drop_client(&self, client_id: &str) -> bool {
        let mut broker = lock(&self.broker);
        let cause = TransportError::Network("the broker dropped the client".into());
        broker.key_of(client_id).map(|key| broker.disconnect(key, cause)).is_some()
    }
}

impl fmt::Debug for InProcess {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("InProcess").finish_non_exhaustive()
    }
}

/// One client of an [`InProcess`] broker.
#[derive(Debug)]
pub struct InProcessTransport {
    broker: InProcess,
    key: ClientKey,
    client_id: String,
    window: Arc<Semaphore>,
    link: LinkId,
}

impl InProcessTransport {
    fn perform(
        &self,
        checked: Result<(), TransportError>,
        operation: impl FnOnce(&mut Broker) -> Reach,
    ) -> Completion {
        let mut broker = lock(&self.broker.broker);
        if !broker.is_connected(self.key) {
            return Completion::ready(Err(TransportError::Closed));
        }
        Completion::known(checked.map(|()| operation(&mut broker)))
    }

    fn join(&self, filter: &str, qos: QoS, id: Option<SubscriptionId>) -> Completion {
        self.perform(rules::check_filter(filter), |broker| {
            broker.subscribe(filter, Member { key: self.key, qos, id });
            Reach::Subscribers
        })
    }
}

impl Extended for InProcessTransport {
    fn profile(&self) -> Profile {
        Profile {
            window: RECEIVE_MAXIMUM,
            identifies: true,
            link: Some(self.link),
            ..Profile::default()
        }
    }

    fn subscribe_all(&self, subscriptions: &[Subscription<'_>]) -> Vec<Completion> {
        subscriptions.iter().map(|one| self.join(one.filter, QoS::AtLeastOnce, one.id)).collect()
    }

    fn ensure_will(&self, testament: Testament) -> bool {
        lock(&self.broker.broker).set_will(self.key, testament(&self.client_id, self.link));
        true
    }
}

impl Transport for InProcessTransport {
    fn client_id(&self) -> &str {
        &self.client_id
    }

    fn attach(&self, sink: Arc<dyn Sink>) {
        let Ok(runtime) = Handle::try_current() else {
            let cause = TransportError::Settings("connect inside a tokio runtime".into());
            return sink.state_changed(ConnectionState::Closed { cause });
        };
        let (mailbox, events) = mpsc::unbounded_channel();
        let client = Client {
            id: self.client_id.clone(),
            mailbox,
            window: Arc::clone(&self.window),
            will: None,
        };
        lock(&self.broker.broker).connect(self.key, client);
        sink.state_changed(ConnectionState::Connected { session_resumed: false });
        runtime.spawn(forward(events, Arc::clone(&self.window), sink));
    }

    fn publish(&self, message: Message) -> Completion {
        self.perform(rules::check_message(&message), |broker| broker.publish(message))
    }

    fn subscribe(&self, filter: &str, qos: QoS) -> Completion {
        self.join(filter, qos, None)
    }

    fn unsubscribe(&self, filter: &str) -> Completion {
        self.perform(rules::check_filter(filter), |broker| {
            broker.unsubscribe(self.key, filter);
            Reach::Subscribers
        })
    }

    fn acknowledge(&self, _: Receipt) {
        self.window.add_permits(1);
    }

    fn close(&self) -> Completion {
        lock(&self.broker.broker).disconnect(self.key, TransportError::Closed);
        Completion::ready(Ok(()))
    }

    fn extended(&self) -> Option<&dyn Extended> {
        Some(self)
    }
}

impl Drop for InProcessTransport {
    fn drop(&mut self) {
        self.close();
    }
}

async fn forward(
    mut events: mpsc::UnboundedReceiver<Event>,
    window: Arc<Semaphore>,
    sink: Arc<dyn Sink>,
) {
    let mut packet_id = 0;
    while let Some(event) = events.recv().await {
        match event {
            Event::Message(held) => {
                let (Ok(place), Some(message)) = (window.acquire().await, held.release()) else {
                    continue;
                };
                let receipt = (message.qos != QoS::AtMostOnce).then(|| {
                    place.forget();
                    packet_id = packet_id % u16::MAX + 1;
                    Receipt::new(0, packet_id)
                });
                sink.deliver(message, receipt);
            }
            Event::Closed(cause) => sink.state_changed(ConnectionState::Closed { cause }),
        }
    }
}
