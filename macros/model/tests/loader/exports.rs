//! Models in the wrappings that services put around them.

use dtdl_model::{Loaded, Loader};

use crate::files::extending;
use crate::{
    V2, V3, array_of, assert_fault, codes, interface, load, property, valid, with_contents,
};

fn listed(model: &str) -> String {
    format!(r#"{{"id": "dtmi:test:Oven;1", "decommissioned": false, "model": {model}}}"#)
}

fn template(model: &str) -> String {
    format!(
        r#"{{"etag": "7", "capabilityModel": {model}, "@id": "dtmi:test:template;1",
            "@type": ["ModelDefinition", "DeviceModel"], "@context": ["dtmi:iotcentral:context;2", {V2}]}}"#
    )
}

fn bare(name: &str, contents: &str) -> String {
    format!(r#"{{"@id": "dtmi:test:{name};1", "@type": "Interface", "contents": [{contents}]}}"#)
}

fn page(items: &str, link: &str) -> String {
    format!(r#"{{"value": [{items}], "nextLink": {link}}}"#)
}

fn wrappings(model: &str) -> Vec<String> {
    vec![
        listed(model),
        listed(model).replace("\"model\"", "\"Model\""),
        array_of([listed(model)]),
        page(&listed(model), "null"),
        format!(
            r#"{{"digitalTwinsGraph": {{"digitalTwins": []}}, "digitalTwinsModels": [{model}]}}"#
        ),
        [
            r#"{"Section": "Header"}"#,
            r#"{"fileVersion": "1.0.0"}"#,
            r#"{"Section": "Models"}"#,
            model,
            r#"{"Section": "Twins"}"#,
            r#"{"$dtId": "oven-7", "$metadata": {"$model": "dtmi:test:Oven;1"}}"#,
        ]
        .join("\r\n"),
        array_of([r#"{"Section": "Models"}"#.to_owned(), model.to_owned()]),
        template(model),
        page(&template(model), "null"),
    ]
}

fn ids(loaded: Loaded) -> Vec<String> {
    valid(loaded).interfaces().map(|(_, it)| it.id.clone()).collect()
}

#[test]
fn an_export_serves_as_the_model_or_as_an_include() {
    for export in wrappings(&with_contents(V2, &property(r#""long""#))) {
        assert_eq!(ids(load(&export)), ["dtmi:test:Oven;1"]);
        let loader = Loader::new().text("stove", extending("Stove", "Oven"));
        assert_eq!(ids(loader.include_text("export", export).load()).len(), 2);
    }
}

#[test]
fn faults_keep_their_places() {
    for export in wrappings(&with_contents(V2, &property(r#""lnog""#))) {
        assert_fault(&load(&export), (107, r#""lnog""#, "long"));
    }
}

#[test]
fn templates_lend_their_context_and_may_share_a_component() {
    let device = |name, schema| {
        let part = bare("Probe", &property(schema));
        template(&bare(
            name,
            &format!(r#"{{"@type": "Component", "name": "c", "schema": {part}}}"#),
        ))
    };
    let both = |schema| load(&array_of([device("Oven", r#""vector""#), device("Stove", schema)]));
    assert_eq!(ids(both(r#""vector""#)).len(), 3);
    assert_eq!(codes(&both(r#""long""#)), [153]);
}

#[test]
fn the_modules_of_an_edge_template_are_interfaces() {
    let module = format!(
        r#"{{"@type": ["Relationship", "EdgeModule"], "name": "m", "target": [{}]}}"#,
        bare("Filter", "")
    );
    assert_eq!(
        ids(load(&template(&bare("Hub", &module)))),
        ["dtmi:test:Hub;1", "dtmi:test:Filter;1"]
    );
}

#[test]
fn an_export_without_models_says_how_to_get_them() {
    let expected = (12, r#""dtmi:test:Oven;1""#, "--definition");
    assert_fault(&load(&array_of([listed("null")])), expected);
    let loader = Loader::new().text("stove", extending("Stove", "Oven"));
    assert_fault(&loader.include_text("export", listed("null")).load(), expected);
    assert_fault(&load(&page("", "null")), (10, "", "the export is empty"));
}

#[test]
fn a_missing_page_is_named() {
    let first =
        |model: String| Loader::new().text("1", page(&listed(&model), r#""/models?page=2""#));
    assert_eq!(first(interface(V3, "Oven", "")).load().sources.warnings()[0].code.number(), 14);

    let loader = first(extending("Oven", "Base"));
    assert_fault(&loader.load(), (154, r#""dtmi:test:Base;1""#, "one page of a listing"));
    let whole = loader.text("2", page(&listed(&interface(V3, "Base", "")), "null")).load();
    assert!(whole.sources.warnings().is_empty());
    valid(whole);
}
