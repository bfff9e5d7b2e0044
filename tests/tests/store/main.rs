//! What changing a Store costs, and keeping one in a file.

mod cost;
mod format;
mod opening;
mod probe;
mod processes;
mod saving;

use std::path::{Path, PathBuf};

use tempfile::TempDir;

dtdl::dtdl_interface!("models/pump.json");

/// A path in a folder that lasts as long as the first value.
fn scratch() -> (TempDir, PathBuf) {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("pump.json");
    (folder, path)
}

async fn open(path: &Path) -> Result<pump::Store, dtdl::StoreError> {
    pump::Store::open(path, pump::Properties::default()).await
}

/// The file's value of a Property.
fn on_disk(path: &Path, name: &str) -> serde_json::Value {
    let bytes = std::fs::read(path).unwrap_or_default();
    serde_json::from_slice::<serde_json::Value>(&bytes).unwrap_or_default()["properties"][name]
        .clone()
}
