//! Values of generated types, and the ways in which a user's own types hold them.

use std::fmt::Debug;

use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};
use serde_json::{Value, json};

use crate::format::Format;

// The value of `Valve::Open` is the name of `Valve::Shut`, and Row's Fields are not sorted.
dtdl::dtdl_interface!("models/logbook.json");
dtdl::dtdl_interface!(
    "models/logbook.json",
    name = open,
    open_enums,
    variants(Row(level(high(day))))
);

#[derive(Debug, PartialEq, Serialize, Deserialize)]
struct Flattened<T> {
    #[serde(flatten)]
    inner: T,
}

#[derive(Debug, PartialEq, Serialize, Deserialize)]
#[serde(tag = "type")]
pub(crate) enum Tagged<T> {
    Field { value: T },
    Newtype(T),
}

#[derive(Debug, PartialEq, Serialize, Deserialize)]
#[serde(untagged)]
enum Untagged<T> {
    Only(T),
}

/// Something to do with each value in each format that can hold it.
pub(crate) trait Check {
    fn check<T>(&mut self, name: &str, format: Format, value: &T)
    where
        T: Serialize + DeserializeOwned + PartialEq + Debug;
}

pub(crate) fn parse<T: DeserializeOwned>(json: &Value) -> T {
    T::deserialize(json).unwrap()
}

pub(crate) fn each(check: &mut impl Check) {
    let row = json!({
        "temperature": 21, "humidity": 40, "valve": "Shut", "level": 1, "day": "1931-04-09",
        "clock": "07:05:00.25Z", "at": "2031-04-09T07:05:00.5Z", "seal": "AP8=",
    });
    let page = json!({
        "rows": [row, { "valve": "0" }], "scan": "aGk=", "shift": "PT8H", "fee": "1.50",
        "id": "0a1b2c3d-0000-4000-8000-00000000002a", "ratio": 0.1,
    });
    let sparse = json!({ "temperature": 21 });
    let all = json!({ "row": sparse, "page": page, "desk": { "opened": "2031-04-09" } });
    for (name, json) in [("row", &row), ("sparse", &sparse)] {
        check.check(name, Format::Csv, &parse::<logbook::Row>(json));
        held::<logbook::Row>(check, name, json);
    }
    held::<open::Row>(check, "open", &row);
    held::<logbook::Properties>(check, "properties", &all);
    held::<logbook::Patch>(check, "patch", &sparse);

    // Text keeps an unknown value apart from the name of a variant.
    let unknown = parse::<open::Row>(&json!({ "level": 7, "day": 1, "more": 2, "valve": "Open" }));
    for format in [Format::Json, Format::Toml] {
        check.check("unknown/field", format, &Tagged::Field { value: unknown.clone() });
    }
    for format in [Format::Json, Format::Cbor, Format::Named] {
        check.check("unknown/flattened", format, &Flattened { inner: unknown.clone() });
    }
}

fn held<T>(check: &mut impl Check, name: &str, json: &Value)
where
    T: Serialize + DeserializeOwned + PartialEq + Debug,
{
    let value = || parse::<T>(json);
    check.check(name, Format::Postcard, &value());
    for format in Format::SELF_DESCRIBING {
        check.check(name, format, &value());
        check.check(&format!("{name}/flattened"), format, &Flattened { inner: value() });
        check.check(&format!("{name}/field"), format, &Tagged::Field { value: value() });
        check.check(&format!("{name}/newtype"), format, &Tagged::Newtype(value()));
        check.check(&format!("{name}/untagged"), format, &Untagged::Only(value()));
    }
}
