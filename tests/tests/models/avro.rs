//! Avro payloads, as the `apache-avro` crate reads them with schemas written out here.

use apache_avro::Schema;
use apache_avro::reader::datum::GenericDatumReader;
use dtdl::transport::Message;
use dtdl::{Call, Error, MapPatch};
use serde_json::{Value, json};

use crate::wire::{Wire, bad_payload};

dtdl::dtdl_interface!("models/sampler.json", payload_format = "Avro/1.11.0");
dtdl::dtdl_interface!("models/pump.json", payload_format = "Avro/1.11.0");
dtdl::dtdl_interface!(
    "models/pump.json",
    name = together,
    peers = dtdl,
    payload_format = "Avro/1.11.0",
    property_topic = "pump/{action}"
);
dtdl::dtdl_interface!("models/crane.json", payload_format = "Avro/1.11.0");
dtdl::dtdl_interface!(
    "models/weather.json",
    payload_format = "Avro/1.11.0",
    telemetry_topic = "weather"
);

fn record(name: &str, fields: &[(&str, Value)]) -> Value {
    let fields: Vec<_> =
        fields.iter().map(|(name, schema)| json!({ "name": name, "type": schema })).collect();
    json!({ "type": "record", "name": name, "fields": fields })
}

fn optional(schema: impl Into<Value>) -> Value {
    json!(["null", schema.into()])
}

fn map(values: impl Into<Value>) -> Value {
    json!({ "type": "map", "values": values.into() })
}

fn drive_error() -> Value {
    record("DriveError", &[("message", optional("string")), ("limit", optional("int"))])
}

/// The whole payload, decoded as a record of `fields`.
fn decode(message: &Message, fields: &[(&str, Value)]) -> Value {
    assert_eq!(
        (message.content_type.as_deref(), message.format_indicator),
        (Some("application/avro"), Some(0))
    );
    let schema = Schema::parse(record("Payload", fields)).unwrap();
    let mut rest = &message.payload[..];
    let value =
        GenericDatumReader::builder(&schema).build().unwrap().read_value(&mut rest).unwrap();
    assert_eq!(rest, b"");
    value.try_into().unwrap()
}

/// The request that `call` sends.
async fn request_of<T, E>(wire: &mut Wire, call: Call<T, E>) -> Message {
    tokio::select! {
        _ = call.into_future() => panic!("nobody answers this call"),
        request = wire.next() => request,
    }
}

#[tokio::test]
async fn primitives_have_the_types_of_the_wire_contract() {
    let mut wire = Wire::start().await;
    let logical = |base: &str, name: &str| json!({ "type": base, "logicalType": name });
    let columns = [
        ("boolean", json!("boolean"), json!(true), None),
        ("byte", json!("int"), json!(-128), None),
        ("bytes", json!("bytes"), json!("AP8="), Some(json!([0, 255]))),
        ("date", logical("int", "date"), json!("1970-01-11"), Some(json!(10))),
        (
            "dateTime",
            logical("long", "timestamp-millis"),
            json!("1969-12-31T23:59:58.5Z"),
            Some(json!(-1500)),
        ),
        ("decimal", json!("string"), json!("-12.50"), None),
        ("double", json!("double"), json!(0.1), None),
        ("duration", json!("string"), json!("P1DT2H3.5S"), None),
        ("float", json!("float"), json!(1.5), None),
        ("integer", json!("int"), json!(i32::MIN), None),
        ("long", json!("long"), json!(i64::MIN), None),
        ("short", json!("int"), json!(i16::MAX), None),
        ("string", json!("string"), json!("é"), None),
        ("time", logical("int", "time-millis"), json!("00:01:00.25Z"), Some(json!(60_250))),
        ("unsignedByte", json!("int"), json!(255), None),
        ("unsignedInteger", json!("int"), json!(i32::MAX), None),
        ("unsignedLong", json!("long"), json!(i64::MAX), None),
        ("unsignedShort", json!("int"), json!(u16::MAX), None),
        ("uuid", json!("string"), json!("01234567-89ab-cdef-0123-456789abcdef"), None),
    ];
    let value: Value = columns.iter().map(|(name, _, json, _)| (*name, json.clone())).collect();
    let expected: Value = columns
        .iter()
        .map(|(name, _, json, avro)| (*name, avro.as_ref().unwrap_or(json).clone()))
        .collect();
    let schema = record("Primitives", &columns.map(|(name, schema, ..)| (name, schema)));

    let sampler = sampler::Consumer::new(&wire.panel).unwrap();
    let value: sampler::Primitives = serde_json::from_value(value).unwrap();
    let request = request_of(&mut wire, sampler.write_primitives(value.clone())).await;
    assert_eq!(decode(&request, &[("primitives", schema)]), json!({ "primitives": expected }));
    let too_large = sampler::Primitives { unsigned_long: u64::MAX, ..value };
    assert!(
        bad_payload(sampler.write_primitives(too_large).await).contains("18446744073709551615")
    );
}

