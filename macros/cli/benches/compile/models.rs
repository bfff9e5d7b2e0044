//! Models of a given size.

use std::path::Path;

use serde_json::{Value, json};

use crate::project::write;

/// The most that DTDL v3 allows.
const CHAIN_LENGTH: usize = 10;

fn interface(id: &str, contents: impl Iterator<Item = Value>) -> Value {
    json!({ "@context": "dtmi:dtdl:context;4", "@id": id, "@type": "Interface", "contents": contents.collect::<Value>() })
}

fn property(name: &str, number: usize) -> Value {
    let schema = ["double", "integer", "string", "boolean"][number % 4];
    json!({ "@type": "Property", "name": name, "schema": schema, "writable": true })
}

/// An Interface with `count` writable Properties, each on its own topic.
pub(crate) fn with_properties(count: usize) -> Value {
    interface(
        "dtmi:bench:Device;1",
        (0..count).map(|number| property(&format!("value{number}"), number)),
    )
}

/// `model` as it is after the edit with this number: its first element has another name.
pub(crate) fn edited(model: &Value, edit: usize) -> String {
    let mut model = model.clone();
    model["contents"][0]["name"] = format!("edit{edit}").into();
    format!("{model:#}")
}

pub(crate) fn link_id(number: usize) -> String {
    format!("dtmi:bench:Link{number};1")
}

/// Writes `count` files of one Interface each, in chains of `extends`.
pub(crate) fn write_chains(folder: &Path, count: usize) {
    for link in 0..count {
        let mut model = interface(
            &link_id(link),
            (0..5).map(|number| property(&format!("link{link}Value{number}"), number)),
        );
        if link % CHAIN_LENGTH > 0 {
            model["extends"] = link_id(link - 1).into();
        }
        write(&folder.join(format!("link{link}.json")), &format!("{model:#}"));
    }
}

/// An Interface with `count` misspelt schemas.
pub(crate) fn with_faults(count: usize) -> Value {
    let faulty = |number| json!({ "@type": "Property", "name": format!("value{number}"), "schema": "interger" });
    interface("dtmi:bench:Device;1", (0..count).map(faulty))
}

/// An Interface with `count` Properties, and as many Interfaces that extend it.
pub(crate) fn with_heirs(count: usize) -> Value {
    let heir = |number| {
        let mut model = interface(&link_id(number), [property("own", number)].into_iter());
        model["extends"] = "dtmi:bench:Device;1".into();
        model
    };
    [with_properties(count)].into_iter().chain((0..count).map(heir)).collect()
}
