//! Folders that hold more than plain models.

use dtdl_model::{Loaded, Loader};
use tempfile::TempDir;

use crate::files::{extending, folder};
use crate::{V3, array_of, assert_fault, codes, faults, interface, valid};

const BASE_ID: &str = r#""dtmi:test:Base;1""#;

fn base() -> String {
    interface(V3, "Base", "")
}

fn within(folder: &TempDir) -> Loader {
    Loader::new().base(folder.path())
}

fn heir_within(folder: &TempDir) -> Loader {
    within(folder).text("oven", extending("Oven", "Base"))
}

fn skipped(loaded: &Loaded) -> Vec<&str> {
    loaded.sources.skipped().iter().map(|it| &*it.name).collect()
}

fn warnings(loaded: &Loaded) -> Vec<u16> {
    loaded.sources.warnings().iter().map(|it| it.code.number()).collect()
}

#[test]
fn json_ld_and_lines_are_read_if_they_have_dtdl() {
    let folder = folder(&[
        ("m/base.JSONLD", base()),
        ("m/base.json", base()),
        ("m/more.ndjson", [extending("Oven", "Base"), extending("Stove", "Oven")].join("\n")),
        ("m/log.jsonl", r#"{"t": 1}"#.to_owned()),
        ("bad/oven.jsonld", interface(V3, "Oven", r#""x": 1"#)),
    ]);
    let loaded = within(&folder).file("m").load();
    assert_eq!(skipped(&loaded), ["m/log.jsonl"]);
    assert_eq!(valid(loaded).interfaces().count(), 3);
    assert_eq!(codes(&within(&folder).file("bad").load()), [105]);
}

#[test]
fn a_published_repository_is_a_model() {
    let folder = folder(&[
        ("r/dtmi/test/base-1.json", base()),
        ("r/dtmi/test/oven-1.expanded.json", array_of([extending("Oven", "Base"), base()])),
        ("r/dtmi/test/oven-1.json", extending("Oven", "Base")),
        ("r/index.page.2.json", r#"{"models": {"dtmi:test:Base;1": {}}}"#.to_owned()),
        ("r/metadata.json", r#"{"totalModelCount": 2}"#.to_owned()),
        ("own/index.json", base()),
    ]);
    let loaded = within(&folder).file("r").load();
    assert_eq!(skipped(&loaded), ["r/index.page.2.json", "r/metadata.json"]);
    assert_eq!(valid(loaded).interfaces().count(), 2);
    assert_eq!(valid(within(&folder).file("own").load()).interfaces().count(), 1);
    assert_fault(&within(&folder).file("r/metadata.json").load(), (10, "", "was skipped"));
}

#[test]
fn a_repository_whose_files_share_ids_is_taken_file_by_file() {
    let with = |name, schema| {
        let content = format!(
            r#"{{"@id": "dtmi:test:p;1", "@type": "Property", "name": "p", "schema": "{schema}"}}"#
        );
        interface(V3, name, &format!(r#""contents": {content}"#))
    };
    let folder = folder(&[
        ("r/dtmi/test/base-1.json", with("Base", "long")),
        ("r/dtmi/test/oven-1.json", extending("Oven", "Base")),
        ("r/dtmi/test/stove-1.json", with("Stove", "lnog")),
        ("plain/a.json", with("Base", "long")),
        ("plain/b.json", with("Stove", "long")),
    ]);
    let verdicts =
        |path| within(&folder).file(path).load_each().iter().map(codes).collect::<Vec<_>>();
    assert_eq!(verdicts("r"), [vec![], vec![], vec![107]]);
    assert_eq!(verdicts("plain"), [[153]]);
}

#[test]
fn a_repository_serves_expanded_copies_and_names_the_right_folder() {
    let folder = folder(&[("all/r/dtmi/test/base-1.expanded.json", array_of([base()]))]);
    valid(heir_within(&folder).repository("all/r").load());
    for wrong in ["all", "all/r/dtmi", "all/r/dtmi/test"] {
        assert_fault(&heir_within(&folder).repository(wrong).load(), (154, BASE_ID, r#" "all/r""#));
    }
}

#[test]
fn a_model_that_is_passed_over_is_named() {
    for name in ["m/base.dtdl", "m/.base.json"] {
        let folder = folder(&[(name, base()), ("m/other.json", interface(V3, "Other", ""))]);
        assert_eq!(warnings(&within(&folder).file("m").load()), [13]);
        assert!(warnings(&within(&folder).file("m").file(name).load()).is_empty());
        assert_fault(&heir_within(&folder).include("m").load(), (154, BASE_ID, name));
    }
    let folder =
        folder(&[("m/.old/base.json", base()), ("n/sub/README.md", format!("# A\n{}", base()))]);
    assert_fault(&heir_within(&folder).include("m").load(), (154, BASE_ID, "m/.old"));
    assert_fault(&within(&folder).file("n").load(), (10, "", "a folder that holds some"));
}

#[test]
fn an_included_id_is_found_behind_escapes_and_broken_quotes() {
    let with = |text: String| {
        Loader::new().text("oven", extending("Oven", "Base")).include_text("base", text).load()
    };
    valid(with(base().replace('@', "\\u0040")));
    valid(with(base().replace(';', "\\u003b")));
    assert_eq!(codes(&with(base().replace('"', "'"))), [5]);
}

#[test]
fn included_copies_may_be_written_differently() {
    let reordered = format!(r#"{{"@type": ["Interface"], "@id": {BASE_ID}, "@context": [{V3}]}}"#);
    let stale = interface(V3, "Base", r#""x": 1"#);
    let folder = folder(&[("m/b.json", base()), ("m/c.json", reordered), ("old/a.jsonld", stale)]);
    assert!(warnings(&heir_within(&folder).include("m").load()).is_empty());
    let loaded = heir_within(&folder).include("old").include("m").load();
    assert_eq!(warnings(&loaded), [15]);
    valid(loaded);
}

#[test]
fn no_suggestion_makes_a_cycle() {
    let loaded = crate::load(&array_of([extending("Base2", "Base"), extending("Base3", "Base2")]));
    assert!(!faults(&loaded)[0].2.contains("did you mean"));
}
