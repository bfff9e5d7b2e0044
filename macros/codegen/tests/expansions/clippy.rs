//! Compiles invocations through the real macro, under clippy with pedantic warnings denied.

use std::fs;
use std::path::Path;
use std::process::Command;

use crate::invocation::{Invocation, literal};
use crate::{Outcome, conformance, generated, models, project_root, scratch};

/// Several crates use every core, and keep the compiler's memory small.
const INVOCATIONS_PER_CRATE: usize = 100;
const SEEDS_PER_CRATE: usize = 10;

pub(crate) fn models(corpus: &Path) -> Outcome {
    let workspace = scratch("clippy-models");
    let invocations = [models::mqtt(corpus), models::devices(corpus), models::energy_grid(corpus)];
    compile(&workspace, &modules(&invocations.concat()), INVOCATIONS_PER_CRATE)
}

pub(crate) fn conformance(corpus: &Path) -> Outcome {
    let workspace = scratch("clippy-conformance");
    let invocations = conformance::distinct(corpus, &workspace.join("cases"));
    compile(&workspace, &modules(&invocations), INVOCATIONS_PER_CRATE)
}

/// Each generated invocation, through the macro and as `dtdl expand` prints it.
pub(crate) fn generated() -> Outcome {
    let workspace = scratch("clippy-generated");
    let mut modules = Vec::new();
    for seed in generated::seeds()? {
        let invocation = generated::invocation(seed, &workspace)?;
        let module = invocation.expand().map_err(|refusal| refusal.report)?;
        let printed = prettyplease::unparse(&invocation.parse(dtdl_codegen::for_pasting(&module))?);
        // Some lints spare what a crate exports, and others look only at that.
        let visibility = if seed % 2 == 0 { "pub" } else { "" };
        let prelude = if seed % 3 == 0 { "" } else { "#[no_implicit_prelude]" };
        let head = format!("/// A model.\n{prelude} {visibility} mod");
        modules.push(format!(
            "{head} seed_{seed} {{ ::{invocation} }}\n{head} printed_{seed} {{\n{printed}}}\n"
        ));
    }
    compile(&workspace, &modules, SEEDS_PER_CRATE)
}

/// Versions of one device have one name, so each invocation gets a module of its own.
fn modules(invocations: &[Invocation]) -> Vec<String> {
    let module = |(number, it): (usize, &Invocation)| {
        let warns = it.expand_with_warnings().is_ok_and(|(_, warnings)| !warnings.is_empty());
        let expected = if warns { "#[expect(deprecated)]" } else { "" };
        format!("/// A model.\n{expected} pub mod m{number} {{ {it} }}\n")
    };
    invocations.iter().enumerate().map(module).collect()
}

fn compile(workspace: &Path, modules: &[String], per_crate: usize) -> Outcome {
    for (number, part) in modules.chunks(per_crate).enumerate() {
        write_crate(&workspace.join("crates"), &format!("part{number}"), part)?;
    }
    let manifest = "[workspace]\nresolver = \"3\"\nmembers = [\"crates/*\"]\n";
    fs::write(workspace.join("Cargo.toml"), manifest)?;
    fs::copy(project_root().join("Cargo.lock"), workspace.join("Cargo.lock"))?;

    println!("compiling {} invocations", modules.len());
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

fn write_crate(parent: &Path, name: &str, modules: &[String]) -> Outcome {
    let folder = parent.join(name);
    fs::create_dir_all(folder.join("src"))?;
    let runtime = literal(&project_root().join("runtime"));
    let manifest = format!(
        "[package]\nname = \"{name}\"\nedition = \"2024\"\n\n\
         [dependencies]\ndtdl = {{ path = {runtime}, features = [\"avro\"] }}\n"
    );
    fs::write(folder.join("Cargo.toml"), manifest)?;

    let source =
        format!("//! Models.\n#![deny(missing_docs, unreachable_pub)]\n{}", modules.concat());
    Ok(fs::write(folder.join("src/lib.rs"), source)?)
}
