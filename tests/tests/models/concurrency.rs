//! What runs at once, and what in order.

use std::sync::{Arc, Mutex};
use std::time::Duration;

use dtdl::{Context, Fault};
use tokio::sync::Barrier;
use tokio::task::JoinSet;

use crate::wire::Wire;

dtdl::dtdl_interface!(
    "models/meter.json",
    property_topic = "{maintainerId}/{propertyName}/{action}"
);
dtdl::dtdl_interface!("models/meter.json", name = together, property_topic = "meter/{action}");

const CALLS: u8 = 20;

struct Slow {
    readers: Barrier,
    written: Arc<Mutex<Vec<i32>>>,
}

impl meter::Maintainer for Slow {
    async fn read_level(&self, _: &Context) -> Result<i32, Fault> {
        Ok(self.readers.wait().await.is_leader().into())
    }

    async fn write_level(&self, _: &Context, value: i32) -> Result<(), Fault> {
        // Left to run freely, later writes would overtake these.
        tokio::time::sleep(Duration::from_millis(if value % 3 == 0 { 10 } else { 0 })).await;
        self.written.lock().unwrap().push(value);
        Ok(())
    }

    async fn read_limit(&self, _: &Context) -> Result<i32, Fault> {
        Ok(0)
    }

    async fn write_limit(&self, _: &Context, _: i32) -> Result<(), Fault> {
        Ok(())
    }
}

#[tokio::test(flavor = "multi_thread")]
async fn reads_overlap_and_writes_keep_their_order_of_arrival() {
    let mut wire = Wire::start().await;
    let written = Arc::default();
    let slow = Slow { readers: Barrier::new(CALLS.into()), written: Arc::clone(&written) };
    let _server = meter::maintain(&wire.device, slow).await.unwrap();
    let meter = meter::Consumer::new(&wire.panel, "device").unwrap();

    let writes: JoinSet<_> =
        (0..CALLS).map(|value| meter.write_level(value.into()).into_future()).collect();
    assert!(writes.join_all().await.iter().all(Result::is_ok));
    let mut arrived = Vec::new();
    while arrived.len() < CALLS.into() {
        let message = wire.next().await;
        if message.topic == "device/level/write" {
            arrived.push(
                serde_json::from_slice::<meter::Patch>(&message.payload).unwrap().level.unwrap(),
            );
        }
    }
    assert_eq!(*written.lock().unwrap(), arrived);

    // No read ends until all have begun.
    let reads: JoinSet<_> = (0..CALLS).map(|_| meter.read_level().into_future()).collect();
    assert_eq!(reads.join_all().await.into_iter().sum::<Result<i32, _>>(), Ok(1));
}

#[tokio::test(flavor = "multi_thread")]
async fn aggregated_reads_never_see_half_a_write() {
    let wire = Wire::start().await;
    let store = together::Store::default();
    let _server = together::maintain(&wire.device, store.clone()).await.unwrap();
    let meter = together::Consumer::new(&wire.panel).unwrap();

    let mut tasks = JoinSet::new();
    for task in 1..=4 {
        let (meter, store) = (meter.clone(), store.clone());
        tasks.spawn(async move {
            for round in 0..40 {
                let value = task * 1000 + round;
                let write =
                    meter.write(together::Patch { level: Some(value), limit: Some(-value) });
                let (written, read) = tokio::join!(write.into_future(), meter.read().into_future());
                written.unwrap();
                let read = read.unwrap();
                assert_eq!(read.level, -read.limit);
                store.update(|meter| {
                    (meter.level, meter.limit) = (meter.level + 1, meter.limit - 1);
                });
            }
        });
    }
    tasks.join_all().await;
}

#[tokio::test]
async fn maintainers_and_consumers_share_one_connection() {
    let wire = Wire::start().await;
    let mut servers = Vec::new();
    for level in 0..3 {
        let store = meter::Store::new(meter::Properties { level, limit: 0 });
        servers
            .push(meter::maintain(&wire.device, store).id(format!("meter-{level}")).await.unwrap());
    }
    servers.remove(0).shutdown().await.unwrap();
    for level in 1..3 {
        let meter = meter::Consumer::new(&wire.device, &format!("meter-{level}")).unwrap();
        assert_eq!(meter.read_level().await, Ok(level));
    }
}
