//! Text that is not quite JSON, or not DTDL.

use crate::{V4, assert_fault, interface, load, valid};

#[test]
#[rustfmt::skip]
fn common_mistakes_are_named() {
    let with = |members| load(&interface(V4, "Oven", members));
    assert_fault(&load(" \n"), (4, "", "an Interface"));
    assert_fault(&with("/* a */ \"comment\": \"a\""), (6, "/* a */", "\"comment\""));
    assert_fault(&with(r#""comment": "a","#), (7, ",", "remove the comma"));
    assert_fault(&with(r#""comment": "a", "comment": "b""#), (8, r#""comment""#, "keep one"));
    assert_fault(&with(r#""comment": "a" "description": "b""#), (5, "\"", "add a comma"));
    assert_fault(&with("'comment': 'a'"), (5, "'", "straight double quotes"));
    assert_fault(&with("\"comment\": “a”"), (5, "“", "straight double quotes"));
    assert_fault(&with("\"comment\":\u{a0}\"a\""), (5, "\u{a0}", "invisible"));
    assert_fault(&with(r#""comment": True"#), (5, "True", "lower case"));
    assert_fault(&with(r#""comment": 007"#), (5, "007", "leading zeros"));
    assert_fault(&with(r#""comment": "C:\ovens""#), (5, r"\o", "backslash"));
    assert_fault(&with(r#""comment": "\ud83c""#), (5, r"\u", "pairs"));
    assert_fault(&with("\"comment\": \"a\nb\""), (5, "\"a", "line break"));
    assert_fault(&load(r#"{"@id": ["#), (5, "", "cut short"));
    assert_fault(&with(r#""comment": NaN"#), (5, "NaN", "finite"));
    assert_fault(&load("```json\n{}\n```"), (5, "`", "Markdown"));
    assert_fault(&load("{} {}"), (5, "{", "one array"));
    assert_fault(&load("<!DOCTYPE html>"), (5, "<", "HTML"));
}

#[test]
fn other_json_is_told_from_a_model() {
    assert_fault(
        &load(r#"{"name": "oven", "version": "1.0"}"#),
        (10, "{", "expected an Interface"),
    );
    assert_fault(&load("[7]"), (10, "7", "found 7"));
    let with_context = |url| load(&format!(r#"{{"@context": {url}, "@type": "Interface"}}"#));
    let (other, v1) =
        (r#""https://example.com/things""#, r#""http://azureiot.com/v1/contexts/IoTModel.json""#);
    assert_fault(&with_context(other), (10, other, "dtmi:dtdl:context;4"));
    assert_fault(&with_context(v1), (11, v1, "rewrite"));
}

#[test]
fn escapes_are_decoded() {
    let model =
        valid(load(&interface(V4, "Oven", r#""comment": "\"\\\/\b\f\n\r\t\u00e9\ud83c\udf5e!""#)));
    let comment = model[model.select(None).unwrap()].meta.comment.as_deref();
    assert_eq!(comment, Some("\"\\/\u{8}\u{c}\n\r\té🍞!"));
}