#[tokio::test]
async fn objects_keep_their_declared_order_and_enums_their_position() {
    let mut wire = Wire::start().await;
    let array = |items: Value| json!({ "type": "array", "items": items });
    let tree = record(
        "Tree",
        &[
            ("label", json!("string")),
            ("left", optional("Tree")),
            ("children", optional(array(json!("Tree")))),
        ],
    );
    let schema = record(
        "Composite",
        &[
            ("zone", json!("int")),
            (
                "colour",
                optional(
                    json!({ "type": "enum", "name": "Colour", "symbols": ["red", "green", "blue"] }),
                ),
            ),
            (
                "level",
                optional(json!({ "type": "enum", "name": "Level", "symbols": ["high", "low"] })),
            ),
            ("grid", optional(array(array(json!("int"))))),
            ("blobs", optional(map("bytes"))),
            ("tree", optional(tree)),
            ("Empty", optional(record("Empty", &[]))),
            ("place", optional("int")),
            ("price", optional("int")),
        ],
    );
    let value = json!({
        "zone": 7, "colour": "B", "level": -10, "grid": [[1], []], "blobs": { "a": "AQ==" },
        "tree": { "label": "a", "left": { "label": "b" } }, "Empty": {},
    });
    let call = sampler::Consumer::new(&wire.panel)
        .unwrap()
        .write_composite(serde_json::from_value(value).unwrap());
    let expected = json!({ "composite": {
        "zone": 7, "colour": "blue", "level": "low", "grid": [[1], []], "blobs": { "a": [1] },
        "tree": { "label": "a", "left": { "label": "b", "left": null, "children": null }, "children": null },
        "Empty": {}, "place": null, "price": null,
    }});
    assert_eq!(decode(&request_of(&mut wire, call).await, &[("composite", schema)]), expected);
}

#[tokio::test]
async fn a_separate_property_has_its_value_before_its_error() {
    let mut wire = Wire::start().await;
    let overload = pump::DriveError { message: None, limit: Some(9) };
    let errors = pump::WriteErrors { speed: Some(overload.clone()), valves: None };
    let store = pump::Store::default().with_validator(move |_, patch| {
        if patch.speed > Some(9) { Err(errors.clone().into()) } else { Ok(()) }
    });
    let _server = pump::maintain(&wire.device, store).await.unwrap();
    let pump = pump::Consumer::new(&wire.panel, "device").unwrap();

    pump.write_speed(6).await.unwrap();
    let (request, response) = wire.exchange().await;
    assert_eq!(decode(&request, &[("rpm", json!("int"))]), json!({ "rpm": 6 }));
    assert_eq!(response.payload, [0][..]);

    assert_eq!(pump.read_speed().await, Ok(6));
    let fields = [("rpm", optional("int")), ("fault", optional(drive_error()))];
    assert_eq!(decode(&wire.exchange().await.1, &fields), json!({ "rpm": 6, "fault": null }));

    assert_eq!(pump.write_speed(10).await, Err(Error::Modeled(overload)));
    assert_eq!(
        decode(&wire.exchange().await.1, &fields[1..]),
        json!({ "fault": { "message": null, "limit": 9 } })
    );

    pump.write_tags(MapPatch::new().set("a", 1).remove("b")).await.unwrap();
    assert_eq!(
        decode(&wire.exchange().await.0, &[("Tags", map(optional("int")))]),
        json!({ "Tags": { "a": 1, "b": null } })
    );

    // A map that claims 2^62 entries.
    let hostile =
        wire.request("pumps/device/Tags/write", b"\x80\x80\x80\x80\x80\x80\x80\x80\x80\x01").await;
    assert_eq!(hostile.user_property("__stat"), Some("400"));
}

