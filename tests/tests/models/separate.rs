//! Properties on a topic each.

use std::collections::BTreeMap;
use std::time::Duration;

use dtdl::{Context, Error, Fault, MapPatch, Server};

use crate::wire::{Wire, bad_payload, status};

dtdl::dtdl_interface!("models/pump.json");

use pump::{DriveError, Mode, SensorError};

fn too_fast() -> DriveError {
    DriveError { message: Some("too fast".into()), limit: Some(3000) }
}

async fn start() -> (Wire, pump::Store, Server, pump::Consumer) {
    let wire = Wire::start().await;
    let initial =
        pump::Properties { serial: "P-1".into(), pressure: 1.5, speed: 5, ..Default::default() };
    let store = pump::Store::new(initial).with_validator(|_, patch| match patch.speed {
        Some(3001..) => Err(pump::WriteErrors { speed: Some(too_fast()), valves: None }.into()),
        _ => Ok(()),
    });
    let server = pump::maintain(&wire.device, store.clone()).await.unwrap();
    let consumer = pump::Consumer::new(&wire.panel, "device").unwrap();
    (wire, store, server, consumer)
}

#[tokio::test]
async fn a_plain_property_travels_under_its_own_name() {
    let (mut wire, store, _server, pump) = start().await;
    assert_eq!(pump.read_serial().await.unwrap(), "P-1");
    let response = wire.saw("pumps/device/Serial/read", "", 200, r#"{"Serial":"P-1"}"#).await;
    assert_eq!(response.topic, "clients/panel/pumps/device/Serial/read");
    assert_eq!(
        (response.content_type.as_deref(), response.format_indicator),
        (Some("application/json"), Some(1))
    );

    pump.write_mode(Mode::Boost).await.unwrap();
    wire.saw("pumps/device/Mode/write", r#"{"Mode":"BOOST"}"#, 204, "").await;
    assert_eq!(store.get().mode, Mode::Boost);
}

#[tokio::test]
async fn a_property_result_travels_under_its_fields_names() {
    let (mut wire, store, _server, pump) = start().await;
    assert_eq!(pump.read_speed().await, Ok(5));
    wire.saw("pumps/device/Speed/read", "", 200, r#"{"rpm":5}"#).await;

    pump.write_speed(6).await.unwrap();
    wire.saw("pumps/device/Speed/write", r#"{"rpm":6}"#, 200, "{}").await;

    let refusal = pump.write_speed(9000).await.unwrap_err();
    assert_eq!((refusal.to_string(), refusal), ("too fast".into(), Error::Modeled(too_fast())));
    let error = r#"{"fault":{"limit":3000,"message":"too fast"}}"#;
    wire.saw("pumps/device/Speed/write", r#"{"rpm":9000}"#, 200, error).await;
    assert_eq!(store.get().speed, 6);
}

#[tokio::test]
async fn a_fragmented_write_sets_removes_and_leaves_the_rest() {
    let (mut wire, _store, _server, pump) = start().await;
    pump.write_tags(MapPatch::new().set("a", 1).set("b", 2).set("c", 3)).await.unwrap();
    wire.exchange().await;
    pump.write_tags(MapPatch::new().set("a", 9).remove("b")).await.unwrap();
    wire.saw("pumps/device/Tags/write", r#"{"Tags":{"a":9,"b":null}}"#, 204, "").await;
    assert_eq!(pump.read_tags().await.unwrap(), BTreeMap::from([("a".into(), 9), ("c".into(), 3)]));
    wire.saw("pumps/device/Tags/read", "", 200, r#"{"Tags":{"a":9,"c":3}}"#).await;

    pump.write_valves(MapPatch::new().set("in", true).remove("out")).await.unwrap();
    wire.saw("pumps/device/Valves/write", r#"{"open":{"in":true,"out":null}}"#, 200, "{}").await;
}

#[tokio::test]
async fn a_bad_request_gets_400_and_changes_nothing() {
    let (mut wire, store, _server, _) = start().await;
    let before = store.get();
    for payload in [
        "",
        "{",
        "{}",
        "[6]",
        "6",
        r#"{"rpm":null}"#,
        r#"{"rpm":"6"}"#,
        r#"{"rpm":1e99}"#,
        r#"{"RPM":6}"#,
        r#"{"rpm":6,"rpm":7}"#,
    ] {
        assert_eq!(
            wire.ask("pumps/device/Speed/write", payload).await,
            (400, String::new()),
            "{payload}"
        );
    }
    assert_eq!(wire.ask("pumps/device/Mode/write", r#"{"Mode":"boost"}"#).await.0, 400);
    let response = wire.request("pumps/device/Tags/write", r#"{"Tags":{"a":1,"b":"x"}}"#).await;
    assert!(response.user_property("__stMsg").unwrap().starts_with("Tags: invalid type"));
    assert_eq!(store.get(), before);
}

#[tokio::test]
async fn the_maintainer_accepts_what_other_peers_send() {
    let (mut wire, store, _server, _) = start().await;
    for (payload, speed) in
        [(r#"{"Speed":7}"#, 7), (r#"{"x":[],"rpm":8.0}"#, 8), (r#"{"Speed":"other","rpm":9}"#, 9)]
    {
        assert_eq!(wire.ask("pumps/device/Speed/write", payload).await, (200, "{}".into()));
        assert_eq!(store.get().speed, speed);
    }
    assert_eq!(wire.ask("pumps/device/Serial/read", "ignored").await.0, 200);
}

#[tokio::test]
async fn the_consumer_accepts_what_other_peers_send() {
    let mut wire = Wire::start().await;
    let pump = pump::Consumer::new(&wire.panel, "peer").unwrap();
    for payload in [r#"{"Speed":4}"#, r#"{"fault":null,"rpm":4,"new":1}"#] {
        assert_eq!(wire.answer(pump.read_speed(), payload).await, Ok(4));
    }
    let both = wire.answer(pump.read_speed(), r#"{"rpm":4,"fault":{}}"#).await;
    assert_eq!(both, Err(Error::Modeled(DriveError::default())));
    assert_eq!(bad_payload(wire.answer(pump.read_speed(), "{}").await), "missing field `rpm`");
    assert!(
        bad_payload(wire.answer(pump.read_tags(), r#"{"Tags":{"a":null}}"#).await).contains("null")
    );
    for payload in ["", "{}", r#"{"fault":null}"#] {
        assert_eq!(wire.answer(pump.write_speed(1), payload).await, Ok(()));
    }
}

#[tokio::test]
async fn a_read_only_property_has_no_write_subscription() {
    let (wire, _store, _server, pump) = start().await;
    let invoker =
        dtdl::protocol::Invoker::new(&wire.panel, "pumps/device/Serial/write", None, &[]).unwrap();
    let write = invoker
        .call_raw(&[], dtdl::Payload::text(r#"{"Serial":"x"}"#))
        .timeout(Duration::from_millis(300));
    assert!(matches!(write.await, Err(Error::Timeout(_))));
    assert_eq!(pump.read_serial().await.unwrap(), "P-1");
}

struct Broken;

impl pump::Maintainer for Broken {
    async fn read_serial(&self, _: &Context) -> Result<String, Fault> {
        panic!("a secret")
    }

    async fn read_mode(&self, _: &Context) -> Result<Mode, Fault> {
        Ok(Mode::Eco)
    }

    async fn write_mode(&self, _: &Context, _: Mode) -> Result<(), Fault> {
        Err(Fault::other("the drive is offline"))
    }

    async fn read_pressure(&self, _: &Context) -> Result<f64, Fault<SensorError>> {
        Ok(f64::NAN)
    }

    async fn read_speed(&self, _: &Context) -> Result<i32, Fault<DriveError>> {
        Err(too_fast().into())
    }

    async fn write_speed(&self, _: &Context, _: i32) -> Result<(), Fault<DriveError>> {
        Err(Fault::bad_request("odd speeds only"))
    }

    async fn read_tags(&self, _: &Context) -> Result<BTreeMap<String, i32>, Fault> {
        Ok(BTreeMap::new())
    }

    async fn write_tags(&self, _: &Context, _: MapPatch<i32>) -> Result<(), Fault> {
        Ok(())
    }

    async fn read_valves(&self, _: &Context) -> Result<BTreeMap<String, bool>, Fault<SensorError>> {
        Err(SensorError::default().into())
    }

    async fn write_valves(&self, _: &Context, _: MapPatch<bool>) -> Result<(), Fault<DriveError>> {
        Err(DriveError::default().into())
    }
}

#[tokio::test]
async fn failures_reach_the_consumer_and_the_server_carries_on() {
    let mut wire = Wire::start().await;
    let server = pump::maintain(&wire.device, Broken).await.unwrap();
    let pump = pump::Consumer::new(&wire.panel, "device").unwrap();

    assert_eq!(pump.read_speed().await, Err(Error::Modeled(too_fast())));
    wire.saw(
        "pumps/device/Speed/read",
        "",
        200,
        r#"{"fault":{"limit":3000,"message":"too fast"}}"#,
    )
    .await;
    assert_eq!(pump.read_valves().await.unwrap_err().to_string(), "SensorError");
    wire.saw("pumps/device/Valves/read", "", 200, r#"{"rErr":{}}"#).await;
    assert_eq!(
        pump.write_valves(MapPatch::new()).await,
        Err(Error::Modeled(DriveError::default()))
    );
    wire.saw("pumps/device/Valves/write", r#"{"open":{}}"#, 200, r#"{"wErr":{}}"#).await;

    assert_eq!(status(pump.read_serial().await), 500);
    let response = wire.saw("pumps/device/Serial/read", "", 500, "").await;
    assert!(!format!("{response:?}").contains("secret"));
    assert_eq!(status(pump.write_mode(Mode::Eco).await), 500);
    assert_eq!(status(pump.read_pressure().await), 500);
    assert_eq!(status(pump.write_speed(2).await), 400);
    assert_eq!(pump.read_mode().await, Ok(Mode::Eco));
    server.shutdown().await.unwrap();
}
