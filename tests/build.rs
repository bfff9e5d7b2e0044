//! Lets the tests invoke the macro on other people's models, whose place only `DTDL_CORPUS` tells,
//! and on one that is too long to keep.

use std::path::{Path, PathBuf};
use std::{env, fs};

fn main() {
    println!("cargo::rustc-check-cfg=cfg(corpus, adr)");
    println!("cargo::rerun-if-env-changed=DTDL_CORPUS");
    let project = Path::new(env!("CARGO_MANIFEST_DIR")).join("..");
    let corpus = project.join(env::var_os("DTDL_CORPUS").unwrap_or("../shared/corpus".into()));
    let out = PathBuf::from(env::var_os("OUT_DIR").unwrap());

    fs::write(out.join("catalog.json"), large_enums()).unwrap();

    let models = ["PropertySeparate", "PropertyTogether"]
        .map(|name| (name, corpus.join(format!("models/mqtt/{name}.json"))));
    if models.iter().all(|(_, path)| path.is_file()) {
        println!("cargo::rustc-cfg=corpus");
        for (name, path) in models {
            println!("cargo::rerun-if-changed={}", path.display());
            let invocation = format!("dtdl::dtdl_interface!({:?});", path.display().to_string());
            fs::write(out.join(format!("{name}.rs")), invocation).unwrap();
        }
    }

    let adr = corpus.join("../specs/property-adr-23.md");
    if let Ok(text) = fs::read_to_string(&adr) {
        println!("cargo::rustc-cfg=adr");
        println!("cargo::rerun-if-changed={}", adr.display());
        let blocks = text.split("```").filter_map(|block| block.strip_prefix("json"));
        for (index, model) in blocks.filter(|block| block.contains("@context")).enumerate() {
            fs::write(out.join(format!("adr-{index}.json")), with_error_schemas(model)).unwrap();
        }
    }
}

/// The ADR's models refer to Error schemas that they leave undefined.
fn with_error_schemas(model: &str) -> String {
    let message =
        r#"{ "@type": ["Field", "ErrorMessage"], "name": "explanation", "schema": "string" }"#;
    let schemas: Vec<_> = (model.split('"').filter(|text| text.ends_with("Error;1")))
        .map(|id| {
            format!(r#"{{ "@id": "{id}", "@type": ["Object", "Error"], "fields": [{message}] }}"#)
        })
        .collect();
    model.replacen('{', &format!(r#"{{ "schemas": [{}],"#, schemas.join(",")), 1)
}

/// Two Enums whose `enumValue`s fall as their names rise.
fn large_enums() -> String {
    let property = |name, schema, quote| {
        let value = |n| format!(r#"{{ "name": "v{n}", "enumValue": {quote}{}{quote} }}"#, 100 - n);
        let values = (0..300).map(value).collect::<Vec<_>>().join(",");
        let schema = format!(
            r#"{{ "@type": "Enum", "valueSchema": "{schema}", "enumValues": [{values}] }}"#
        );
        format!(r#"{{ "@type": "Property", "name": "{name}", "schema": {schema} }}"#)
    };
    format!(
        r#"{{ "@context": "dtmi:dtdl:context;4", "@id": "dtmi:test:Catalog;1", "@type": "Interface",
             "contents": [{}, {}] }}"#,
        property("code", "integer", ""),
        property("label", "string", "\""),
    )
}
