//! Models on disk: encodings, includes and repositories.

use std::fs;

use dtdl_model::{Loaded, Loader};
use tempfile::TempDir;

use crate::{OVEN, V3, array_of, assert_fault, codes, faults, interface, valid};

pub(crate) fn folder<T: AsRef<[u8]>>(files: &[(&str, T)]) -> TempDir {
    let folder = TempDir::new().unwrap();
    for (name, content) in files {
        let path = folder.path().join(name);
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        fs::write(path, content).unwrap();
    }
    folder
}

fn load_bytes(bytes: &[u8]) -> Loaded {
    let folder = folder(&[("modèles/four.json", bytes)]);
    Loader::new().base(folder.path()).file("modèles/four.json").load()
}

pub(crate) fn extending(name: &str, base: &str) -> String {
    interface(V3, name, &format!(r#""extends": "dtmi:test:{base};1""#))
}

fn as_editors_save(text: &str) -> Vec<Vec<u8>> {
    let mut saved = Vec::new();
    for text in [
        text.to_owned(),
        format!("\u{feff}{text}"),
        text.replace('\n', "\r\n"),
        text.replace('\n', "\r"),
    ] {
        saved.push(text.encode_utf16().flat_map(u16::to_le_bytes).collect());
        saved.push(text.encode_utf16().flat_map(u16::to_be_bytes).collect());
        saved.push(text.chars().flat_map(|it| u32::from(it).to_le_bytes()).collect());
        saved.push(text.into_bytes());
    }
    saved
}

#[test]
fn every_encoding_and_line_end_gives_the_same_text_and_columns() {
    for bytes in as_editors_save(OVEN) {
        let model = valid(load_bytes(&bytes));
        let description = model[model.select(None).unwrap()].meta.description.english();
        assert_eq!(description, Some("Bakes at 250 °C 🍞"));
    }
    for bytes in as_editors_save(&interface(V3, "Oven", "\n\"comment\": \"é🍞\", \"x\": 1")) {
        let loaded = load_bytes(&bytes);
        let at = loaded.model.as_ref().unwrap_err()[0].location(&loaded.sources).unwrap();
        assert_eq!((at.file, at.line, at.column, at.end_column), ("modèles/four.json", 2, 18, 21));
    }
}

#[test]
fn a_legacy_code_page_is_named() {
    assert_fault(&load_bytes(b"{\"comment\": \"250 \xb0C\"}"), (3, "\u{fffd}", "UTF-8"));
    assert_fault(&load_bytes(b"\xff\xfe{\0}"), (3, "\u{fffd}", "UTF-8"));
}

#[test]
fn a_missing_path_says_where_it_was_looked_for() {
    let folder = folder(&[("models/oven.json", OVEN), ("notes/oven.txt", "")]);
    let start = || Loader::new().base(folder.path());
    let relative_to = format!("relative to {}", folder.path().display());
    assert_fault(&start().file("toaster.json").load(), (1, "", &relative_to));
    assert_fault(&start().file("models/ovne.json").load(), (1, "", r#"mean "models/oven.json""#));
    assert_fault(&start().file("notes").load(), (1, "", "a folder that holds some"));
    assert_fault(&start().file("models").include("nowhere").load(), (1, "", &relative_to));
    assert_fault(&start().file("models").repository("nowhere").load(), (1, "", &relative_to));
}

#[test]
fn an_oversized_file_is_refused_unread() {
    let folder = folder(&[("huge.json", "")]);
    let path = folder.path().join("huge.json");
    fs::File::options().write(true).open(&path).unwrap().set_len(65 << 20).unwrap();
    assert_fault(&Loader::new().file(path).load(), (2, "", "split"));
}

#[test]
fn only_the_included_interfaces_that_are_reached_are_validated() {
    let folder = folder(&[
        ("lib/oven.json", extending("Oven", "Middle")),
        (
            "lib/a/middle.json",
            array_of([interface(V3, "Unused", r#""x": 1"#), extending("Middle", "Base")]),
        ),
        ("lib/base.json", interface(V3, "Base", "")),
        ("lib/copy.json", interface(V3, "Base", "").replace(' ', "\n")),
        ("lib/broken.json", r#"{"@id": "dtmi:test:Broken;1" oops"#.to_owned()),
    ]);
    let start = || Loader::new().base(folder.path()).include("lib");
    let loaded = start().file("./lib/oven.json").load();
    assert_eq!(
        loaded.sources.paths().filter(|path| path.is_absolute() && path.is_file()).count(),
        5
    );
    let model = valid(loaded);
    let found: Vec<_> = model.interfaces().map(|(_, it)| (&*it.id, it.is_root)).collect();
    assert_eq!(
        found,
        [("dtmi:test:Oven;1", true), ("dtmi:test:Middle;1", false), ("dtmi:test:Base;1", false)]
    );

    assert_eq!(valid(start().want("dtmi:test:Middle;1").load()).interfaces().count(), 2);
    assert_eq!(codes(&start().want("dtmi:test:Unused;1").load()), [105]);
    assert_eq!(codes(&start().want("dtmi:test:Broken;1").load()), [5]);
    assert_fault(
        &start().want("dtmi:test:Midle;1").load(),
        (250, "", r#"mean "dtmi:test:Middle;1""#),
    );
}

#[test]
fn two_different_included_definitions_are_a_fault() {
    let loader = Loader::new().text("oven", extending("Oven", "Base"));
    let loader = loader.include_text("a", interface(V3, "Base", ""));
    assert_eq!(
        codes(&loader.include_text("b", interface(V3, "Base", r#""comment": "new""#)).load()),
        [153]
    );
}

#[test]
fn a_repository_is_read_by_id() {
    let folder = folder(&[
        ("repo/dtmi/test/base-1.json", interface(V3, "Base", "")),
        ("repo/dtmi/test/empty-1.json", String::new()),
    ]);
    let load = |base| {
        Loader::new()
            .base(folder.path())
            .text("oven", extending("Oven", base))
            .repository("repo")
            .load()
    };
    assert_eq!(load("Base").sources.paths().count(), 1);
    assert_eq!(valid(load("Base")).interfaces().count(), 2);
    assert_eq!(codes(&load("Empty")), [4]);
    assert_fault(&load("base"), (154, r#""dtmi:test:base;1""#, r#"mean "dtmi:test:Base;1""#));
    assert_fault(
        &load("Missing"),
        (154, r#""dtmi:test:Missing;1""#, r#""repo/dtmi/test/missing-1.json""#),
    );
}

#[test]
fn an_unresolved_reference_names_the_options() {
    let loaded = crate::load(&extending("Oven", "Appliance"));
    let help = "it is not in the model's files; add its file with the option `include`, or its model repository with `repository`";
    assert_eq!(faults(&loaded), [(154, r#""dtmi:test:Appliance;1""#, help)]);
}

#[test]
#[cfg(unix)]
fn a_folder_that_links_to_itself_is_read_once() {
    let folder = folder(&[("models/oven.json", OVEN)]);
    std::os::unix::fs::symlink("..", folder.path().join("models/up")).unwrap();
    let loaded = Loader::new().base(folder.path()).file("models").file("models/oven.json").load();
    assert_eq!(loaded.sources.paths().count(), 1);
    valid(loaded);
}
