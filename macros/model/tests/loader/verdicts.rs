//! Corners of the language that the conformance cases leave out.

use dtdl_model::{ComplexKind, EnumLiteral};

use crate::{
    V2, V3, V4, array_of, assert_fault, codes, interface, load, property, valid, with_contents,
};

fn enum_of(numbers: &[&str]) -> String {
    let values = numbers.iter().enumerate();
    let values =
        array_of(values.map(|(at, it)| format!(r#"{{"name": "v{at}", "enumValue": {it}}}"#)));
    let schema =
        format!(r#"{{"@type": "Enum", "valueSchema": "integer", "enumValues": {values}}}"#);
    with_contents(V3, &property(&schema))
}

fn heir(
    context: &str,
    name: &str,
    bases: &[&str],
    contents: impl IntoIterator<Item = String>,
) -> String {
    let bases = array_of(bases.iter().map(|base| format!("\"dtmi:test:{base};1\"")));
    interface(context, name, &format!(r#""extends": {bases}, "contents": {}"#, array_of(contents)))
}

fn named(name: &str) -> String {
    format!(r#"{{"@type": "Property", "name": "{name}", "schema": "long"}}"#)
}

fn overriding(name: &str) -> String {
    format!(
        r#"{{"@type": ["Property", "ValueAnnotation", "Override"], "name": "{name}",
            "schema": "TemperatureUnit", "annotates": "t", "overrides": "unit"}}"#
    )
}

#[test]
fn a_whole_number_is_an_integer_however_it_is_written() {
    let model = valid(load(&enum_of(&["1.0", "1e2", "-2.50E+1", "300e-2", "-0.0"])));
    let ComplexKind::Enum(schema) = &model.complexes().next().unwrap().1.kind else { panic!() };
    let values: Vec<_> = schema.values.iter().map(|it| it.value.value.clone()).collect();
    assert_eq!(values, [1, 100, -25, 3, 0].map(EnumLiteral::Integer));

    assert_eq!(codes(&load(&enum_of(&["10", "1e1"]))), [117]);
    assert_eq!(codes(&load(&enum_of(&["1.5", "1e-1", "1.0000000000000000001"]))), [108; 3]);
    assert_eq!(codes(&load(&enum_of(&["1e10", "-1e999"]))), [112; 2]);
}

#[test]
fn inherited_contents_count_towards_the_limit_of_v2() {
    let family = |context, own: usize| {
        let contents =
            |stem: &'static str, count| (0..count).map(move |n| named(&format!("{stem}{n}")));
        load(&array_of([
            heir(context, "Base", &[], contents("a", 200)),
            heir(context, "Left", &["Base"], []),
            heir(context, "Oven", &["Base", "Left"], contents("b", own)),
            heir(context, "Stove", &["Oven"], []),
        ]))
    };
    valid(family(V2, 100));
    valid(family(V3, 101));
    assert_fault(&family(V2, 101), (109, r#""dtmi:test:Oven;1""#, "allows 300"));
}

#[test]
fn heirs_clash_with_their_bases_and_not_with_each_other() {
    let family = |last: String| {
        load(&array_of([
            heir(V3, "Left", &["Base"], [named("own")]),
            heir(V3, "Base", &[], [named("shared")]),
            heir(V3, "Right", &["Base"], [named("own")]),
            last,
        ]))
    };
    valid(family(heir(V3, "Apart", &[], [named("shared")])));
    assert_eq!(codes(&family(heir(V3, "Late", &["Right"], [named("shared")]))), [117]);
    assert_eq!(codes(&family(heir(V3, "Both", &["Right", "Left"], []))), [117]);
}

#[test]
fn overrides_are_checked_where_they_meet_their_target() {
    let base = heir(V4, "Base", &[], [overriding("a"), overriding("b")]);
    valid(load(&base));
    let target = r#"{"@type": ["Property", "Temperature"], "name": "t", "schema": "long", "unit": "kelvin"}"#;
    assert_eq!(
        codes(&load(&array_of([base, heir(V4, "Oven", &["Base"], [target.into()])]))),
        [207]
    );

    let properties = array_of([named("t"), overriding("a")]);
    let link = format!(r#"{{"@type": "Relationship", "name": "r", "properties": {properties}}}"#);
    valid(load(&with_contents(V4, &link)));
}

#[test]
fn nested_and_repeated_entries_are_one_list() {
    let own = r#"{"@id": "dtmi:test:p;1", "@type": "Property", "name": "p", "schema": "long"}"#;
    let model =
        valid(load(&with_contents(V3, &format!(r#"[[{own}], {}], "dtmi:test:p;1""#, named("q")))));
    assert_eq!(model[model.select(None).unwrap()].contents.len(), 2);
}

#[test]
fn a_minor_version_of_the_context_is_its_major_one() {
    let model = valid(load(&interface(r#""dtmi:dtdl:context;3.2""#, "Oven", "")));
    assert_eq!(model[model.select(None).unwrap()].dtdl_version, 3);
    assert_eq!(codes(&load(&interface(r#""dtmi:dtdl:context;3.x""#, "Oven", ""))), [52]);
}
