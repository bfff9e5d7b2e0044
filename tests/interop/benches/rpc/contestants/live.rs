//! A gateway's devices and a control room: changes to a Property, and what they are compared with.

use std::net::SocketAddr;
use std::sync::Arc;
use std::time::Duration;

use dtdl::{Cover, Server, Watch};
use tokio::sync::Mutex;

use super::generated::{connect, meter};
use super::payload::NUMBER;
use super::{Arrivals, DEVICE, PANEL};
use crate::load::{Pair, Refused};

struct Device {
    store: meter::Store,
    consumer: meter::Consumer,
    /// Held for a whole call, since a second change could replace the first on its way.
    watch: Mutex<Watch<i32>>,
    _server: Server,
}

struct Fleet {
    devices: Vec<Device>,
    _covers: [Cover; 3],
}

async fn fleet(broker: SocketAddr, count: usize) -> Fleet {
    let (gateway, panel) = (connect(broker, DEVICE).await, connect(broker, PANEL).await);
    let covers = [
        gateway.cover("meters/+/+/read").await.unwrap(),
        gateway.cover("meters/+/+/write").await.unwrap(),
        panel.cover("meters/+/+/changed").await.unwrap(),
    ];
    let mut devices = Vec::new();
    for id in (0..count).map(|number| number.to_string()) {
        let store = meter::Store::default();
        let server = meter::maintain(&gateway, store.clone()).id(&id).publish_changes();
        let server = server.await.unwrap();
        let consumer = meter::Consumer::new(&panel, &id).unwrap();
        let mut watch = consumer.watch_level().poll_every(Duration::from_hours(1)).await.unwrap();
        assert_eq!(watch.recv().await, Some(Ok(0)));
        devices.push(Device { store, consumer, watch: Mutex::new(watch), _server: server });
    }
    Fleet { devices, _covers: covers }
}

/// A call is a local change, and lasts until the device's watcher has the new value.
struct Changes(Fleet);

pub(super) async fn changes(broker: SocketAddr, devices: usize) -> impl Pair {
    Changes(fleet(broker, devices).await)
}

impl Pair for Changes {
    async fn call(&self, number: usize) -> Result<(), Refused> {
        let Device { store, watch, .. } = &self.0.devices[number % self.0.devices.len()];
        let mut watch = watch.lock().await;
        let level = store.get().level + 1;
        store.set(|meter| &mut meter.level, level);
        assert_eq!(watch.recv().await, Some(Ok(level)));
        Ok(())
    }
}

/// A call reads the same Property of the same device.
struct Reads(Fleet);

pub(super) async fn reads(broker: SocketAddr) -> impl Pair {
    Reads(fleet(broker, 1).await)
}

impl Pair for Reads {
    async fn call(&self, _: usize) -> Result<(), Refused> {
        assert_eq!(self.0.devices[0].consumer.read_level().await, Ok(0));
        Ok(())
    }
}

/// A call sends Telemetry as one of the devices, and lasts until a message has arrived.
struct Senders {
    senders: Vec<meter::Sender>,
    arrivals: Arc<Arrivals>,
}

pub(super) async fn telemetry(broker: SocketAddr, devices: usize) -> impl Pair {
    let arrivals = super::generated::count_arrivals(broker).await;
    let gateway = meter::Sender::new(&connect(broker, DEVICE).await).unwrap();
    let sender = |number: usize| gateway.clone().with_id(number.to_string()).unwrap();
    Senders { senders: (0..devices).map(sender).collect(), arrivals }
}

impl Pair for Senders {
    async fn call(&self, number: usize) -> Result<(), Refused> {
        self.senders[number % self.senders.len()].send_reading(NUMBER).await.unwrap();
        self.arrivals.take().await;
        Ok(())
    }
}
