//! A device and a panel, each behind a proxy of its own.

use std::time::Duration;

use dtdl::{Connect, Connection, Error, Payload, Server};
use dtdl_tests::{Broker, Clerk, Ledger, Proxy, eventually};
use tokio::task::JoinHandle;

/// Connects with short delays, so that tests spend little time offline.
pub(crate) fn eager(url: String, client_id: &str) -> Connect {
    Connection::connect(url, client_id)
        .reconnect_delay(Duration::from_millis(5), Duration::from_millis(50))
}

pub(crate) struct Plant {
    pub ledger: Ledger,
    pub clerk: Clerk,
    pub server: Server,
    pub device: Connection,
    pub panel: Connection,
    pub device_link: Proxy,
    pub panel_link: Proxy,
}

impl Plant {
    pub(crate) async fn start(broker: &Broker) -> Self {
        Self::with(broker, |connect| connect).await
    }

    /// Returns after a first call, numbered 0, so that all subscriptions are in place.
    pub(crate) async fn with(broker: &Broker, configure: impl Fn(Connect) -> Connect) -> Self {
        let (device_link, panel_link) = (Proxy::start(broker).await, Proxy::start(broker).await);
        let device = configure(eager(device_link.url(), "device")).await.unwrap();
        let panel = configure(eager(panel_link.url(), "panel")).await.unwrap();
        let ledger = Ledger::default();
        let plant = Self {
            server: ledger.serve(&device).await.unwrap(),
            clerk: Clerk::new(&panel),
            ledger,
            device,
            panel,
            device_link,
            panel_link,
        };
        plant.assert_runs_once(0).await;
        plant
    }

    pub(crate) async fn assert_runs_once(&self, number: u32) {
        let answer = self.clerk.call(number).await.unwrap();
        assert_eq!(answer.bytes(), Clerk::payload(number, 0).bytes());
        assert_eq!(self.ledger.runs(number), 1);
    }

    /// Starts a call, and returns once its handler is running. That ends when the ledger resumes.
    pub(crate) async fn stall(&self, number: u32) -> JoinHandle<Result<Payload, Error>> {
        self.ledger.set_paused(true);
        let call = tokio::spawn(self.clerk.call(number).into_future());
        eventually(|| self.ledger.runs(number) == 1).await;
        call
    }
}
