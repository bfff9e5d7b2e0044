//! With the described schemas, `apache-avro` reads and writes the bytes of generated code.

use dtdl::MapPatch;
use serde_json::{Value, from_value, json};

use crate::description::Description;
use crate::devices::{composite, primitives};
use crate::traffic::{Log, Pair};

model!(crane, "../../tests/models/crane.json", payload_format = "Avro/1.11.0");
model!(sampler, "../../tests/models/sampler.json", payload_format = "Avro/1.11.0");
model!(pump, "../../tests/models/pump.json", payload_format = "Avro/1.11.0");
model!(
    together,
    "../../tests/models/pump.json",
    payload_format = "Avro/1.11.0",
    property_topic = "pump/{action}",
    peers = dtdl
);
model!(bakery, "../../tests/models/bakery.json", command_topic = "vent", peers = dtdl);
model!(theirs, "../../tests/models/bakery.json", peers = protocol_compiler);
model!(nest, "tests/describe/nest.json");

fn decode(description: &Description, log: &Log) -> Value {
    log.take().iter().map(|message| description.decode(message)).collect()
}

#[tokio::test]
async fn commands() {
    let (pair, description) = (Pair::new(), crane());
    let messages = work_crane!(crane, pair);
    let calls = messages.chunks(2).map(|call| call.iter().map(|it| description.decode(it)));
    let expected = json!([
        [null, null],
        [{ "metres": 2.5 }, { "height": 2.5 }],
        [{ "text": "a" }, { "previous": "a" }],
        [{ "text": null }, { "previous": null }],
        [{ "target": { "x": 3, "y": null } }, { "reached": { "x": 3, "y": null } }],
        [{ "hook": 1 }, { "kilograms": 800, "error": null }],
        [{ "hook": 2 }, { "kilograms": null, "error": { "message": null } }],
        [{ "hook": 1 }, { "at": null, "error": null }],
        [{ "hook": 2 }, { "at": null, "error": { "message": "worn" } }],
        [{ "hook": 4 }, { "lifts": 9 }],
        [{ "hook": 1 }, { "held": null, "error": { "message": null } }],
        [{ "area": "yard" }, null],
    ]);
    assert_eq!(calls.map(Value::from_iter).collect::<Value>(), expected);
}

#[tokio::test]
async fn every_kind_of_value() {
    let Pair { device, client, log, .. } = Pair::new();
    let _server = sampler::maintain(&device, sampler::Store::default()).await.unwrap();
    let consumer = sampler::Consumer::new(&client).unwrap();
    consumer.write_primitives(from_value(primitives()).unwrap()).await.unwrap();
    consumer.write_composite(from_value(composite()).unwrap()).await.unwrap();

    let (mut primitives, mut composite) = (primitives(), composite());
    primitives["bytes"] = json!([0, 255]);
    primitives["date"] = json!(10);
    primitives["dateTime"] = json!(1500);
    primitives["time"] = json!(60_250);
    composite["colour"] = json!("green");
    composite["level"] = json!("low");
    composite["blobs"]["a"] = json!([1]);
    composite["place"]["type"] = json!("point");
    let leaf = |label| json!({ "label": label, "left": null, "children": null });
    composite["tree"] = json!({ "label": "a", "left": leaf("b"), "children": [leaf("c")] });
    let expected = json!([{ "primitives": primitives }, null, { "composite": composite }, null]);
    assert_eq!(decode(&sampler(), &log), expected);
}

#[tokio::test]
async fn properties_apart_and_together() {
    let Pair { device, client, log, .. } = Pair::new();
    let refusal = json!({ "message": null, "limit": 3000 });
    let _apart = pump::maintain(&device, wary_pump!(pump)).await.unwrap();
    let consumer = pump::Consumer::new(&client, "d").unwrap();
    consumer.read_speed().await.unwrap();
    consumer.write_speed(9000).await.unwrap_err();
    consumer.write_valves(MapPatch::new().remove("in")).await.unwrap();
    let expected = json!([
        null, { "rpm": 0, "fault": null },
        { "rpm": 9000 }, { "fault": refusal },
        { "open": { "in": null } }, { "wErr": null },
    ]);
    assert_eq!(decode(&pump(), &log), expected);

    let _together = together::maintain(&device, wary_pump!(together)).await.unwrap();
    let consumer = together::Consumer::new(&client).unwrap();
    consumer.read().await.unwrap();
    let tags = MapPatch::new().set("a", 1);
    let patch = together::Patch { speed: Some(9000), tags, ..Default::default() };
    consumer.write(patch).await.unwrap_err();
    let all = json!({ "Mode": "eco", "Pressure": 0.0, "Serial": "", "Speed": 0, "Tags": {}, "Valves": {} });
    let expected = json!([
        null, { "Properties": all, "Errors": null },
        { "Mode": null, "Speed": 9000, "Tags": { "a": 1 }, "Valves": {} },
        { "Errors": { "Speed": refusal, "Valves": null } },
    ]);
    assert_eq!(decode(&together(), &log), expected);
}

#[tokio::test]
async fn components_and_patches_follow_the_peers() {
    let Pair { device, client, log, .. } = Pair::new();
    let timers = || MapPatch::new().set("rye", 40);
    let server = bakery::maintain(&device, bakery::Store::default()).await.unwrap();
    let patch = bakery::Patch { timers: timers(), deck_target: Some(7) };
    bakery::Consumer::new(&client).unwrap().write(patch).await.unwrap();
    let telemetry = bakery::Telemetry { loaves: Some(1), deck_heat: None };
    bakery::Sender::new(&device).unwrap().send(telemetry).await.unwrap();
    let expected = json!([
        { "timers": { "rye": 40 }, "deck": { "target": 7 } }, null,
        { "loaves": 1, "deck": { "heat": null } },
    ]);
    assert_eq!(decode(&bakery(), &log), expected);
    server.shutdown().await.unwrap();

    let _server = theirs::maintain(&device, theirs::Store::default()).await.unwrap();
    theirs::Consumer::new(&client)
        .unwrap()
        .write(theirs::Patch { timers: timers() })
        .await
        .unwrap();
    assert_eq!(decode(&theirs(), &log), json!([{ "timers": { "rye": 40 } }, null]));
}

#[tokio::test]
async fn an_array_of_itself_and_a_record_without_bytes() {
    let (Pair { device, client, log, .. }, description) = (Pair::new(), nest());
    let _server = nest::maintain(&device, nest::Store::default()).await.unwrap();
    let consumer = nest::Consumer::new(&client).unwrap();
    consumer.write_boxes(from_value(json!([[], [[]]])).unwrap()).await.unwrap();
    consumer.read_nothing().await.unwrap();
    let boxes = json!({ "items": [{ "items": [] }, { "items": [{ "items": [] }] }] });
    let expected = json!([{ "boxes": boxes }, null, null, { "nothing": {} }]);
    assert_eq!(decode(&description, &log), expected);
}
