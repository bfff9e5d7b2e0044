//! Reads that are spread over few or many endpoints.

use std::net::SocketAddr;

use dtdl::{Call, Server, dtdl_interface};

use super::generated::{connect, meter};
use super::{DEVICE, PANEL};
use crate::load::{Pair, Refused};

/// Takes every Consumer and every one of its `reads` in turn.
struct Spread<C: 'static> {
    consumers: Vec<C>,
    reads: &'static [fn(&C) -> Call<i32>],
    _server: Server,
}

impl<C: Send + Sync> Pair for Spread<C> {
    async fn call(&self, number: usize) -> Result<(), Refused> {
        let consumer = &self.consumers[number % self.consumers.len()];
        let read = self.reads[number % self.reads.len()];
        assert_eq!(read(consumer).await, Ok(0));
        Ok(())
    }

    fn endpoints(&self) -> usize {
        self.consumers.len().max(self.reads.len())
    }
}

/// A module for one of the models that the build script writes.
macro_rules! panel {
    ($module:ident, $model:tt, $reads:literal) => {
        pub(super) mod $module {
            use super::{DEVICE, PANEL, Pair, SocketAddr, Spread, connect};

            dtdl::dtdl_interface!($model);

            pub(in super::super) async fn properties(broker: SocketAddr) -> impl Pair {
                let device = connect(broker, DEVICE).await;
                let consumer = panel::Consumer::new(&connect(broker, PANEL).await, DEVICE);
                Spread {
                    consumers: vec![consumer.unwrap()],
                    reads: &include!(concat!(env!("OUT_DIR"), $reads)),
                    _server: panel::maintain(&device, panel::Store::default()).await.unwrap(),
                }
            }
        }
    };
}

panel!(ten, "$OUT_DIR/panel-10.json", "/reads-10.rs");
panel!(thousand, "$OUT_DIR/panel-1000.json", "/reads-1000.rs");

// One server stands in for every device, so that only the calling side grows.
dtdl_interface!(
    "models/meter.json",
    name = fleet,
    property_topic = "meters/{ex:device}/{propertyName}/{action}",
);

pub(super) async fn consumers(broker: SocketAddr, count: usize) -> impl Pair {
    let (device, panel) = (connect(broker, DEVICE).await, connect(broker, PANEL).await);
    let consumer = |number| meter::Consumer::new(&panel, &format!("{number:06}")).unwrap();
    Spread {
        consumers: (0..count).map(consumer).collect(),
        reads: &[meter::Consumer::read_level],
        _server: fleet::maintain(&device, fleet::Store::default()).await.unwrap(),
    }
}
