//! What a search of folders passed over, so that it can be named where it matters.

use std::cell::OnceCell;
use std::fs;
use std::io::Read;
use std::path::{Path, PathBuf};

use super::decode::decode;
use super::naming::{EXTENSIONS, display, is_hidden};
use super::raw::{read, scan_ids};
use crate::diagnostic::code;
use crate::diagnostic::prose::quote;
use crate::{Diagnostic, Skipped};

/// Enough of a file to see whether it starts like JSON.
const SNIFFED_BYTES: u64 = 1024;

pub(super) const HIDDEN: &str = "its name starts with a dot";

/// A file that is hidden, or has another extension.
pub(super) struct Unread {
    path: PathBuf,
    full: PathBuf,
    ids: OnceCell<Vec<String>>,
}

impl Unread {
    pub(super) fn new(path: PathBuf, full: PathBuf) -> Self {
        Self { path, full, ids: OnceCell::new() }
    }

    pub(super) fn full(&self) -> &Path {
        &self.full
    }

    /// The DTMIs that it defines, if it looks like a model.
    pub(super) fn ids(&self) -> &[String] {
        self.ids.get_or_init(|| sniff(&self.full).unwrap_or_default())
    }

    /// A note, if it looks like a model.
    pub(super) fn note(&self) -> Option<Skipped> {
        self.ids().first().map(|_| Skipped { name: display(&self.path), reason: self.reason() })
    }

    fn reason(&self) -> &'static str {
        if is_hidden(&self.path) { HIDDEN } else { "its extension is not one of JSON's" }
    }

    /// How to get it read.
    pub(super) fn advice(&self) -> String {
        let (name, reason) = (quote(&display(&self.path)), self.reason());
        format!("{name} was skipped, since {reason}; rename it, or give its own path")
    }

    pub(super) fn warning(&self, id: &str) -> Diagnostic {
        let message =
            format!("{} was skipped, but defines {}", quote(&display(&self.path)), quote(id));
        Diagnostic::warning(code::UNREAD_MODEL, message).help(format!(
            "a folder stands for its {EXTENSIONS} files that are not hidden; \
             rename this one, give its own path, or move it away"
        ))
    }
}

fn sniff(path: &Path) -> Option<Vec<String>> {
    // Opening a pipe would wait for a writer.
    fs::metadata(path).ok().filter(fs::Metadata::is_file)?;
    let mut start = Vec::new();
    fs::File::open(path).ok()?.take(SNIFFED_BYTES).read_to_end(&mut start).ok()?;
    if !decode(start).text.trim_start().starts_with(['{', '[', '/']) {
        return None;
    }
    let text = decode(read(path).ok()?).text;
    let is_source_code =
        text.trim_start().starts_with('/') && !path.extension()?.to_str()?.starts_with("json");
    let ids = scan_ids(&text).filter(|id| id.starts_with("dtmi:") && !is_source_code);
    Some(ids.map(str::to_owned).collect())
}
