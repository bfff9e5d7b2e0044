//! The loader as its users see it.

mod exports;
mod extensions;
mod faults;
mod files;
mod folders;
mod json;
mod limits;
mod model;
mod mutation;
mod optionality;
mod rendering;
mod unknown_members;
mod verdicts;

use dtdl_model::{Loaded, Loader, Model, Style, render_all};

const OVEN: &str = include_str!("oven.json");

const V2: &str = r#""dtmi:dtdl:context;2""#;
const V3: &str = r#""dtmi:dtdl:context;3""#;
/// DTDL v4 with the extensions that the tests use.
const V4: &str = r#"["dtmi:dtdl:context;4", "dtmi:dtdl:extension:mqtt;4",
    "dtmi:dtdl:extension:requirement;1", "dtmi:dtdl:extension:optionality;1",
    "dtmi:dtdl:extension:quantitativeTypes;2", "dtmi:dtdl:extension:annotation;2",
    "dtmi:dtdl:extension:overriding;2"]"#;

/// An Interface `dtmi:test:<name>;1` with further `members`.
fn interface(context: &str, name: &str, members: &str) -> String {
    let comma = if members.is_empty() { "" } else { ", " };
    format!(
        r#"{{"@context": {context}, "@id": "dtmi:test:{name};1", "@type": "Interface"{comma}{members}}}"#
    )
}

fn with_contents(context: &str, contents: &str) -> String {
    interface(context, "Oven", &format!(r#""contents": [{contents}]"#))
}

fn property(schema: &str) -> String {
    format!(r#"{{"@type": "Property", "name": "p", "schema": {schema}}}"#)
}

fn array_of(items: impl IntoIterator<Item = String>) -> String {
    format!("[{}]", items.into_iter().collect::<Vec<_>>().join(",\n"))
}

fn load(text: &str) -> Loaded {
    Loader::new().text("oven.json", text).load()
}

#[track_caller]
fn valid(loaded: Loaded) -> Model {
    let Loaded { sources, model } = loaded;
    model.unwrap_or_else(|faults| panic!("{}", render_all(&faults, &sources, Style::Plain)))
}

/// A fault's code, the text that it underlines, and its help line.
type Fault<'a> = (u16, &'a str, &'a str);

fn faults(loaded: &Loaded) -> Vec<Fault<'_>> {
    let all = loaded.model.as_ref().err().into_iter().flatten();
    all.map(|fault| {
        let underlined = fault.span.map_or("", |span| {
            &loaded.sources[span.source].text[span.start as usize..span.end as usize]
        });
        (fault.code.number(), underlined, fault.help.as_deref().unwrap_or_default())
    })
    .collect()
}

fn codes(loaded: &Loaded) -> Vec<u16> {
    faults(loaded).iter().map(|fault| fault.0).collect()
}

/// Asserts that there is one fault, with this code, at this text, and with this in its help line.
#[track_caller]
fn assert_fault(loaded: &Loaded, expected: Fault<'_>) {
    let found = faults(loaded);
    let matches = |fault: &Fault| {
        (fault.0, fault.1) == (expected.0, expected.1) && fault.2.contains(expected.2)
    };
    assert!(found.len() == 1 && matches(&found[0]), "expected {expected:?}, found {found:#?}");
}
