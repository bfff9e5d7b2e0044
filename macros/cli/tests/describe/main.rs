//! Holds `dtdl describe` to what generated code really sends and subscribes to.

/// The module `$name` of bindings, and the function `$name` that describes the same invocation.
macro_rules! model {
    ($name:ident, $file:tt $(, $($option:tt)*)?) => {
        dtdl::dtdl_interface!($file, name = $name $(, $($option)*)?);

        fn $name() -> crate::description::Description {
            crate::description::Description::of($file, stringify!($($($option)*)?))
        }
    };
}

#[macro_use]
mod devices;

mod access;
mod avro;
mod description;
mod extremes;
mod json;
mod pages;
mod traffic;

use std::process::{Command, Output};

use serde_json::{Value, json};
use tempfile::NamedTempFile;

fn run(file: &str, format: &str, options: &str) -> Output {
    let mut command = Command::new(env!("CARGO_BIN_EXE_dtdl"));
    command.args(["describe", file, "--format", format, "--option", options]);
    command.current_dir(env!("CARGO_MANIFEST_DIR")).output().unwrap()
}

#[track_caller]
fn describe(file: &str, format: &str, options: &str) -> String {
    let Output { status, stdout, stderr } = run(file, format, options);
    assert_eq!((status.code(), &*String::from_utf8_lossy(&stderr)), (Some(0), ""));
    String::from_utf8(stdout).unwrap()
}

/// A file with an Interface that has these members.
struct Model(NamedTempFile);

impl Model {
    fn with(mut members: Value) -> Self {
        members["@context"] = json!(["dtmi:dtdl:context;4", "dtmi:dtdl:extension:requirement;1"]);
        members["@id"] = json!("dtmi:test:Thing;1");
        members["@type"] = json!("Interface");
        let file = NamedTempFile::with_suffix(".json").unwrap();
        std::fs::write(&file, members.to_string()).unwrap();
        Self(file)
    }

    fn path(&self) -> &str {
        self.0.path().to_str().unwrap()
    }
}
