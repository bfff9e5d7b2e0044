//! A user's crate, in a scratch folder.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

pub(crate) fn repository() -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("../..")
}

pub(crate) fn scratch() -> PathBuf {
    Path::new(env!("CARGO_TARGET_TMPDIR")).join("compile")
}

/// The manifest's line for `dtdl`.
pub(crate) fn dependency() -> String {
    dependency_in(&repository())
}

/// The same for the `dtdl` in another `checkout`.
pub(crate) fn dependency_in(checkout: &Path) -> String {
    format!("dtdl = {{ path = {:?} }}", checkout.join("runtime").display().to_string())
}

pub(crate) fn write(path: &Path, text: &str) {
    fs::create_dir_all(path.parent().unwrap()).unwrap();
    fs::write(path, text).unwrap();
}

/// What `command` prints. It must succeed.
pub(crate) fn output(command: &mut Command) -> String {
    let output = command.output().unwrap();
    assert!(output.status.success(), "{command:?}: {}", String::from_utf8_lossy(&output.stderr));
    String::from_utf8(output.stdout).unwrap()
}

pub(crate) struct Project {
    pub(crate) folder: PathBuf,
    pub(crate) target: PathBuf,
}

impl Project {
    /// Projects with the same `target` build their dependencies once.
    pub(crate) fn new(name: &str, target: &str, dependencies: &str, main: &str) -> Self {
        let folder = scratch().join(name);
        let manifest = format!(
            "[package]\nname = \"{name}\"\nedition = \"2024\"\n\n[workspace]\n\n[dependencies]\n{dependencies}\n"
        );
        write(&folder.join("Cargo.toml"), &manifest);
        write(&folder.join("src/main.rs"), main);
        fs::copy(repository().join("Cargo.lock"), folder.join("Cargo.lock")).unwrap();
        Self { folder, target: scratch().join(format!("target-{target}")) }
    }

    pub(crate) fn cargo(&self, arguments: &[&str]) -> String {
        let mut cargo = Command::new(env!("CARGO"));
        cargo
            .current_dir(&self.folder)
            .env("CARGO_TARGET_DIR", &self.target)
            .env_remove("CARGO_INCREMENTAL");
        output(cargo.args(arguments))
    }
}
