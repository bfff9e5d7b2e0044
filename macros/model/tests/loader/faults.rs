//! Each kind of fault: its code, its place, its help, and that it causes no other.

use dtdl_model::{Loader, UndefinedExtensions};

use crate::{
    Fault, V2, V3, V4, array_of, assert_fault, codes, interface, load, property, valid,
    with_contents,
};

#[track_caller]
fn in_contents(context: &str, contents: &str, expected: Fault<'_>) {
    assert_fault(&load(&with_contents(context, contents)), expected);
}

#[track_caller]
fn in_context(context: &str, expected: Fault<'_>) {
    assert_fault(&load(&interface(context, "Oven", "")), expected);
}

#[test]
#[rustfmt::skip]
fn contexts() {
    assert_fault(&load(r#"{"@id": "dtmi:test:Oven;1", "@type": "Interface"}"#), (50, "{", "dtmi:dtdl:context;4"));
    in_context(r#""dtmi:dtdl:contxt;3""#, (50, r#""dtmi:dtdl:contxt;3""#, r#"mean "dtmi:dtdl:context;3""#));
    in_context(r#"["dtmi:dtdl:context;3", {"a": "b"}]"#, (51, r#""a""#, "remove this object"));
    in_context(r#""dtmi:dtdl:context;5""#, (52, r#""dtmi:dtdl:context;5""#, ";4"));
    in_context(r#"["dtmi:dtdl:extension:mqtt;1", "dtmi:dtdl:context;3"]"#, (53, V3, "move it"));
    in_context(r#"["dtmi:dtdl:context;4", "dtmi:dtdl:extension:mqtt;9"]"#, (54, r#""dtmi:dtdl:extension:mqtt;9""#, "mqtt;4"));
    in_context(r#"["dtmi:dtdl:context;4", "dtmi:dtdl:limits:aio;1"]"#, (55, r#""dtmi:dtdl:limits:aio;1""#, "#limitless"));
}

#[test]
fn undefined_extensions_are_allowed_in_v2_or_on_request() {
    let codes_in = |version, policy| {
        let context = format!(r#"["dtmi:dtdl:context;{version}", "dtmi:test:paint;1"]"#);
        let text = with_contents(
            &context,
            r#"{"@type": ["Command", "Painted"], "name": "c", "colour": 1}"#,
        );
        let loader = Loader::new().text("oven.json", text);
        codes(&Option::into_iter(policy).fold(loader, Loader::undefined_extensions).load())
    };
    assert_eq!(codes_in(2, None), [0; 0]);
    assert_eq!(codes_in(3, None), [54]);
    assert_eq!(codes_in(2, Some(UndefinedExtensions::Deny)), [54]);
    assert_eq!(codes_in(4, Some(UndefinedExtensions::Allow)), [0; 0]);
}

#[test]
#[rustfmt::skip]
fn types() {
    in_contents(V4, r#"{"name": "p"}"#, (100, "{", r#""Property""#));
    in_contents(V4, r#"{"@type": "Field", "name": "p"}"#, (101, r#""Field""#, r#""Property""#));
    in_contents(V4, r#"{"@type": "Comand", "name": "c"}"#, (102, r#""Comand""#, r#"mean "Command""#));
    in_contents(V4, r#"{"@type": ["Command", "Idempotnet"], "name": "c"}"#, (102, r#""Idempotnet""#, r#"mean "Idempotent""#));
}

#[test]
#[rustfmt::skip]
fn a_co_type_names_the_context_it_needs() {
    let fragmented = r#"{"@type": ["Property", "Fragmented"], "name": "p", "schema": "long"}"#;
    in_contents(V3, fragmented, (103, r#""Fragmented""#, r#"add "dtmi:dtdl:extension:mqtt;4" to "@context""#));
    let older = r#"["dtmi:dtdl:context;4", "dtmi:dtdl:extension:mqtt;3"]"#;
    in_contents(older, fragmented, (103, r#""Fragmented""#, r#"change "dtmi:dtdl:extension:mqtt;3" to"#));
    let measured = r#"{"@type": ["Telemetry", "Mass"], "name": "t", "schema": "long", "unit": "gram"}"#;
    in_contents(V3, measured, (103, r#""Mass""#, "quantitativeTypes;1"));
}

#[test]
#[rustfmt::skip]
fn members() {
    let command = |members| format!(r#"{{"@type": "Command", "name": "c", {members}}}"#);
    in_contents(V4, r#"{"@type": "Property", "name": "p"}"#, (104, "{", r#""schema": "double""#));
    in_contents(V4, r#"{"@type": "Property", "name": "p", "shema": "long"}"#, (105, r#""shema""#, r#"mean "schema""#));
    in_contents(V4, &command(r#""ttl": "PT1S""#), (105, r#""ttl""#, r#"add "Cacheable" to "@type""#));
    in_contents(V3, &command(r#""dtmi:dtdl:property:name;3": "d""#), (106, r#""dtmi:dtdl:property:name;3""#, "keep one"));
    in_contents(V4, &command(r#""comment": null"#), (108, "null", "leave the member out"));
    in_contents(V4, &command(r#""comment": ["a", "b"]"#), (109, "[", "keep one"));
    in_contents(V4, &command(r#""comment": {"@value": "a", "@type": "xsd:date"}"#), (113, r#""xsd:date""#, "change it"));
    in_contents(V4, &command(r#""displayName": {"EN": "a"}"#), (114, r#""EN""#, "en-US"));
    in_contents(V4, &command(r#""commandType": "lazy""#), (115, r#""lazy""#, "synchronous"));
    in_contents(V4, &command(r#""@Id": "a""#), (116, r#""@Id""#, r#"mean "@id""#));
    in_contents(V4, r#"{"@type": "Command", "name": "warm up"}"#, (110, r#""warm up""#, "ASCII letters"));
    in_contents(V2, r#"{"@type": "Relationship", "name": "r", "maxMultiplicity": 501}"#, (112, "501", "1 to 500"));
    let name = format!("\"{}\"", "n".repeat(65));
    in_contents(V2, &format!(r#"{{"@type": "Command", "name": {name}}}"#), (111, &name, "64"));
}

#[test]
#[rustfmt::skip]
fn schemas() {
    in_contents(V4, &property(r#""interger""#), (107, r#""interger""#, r#"did you mean "integer"?"#));
    in_contents(V4, &property(r#""int""#), (107, r#""int""#, r#"did you mean "integer"?"#));
    in_contents(V3, &property(r#""uuid""#), (107, r#""uuid""#, "new in DTDL v4"));
    in_contents(V2, &property(r#""vector""#), (107, r#""vector""#, "dtmi:iotcentral:context;2"));
    in_contents(V2, &property(r#""point""#), (184, r#""p""#, "DTDL v3"));
    let values = |values| property(&format!(r#"{{"@type": "Enum", "valueSchema": "integer", "enumValues": [{values}]}}"#));
    in_contents(V4, &values(r#"{"name": "a", "enumValue": 0}, {"name": "b", "enumValue": -0}"#), (117, "-0", "its own"));
    in_contents(V4, &values(r#"{"name": "a", "enumValue": "1"}"#), (118, r#""1""#, "valueSchema"));
}

#[test]
#[rustfmt::skip]
fn identifiers() {
    let command = |id| format!(r#"{{"@type": "Command", "name": "c", "@id": "{id}"}}"#);
    assert_fault(&load(&interface(V4, "Oven", r#""schemas": {"@type": "Object"}"#)), (150, "{", "add one"));
    in_contents(V2, &command("dtmi:test:c"), (151, r#""dtmi:test:c""#, "add a version"));
    in_contents(V4, &command("dtmi:dtdl:c"), (152, r#""dtmi:dtdl:c""#, "prefix"));
    in_contents(V4, &command("dtmi:test:Oven;1"), (153, r#""dtmi:test:Oven;1""#, "change one"));
    in_contents(V4, &property(r#"{"@id": "dtmi:test:Step;1"}"#), (157, "{", "as a string"));
}

#[test]
#[rustfmt::skip]
fn references() {
    let base = interface(V4, "Base", r#""schemas": {"@id": "dtmi:test:Step;1", "@type": "Object"}"#);
    let beside_base = |text| load(&array_of([base.clone(), text]));
    let extends = |context, id| beside_base(interface(context, "Oven", &format!(r#""extends": "{id}""#)));
    assert_fault(&extends(V4, "dtmi:test:Bsae;1"), (154, r#""dtmi:test:Bsae;1""#, r#"mean "dtmi:test:Base;1""#));
    assert_fault(&beside_base(with_contents(V4, &property(r#""dtmi:test:Step;1""#))), (155, r#""dtmi:test:Step;1""#, "copy"));
    assert_fault(&extends(V3, "dtmi:test:Base;1"), (156, r#""dtmi:test:Base;1""#, "same DTDL version"));
    assert_fault(&extends(V4, "dtmi:test:Oven;1"), (180, r#""dtmi:test:Oven;1""#, "remove one"));
    in_contents(V4, r#"{"@type": "Component", "name": "c", "schema": "dtmi:test:Oven;1"}"#, (183, r#""c""#, "Relationship"));
}

#[test]
#[rustfmt::skip]
fn co_types() {
    let telemetry = |types, rest| format!(r#"{{"@type": ["Telemetry", {types}], "name": "t", {rest}}}"#);
    let object = |types, fields| property(&format!(r#"{{"@type": ["Object", {types}], "fields": [{fields}]}}"#));
    let field = |name, types| format!(r#"{{"@type": ["Field", {types}], "name": "{name}", "schema": "string"}}"#);
    in_contents(V4, &telemetry(r#""Idempotent""#, r#""schema": "long""#), (200, r#""Idempotent""#, "a Command"));
    in_contents(V4, r#"{"@type": ["Command", "Cacheable"], "name": "c", "ttl": "P1D"}"#, (201, r#""Cacheable""#, "Idempotent"));
    in_contents(V4, &object(r#""Result""#, field("a", r#""NormalResult", "Required""#)), (202, r#""NormalResult""#, "keep one"));
    in_contents(V4, &telemetry(r#""Mass""#, r#""schema": "date", "unit": "gram""#), (203, r#""date""#, "change the schema"));
    in_contents(V4, &object(r#""Result""#, field("a", r#""Required""#)), (204, r#""a""#, "NormalResult"));
    in_contents(V4, &object(r#""Error""#, field("a", r#""NormalResult""#)), (204, r#""NormalResult""#, "co-type the Object"));
    in_contents(V4, &telemetry(r#""Mass""#, r#""schema": "long", "unit": "grams""#), (205, r#""grams""#, r#"mean "gram""#));
    in_contents(V4, &telemetry(r#""ValueAnnotation""#, r#""schema": "long", "annotates": "t""#), (206, r#""t""#, "not an annotation"));
}

#[test]
fn an_override_has_the_schema_of_what_it_overrides() {
    let overriding = |member, schema| {
        load(&with_contents(
            V4,
            &format!(
                r#"{{"@type": ["Telemetry", "Mass", "Indexed"], "name": "t", "schema": "long", "unit": "gram", "index": 1}},
            {{"@type": ["Property", "ValueAnnotation", "Override"], "name": "p", "annotates": "t",
              "overrides": "{member}", "schema": "{schema}"}}"#
            ),
        ))
    };
    valid(overriding("unit", "MassUnit"));
    valid(overriding("index", "integer"));
    assert_fault(&overriding("unit", "string"), (207, r#""string""#, "MassUnit"));
    assert_fault(&overriding("name", "string"), (207, r#""name""#, "an extension defines"));
}

#[test]
fn fragmented_on_a_property_result_belongs_on_its_value() {
    let result = |on_property, on_field| {
        load(&with_contents(
            V4,
            &format!(
                r#"{{"@type": ["Property"{on_property}], "name": "p", "schema": {{
                "@type": ["Object", "PropertyResult"],
                "fields": {{"@type": ["Field", "PropertyValue"{on_field}], "name": "v", "schema": {{
                    "@type": "Map",
                    "mapKey": {{"name": "k", "schema": "string"}},
                    "mapValue": {{"name": "v", "schema": "long"}}}}}}}}}}"#
            ),
        ))
    };
    let help = r#"move "Fragmented" to the PropertyValue Field"#;
    assert_fault(&result(r#", "Fragmented""#, ""), (203, r#""Fragmented""#, help));
    valid(result("", r#", "Fragmented""#));
}

#[test]
fn independent_faults_come_together_in_file_order() {
    let contents = r#"{"@type": "Propery", "name": "a", "schema": "dobule"}, // why not
        {"@type": "Command", "name": "a",},
        {"@type": "Telemetry", "name": "t", "schema": "dtmi:test:Nowhere;1"}"#;
    assert_eq!(codes(&load(&with_contents(V4, contents))), [102, 107, 6, 117, 7, 154]);
}

#[test]
fn a_base_that_cannot_be_read_is_not_also_unresolved() {
    let heir = interface(V3, "Oven", r#""extends": "dtmi:test:Base;1""#);
    let with_base = |base: &str| codes(&Loader::new().text("a", &heir).text("b", base).load());
    assert_eq!(with_base(r#"{"@id": "dtmi:test:Base;1", "@type": "Interface"}"#), [50]);
    assert_eq!(with_base(r#"{"@id": "dtmi:test:Base;1" "@type": "Interface"}"#), [5]);
}

#[test]
fn the_manual_explains_exactly_the_codes_that_exist() {
    let numbers = |text: &str, prefix| {
        let digits =
            text.split(prefix).skip(1).map(|rest| rest.split(|c: char| !c.is_ascii_digit()).next());
        // Other crates own the numbers from 300.
        digits
            .flatten()
            .filter_map(|it| it.parse().ok())
            .filter(|&it| it < 300)
            .collect::<Vec<u16>>()
    };
    let defined = numbers(include_str!("../../src/diagnostic/code.rs"), "= Code(");
    assert!(defined.contains(&107));
    assert_eq!(numbers(include_str!("../../../../docs/diagnostics.md"), "\n| DTDL"), defined);
}
