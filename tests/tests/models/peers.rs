//! What Microsoft's generated code sends, where it differs from what we send.

use std::collections::BTreeMap;

use dtdl::{Error, MapPatch};

use crate::wire::{Wire, bad_payload};

dtdl::dtdl_interface!("models/pump.json");
dtdl::dtdl_interface!("models/crane.json");
dtdl::dtdl_interface!("models/sampler.json");
dtdl::dtdl_interface!("models/bakery.json", peers = protocol_compiler);
dtdl::dtdl_interface!(
    "models/bakery.json",
    name = restricted,
    peers = protocol_compiler,
    restrict(timers(insert = false, update = false)),
);
dtdl::dtdl_interface!(
    "models/bakery.json",
    name = in_json,
    peers = protocol_compiler,
    payload_format = "Json/ecma/404",
    telemetry_topic = "bakery/{telemetryName}",
);
dtdl::dtdl_interface!("models/bakery.json", name = ours, peers = dtdl, command_topic = "vent");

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

#[tokio::test]
async fn the_protocol_compilers_avro_write_sets_entries_and_cannot_remove_them() {
    let mut wire = Wire::start().await;
    let _server = bakery::maintain(&wire.device, bakery::Store::default()).await.unwrap();
    let consumer = bakery::Consumer::new(&wire.panel).unwrap();

    consumer.write(bakery::Patch { timers: MapPatch::new().set("bread", 35) }).await.unwrap();
    wire.saw("bakery/write", "\x02\x02\x0abread\x46\0", 204, "").await;
    for write in ["\x02\x02\x0abread\0\0", "\0", "\x02\0"] {
        assert_eq!(wire.ask("bakery/write", write).await.0, 204);
    }
    let removal = consumer.write(bakery::Patch { timers: MapPatch::new().remove("bread") });
    assert_eq!(
        bad_payload(removal.await),
        "the ProtocolCompiler's Avro cannot remove the entry \"bread\""
    );
    let expected = bakery::Properties { timers: [("bread".into(), 0)].into() };
    assert_eq!(consumer.watch().await.unwrap().recv().await, Some(Ok(expected)));
}

#[tokio::test]
async fn a_restriction_holds_for_the_protocol_compilers_avro() {
    let mut wire = Wire::start().await;
    let _server = restricted::maintain(&wire.device, restricted::Store::default()).await.unwrap();
    assert_eq!(wire.ask("bakery/write", "\x02\x02\x0abread\x46\0").await.0, 400);
}

#[tokio::test]
async fn our_own_avro_write_has_components_and_removals() {
    let mut wire = Wire::start().await;
    let _server = ours::maintain(&wire.device, ours::Store::default()).await.unwrap();
    let patch = ours::Patch { timers: MapPatch::new().remove("bread"), deck_target: Some(1) };
    ours::Consumer::new(&wire.panel).unwrap().write(patch).await.unwrap();
    wire.saw("bakery/write", "\x02\x02\x02\x02\x0abread\0\0", 204, "").await;
}

#[tokio::test]
async fn the_protocol_compilers_peers_have_components_only_on_topics_of_their_own() {
    let mut wire = Wire::start().await;
    let consumer = in_json::Consumer::new(&wire.panel).unwrap();
    let read = wire.answer(consumer.read(), r#"{"timers":null}"#).await;
    assert_eq!(read, Ok(in_json::Properties { timers: BTreeMap::new() }));
    let removal = consumer.write(in_json::Patch { timers: MapPatch::new().remove("bread") });
    assert_eq!(wire.answer(removal, "").await, Ok(()));

    let sender = bakery::Sender::new(&wire.device).unwrap();
    sender.send(bakery::Telemetry { loaves: Some(1) }).await.unwrap();
    assert_eq!(wire.next().await.payload, "\x02\x02");
    in_json::Sender::new(&wire.device).unwrap().send_deck_heat(1).await.unwrap();
    assert_eq!(wire.next().await.topic, "bakery/deck.heat");
}
