//! What Microsoft's generated code sends, where it differs from what we send.

use std::collections::BTreeMap;

use dtdl::Error;

use crate::wire::{Wire, bad_payload};

dtdl::dtdl_interface!("models/pump.json");
dtdl::dtdl_interface!("models/crane.json");
dtdl::dtdl_interface!("models/sampler.json");

#[tokio::test]
async fn an_error_may_be_keyed_as_the_web_of_things_compiler_does() {
    let mut wire = Wire::start().await;
    let pump = pump::Consumer::new(&wire.panel, "peer").unwrap();
    let refusal = || pump::DriveError { message: None, limit: Some(9) };
    for payload in [r#"{"_error":{"limit":9.0}}"#, r#"{"rpm":1,"fault":null,"_error":{"limit":9}}"#]
    {
        assert_eq!(
            wire.answer(pump.write_speed(10), payload).await,
            Err(Error::Modeled(refusal()))
        );
        assert_eq!(wire.answer(pump.read_speed(), payload).await, Err(Error::Modeled(refusal())));
    }
    assert_eq!(wire.answer(pump.write_speed(1), r#"{"_error":null}"#).await, Ok(()));
    let unreadable = wire.answer(pump.write_speed(1), r#"{"_error":"no"}"#).await;
    assert!(matches!(unreadable, Err(Error::Payload(_))));

    let crane = crane::Invoker::new(&wire.panel, "peer").unwrap();
    let payload = r#"{"_error":{"message":"jammed"}}"#;
    assert_eq!(wire.answer(crane.weigh(1), payload).await.unwrap_err().to_string(), "jammed");
    // A nullable Result would otherwise pass for `None`.
    assert_eq!(wire.answer(crane.locate(1), payload).await.unwrap_err().to_string(), "jammed");
}

#[tokio::test]
async fn null_is_an_empty_array_or_map_where_one_is_required() {
    let mut wire = Wire::start().await;
    let pump = pump::Consumer::new(&wire.panel, "peer").unwrap();
    assert_eq!(wire.answer(pump.read_tags(), r#"{"Tags":null}"#).await, Ok(BTreeMap::new()));
    assert_eq!(wire.answer(pump.read_valves(), r#"{"open":null}"#).await, Ok(BTreeMap::new()));
    assert_eq!(bad_payload(wire.answer(pump.read_tags(), "{}").await), "missing field `Tags`");
    bad_payload(wire.answer(pump.read_serial(), r#"{"Serial":null}"#).await);

    let sampler = sampler::Consumer::new(&wire.panel).unwrap();
    let payload = r#"{"composite":{
        "zone":1,"grid":[null,[2]],"blobs":null,"place":{"type":"Point","coordinates":null}
    }}"#;
    let read = wire.answer(sampler.read_composite(), payload).await.unwrap();
    assert_eq!((read.grid, read.blobs), (Some(vec![vec![], vec![2]]), None));

    let no_object = r#"{"composite":{"zone":1,"tree":{"label":"","children":[null]}}}"#;
    let refusal = bad_payload(wire.answer(sampler.read_composite(), no_object).await);
    assert!(refusal.contains("invalid type: null, expected an object"), "{refusal}");
}

#[tokio::test]
async fn headers_may_be_spelt_as_any_sdk_does() {
    let mut wire = Wire::start().await;
    let crane = crane::Invoker::new(&wire.panel, "peer").unwrap();
    for header in [("__apErr", "False"), ("__apErr", ""), ("__protVer", "1.7"), ("__invId", "x")] {
        assert_eq!(wire.answer_with(crane.halt(), "{}", &[header]).await, Ok(()), "{header:?}");
    }
}