#[tokio::test]
async fn aggregated_properties_are_sorted() {
    let mut wire = Wire::start().await;
    let _server = together::maintain(&wire.device, together::Store::default()).await.unwrap();
    let pump = together::Consumer::new(&wire.panel).unwrap();
    let mode = json!({ "type": "enum", "name": "Mode", "symbols": ["eco", "boost"] });

    let patch = together::Patch {
        speed: Some(6),
        tags: MapPatch::new().set("a", 1).remove("b"),
        ..Default::default()
    };
    pump.write(patch).await.unwrap();
    let fields = [
        ("Mode", optional(mode.clone())),
        ("Speed", optional("int")),
        ("Tags", optional(map(optional("int")))),
        ("Valves", optional(map(optional("boolean")))),
    ];
    let expected = json!({ "Mode": null, "Speed": 6, "Tags": { "a": 1, "b": null }, "Valves": {} });
    assert_eq!(decode(&wire.exchange().await.0, &fields), expected);

    assert_eq!(pump.read().await.unwrap().speed, 6);
    let values = [
        ("Mode", mode),
        ("Pressure", json!("double")),
        ("Serial", json!("string")),
        ("Speed", json!("int")),
        ("Tags", map("int")),
        ("Valves", map("boolean")),
    ];
    let fields = [
        ("Properties", optional(record("Values", &values))),
        ("Errors", optional(record("Errors", &[]))),
    ];
    let values = json!({ "Mode": "eco", "Pressure": 0.0, "Serial": "", "Speed": 6, "Tags": { "a": 1 }, "Valves": {} });
    assert_eq!(
        decode(&wire.exchange().await.1, &fields),
        json!({ "Properties": values, "Errors": null })
    );
}

#[tokio::test]
async fn commands_ignore_transparent_and_sort_a_result() {
    let mut wire = Wire::start().await;
    let crane = crane::Invoker::new(&wire.panel, "peer").unwrap();
    // "error" sorts before "kilograms" and after "at".
    assert_eq!(wire.answer(crane.weigh(1), "\x00\x02\x10").await, Ok(8));
    assert_eq!(
        wire.answer(crane.weigh(1), "\x02\x02\x02x\x00").await.unwrap_err().to_string(),
        "x"
    );
    assert_eq!(
        wire.answer(crane.locate(1), "\x02\x08\x00\x00").await,
        Ok(Some(crane::Position { x: 4, y: None }))
    );

    let position = record("Position", &[("x", json!("int")), ("y", optional("int"))]);
    let request = request_of(&mut wire, crane.move_to(crane::Position { x: 1, y: Some(2) })).await;
    assert_eq!(decode(&request, &[("target", position)]), json!({ "target": { "x": 1, "y": 2 } }));
    let request = request_of(&mut wire, crane.label(None)).await;
    assert_eq!(decode(&request, &[("text", optional("string"))]), json!({ "text": null }));
    assert!(request_of(&mut wire, crane.halt()).await.payload.is_empty());
}

#[tokio::test]
async fn aggregated_telemetry_is_sorted() {
    let mut wire = Wire::start().await;
    let value =
        weather::Telemetry { temperature: Some(3.0), wind: None, alert: Some("frost".into()) };
    weather::Sender::new(&wire.device).unwrap().send(value).await.unwrap();
    let fields = [
        ("Alert", optional("string")),
        ("temperature", optional("double")),
        ("wind", optional(record("Wind", &[]))),
    ];
    assert_eq!(
        decode(&wire.next().await, &fields),
        json!({ "Alert": "frost", "temperature": 3.0, "wind": null })
    );
}
