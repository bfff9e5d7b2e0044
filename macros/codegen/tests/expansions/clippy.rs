//! Compiles invocations through the real macro, under clippy with pedantic warnings denied.

use std::fs;
use std::path::Path;
use std::process::Command;

use crate::invocation::{Invocation, literal};
use crate::{Outcome, conformance, models, project_root, scratch};

/// Several crates use every core, and keep the compiler's memory small.
const INVOCATIONS_PER_CRATE: usize = 100;

pub(crate) fn models(corpus: &Path) -> Outcome {
    let workspace = scratch("clippy-models");
    let invocations = [models::mqtt(corpus), models::devices(corpus), models::energy_grid(corpus)];
    compile(&workspace, &invocations.concat())
}

pub(crate) fn conformance(corpus: &Path) -> Outcome {
    let workspace = scratch("clippy-conformance");
    compile(&workspace, &conformance::distinct(corpus, &workspace.join("cases")))
}

fn compile(workspace: &Path, invocations: &[Invocation]) -> Outcome {
    for (number, part) in invocations.chunks(INVOCATIONS_PER_CRATE).enumerate() {
        write_crate(&workspace.join("crates"), &format!("part{number}"), part)?;
    }
    let manifest = "[workspace]\nresolver = \"3\"\nmembers = [\"crates/*\"]\n";
    fs::write(workspace.join("Cargo.toml"), manifest)?;
    fs::copy(project_root().join("Cargo.lock"), workspace.join("Cargo.lock"))?;

    println!("compiling {} invocations", invocations.len());
    let status = Command::new(env!("CARGO"))
        .current_dir(workspace)
        .env("CARGO_INCREMENTAL", "0")
        .env("CARGO_PROFILE_DEV_DEBUG", "false")
        .args(["clippy", "--keep-going", "--target-dir"])
        // `.ci/user-crate` builds here too, to share the dependencies.
        .arg(Path::new(env!("CARGO_TARGET_TMPDIR")).join("user-target"))
        .args(["--", "-D", "warnings", "-D", "clippy::pedantic"])
        .status()?;
    if status.success() {
        Ok(())
    } else {
        Err(format!("clippy failed in {}", workspace.display()).into())
    }
}

fn write_crate(parent: &Path, name: &str, invocations: &[Invocation]) -> Outcome {
    let folder = parent.join(name);
    fs::create_dir_all(folder.join("src"))?;
    let runtime = literal(&project_root().join("runtime"));
    let manifest = format!(
        "[package]\nname = \"{name}\"\nedition = \"2024\"\n\n\
         [dependencies]\ndtdl = {{ path = {runtime}, features = [\"avro\"] }}\n"
    );
    fs::write(folder.join("Cargo.toml"), manifest)?;

    // Versions of one device have one name, so each invocation gets a module of its own.
    let modules = invocations.iter().enumerate();
    let modules: Vec<_> = modules
        .map(|(number, it)| {
            let warns = it.expand_with_warnings().is_ok_and(|(_, warnings)| !warnings.is_empty());
            let expected = if warns { "#[expect(deprecated)]" } else { "" };
            format!("/// A model.\n{expected} pub mod m{number} {{ {it} }}\n")
        })
        .collect();
    let source = format!("//! Models.\n#![deny(missing_docs)]\n{}", modules.concat());
    Ok(fs::write(folder.join("src/lib.rs"), source)?)
}
