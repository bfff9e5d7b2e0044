//! Whole expansions: snapshots of a few, and every model of the corpus at `DTDL_CORPUS`.
//!
//! ```sh
//! # Accept a change to the generated code, then read the diff of tests/snapshots
//! DTDL_SNAPSHOTS=overwrite cargo test -p dtdl-codegen --test expansions snapshot
//! # Compile the corpus through the macro, under clippy; this takes minutes
//! cargo test -p dtdl-codegen --test expansions -- --ignored clippy::models
//! cargo test -p dtdl-codegen --test expansions -- --ignored clippy::conformance
//! # Compile generated models and options, by default those of the first few seeds
//! DTDL_SEEDS=100..400 cargo test -p dtdl-codegen --test expansions -- --ignored clippy::generated
//! ```

mod clippy;
mod conformance;
mod generated;
mod invocation;
mod models;
mod omit;
mod snapshots;

use std::path::{Path, PathBuf};
use std::{env, fs};

use libtest_mimic::{Arguments, Failed, Trial};
use serde_json::Value;

type Outcome = Result<(), Failed>;

fn main() {
    let corpus =
        project_root().join(env::var_os("DTDL_CORPUS").unwrap_or("../shared/corpus".into()));
    let trial = |name: &str, test: fn(&Path) -> Outcome| {
        let corpus = corpus.clone();
        let is_absent = !corpus.exists();
        Trial::test(name, move || test(&corpus)).with_ignored_flag(is_absent)
    };
    let mut trials = snapshots::trials();
    trials.extend([
        trial("corpus::mqtt_models", models::mqtt_expand),
        trial("corpus::mqtt_refusals", models::mqtt_refusals),
        trial("corpus::device_models", models::devices_expand),
        trial("corpus::energy_grid", models::energy_grid_expands),
        trial("corpus::conformance", conformance::expand),
        Trial::test("generated::expand", generated::expand),
        Trial::test("omit::every_combination", omit::every_combination),
        Trial::test("omit::limits_need_a_server", omit::limits_need_a_server),
        Trial::test("clippy::generated", clippy::generated).with_ignored_flag(true),
        trial("clippy::models", clippy::models).with_ignored_flag(true),
        trial("clippy::conformance", clippy::conformance).with_ignored_flag(true),
    ]);
    libtest_mimic::run(&Arguments::from_args(), trials).exit();
}

fn project_root() -> &'static Path {
    let package = Path::new(env!("CARGO_MANIFEST_DIR"));
    package.ancestors().nth(2).unwrap()
}

/// An empty folder under `target`.
fn scratch(name: &str) -> PathBuf {
    let folder = Path::new(env!("CARGO_TARGET_TMPDIR")).join(name);
    if folder.exists() {
        fs::remove_dir_all(&folder).unwrap();
    }
    fs::create_dir_all(&folder).unwrap();
    folder
}

/// The `.json` files under `folder`, sorted.
fn json_files(folder: &Path) -> Vec<PathBuf> {
    let entries =
        fs::read_dir(folder).unwrap_or_else(|error| panic!("{}: {error}", folder.display()));
    let (folders, mut files): (Vec<_>, Vec<_>) =
        entries.map(|entry| entry.unwrap().path()).partition(|path| path.is_dir());
    files.retain(|file| file.extension() == Some("json".as_ref()));
    files.extend(folders.iter().flat_map(|folder| json_files(folder)));
    files.sort();
    files
}

/// The items of the array in `file`, or its one value.
fn read_items(file: &Path) -> Vec<Value> {
    let text = fs::read_to_string(file).unwrap();
    items(&text.trim_start_matches('\u{feff}').parse().unwrap()).to_vec()
}

/// JSON-LD writes a list as an array, as its only item, or not at all.
fn items(json: &Value) -> &[Value] {
    match json {
        Value::Null => &[],
        Value::Array(items) => items,
        only => std::slice::from_ref(only),
    }
}

/// Fails with every failure among `results`, or if there are no results.
fn all<T>(what: &str, results: impl IntoIterator<Item = Result<T, String>>) -> Outcome {
    let results: Vec<_> = results.into_iter().map(Result::err).collect();
    let total = results.len();
    let failures: Vec<_> = results.into_iter().flatten().collect();
    println!("{what}: {} of {total}", total - failures.len());
    match &*failures {
        [] if total == 0 => Err(format!("found no {what}").into()),
        [] => Ok(()),
        _ => Err(failures.join("\n\n").into()),
    }
}
