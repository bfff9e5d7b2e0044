//! Every Property of `PropertySeparate.json`: read, written and failed.

use std::collections::BTreeMap;

use dtdl::{Context, Error, Fault, MapPatch};

use crate::wire::{Wire, status};

include!(concat!(env!("OUT_DIR"), "/PropertySeparate.rs"));

use property_separate::{
    Consumer, Maintainer, MultiWriteError, Properties, PropertyError, Store, maintain,
};

fn topic(rest: &str) -> String {
    format!("test/PropertySeparate/{rest}")
}

#[tokio::test]
async fn every_property_is_read_and_written() {
    let mut wire = Wire::start().await;
    let entries = BTreeMap::from([("old".to_owned(), 1), ("kept".to_owned(), 2)]);
    let store = Store::new(Properties {
        alpha: 1,
        beta: 2,
        gamma: 3,
        delta: 4,
        zeta: entries.clone(),
        eta: entries,
    });
    let _server = maintain(&wire.device, store).await.unwrap();
    let consumer = Consumer::new(&wire.panel).unwrap();
    let patch = || MapPatch::new().set("new", 3).remove("old");

    consumer.write_beta(20).await.unwrap();
    wire.saw(&topic("Beta/write"), r#"{"Beta":20}"#, 204, "").await;
    consumer.write_delta(40).await.unwrap();
    wire.saw(&topic("Delta/write"), r#"{"propValue":40}"#, 200, "{}").await;
    consumer.write_zeta(patch()).await.unwrap();
    wire.saw(&topic("Zeta/write"), r#"{"Zeta":{"new":3,"old":null}}"#, 204, "").await;
    consumer.write_eta(patch()).await.unwrap();
    wire.saw(&topic("Eta/write"), r#"{"propValue":{"new":3,"old":null}}"#, 200, "{}").await;

    let patched = BTreeMap::from([("kept".to_owned(), 2), ("new".to_owned(), 3)]);
    assert_eq!(consumer.read_alpha().await, Ok(1));
    wire.saw(&topic("Alpha/read"), "", 200, r#"{"Alpha":1}"#).await;
    assert_eq!(consumer.read_beta().await, Ok(20));
    wire.saw(&topic("Beta/read"), "", 200, r#"{"Beta":20}"#).await;
    assert_eq!(consumer.read_gamma().await, Ok(3));
    wire.saw(&topic("Gamma/read"), "", 200, r#"{"propValue":3}"#).await;
    assert_eq!(consumer.read_delta().await, Ok(40));
    wire.saw(&topic("Delta/read"), "", 200, r#"{"propValue":40}"#).await;
    assert_eq!(consumer.read_zeta().await.unwrap(), patched);
    wire.saw(&topic("Zeta/read"), "", 200, r#"{"Zeta":{"kept":2,"new":3}}"#).await;
    assert_eq!(consumer.read_eta().await.unwrap(), patched);
    wire.saw(&topic("Eta/read"), "", 200, r#"{"propValue":{"kept":2,"new":3}}"#).await;
}

struct Failing;

fn busy() -> PropertyError {
    PropertyError { explanation: Some("busy".into()), details: None }
}

fn partly() -> MultiWriteError {
    MultiWriteError {
        explanation: None,
        attempted_write_count: Some(2),
        failed_write_count: Some(1),
    }
}

impl Maintainer for Failing {
    async fn read_alpha(&self, _: &Context) -> Result<i32, Fault> {
        Err(Fault::other("offline"))
    }

    async fn read_beta(&self, context: &Context) -> Result<i32, Fault> {
        self.read_alpha(context).await
    }

    async fn write_beta(&self, _: &Context, _: i32) -> Result<(), Fault> {
        Err(Fault::other("offline"))
    }

    async fn read_gamma(&self, _: &Context) -> Result<i32, Fault<PropertyError>> {
        Err(busy().into())
    }

    async fn read_delta(&self, context: &Context) -> Result<i32, Fault<PropertyError>> {
        self.read_gamma(context).await
    }

    async fn write_delta(&self, _: &Context, _: i32) -> Result<(), Fault<PropertyError>> {
        Err(busy().into())
    }

    async fn read_zeta(&self, _: &Context) -> Result<BTreeMap<String, i32>, Fault> {
        Err(Fault::other("offline"))
    }

    async fn write_zeta(&self, _: &Context, _: MapPatch<i32>) -> Result<(), Fault> {
        Err(Fault::other("offline"))
    }

    async fn read_eta(&self, _: &Context) -> Result<BTreeMap<String, i32>, Fault<PropertyError>> {
        Err(busy().into())
    }

    async fn write_eta(&self, _: &Context, _: MapPatch<i32>) -> Result<(), Fault<MultiWriteError>> {
        Err(partly().into())
    }
}

#[tokio::test]
async fn every_property_can_fail() {
    let mut wire = Wire::start().await;
    let _server = maintain(&wire.device, Failing).await.unwrap();
    let consumer = Consumer::new(&wire.panel).unwrap();

    assert_eq!(status(consumer.read_alpha().await), 500);
    wire.saw(&topic("Alpha/read"), "", 500, "").await;
    assert_eq!(status(consumer.read_beta().await), 500);
    wire.saw(&topic("Beta/read"), "", 500, "").await;
    assert_eq!(status(consumer.write_beta(1).await), 500);
    wire.saw(&topic("Beta/write"), r#"{"Beta":1}"#, 500, "").await;
    assert_eq!(status(consumer.read_zeta().await), 500);
    wire.saw(&topic("Zeta/read"), "", 500, "").await;
    assert_eq!(status(consumer.write_zeta(MapPatch::new()).await), 500);
    wire.saw(&topic("Zeta/write"), r#"{"Zeta":{}}"#, 500, "").await;

    let error = r#"{"propError":{"explanation":"busy"}}"#;
    assert_eq!(consumer.read_gamma().await, Err(Error::Modeled(busy())));
    wire.saw(&topic("Gamma/read"), "", 200, error).await;
    assert_eq!(consumer.read_delta().await, Err(Error::Modeled(busy())));
    wire.saw(&topic("Delta/read"), "", 200, error).await;
    assert_eq!(consumer.write_delta(1).await, Err(Error::Modeled(busy())));
    wire.saw(&topic("Delta/write"), r#"{"propValue":1}"#, 200, error).await;
    assert_eq!(consumer.read_eta().await, Err(Error::Modeled(busy())));
    wire.saw(&topic("Eta/read"), "", 200, r#"{"propReadError":{"explanation":"busy"}}"#).await;
    assert_eq!(consumer.write_eta(MapPatch::new()).await, Err(Error::Modeled(partly())));
    let error = r#"{"propWriteError":{"attemptedWriteCount":2,"failedWriteCount":1}}"#;
    wire.saw(&topic("Eta/write"), r#"{"propValue":{}}"#, 200, error).await;
}
