//! Properties that travel together.

use dtdl::{Context, Error, Fault, MapPatch};

use crate::wire::{Wire, bad_payload};

dtdl::dtdl_interface!("models/pump.json", property_topic = "pump/{action}");
dtdl::dtdl_interface!("models/meter.json", property_topic = "meter/{action}");

use pump::{DriveError, Mode, Patch, Properties, ReadErrors, SensorError, WriteErrors};

const VALUES: &str = r#"{"Mode":"ECO","Pressure":0.0,"Serial":"","Speed":0,"Tags":{},"Valves":{}}"#;

#[tokio::test]
async fn without_modelled_errors_nothing_is_wrapped() {
    let mut wire = Wire::start().await;
    let store = meter::Store::new(meter::Properties { level: 1, limit: 2 });
    let _server = meter::maintain(&wire.device, store).await.unwrap();
    let meter = meter::Consumer::new(&wire.panel).unwrap();

    meter.write(meter::Patch { level: None, limit: Some(3) }).await.unwrap();
    wire.saw("meter/write", r#"{"limit":3}"#, 204, "").await;
    assert_eq!(meter.read().await, Ok(meter::Properties { level: 1, limit: 3 }));
    wire.saw("meter/read", "", 200, r#"{"level":1,"limit":3}"#).await;
}

#[tokio::test]
async fn a_write_changes_only_what_is_present_and_not_null() {
    let mut wire = Wire::start().await;
    let store = pump::Store::default();
    let _server = pump::maintain(&wire.device, store.clone()).await.unwrap();
    let pump = pump::Consumer::new(&wire.panel).unwrap();
    assert_eq!(pump.read().await, Ok(Properties::default()));
    wire.saw("pump/read", "", 200, &format!(r#"{{"Properties":{VALUES}}}"#)).await;

    pump.write(Patch {
        speed: Some(6),
        tags: MapPatch::new().set("a", 1).set("b", 2),
        ..Patch::default()
    })
    .await
    .unwrap();
    wire.saw("pump/write", r#"{"Speed":6,"Tags":{"a":1,"b":2},"Valves":{}}"#, 200, "{}").await;

    let payload =
        r#"{"Mode":"BOOST","Serial":"read-only","Speed":null,"Tags":{"a":null},"Valves":null}"#;
    for payload in [payload, "{}"] {
        assert_eq!(wire.ask("pump/write", payload).await, (200, "{}".into()));
    }
    assert_eq!(wire.ask("pump/write", r#"{"Speed":1,"Tags":{"b":"two"}}"#).await.0, 400);
    let tags = [("b".into(), 2)].into();
    assert_eq!(
        store.get(),
        Properties { mode: Mode::Boost, speed: 6, tags, ..Properties::default() }
    );
}

struct Failing;

impl pump::Maintainer for Failing {
    async fn read(&self, _: &Context) -> Result<Properties, Fault<ReadErrors>> {
        let error = |message: &str| Some(SensorError { message: Some(message.into()) });
        Err(ReadErrors { pressure: error("clogged"), speed: None, valves: error("stuck") }.into())
    }

    async fn write(&self, _: &Context, patch: Patch) -> Result<(), Fault<WriteErrors>> {
        Err(WriteErrors {
            speed: Some(DriveError { message: None, limit: patch.speed }),
            valves: None,
        }
        .into())
    }
}

#[tokio::test]
async fn errors_are_keyed_by_property() {
    let mut wire = Wire::start().await;
    let _server = pump::maintain(&wire.device, Failing).await.unwrap();
    let pump = pump::Consumer::new(&wire.panel).unwrap();

    assert_eq!(pump.read().await.unwrap_err().to_string(), "Pressure: clogged; Valves: stuck");
    wire.saw(
        "pump/read",
        "",
        200,
        r#"{"Errors":{"Pressure":{"message":"clogged"},"Valves":{"message":"stuck"}}}"#,
    )
    .await;

    let refusal = pump.write(Patch { speed: Some(7), ..Patch::default() }).await.unwrap_err();
    assert_eq!(refusal.into_modeled().unwrap().speed.unwrap().limit, Some(7));
    wire.saw(
        "pump/write",
        r#"{"Speed":7,"Tags":{},"Valves":{}}"#,
        200,
        r#"{"Errors":{"Speed":{"limit":7}}}"#,
    )
    .await;
}

#[tokio::test]
async fn the_consumer_accepts_what_other_peers_send() {
    let mut wire = Wire::start().await;
    let pump = pump::Consumer::new(&wire.panel).unwrap();
    let newer = format!(r#"{{"_properties":{VALUES}}}"#);
    assert_eq!(wire.answer(pump.read(), &newer).await, Ok(Properties::default()));
    for payload in [r#"{"Errors":{}}"#, r#"{"_errors":{}}"#] {
        assert_eq!(
            wire.answer(pump.read(), payload).await,
            Err(Error::Modeled(ReadErrors::default()))
        );
        assert_eq!(
            wire.answer(pump.write(Patch::default()), payload).await,
            Err(Error::Modeled(WriteErrors::default()))
        );
    }
    let partial = wire.answer(pump.read(), r#"{"Properties":{"Serial":""}}"#).await;
    assert!(bad_payload(partial).starts_with("Properties: missing field `Mode`"));
}
