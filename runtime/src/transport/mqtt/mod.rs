//! MQTT 5 over TCP, TLS or WebSocket.
//!
//! Callers queue operations in the [`Session`]. One task, the [`Driver`], moves them to the
//! network and hands what arrives to the sink.
//!
//! Packets are encoded and decoded by `symqtt-codec`, behind [`packet`]. The session loop is ours.
//! That of rumqttc, the usual client, stops watching the keep-alive while a write is blocked,
//! resends messages with their original expiry, fails all that is queued when a session is lost,
//! and reconnects into any packet that it cannot decode or the broker will not take.

mod acks;
mod backoff;
mod batch;
mod connect;
mod driver;
mod handshake;
mod link;
mod liveness;
mod operation;
mod outbox;
mod packet;
mod session;
mod settings;
mod strays;
mod stream;
mod suspects;
#[cfg(feature = "tls")]
mod tls;
mod token;
#[cfg(feature = "websocket")]
mod websocket;
mod wire;

use std::sync::{Arc, Mutex};

use tokio::sync::oneshot;
use tracing::Instrument;

pub use self::connect::Connect;
use self::driver::Driver;
use self::operation::Operation;
use self::session::Session;
use self::settings::{Address, Settings, Source};
use self::strays::Strays;
use super::extended::{Extended, Profile, Subscription};
use super::will::Testament;
use super::{Completion, ConnectionState, Message, QoS, Receipt, Sink, Transport, TransportError};
use crate::sync::lock;

pub(crate) struct Mqtt {
    client_id: String,
    session: Arc<Mutex<Session>>,
    first_state: ConnectionState,
    /// Releases the driver, which must not read before there is a sink.
    start: Mutex<Option<oneshot::Sender<Arc<dyn Sink>>>>,
}

impl Mqtt {
    /// Returns once the broker has accepted the connection.
    async fn connect(settings: Settings) -> Result<Self, TransportError> {
        settings.check()?;
        let client_id = settings.client_id.clone();
        let span = tracing::info_span!(parent: None, "mqtt", client_id, broker = %settings.address);
        let mut strays = Strays::default();
        let first =
            driver::first_connection(&settings, &mut strays).instrument(span.clone()).await?;

        let session = Arc::new(Mutex::new(Session::new(&settings)));
        let first_state = lock(&session).connected(&first.terms);
        let (start, sink) = oneshot::channel();
        let driver = Driver::new(settings, Arc::clone(&session), strays);
        tokio::spawn(driver.run(first, sink).instrument(span));
        Ok(Self { client_id, session, first_state, start: Mutex::new(Some(start)) })
    }
}

impl Extended for Mqtt {
    fn profile(&self) -> Profile {
        lock(&self.session).profile
    }

    fn subscribe_all(&self, subscriptions: &[Subscription<'_>]) -> Vec<Completion> {
        // Under one lock, so that the driver finds them all at once.
        let mut session = lock(&self.session);
        let start =
            |one: &Subscription<'_>| Operation::subscribe(one.filter, QoS::AtLeastOnce, one.id);
        subscriptions.iter().map(|one| session.submit(start(one))).collect()
    }

    fn ensure_will(&self, _: Testament) -> bool {
        self.profile().link.is_some()
    }
}

impl Transport for Mqtt {
    fn client_id(&self) -> &str {
        &self.client_id
    }

    fn attach(&self, sink: Arc<dyn Sink>) {
        let start = lock(&self.start).take();
        if let Some(start) = start {
            sink.state_changed(self.first_state.clone());
            if let Err(sink) = start.send(sink) {
                let cause = TransportError::Closed;
                sink.state_changed(ConnectionState::Closed { cause });
            }
        }
    }

    fn publish(&self, message: Message) -> Completion {
        let started = Operation::publish(message);
        lock(&self.session).submit(started)
    }

    fn subscribe(&self, filter: &str, qos: QoS) -> Completion {
        lock(&self.session).submit(Operation::subscribe(filter, qos, None))
    }

    fn unsubscribe(&self, filter: &str) -> Completion {
        lock(&self.session).submit(Operation::unsubscribe(filter))
    }

    fn acknowledge(&self, receipt: Receipt) {
        lock(&self.session).acknowledge(receipt);
    }

    fn close(&self) -> Completion {
        lock(&self.session).close()
    }

    fn extended(&self) -> Option<&dyn Extended> {
        Some(self)
    }
}

impl Drop for Mqtt {
    fn drop(&mut self) {
        lock(&self.session).abandon();
    }
}
