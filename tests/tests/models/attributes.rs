//! Attributes on generated types, fields and variants, seen through a derive that reads them.

use schemars::{JsonSchema, schema_for};
use serde_json::{Value, json};

dtdl::dtdl_interface!(
    "models/sensor.json",
    exact_names,
    derive(schemars::JsonSchema),
    attributes(
        #[schemars(rename_all = "camelCase")],
        Rate(#[repr(u64)], #[schemars(title = "Output rate")] #[schemars(deny_unknown_fields)]),
        Rate::hz125(#[deprecated] #[schemars(rename = "fast")]),
        Sampling::rate(#[schemars(with = "Option<i32>")]),
        Patch::sampling(#[schemars(rename = "wanted")]),
        Telemetry::pm25(#[schemars(skip)]),
    ),
    rename(Sampling = Window),
);
dtdl::dtdl_interface!(
    "models/cooker.json",
    variants(Program(kind(roast(probeTarget))), Cleaning(method(heat(celsius), rinse(litres)))),
    derive(schemars::JsonSchema),
    rename(ProgramKind = Style),
    attributes(
        ProgramKind(#[schemars(tag = "kind")]),
        ProgramKind::roast(#[schemars(rename = "grill")]),
        Program::kind(#[schemars(rename = "style")]),
        Program::probeTarget(#[schemars(rename = "core")]),
        Settings::litres(#[schemars(rename = "water")]),
    ),
);

fn schema<T: JsonSchema>() -> Value {
    schema_for!(T).into()
}

fn keys(object: &Value) -> Vec<&str> {
    let mut keys: Vec<_> = object.as_object().unwrap().keys().map(String::as_str).collect();
    keys.sort_unstable();
    keys
}

#[test]
fn a_derived_schema_can_be_made_to_match_the_wire() {
    let wire = json!(sensor::Window { window_size: Some(4), rate: Some(sensor::Rate::Hz12_5) });
    let fields = &schema::<sensor::Window>()["properties"];
    assert_eq!(keys(fields), keys(&wire));
    assert_eq!((&wire["rate"], &fields["rate"]["type"][0]), (&json!(12_500), &json!("integer")));
}

#[test]
fn they_reach_variants_and_the_types_that_no_schema_describes() {
    assert_eq!(size_of::<sensor::Rate>(), 8);
    let rate = schema::<sensor::Rate>();
    assert!(rate["title"] == "Output rate" && rate.to_string().contains(r#""fast""#), "{rate}");
    assert_eq!(keys(&schema::<sensor::Patch>()["properties"]), ["wanted"]);
    assert_eq!(schema::<sensor::Telemetry>()["oneOf"].as_array().unwrap().len(), 1);
}

#[test]
fn those_of_a_field_follow_it_into_a_kind() {
    assert!(keys(&schema::<cooker::Program>()["properties"]).contains(&"style"));
    let roast = &schema::<cooker::Style>()["oneOf"][1]["properties"];
    assert_eq!((keys(roast), &roast["kind"]["const"]), (vec!["core", "kind"], &json!("grill")));
    assert!(schema::<cooker::CleaningMethod>().to_string().contains(r#""water""#));
}
