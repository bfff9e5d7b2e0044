//! What the file holds.

use std::fs;

use dtdl::{Context, StoreErrorKind};
use serde_json::json;

use crate::pump::{Maintainer, Mode, Properties, Store};
use crate::{on_disk, open, scratch};

dtdl::dtdl_interface!(
    "models/building/room.json",
    include = ["models/building"],
    property_topic = "room/{action}",
    payload_format = "Avro/1.11.0",
    rename(target = wanted),
);

/// Devices have files like this one, so every later version must read it.
fn sample() -> String {
    include_str!("format-1.json").replace("\r\n", "\n")
}

fn sample_values() -> Properties {
    let tags = [("line".to_owned(), 7)].into();
    Properties { mode: Mode::Boost, speed: 1200, tags, ..Properties::default() }
}

#[tokio::test]
async fn the_sample_is_what_is_written_and_what_the_manual_shows() {
    let (_folder, path) = scratch();
    let store = open(&path).await.unwrap();
    store.update(|pump| *pump = Properties { pressure: f64::NAN, ..sample_values() });
    store.saved().await.unwrap();
    assert_eq!(fs::read_to_string(path).unwrap(), sample());
    assert!(include_str!("../../../docs/store.md").replace("\r\n", "\n").contains(&sample()));
}

#[tokio::test]
async fn the_sample_is_read_however_an_editor_saved_it() {
    let (_folder, path) = scratch();
    let marked = format!("\u{feff}{}", sample().replace('\n', "\r\n"));
    let utf16 = |bytes: fn(u16) -> [u8; 2]| marked.encode_utf16().flat_map(bytes).collect();
    for bytes in [
        sample().into(),
        utf16(u16::to_le_bytes),
        utf16(u16::to_be_bytes),
        marked.clone().into_bytes(),
    ] {
        fs::write(&path, bytes).unwrap();
        assert_eq!(open(&path).await.unwrap().get(), sample_values());
    }
}

#[tokio::test]
async fn new_properties_take_their_defaults_and_unknown_ones_are_kept() {
    let (_folder, path) = scratch();
    let old = r#""Gone": [123456789012345678901234567890, 1e999]"#;
    let text = format!(
        r#"{{"format":1,"note":"mine","properties":{{{old},"Serial":"old","Speed":3.0}}}}"#
    );
    fs::write(&path, text).unwrap();
    let store = Store::open(&path, sample_values()).await.unwrap();
    assert_eq!(store.get(), Properties { speed: 3, ..sample_values() });

    store.write_speed(&Context::new(), 4).await.unwrap();
    let text = fs::read_to_string(path).unwrap();
    for part in [old, r#""note": "mine""#, r#""Serial": "old""#, r#""Speed": 4"#] {
        assert!(text.contains(part), "{text}");
    }
}

#[tokio::test]
async fn components_nest_under_the_models_names_whatever_the_payload_format() {
    let (_folder, path) = scratch();
    let properties =
        json!({ "target": 1, "north": { "target": 2, "gone": 3 }, "east": { "a": 4 } });
    fs::write(&path, json!({ "format": 1, "properties": properties }).to_string()).unwrap();
    let store = room::Store::open(&path, room::Properties::default()).await.unwrap();
    let change = room::Patch { south_target: Some(5.0), ..Default::default() };
    room::Maintainer::write(&store, &Context::new(), change).await.unwrap();
    assert_eq!(
        json!(["target", "north", "south", "east"].map(|name| on_disk(&path, name))),
        json!([1.0, { "target": 2.0, "gone": 3 }, { "target": 5.0 }, { "a": 4 }])
    );
}

#[tokio::test]
async fn a_file_that_cannot_be_used_is_an_error_and_is_untouched() {
    use StoreErrorKind::{Damaged, NewerFormat, Value};

    let (_folder, path) = scratch();
    let sample = sample();
    let cases: [(&[u8], _, _); 9] = [
        (b"", Damaged, "EOF"),
        (&sample.as_bytes()[..60], Damaged, "line 5"),
        (b"\xff\xfe{", Damaged, "Unicode"),
        (b"[]", Damaged, "damaged"),
        (br#"{"Speed":1}"#, Damaged, "\"format\""),
        (br#"{"format":1,"properties":[]}"#, Damaged, "\"properties\""),
        (br#"{"format":2}"#, NewerFormat, "format 2"),
        (br#"{"format":1,"properties":{"Speed":3000000000}}"#, Value, "`Speed`"),
        (br#"{"format":1,"properties":{"Mode":"TURBO"}}"#, Value, "TURBO"),
    ];
    for (bytes, kind, cause) in cases {
        fs::write(&path, bytes).unwrap();
        let error = open(&path).await.unwrap_err();
        assert_eq!((error.kind(), error.path()), (kind, &*path), "{error}");
        let message = dtdl::Error::<std::fmt::Error>::from(error).to_string();
        assert!(message.contains("pump.json") && message.contains(cause), "{message}");
        assert_eq!(fs::read(&path).unwrap(), bytes);
    }
}

#[tokio::test]
async fn a_value_that_json_cannot_hold_is_an_error_until_it_is_replaced() {
    let (_folder, path) = scratch();
    let store = room::Store::open(&path, room::Properties::default()).await.unwrap();
    store.set(|room| &mut room.north_target, f64::NAN);
    let error = store.saved().await.unwrap_err();
    assert!(error.to_string().contains("`north.target`") && !path.exists(), "{error}");
    store.set(|room| &mut room.north_target, 1.0);
    store.saved().await.unwrap();
}
