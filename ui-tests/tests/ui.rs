//! Compiles each `cases/<family>/<case>.rs` and compares its errors with the `.stderr` beside it.
//!
//! To add a case, write its `.rs` file and any model beside it, which the case names as
//! `"<family>/<model>.json"`. Then run `TRYBUILD=overwrite cargo test -p dtdl-ui-tests` and read
//! what it wrote. `cargo test -p dtdl-ui-tests -- ui trybuild=<case>` runs one case.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

const CASES: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/cases");

#[test]
fn ui() {
    stage_models();
    trybuild::TestCases::new().compile_fail("cases/*/*.rs");
}

/// Excerpts of the standard library need `rust-src`, and the target folder can be anywhere.
#[test]
fn expected_errors_are_the_same_on_every_machine() {
    for path in files(Path::new(CASES), "stderr") {
        let errors = fs::read_to_string(&path).unwrap();
        for marker in ["$RUST", "tests/trybuild"] {
            assert!(!errors.contains(marker), "{} has {marker}", path.display());
        }
    }
}

/// Copies the models to the crate that trybuild generates, where the macro looks for them.
fn stage_models() {
    let staged = target_folder().join("tests/trybuild").join(env!("CARGO_PKG_NAME"));
    for stale in files(&staged, "json") {
        fs::remove_file(stale).unwrap();
    }
    for model in files(Path::new(CASES), "json") {
        let copy = staged.join(model.strip_prefix(CASES).unwrap());
        fs::create_dir_all(copy.parent().unwrap()).unwrap();
        fs::copy(model, copy).unwrap();
    }
}

fn target_folder() -> PathBuf {
    let output = Command::new(env!("CARGO"))
        .args(["metadata", "--no-deps", "--format-version=1"])
        .output()
        .unwrap();
    let metadata: serde_json::Value = serde_json::from_slice(&output.stdout).unwrap();
    metadata["target_directory"].as_str().unwrap().into()
}

fn files(folder: &Path, extension: &str) -> Vec<PathBuf> {
    let entries = fs::read_dir(folder).into_iter().flatten();
    entries
        .map(|entry| entry.unwrap().path())
        .flat_map(|path| {
            if path.is_dir() {
                files(&path, extension)
            } else {
                Vec::from_iter((path.extension() == Some(extension.as_ref())).then_some(path))
            }
        })
        .collect()
}
