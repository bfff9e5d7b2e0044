//! Models that are too deep, too large or cyclic are refused without a crash or a long wait.

use crate::{V2, V3, V4, array_of, codes, interface, load, property, valid, with_contents};

const ONVIF: &str = r#"["dtmi:dtdl:context;4#limitless", "dtmi:dtdl:limits:onvif;1"]"#;

/// `count` Objects, each with `width` Fields that hold the next, and the last with `end`.
fn chain(context: &str, count: usize, width: usize, end: &str) -> String {
    let object = |level| {
        let next =
            if level + 1 == count { end.to_owned() } else { format!("dtmi:test:S{};1", level + 1) };
        let fields =
            array_of((0..width).map(|it| format!(r#"{{"name": "f{it}", "schema": "{next}"}}"#)));
        format!(r#"{{"@id": "dtmi:test:S{level};1", "@type": "Object", "fields": {fields}}}"#)
    };
    let (schemas, contents) = (array_of((0..count).map(object)), property(r#""dtmi:test:S0;1""#));
    interface(context, "Oven", &format!(r#""schemas": {schemas}, "contents": {contents}"#))
}

/// `count` Interfaces, each extending the next `width` ones.
fn ladder(count: usize, width: usize) -> String {
    array_of((0..count).map(|level| {
        let bases = (level + 1..count).take(width).map(|base| format!(r#""dtmi:test:I{base};1""#));
        interface(
            r#""dtmi:dtdl:context;4""#,
            &format!("I{level}"),
            &format!(r#""extends": {}"#, array_of(bases)),
        )
    }))
}

#[test]
fn schema_depth_follows_the_version_and_limit_extension() {
    for (context, deepest) in [(V2, 5), (V3, 5), (V4, 8), (ONVIF, 24)] {
        valid(load(&chain(context, deepest, 1, "long")));
        assert_eq!(codes(&load(&chain(context, deepest + 1, 1, "long"))), [181]);
    }
}

#[test]
fn only_v4_schemas_may_contain_themselves() {
    valid(load(&chain(V4, 8, 2, "dtmi:test:S0;1")));
    assert_eq!(codes(&load(&chain(V3, 2, 1, "dtmi:test:S0;1"))), [180]);
}

/// Objects named by number, each with a Field for each of its schemas.
fn objects(context: &str, objects: impl IntoIterator<Item = (usize, Vec<String>)>) -> String {
    let object = |(number, schemas): (usize, Vec<String>)| {
        let field = |(at, schema)| format!(r#"{{"name": "f{at}", "schema": {schema}}}"#);
        let fields = array_of(schemas.into_iter().enumerate().map(field));
        format!(r#"{{"@id": {}, "@type": "Object", "fields": {fields}}}"#, object_id(number))
    };
    let schemas = array_of(objects.into_iter().map(object));
    interface(context, "Oven", &format!(r#""schemas": {schemas}"#))
}

fn object_id(number: usize) -> String {
    format!(r#""dtmi:test:S{number};1""#)
}

fn nested_arrays(depth: usize) -> String {
    let open = r#"{"@type": "Array", "elementSchema": "#.repeat(depth);
    format!(r#"{open}"long"{}"#, "}".repeat(depth))
}

#[test]
fn a_cycle_is_as_deep_in_whichever_order_it_is_written() {
    for (arrays, expected) in [(6, &[][..]), (7, &[181])] {
        let holder = (0, vec![object_id(1), nested_arrays(arrays)]);
        let detour = (1, vec![object_id(0)]);
        for order in [[holder.clone(), detour.clone()], [detour, holder]] {
            assert_eq!(codes(&load(&objects(V4, order))), expected);
        }
    }
}

#[test]
fn schemas_that_all_contain_each_other_are_not_searched_for_ever() {
    let clique = |size| (0..size).map(move |number| (number, (0..size).map(object_id).collect()));
    valid(load(&objects(ONVIF, clique(24))));
    assert_eq!(codes(&load(&objects(ONVIF, clique(25)))), [181]);
}

#[test]
fn long_chains_of_references_are_one_fault() {
    assert_eq!(codes(&load(&chain(V2, 10_000, 1, "long"))), [181]);
    assert_eq!(codes(&load(&ladder(10_000, 1))), [181]);
    valid(load(&ladder(13, 1)));
}

#[test]
fn references_that_fan_out_exponentially_are_refused() {
    assert_eq!(codes(&load(&chain(ONVIF, 24, 30, "long"))), [182]);
    assert_eq!(codes(&load(&ladder(12, 12))), [182]);
}

#[test]
fn json_nesting_is_limited() {
    let arrays = |depth| load(&with_contents(V4, &property(&nested_arrays(depth))));
    // An editor expands macros on a 2 MiB stack, and needs some of it itself.
    let small_stack = std::thread::Builder::new().stack_size(3 << 19);
    let deepest = small_stack.spawn(move || codes(&arrays(253))).unwrap();
    assert_eq!(deepest.join().unwrap(), [181, 181]);
    assert_eq!(codes(&arrays(254)), [9]);
    assert_eq!(codes(&load(&"[".repeat(1_000_000))), [9]);
}

#[test]
fn the_deepest_valid_model_is_within_our_own_limits() {
    let with_bases = |name: &str, contents: String| {
        let first = interface(ONVIF, name, &format!(r#""contents": [{contents}]"#));
        (0..12).fold(first, |base, level| {
            interface(ONVIF, &format!("{name}{level}"), &format!(r#""extends": [{base}]"#))
        })
    };
    let schema = (0..24).fold(r#""long""#.to_owned(), |inner, _| {
        format!(r#"[{{"@type": "Object", "fields": [{{"name": "f", "schema": {inner}}}]}}]"#)
    });
    let link = format!(
        r#"{{"@type": "Relationship", "name": "r", "properties": [{}]}}"#,
        property(&schema)
    );
    let part = with_bases("Part", link);
    let component = format!(r#"{{"@type": "Component", "name": "c", "schema": [{part}]}}"#);
    valid(load(&with_bases("Oven", component)));
}

#[test]
fn an_interface_has_a_mebibyte_apart_from_those_inside_it() {
    let padded = |name, members: &str, bytes| {
        interface(V3, name, &format!("{members}{}", " ".repeat(bytes)))
    };
    let inner = format!(r#""extends": {}"#, padded("Base", r#""comment": """#, 600_000));
    valid(load(&padded("Oven", &inner, 600_000)));
    assert_eq!(codes(&load(&padded("Oven", &inner, 1 << 20))), [185]);
}
