//! Compares the expansion of each `snapshots/<name>.json` with `snapshots/<name>.rs`.

use std::path::Path;
use std::{env, fs};

use libtest_mimic::Trial;

use crate::invocation::Invocation;
use crate::{Outcome, json_files};

pub(crate) fn trials() -> Vec<Trial> {
    let models = json_files(&Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/snapshots"));
    let trials = models.into_iter().map(|model| {
        let name = format!("snapshot::{}", model.file_stem().unwrap().display());
        Trial::test(name, move || compare(&model))
    });
    trials.collect()
}

fn compare(model: &Path) -> Outcome {
    let actual = prettyplease::unparse(&Invocation::new(model).parsed()?);
    let snapshot = model.with_extension("rs");
    if env::var_os("DTDL_SNAPSHOTS").is_some_and(|mode| mode == "overwrite") {
        return Ok(fs::write(snapshot, actual)?);
    }
    let expected = fs::read_to_string(&snapshot).unwrap_or_default();
    if expected.lines().eq(actual.lines()) {
        return Ok(());
    }
    let pairs = expected.lines().zip(actual.lines());
    let same = pairs.take_while(|(old, new)| old == new).count();
    let [old, new] = [&expected, &actual].map(|text| text.lines().nth(same).unwrap_or_default());
    Err(format!(
        "{}:{} differs\n-{old}\n+{new}\nrun again with DTDL_SNAPSHOTS=overwrite, and read the diff",
        snapshot.display(),
        same + 1,
    )
    .into())
}
