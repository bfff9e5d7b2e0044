//! Generated bindings, with every setting at its default.

use std::marker::PhantomData;
use std::net::SocketAddr;
use std::sync::Arc;

use dtdl::{Call, Connection, Context, Error, Fault, RemoteErrorKind, Server, dtdl_interface};

use super::payload::{Document, Level, NUMBER, Property};
use super::{Action, Arrivals, DEVICE, PANEL};
use crate::load::{Pair, Refused};

dtdl_interface!("models/meter.json");

pub(super) async fn connect(broker: SocketAddr, client_id: &str) -> Connection {
    Connection::connect(format!("mqtt://{broker}"), client_id).await.unwrap()
}

struct Firmware;

impl meter::Maintainer for Firmware {
    async fn read_level(&self, _: &Context) -> Result<i32, Fault> {
        Ok(Level::sample().level)
    }

    async fn write_level(&self, _: &Context, level: i32) -> Result<(), Fault> {
        Level { level }.check();
        Ok(())
    }

    async fn read_document(&self, _: &Context) -> Result<String, Fault> {
        Ok(Document::sample().document)
    }

    async fn write_document(&self, _: &Context, document: String) -> Result<(), Fault> {
        Document { document }.check();
        Ok(())
    }
}

/// The Consumer's methods for one Property.
pub(super) trait Accessors: Property {
    fn read(meter: &meter::Consumer) -> impl Future<Output = Result<Self, Error>> + Send;
    fn write(self, meter: &meter::Consumer) -> Call<()>;
}

impl Accessors for Level {
    async fn read(meter: &meter::Consumer) -> Result<Self, Error> {
        meter.read_level().await.map(|level| Self { level })
    }

    fn write(self, meter: &meter::Consumer) -> Call<()> {
        meter.write_level(self.level)
    }
}

impl Accessors for Document {
    async fn read(meter: &meter::Consumer) -> Result<Self, Error> {
        meter.read_document().await.map(|document| Self { document })
    }

    fn write(self, meter: &meter::Consumer) -> Call<()> {
        meter.write_document(self.document)
    }
}

struct PropertyPair<P> {
    meter: meter::Consumer,
    action: Action,
    property: PhantomData<P>,
    _server: Server,
}

pub(super) async fn property<P: Accessors>(broker: SocketAddr, action: Action) -> impl Pair {
    PropertyPair::<P> {
        _server: meter::maintain(&connect(broker, DEVICE).await, Firmware).await.unwrap(),
        meter: meter::Consumer::new(&connect(broker, PANEL).await, DEVICE).unwrap(),
        action,
        property: PhantomData,
    }
}

impl<P: Accessors> Pair for PropertyPair<P> {
    async fn call(&self, _: usize) -> Result<(), Refused> {
        let outcome = match self.action {
            Action::Read => P::read(&self.meter).await.map(|value| value.check()),
            Action::Write => P::sample().write(&self.meter).await,
        };
        outcome.map_err(|error| match error {
            Error::Remote(error) if error.kind() == RemoteErrorKind::Unavailable => Refused,
            other => panic!("{other}"),
        })
    }
}

struct TelemetryPair {
    meter: meter::Sender,
    arrivals: Arc<Arrivals>,
}

pub(super) async fn telemetry(broker: SocketAddr) -> impl Pair {
    let arrivals = count_arrivals(broker).await;
    let meter = meter::Sender::new(&connect(broker, DEVICE).await).unwrap();
    TelemetryPair { meter, arrivals }
}

pub(super) async fn count_arrivals(broker: SocketAddr) -> Arc<Arrivals> {
    let mut messages = meter::receive(&connect(broker, PANEL).await).await.unwrap();
    let arrivals = Arc::new(Arrivals::new());
    let counter = Arc::clone(&arrivals);
    tokio::spawn(async move {
        while let Some(message) = messages.recv().await {
            let meter::Telemetry::Reading(reading) = message.into_value();
            counter.add(reading);
        }
    });
    arrivals
}

impl Pair for TelemetryPair {
    async fn call(&self, _: usize) -> Result<(), Refused> {
        self.meter.send_reading(NUMBER).await.unwrap();
        self.arrivals.take().await;
        Ok(())
    }
}
