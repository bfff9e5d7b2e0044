//! What is written today reads back.

use std::fmt::Debug;

use serde::Serialize;
use serde::de::DeserializeOwned;
use serde_json::json;

use crate::format::Format;
use crate::values::{self, Check, Tagged, logbook, open, parse};

struct RoundTrip;

impl Check for RoundTrip {
    fn check<T>(&mut self, name: &str, format: Format, value: &T)
    where
        T: Serialize + DeserializeOwned + PartialEq + Debug,
    {
        let read = format.write(value).and_then(|bytes| format.read::<T>(&bytes));
        assert_eq!(read.as_ref().map_err(ToString::to_string), Ok(value), "{format:?}/{name}");
    }
}

#[test]
fn every_value_reads_back_however_it_is_held() {
    values::each(&mut RoundTrip);
}

#[test]
fn an_enum_alone_reads_back_under_a_tag() {
    for format in Format::SELF_DESCRIBING {
        RoundTrip.check("closed", format, &Tagged::Field { value: logbook::Valve::Shut });
        RoundTrip.check("open", format, &Tagged::Field { value: open::Valve::Open });
    }
}

#[test]
fn text_under_a_tag_takes_no_binary_form() {
    for row in [json!({ "valve": "Open" }), json!({ "day": 5 }), json!([1, 2])] {
        let text = json!({ "type": "Field", "value": row }).to_string();
        assert!(Format::Json.read::<Tagged<logbook::Row>>(text.as_bytes()).is_err(), "{row}");
    }
}

#[test]
fn an_absent_field_keeps_its_column() {
    let rows = [json!({ "humidity": 40 }), json!({ "temperature": 21 })];
    let rows = rows.map(|row| parse::<logbook::Row>(&row));
    let mut writer = csv::Writer::from_writer(Vec::new());
    for row in &rows {
        writer.serialize(row).unwrap();
    }
    let text = String::from_utf8(writer.into_inner().unwrap()).unwrap();
    let (header, body) = text.split_once('\n').unwrap();
    assert_eq!(header, "at,clock,day,humidity,level,seal,temperature,valve");
    assert_eq!(body, ",,,40,,,,\n,,,,,,21,\n");

    for (has_headers, text) in [(true, &*text), (false, body)] {
        let reader =
            csv::ReaderBuilder::new().has_headers(has_headers).from_reader(text.as_bytes());
        let read: Vec<logbook::Row> = reader.into_deserialize().map(Result::unwrap).collect();
        assert_eq!(read, rows);
    }
}

#[test]
fn the_losses_are_those_that_the_manual_lists() {
    let instant: dtdl::DateTime = "2031-04-09T07:05:00.123456Z".parse().unwrap();
    for format in [Format::Cbor, Format::Compact, Format::Postcard] {
        let read: dtdl::DateTime = format.read(&format.write(&instant).unwrap()).unwrap();
        assert_eq!(read.to_string(), "2031-04-09T07:05:00.123Z");
        assert!(format.write(&open::Valve::Unknown("ajar".into())).is_err());
    }
    let patch = dtdl::MapPatch::new().set("kept", 1).remove("lost");
    assert_eq!(Format::Toml.write(&patch).unwrap(), b"kept = 1\n");
}
