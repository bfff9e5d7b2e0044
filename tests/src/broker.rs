//! A real MQTT 5 broker for the length of a test.

use std::any::Any;
use std::net::{Ipv4Addr, SocketAddr};
use std::sync::mpsc;
use std::thread::{self, JoinHandle};

use dtdl::Connection;
use mqtt5::broker::config::{StorageBackend, StorageConfig};
use mqtt5::broker::{BrokerConfig, MqttBroker};
use tokio::sync::oneshot;

use crate::{Mosquitto, RawClient};

/// A running broker. Dropping it kills it, without a word to its clients.
pub struct Broker {
    address: SocketAddr,
    running: Box<dyn Any + Send + Sync>,
}

impl Broker {
    /// Starts the embedded broker, or Mosquitto if `DTDL_TEST_BROKER` is `mosquitto`.
    pub fn start() -> Self {
        match std::env::var("DTDL_TEST_BROKER").unwrap_or_default().as_str() {
            "" | "embedded" => Embedded::start(),
            "mosquitto" => Mosquitto::new().start(),
            other => panic!("DTDL_TEST_BROKER is `{other}`, not `embedded` or `mosquitto`"),
        }
    }

    pub(crate) fn new(address: SocketAddr, running: impl Send + Sync + 'static) -> Self {
        Self { address, running: Box::new(running) }
    }

    /// Where it listens.
    pub fn address(&self) -> SocketAddr {
        self.address
    }

    /// Whether its PUBACK tells that a message matched no subscription, which MQTT leaves optional.
    pub fn says_when_nobody_is_subscribed(&self) -> bool {
        !self.running.is::<Embedded>()
    }

    /// Its `mqtt://` URL.
    pub fn url(&self) -> String {
        format!("mqtt://{}", self.address)
    }

    /// A connection with the default settings.
    pub async fn connect(&self, client_id: &str) -> Connection {
        Connection::connect(self.url(), client_id).await.expect("connect to the test broker")
    }

    /// A client that has no subscriptions yet.
    pub async fn raw_client(&self) -> RawClient {
        RawClient::connect(self.address).await
    }

    /// A client that sees every message matching `filter` from now on.
    pub async fn tap(&self, filter: &str) -> RawClient {
        let mut client = self.raw_client().await;
        client.subscribe(filter).await;
        client
    }
}

/// The `mqtt5` crate's broker. On a thread of its own, it is unaffected by the test's runtime.
struct Embedded(Option<(oneshot::Sender<()>, JoinHandle<()>)>);

impl Embedded {
    fn start() -> Broker {
        let (report, address) = mpsc::channel();
        let (stop, stopped) = oneshot::channel();
        let thread = thread::spawn(move || Self::serve(&report, stopped));
        let address = address.recv().expect("start the embedded broker");
        Broker::new(address, Self(Some((stop, thread))))
    }

    #[tokio::main(flavor = "current_thread")]
    async fn serve(report: &mpsc::Sender<SocketAddr>, stopped: oneshot::Receiver<()>) {
        let config = BrokerConfig::new()
            .with_bind_address((Ipv4Addr::LOCALHOST, 0))
            .with_storage(StorageConfig::new().with_backend(StorageBackend::Memory))
            .with_sys_topics_enabled(false);
        let mut broker = MqttBroker::with_config(config).await.unwrap();
        report.send(broker.local_addr().unwrap()).unwrap();
        tokio::select! {
            result = broker.run() => result.unwrap(),
            _ = stopped => {}
        }
    }
}

impl Drop for Embedded {
    fn drop(&mut self) {
        if let Some((stop, thread)) = self.0.take() {
            drop(stop);
            // Its panic, if any, has been printed.
            let _ = thread.join();
        }
    }
}
