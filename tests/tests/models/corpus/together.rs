//! Every Property of `PropertyTogether.json`: read, written and failed.

use std::collections::BTreeMap;

use dtdl::{Context, Error, Fault, MapPatch};

use crate::wire::{Wire, status};

include!(concat!(env!("OUT_DIR"), "/PropertyTogether.rs"));

use property_together::{
    Consumer, Maintainer, MultiWriteError, Patch, Properties, PropertyError, ReadErrors, Store,
    WriteErrors, maintain,
};

const READ: &str = "test/PropertyTogether/read";
const WRITE: &str = "test/PropertyTogether/write";

#[tokio::test]
async fn every_property_is_read_and_written() {
    let mut wire = Wire::start().await;
    let old = BTreeMap::from([("old".to_owned(), 1)]);
    let store = Store::new(Properties {
        alpha: 1,
        beta: 2,
        gamma: 3,
        delta: 4,
        zeta: old.clone(),
        eta: old,
    });
    let _server = maintain(&wire.device, store.clone()).await.unwrap();
    let consumer = Consumer::new(&wire.panel).unwrap();

    let patch = Patch {
        beta: Some(20),
        delta: Some(40),
        zeta: MapPatch::new().remove("old"),
        eta: MapPatch::new().set("new", 2),
    };
    consumer.write(patch).await.unwrap();
    wire.saw(WRITE, r#"{"Beta":20,"Delta":40,"Eta":{"new":2},"Zeta":{"old":null}}"#, 200, "{}")
        .await;
    assert_eq!(consumer.read().await, Ok(store.get()));
    let values = r#"{"Properties":{"Alpha":1,"Beta":20,"Delta":40,"Eta":{"new":2,"old":1},"Gamma":3,"Zeta":{}}}"#;
    wire.saw(READ, "", 200, values).await;
}

struct Failing;

fn read_errors() -> ReadErrors {
    let error = |text: &str| Some(PropertyError { explanation: Some(text.into()), details: None });
    ReadErrors { gamma: error("g"), delta: error("d"), eta: error("e") }
}

fn write_errors() -> WriteErrors {
    let eta = MultiWriteError { failed_write_count: Some(1), ..Default::default() };
    WriteErrors { delta: read_errors().delta, eta: Some(eta) }
}

impl Maintainer for Failing {
    async fn read(&self, context: &Context) -> Result<Properties, Fault<ReadErrors>> {
        Err(context.metadata().get("fail").map_or_else(|| read_errors().into(), Fault::other))
    }

    async fn write(&self, _: &Context, patch: Patch) -> Result<(), Fault<WriteErrors>> {
        Err(patch.beta.map_or_else(|| write_errors().into(), |_| Fault::other("offline")))
    }
}

#[tokio::test]
async fn every_property_can_fail() {
    let mut wire = Wire::start().await;
    let _server = maintain(&wire.device, Failing).await.unwrap();
    let consumer = Consumer::new(&wire.panel).unwrap();

    assert_eq!(consumer.read().await, Err(Error::Modeled(read_errors())));
    let errors = r#"{"Errors":{"Delta":{"explanation":"d"},"Eta":{"explanation":"e"},"Gamma":{"explanation":"g"}}}"#;
    wire.saw(READ, "", 200, errors).await;
    assert_eq!(consumer.write(Patch::default()).await, Err(Error::Modeled(write_errors())));
    let errors = r#"{"Errors":{"Delta":{"explanation":"d"},"Eta":{"failedWriteCount":1}}}"#;
    wire.saw(WRITE, r#"{"Eta":{},"Zeta":{}}"#, 200, errors).await;

    // Alpha, Beta and Zeta model no error, so they can only fail the whole request.
    assert_eq!(status(consumer.read().metadata("fail", "Alpha is offline").await), 500);
    wire.saw(READ, "", 500, "").await;
    let patch = Patch { beta: Some(1), zeta: MapPatch::new().set("a", 1), ..Patch::default() };
    assert_eq!(status(consumer.write(patch).await), 500);
    wire.saw(WRITE, r#"{"Beta":1,"Eta":{},"Zeta":{"a":1}}"#, 500, "").await;
}
