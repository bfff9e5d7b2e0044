//! Each floor of the runtime imports only those below it, and each stage of the macro only those before.

use std::collections::HashMap;
use std::fs;
use std::path::{Path, PathBuf};

/// From the bottom up.
const FLOORS: [&str; 5] = ["transport", "connection", "protocol", "live", "binding"];

fn words(text: &str) -> impl Iterator<Item = &str> {
    text.split(|c: char| !c.is_alphanumeric() && c != '_').filter(|word| !word.is_empty())
}

fn sources(path: &Path) -> Vec<PathBuf> {
    if path.is_file() {
        return vec![path.to_owned()];
    }
    let entries = fs::read_dir(path).unwrap().map(|entry| entry.unwrap().path());
    entries.filter(|path| !path.ends_with("tests.rs")).flat_map(|path| sources(&path)).collect()
}

#[test]
fn no_floor_imports_one_above_it() {
    let root = Path::new(env!("CARGO_MANIFEST_DIR")).join("../runtime/src");
    let library = fs::read_to_string(root.join("lib.rs")).unwrap();
    // The floor of each module, and of each name that the crate's root takes from one.
    let mut floors: HashMap<_, _> = FLOORS.into_iter().zip(0..).collect();
    for export in library.split("\npub use ").skip(1) {
        let mut names = words(export.split(';').next().unwrap());
        if let Some(&floor) = floors.get(names.next().unwrap()) {
            floors.extend(
                names
                    .filter(|name| name.starts_with(char::is_uppercase))
                    .zip([floor].into_iter().cycle()),
            );
        }
    }

    let mut checked = 0;
    for (name, floor) in FLOORS.into_iter().zip(0..) {
        for path in sources(&root.join(name)) {
            let text = fs::read_to_string(&path).unwrap();
            for import in text.split("\nuse crate::").skip(1) {
                let import = import.split(';').next().unwrap();
                let from_root =
                    words(import).take(if import.starts_with('{') { usize::MAX } else { 1 });
                for name in from_root {
                    assert!(floors.get(name) <= Some(&floor), "{} imports {name}", path.display());
                    checked += 1;
                }
            }
        }
    }
    assert!(checked > 100, "{checked}");
}

#[test]
fn what_travels_knows_nothing_of_rust() {
    let root = Path::new(env!("CARGO_MANIFEST_DIR")).join("../macros/codegen/src");
    for (stage, foreign) in [
        ("options", &["crate::wire", "crate::plan", "crate::emit"][..]),
        ("wire", &["crate::plan", "crate::emit", "Ident", "TokenStream"]),
        ("plan", &["crate::emit"]),
    ] {
        for path in sources(&root.join(stage)) {
            let text = fs::read_to_string(&path).unwrap();
            let found = foreign.iter().find(|name| text.contains(**name));
            assert_eq!(found, None, "in {}", path.display());
        }
    }
}
