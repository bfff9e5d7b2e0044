//! Watches and presence through broken links and restarts, on a real broker.

use std::time::Duration;

use dtdl::Status::Online;
use dtdl::{Connection, Server, Watch};
use dtdl_tests::{Broker, Proxy, reconnecting};

use crate::support::*;

struct Plant {
    store: well::Store,
    server: Server,
    device: Connection,
    panel: Connection,
    device_link: Proxy,
    panel_link: Proxy,
    level: Watch<i32>,
    seen: i32,
}

impl Plant {
    async fn start(broker: &Broker) -> Self {
        let (device_link, panel_link) = (Proxy::start(broker).await, Proxy::start(broker).await);
        let delays = (Duration::from_millis(5), Duration::from_millis(50));
        let connect = |link: &Proxy, id| {
            Connection::connect(link.url(), id).reconnect_delay(delays.0, delays.1)
        };
        let device = connect(&device_link, "device").presence().await.unwrap();
        let panel = connect(&panel_link, "panel").await.unwrap();
        let store = well::Store::default();
        let server = Self::serve(&device, &store).await;
        let well = well::Consumer::new(&panel, "north", "device").unwrap();
        let mut level = well.watch_level().poll_every(NEVER).await.unwrap();
        assert_eq!(next(&mut level).await, Ok(0));
        Self { store, server, device, panel, device_link, panel_link, level, seen: 0 }
    }

    async fn serve(device: &Connection, store: &well::Store) -> Server {
        let server = well::maintain(device, store.clone()).token("site", "north");
        server.publish_changes().announce().await.unwrap()
    }

    fn rise(&self) {
        self.store.modify(|it| &mut it.level, |level| *level += 1);
    }

    async fn assert_catches_up(&mut self) {
        while self.seen != self.store.get().level {
            if let Ok(level) = next(&mut self.level).await {
                assert!(level >= self.seen, "{level} after {}", self.seen);
                self.seen = level;
            }
        }
    }
}

#[tokio::test(flavor = "multi_thread", worker_threads = 2)]
async fn a_watch_only_rises_through_cuts_and_restarts_of_its_maintainer() {
    let broker = Broker::start();
    let mut plant = Plant::start(&broker).await;
    let mut random = fastrand::Rng::with_seed(3);
    for _ in 0..60 {
        for _ in 0..random.u8(1..20) {
            plant.rise();
            tokio::task::yield_now().await;
        }
        match random.u8(..4) {
            0 => plant.device_link.cut(),
            1 => plant.panel_link.cut(),
            2 => {
                plant.server.shutdown().await.unwrap();
                plant.store.modify(|it| &mut it.level, |level| *level += 1);
                plant.server = Plant::serve(&plant.device, &plant.store).await;
            }
            _ => plant.assert_catches_up().await,
        }
    }
    plant.assert_catches_up().await;
}

#[tokio::test]
async fn watches_and_presence_outlast_a_broker_that_forgets_everything() {
    for is_panel_first in [true, false] {
        let broker = Broker::start();
        let mut plant = Plant::start(&broker).await;
        plant.device_link.turn_away();
        plant.panel_link.turn_away();
        drop(broker);
        reconnecting(&plant.device).await;
        reconnecting(&plant.panel).await;
        plant.rise();

        let broker = Broker::start();
        let mut links = [&plant.device_link, &plant.panel_link];
        links.rotate_left(is_panel_first.into());
        for link in links {
            link.open(&broker);
            tokio::time::sleep(Duration::from_millis(200)).await;
        }
        plant.assert_catches_up().await;
        let mut discovery = dtdl::discover(&plant.panel, well::MODEL_ID).await.unwrap();
        assert_eq!(found(&mut discovery, 1).await, all(&["north/device"], Online));
    }
}
