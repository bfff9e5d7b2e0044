//! Compares the successive versions of the public device models, found through `DTDL_CORPUS`.

use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};
use std::process::Command;
use std::{env, fs};

use libtest_mimic::{Arguments, Trial};
use serde_json::Value;

/// The default topics change with every version.
const MODEL_ID: &str = "DTDL0504";

fn main() {
    let project = Path::new(env!("CARGO_MANIFEST_DIR")).join("../..");
    let corpus = project.join(env::var_os("DTDL_CORPUS").unwrap_or("../shared/corpus".into()));
    let repository = corpus.join("models/plug-and-play");
    let is_absent = !repository.exists();
    let trial = Trial::test("successive_versions", move || {
        successive_versions(&repository);
        Ok(())
    });
    libtest_mimic::run(&Arguments::from_args(), vec![trial.with_ignored_flag(is_absent)]).exit();
}

fn successive_versions(repository: &Path) {
    let mut models = BTreeMap::new();
    gather(repository, &mut models);
    let (mut pairs, mut breaking, mut codes) = (0, 0, BTreeMap::<String, usize>::new());
    for versions in models.values() {
        for (old, new) in versions.values().zip(versions.values().skip(1)) {
            assert_eq!(diff(repository, new, new), [] as [Value; 0], "{}", new.display());
            let findings = diff(repository, old, new);
            let distinct: BTreeSet<_> = findings.iter().map(Value::to_string).collect();
            assert_eq!(distinct.len(), findings.len(), "{}", new.display());
            for finding in &findings {
                *codes.entry(finding["code"].as_str().unwrap().to_owned()).or_default() += 1;
            }
            let breaks = |it: &Value| it["verdict"] == "breaking" && it["code"] != MODEL_ID;
            pairs += 1;
            breaking += usize::from(findings.iter().any(breaks));
        }
    }
    println!("{pairs} pairs, of which {breaking} break more than the topics: {codes:#?}");
    assert!(0 < breaking && breaking < pairs);
}

/// Adds the files under `folder`, by their paths without the version and then by that.
fn gather(folder: &Path, models: &mut BTreeMap<PathBuf, BTreeMap<u32, PathBuf>>) {
    for entry in fs::read_dir(folder).unwrap() {
        let path = entry.unwrap().path();
        let name = path.file_name().unwrap().to_string_lossy();
        if path.is_dir() {
            gather(&path, models);
        } else if let Some((stem, version)) =
            name.strip_suffix(".json").and_then(|it| it.rsplit_once('-'))
        {
            let versions = models.entry(folder.join(stem)).or_default();
            versions.insert(version.parse().unwrap(), path);
        }
    }
}

fn diff(repository: &Path, old: &Path, new: &Path) -> Vec<Value> {
    let mut command = Command::new(env!("CARGO_BIN_EXE_dtdl"));
    command.args(["diff", "--message-format", "json", "--option", "repository = \".\""]);
    let output = command.args([old, new]).current_dir(repository).output().unwrap();
    assert!(output.stderr.is_empty(), "{}", String::from_utf8_lossy(&output.stderr));
    let lines = String::from_utf8(output.stdout).unwrap();
    lines.lines().map(|line| serde_json::from_str(line).unwrap()).collect()
}
