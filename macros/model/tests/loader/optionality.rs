//! The Optionality extension, and with it the checking of values against schemas.

use dtdl_model::Loaded;

use crate::{V4, assert_fault, codes, load, valid, with_contents};

fn request(context: &str, class: &str, members: &str) -> Loaded {
    let request = format!(r#"{{"@type": ["{class}", "Optional"], "name": "r", {members}}}"#);
    load(&with_contents(
        context,
        &format!(r#"{{"@type": "Command", "name": "c", "request": {request}}}"#),
    ))
}

fn default(schema: &str, value: &str) -> Loaded {
    request(V4, "CommandRequest", &format!(r#""schema": {schema}, "defaultValue": {value}"#))
}

#[test]
fn it_is_for_every_dtdl_version() {
    for (version, class) in [(2, "CommandPayload"), (3, "CommandRequest"), (4, "CommandRequest")] {
        let context =
            format!(r#"["dtmi:dtdl:context;{version}", "dtmi:dtdl:extension:optionality;1"]"#);
        valid(request(&context, class, r#""schema": "long", "defaultValue": 1"#));
        assert_eq!(
            codes(&request(&context, class, r#""schema": "long", "defaultValue": "1""#)),
            [208]
        );
        assert_eq!(codes(&request(&context, class, r#""schema": "long""#)), [104]);
    }
}

#[test]
fn an_empty_context_is_to_be_removed() {
    let context = r#"["dtmi:dtdl:context;3", "", "dtmi:dtdl:extension:optionality;1"]"#;
    let loaded = request(context, "CommandRequest", r#""schema": "long", "defaultValue": 1"#);
    assert_fault(&loaded, (51, r#""""#, "remove it"));
}

#[test]
fn primitives_are_checked_to_their_edges() {
    #[rustfmt::skip]
    let cases = [
        ("boolean", "false", "0"),
        ("byte", "-128", "128"),
        ("integer", "2147483647", "1.0"),
        ("long", "-9223372036854775808", "9223372036854775808"),
        ("unsignedLong", "18446744073709551615", "-1"),
        ("float", "3.4e38", "3.5e38"),
        ("double", "1e308", "1e309"),
        ("string", r#""""#, "null"),
        ("bytes", r#""b3Zlbg==""#, r#""b3Zlbg""#),
        ("date", r#""2000-02-29""#, r#""2100-02-29""#),
        ("time", r#""23:59:59.5-07:00""#, r#""23:59:59""#),
        ("dateTime", r#""2031-04-09T07:05:00Z""#, r#""2031-04-09 07:05:00Z""#),
        ("duration", r#""P1W2DT3.5H""#, r#""PT3.5H1M""#),
        ("decimal", r#""-12.50""#, r#""1e3""#),
        ("uuid", r#""0e8f4c1a-7b52-4d36-9a01-5c2d7e6b3f48""#, r#""0e8f4c1a""#),
    ];
    for (schema, good, bad) in cases {
        valid(default(&format!("\"{schema}\""), good));
        assert_fault(&default(&format!("\"{schema}\""), bad), (208, bad, "write"));
    }
}

#[test]
fn the_fault_is_on_the_offending_part_of_a_complex_default() {
    let schema = r#"{"@type": "Object", "fields": [
        {"@type": ["Field", "Required"], "name": "racks", "schema": {"@type": "Array", "elementSchema": "byte"}},
        {"name": "modes", "schema": {
            "@type": "Map",
            "mapKey": {"name": "zone", "schema": "string"},
            "mapValue": {"name": "mode", "schema": {
                "@type": "Enum", "valueSchema": "string", "enumValues": {"name": "roast", "enumValue": "R"}}}}}]}"#;
    let with = |value| default(schema, value);
    valid(with(r#"{"racks": [1, 2], "modes": {"top": "R"}}"#));
    assert_fault(&with(r#"{"racks": [1, 200]}"#), (208, "200", "-128 to 127"));
    assert_fault(&with(r#"{"racks": 1}"#), (208, "1", "array"));
    assert_fault(
        &with(r#"{"racks": [], "modes": {"top": "roast"}}"#),
        (208, r#""roast""#, r#""R""#),
    );
    assert_fault(&with(r#"{"racks": [], "mode": {}}"#), (208, r#""mode""#, r#"mean "modes""#));
    assert_fault(&with("{}"), (208, "{", r#"add "racks""#));
}

#[test]
fn null_is_a_default_only_for_a_nullable_request() {
    valid(request(
        V4,
        "CommandRequest",
        r#""schema": "long", "nullable": true, "defaultValue": null"#,
    ));
    assert_eq!(codes(&default(r#""long""#, "null")), [208]);
}

#[test]
fn the_example_in_the_manual_is_valid() {
    let manual = include_str!("../../../../docs/language.md");
    let (_, rest) = manual.split_once("```json").unwrap();
    valid(load(rest.split_once("```").unwrap().0));
}
