//! The corners of co-types: rules that depend on versions, and members that refer to elements.

use dtdl_model::Loaded;

use crate::{
    V3, V4, array_of, assert_fault, codes, interface, load, property, valid, with_contents,
};

/// DTDL v4 with these extensions of the Digital Twin Consortium.
fn v4_with(extensions: &[&str]) -> String {
    let extensions = extensions.iter().map(|name| format!(r#""dtmi:dtdl:extension:{name}""#));
    array_of([r#""dtmi:dtdl:context;4""#.to_owned()].into_iter().chain(extensions))
}

#[test]
fn mqtt_excludes_only_the_first_version_of_required() {
    let object = r#"{"@type": ["Object", "Result"], "fields":
        {"@type": ["Field", "NormalResult", "Required"], "name": "f", "schema": "long"}}"#;
    let under = |version| load(&with_contents(&v4_with(&["mqtt;4", version]), &property(object)));
    assert_eq!(codes(&under("requirement;1")), [202]);
    valid(under("requirement;2"));
}

#[test]
fn an_annotation_of_another_version_can_be_annotated() {
    let annotating = |version| {
        let contents = format!(
            r#"{{"@type": ["Property", "ValueAnnotation"], "name": "a", "schema": "long", "annotates": "b"}},
            {{"@context": ["dtmi:dtdl:context;3", "dtmi:dtdl:extension:annotation;{version}"],
              "@type": ["Property", "ValueAnnotation"], "name": "b", "schema": "long", "annotates": "c"}}"#
        );
        load(&with_contents(V4, &contents))
    };
    valid(annotating(1));
    assert_eq!(codes(&annotating(2)), [206]);
}

/// An Enum of the unit `dtmi:test:crate;1` and one derived from `base` with `prefix`.
fn derived_unit(base: &str, prefix: &str) -> Loaded {
    let units = format!(
        r#"{{"@type": "Enum", "valueSchema": "integer", "enumValues": [
            {{"@id": "dtmi:test:crate;1", "name": "a", "enumValue": 1}},
            {{"@type": ["EnumValue", "DecimalUnit"], "name": "b", "enumValue": 2,
              "baseUnit": "{base}", "prefix": "{prefix}"}}]}}"#
    );
    load(&with_contents(V4, &property(&units)))
}

#[test]
fn units_and_prefixes_have_ids_of_their_own() {
    let id = |rest| format!("dtmi:dtdl:extension:quantitativeTypes:v2:{rest}");
    valid(derived_unit(&id("unit:gram"), &id("unitprefix:kilo")));
    assert_eq!(codes(&derived_unit("gram", &id("unit:kilo"))), [205]);
    assert_eq!(codes(&derived_unit(&id("unitprefix:gram"), "kilo")), [205]);
}

#[test]
fn a_unit_may_derive_from_one_that_the_model_defines() {
    valid(derived_unit("dtmi:test:crate;1", "kilo"));
    assert_eq!(codes(&derived_unit("dtmi:test:barrel;1", "kilo")), [154]);
    assert_eq!(codes(&derived_unit("dtmi:test:Oven;1", "kilo")), [101]);
}

#[test]
fn an_alias_names_an_element() {
    let alias = |context, rest: &str| {
        let command = format!(
            r#"{{"@id": "dtmi:test:c;1", "@type": ["Command", "Alias"], "name": "c"{rest}}}"#
        );
        load(&with_contents(context, &command))
    };
    for context in [V3, V4] {
        for element in ["dtmi:test:Oven;1", "dtmi:test:c;1", "double"] {
            valid(alias(context, &format!(r#", "aliasFor": "{element}""#)));
        }
        assert_eq!(codes(&alias(context, r#", "aliasFor": "dtmi:test:Nowhere;1""#)), [154]);
        assert_fault(&alias(context, ""), (104, r#""Alias""#, "aliasFor"));
    }
}

#[test]
fn the_bounds_of_a_decimal_are_numbers() {
    let limited = |schema, minimum| {
        let contents = format!(
            r#""contents": {{"@type": ["Telemetry", "Limited"], "name": "t", "schema": "{schema}", "minimum": {minimum}}}"#
        );
        load(&interface(
            r#"["dtmi:dtdl:context;4", "dtmi:iotoperations:context;4"]"#,
            "Oven",
            &contents,
        ))
    };
    valid(limited("decimal", "0.5"));
    assert_eq!(codes(&limited("decimal", r#""0.5""#)), [108]);
    assert_eq!(codes(&limited("long", "0.5")), [208]);
}
