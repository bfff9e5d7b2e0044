//! Models that fight Rust: keywords, collisions, recursion and emptiness.

use std::hash::Hash;

use serde_json::json;

#[expect(deprecated, reason = "some of its names are numbered")]
mod numbered {
    dtdl::dtdl_interface!("models/awkward.json");
}
dtdl::dtdl_interface!("models/empty.json");
dtdl::dtdl_interface!("models/sensor.json", exact_names);
dtdl::dtdl_interface!("models/tracker.json");

use numbered::r#loop as awkward;

fn to_json(value: impl serde::Serialize) -> serde_json::Value {
    serde_json::to_value(value).unwrap()
}

#[test]
fn keywords_and_collisions_change_rust_names_only() {
    let patch = awkward::Patch {
        r#type: Some("a".into()),
        self_: Some(1),
        foo_bar: Some(2),
        foo_bar_2: Some(3),
        r#gen: Some(true),
        result: Some(awkward::ResultValue {
            r#match: Some("b".into()),
            self_: Some(4),
            crate_: Some(5),
            ..Default::default()
        }),
        properties: Some(awkward::PropertiesValue {}),
        string: Some(awkward::StringValue::SelfValue2),
        context: Some(awkward::Context { state: Some(awkward::ContextState::On) }),
        error: Some(awkward::Error { state: Some(awkward::ErrorState::Off) }),
        readings: Some(vec![awkward::ReadingsItem { at: None }]),
        ..Default::default()
    };
    let expected = json!({
        "type": "a", "self": 1, "fooBar": 2, "foo_bar": 3, "gen": true,
        "result": { "match": "b", "Self": 4, "crate": 5 }, "properties": {}, "string": "Self",
        "context": { "state": "on" }, "error": { "state": "off" }, "readings": [{}],
    });
    assert_eq!(to_json(&patch), expected);
    assert_eq!(serde_json::from_value::<awkward::Patch>(expected).unwrap(), patch);
}

#[tokio::test]
async fn commands_give_way_to_the_invokers_own_methods() {
    let connection = dtdl::transport::InProcess::new().connect("panel");
    let invoker = awkward::Invoker::new(&connection, "x").unwrap().clone();
    let calls = [
        (format!("{:?}", invoker.new_(1)), "new"),
        (format!("{:?}", invoker.clone_()), "clone"),
        (format!("{:?}", invoker.into_(1)), "into"),
        (format!("{:?}", invoker.r#async(awkward::AsyncRequest {})), "async"),
        (format!("{:?}", invoker.read_type(awkward::ReadTypeRequest {})), "readType"),
    ];
    for (call, name) in calls {
        assert!(call.contains(&format!("/x/command/{name}\"")), "{call}");
    }
}

#[test]
fn recursion_is_boxed_or_wrapped() {
    let inner = awkward::Ping::default();
    let ping = awkward::Ping {
        pong: Box::new(awkward::Pong { ping: Some(Box::new(inner)), weight: None }),
    };
    assert_eq!(to_json(ping), json!({ "pong": { "ping": { "pong": {} } } }));
    let nested = awkward::Nested(vec![awkward::Nested(vec![])]);
    assert_eq!(serde_json::from_str::<awkward::Nested>("[[]]").unwrap(), nested);
    assert_eq!(to_json(nested), json!([[]]));
}

#[test]
fn types_have_the_traits_they_can() {
    fn default_of<T: Copy + Eq + Hash + Default>() -> T {
        T::default()
    }
    assert_eq!(default_of::<awkward::Context>().state, None);
    assert_eq!(default_of::<awkward::StringValue>(), awkward::StringValue::SelfValue);
    assert!(awkward::Labels::default().is_empty());
    assert_eq!(default_of::<awkward::Labels2>(), awkward::Labels2 {});
}

#[test]
fn an_empty_enum_has_no_value_and_an_empty_interface_only_its_id() {
    assert_eq!(
        "x".parse::<awkward::Never>().unwrap_err().to_string(),
        "invalid Never: the model has no such value"
    );
    assert_eq!(empty::MODEL_ID, "dtmi:test:Empty;1");
}

#[test]
fn iot_central_schemas_are_objects() {
    let position = tracker::Geopoint { lat: Some(1.5), lon: Some(2.5), alt: None };
    assert_eq!(to_json(position), json!({ "lat": 1.5, "lon": 2.5 }));
    assert_eq!(to_json(tracker::Vector { x: Some(1.0), y: None, z: None }), json!({ "x": 1.0 }));
}

#[test]
fn exact_names_keep_digits_apart_and_leave_the_wire_alone() {
    assert_eq!(to_json([sensor::Rate::Hz12_5, sensor::Rate::Hz125]), json!([12_500, 125_000]));
    assert_ne!(sensor::Telemetry::Pm2_5(1.0), sensor::Telemetry::Pm25(1.0));
}
