//! What a file's name says about its content.

use std::path::{Path, PathBuf};

use crate::language::LATEST;
use crate::language::syntax::check_dtmi;

/// The extensions that are read in a folder, as messages list them.
pub(super) const EXTENSIONS: &str = ".json, .jsonld, .ndjson or .jsonl";

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Naming {
    Json,
    /// A repository's index or metadata, unless it turns out to be a model.
    Index,
    /// A repository's copy of a model together with all that it depends on.
    Expanded,
    JsonLd,
    /// One value on each line.
    Lines,
    Other,
}

impl Naming {
    pub(super) fn of(path: &Path) -> Self {
        let name = path.file_name().unwrap_or_default().to_string_lossy().to_ascii_lowercase();
        match name.split('.').collect::<Vec<_>>()[..] {
            ["index", .., "json"] | ["metadata", "json"] if !name.contains(".expanded.") => {
                Self::Index
            }
            [_, .., "expanded", "json"] => Self::Expanded,
            [_, .., "json"] => Self::Json,
            [_, .., "jsonld"] => Self::JsonLd,
            [_, .., "ndjson" | "jsonl"] => Self::Lines,
            _ => Self::Other,
        }
    }
}

pub(super) fn is_hidden(path: &Path) -> bool {
    path.file_name().is_some_and(|name| name.as_encoded_bytes().starts_with(b"."))
}

/// Where a model repository has `id`, and where it has the expanded copy.
pub(super) fn in_repository(id: &str) -> Option<[PathBuf; 2]> {
    // Only a valid id is sure to stay inside the repository.
    check_dtmi(id, LATEST).ok()?;
    let stem = id.to_ascii_lowercase().replace(':', "/").replace(';', "-");
    Some([".json", ".expanded.json"].map(|ending| format!("{stem}{ending}").into()))
}

/// A path as diagnostics show it, the same on every system.
pub(super) fn display(path: &Path) -> String {
    path.to_string_lossy().replace(std::path::MAIN_SEPARATOR, "/")
}
