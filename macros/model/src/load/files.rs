//! Lists and reads files.

use std::collections::HashSet;
use std::fs;
use std::io::{self, Read};
use std::path::{Path, PathBuf};

use super::Input;
use super::decode::decode;
use crate::diagnostic::code;
use crate::{Diagnostic, Json, SourceId, Sources, Span, json};

/// 64 times what the language allows one Interface.
const MAX_FILE_BYTES: u64 = 64 << 20;

/// A source that is read but not yet parsed.
pub(super) struct File {
    pub(super) source: SourceId,
    /// The encoding's name and the offset at which the text is first not valid in it.
    damage: Option<(&'static str, usize)>,
}

pub(super) struct Files {
    base: PathBuf,
    pub(super) sources: Sources,
    /// The real paths of the files and folders met so far, so that each counts once.
    seen: HashSet<PathBuf>,
}

impl Files {
    pub(super) fn new(base: Option<&Path>) -> Self {
        let base = base.filter(|base| !base.as_os_str().is_empty()).unwrap_or(Path::new("."));
        let base = std::path::absolute(base).unwrap_or_else(|_| base.to_owned());
        Self { base, sources: Sources::default(), seen: HashSet::new() }
    }

    pub(super) fn resolve(&self, path: &Path) -> PathBuf {
        self.base.join(path)
    }

    /// Reads a text, a file, or the `.json` files under a folder in the order of their names.
    pub(super) fn open(&mut self, input: &Input, faults: &mut Vec<Diagnostic>) -> Vec<File> {
        let mut pending = match input {
            Input::Path(path) => vec![path.clone()],
            Input::Text { name, text } => {
                return vec![self.add(name.clone(), None, text.clone().into_bytes())];
            }
        };
        let mut files = Vec::new();
        while let Some(path) = pending.pop() {
            if let Err(fault) = self.visit(&path, &mut pending, &mut files) {
                faults.push(fault);
            }
        }
        files
    }

    fn visit(
        &mut self,
        path: &Path,
        pending: &mut Vec<PathBuf>,
        files: &mut Vec<File>,
    ) -> Result<(), Diagnostic> {
        let full = self.resolve(path);
        let real = fs::canonicalize(&full).map_err(|error| self.unreadable(path, &error))?;
        if !self.seen.insert(real) {
            return Ok(());
        }
        if full.is_dir() {
            let names = entries(&full).map_err(|error| self.unreadable(path, &error))?;
            pending.extend(names.into_iter().rev().map(|name| path.join(name)));
            return Ok(());
        }
        let bytes = read(&full).map_err(|error| self.unreadable(path, &error))?;
        files.push(self.add(display(path), Some(full), bytes));
        Ok(())
    }

    pub(super) fn add(&mut self, name: String, path: Option<PathBuf>, bytes: Vec<u8>) -> File {
        let decoded = decode(bytes);
        File { source: self.sources.add(name, path, decoded.text), damage: decoded.damage }
    }

    pub(super) fn parse(&self, file: &File, faults: &mut Vec<Diagnostic>) -> Option<Json> {
        if let Some((encoding, at)) = file.damage {
            let end = at + char::REPLACEMENT_CHARACTER.len_utf8();
            faults.push(
                Diagnostic::new(code::ENCODING, format!("the file is not valid {encoding}"))
                    .at(Span::new(file.source, at, end))
                    .help("save it as UTF-8; it may be in a legacy code page such as Windows-1252"),
            );
            return None;
        }
        json::parse(&self.sources[file.source].text, file.source, faults)
    }

    /// A fault if there is nothing at `path`.
    pub(super) fn check_exists(&self, path: &Path) -> Option<Diagnostic> {
        fs::metadata(self.resolve(path)).err().map(|error| self.unreadable(path, &error))
    }

    /// A fault if `path` is a folder with nothing in it that could be a model.
    pub(super) fn check_not_empty(&self, path: &Path) -> Option<Diagnostic> {
        entries(&self.resolve(path)).ok().filter(Vec::is_empty)?;
        let message = format!("there is no .json file in \"{}\"", display(path));
        Some(
            Diagnostic::new(code::UNREADABLE, message)
                .help("name a model's file, or a folder that holds some"),
        )
    }

    fn unreadable(&self, path: &Path, error: &io::Error) -> Diagnostic {
        let name = display(path);
        let fault = |reason: &str| {
            Diagnostic::new(code::UNREADABLE, format!("cannot read \"{name}\": {reason}"))
        };
        match error.kind() {
            io::ErrorKind::FileTooLarge => Diagnostic::new(
                code::FILE_TOO_LARGE,
                format!("\"{name}\" is larger than {} MiB", MAX_FILE_BYTES >> 20),
            )
            .help("split the model into several files"),
            io::ErrorKind::NotFound => fault("no such file or folder").help(self.not_found(path)),
            kind => {
                fault(&kind.to_string()).help("check that it is a file or folder that you may read")
            }
        }
    }

    fn not_found(&self, path: &Path) -> String {
        let neighbours = self.resolve(path).parent().and_then(|folder| entries(folder).ok());
        let neighbours = neighbours.iter().flatten().filter_map(|name| name.to_str());
        let written = path.file_name().and_then(|name| name.to_str()).unwrap_or_default();
        match crate::closest(written, neighbours) {
            Some(meant) => format!("did you mean \"{}\"?", display(&path.with_file_name(meant))),
            None if path.is_absolute() => "check the path".to_owned(),
            None => format!("the path is relative to {}", self.base.display()),
        }
    }
}

/// A path as diagnostics show it, the same on every system.
pub(super) fn display(path: &Path) -> String {
    path.to_string_lossy().replace(std::path::MAIN_SEPARATOR, "/")
}

/// The sorted names of the folders and `.json` files in `folder`, without hidden ones.
fn entries(folder: &Path) -> io::Result<Vec<std::ffi::OsString>> {
    let mut names = Vec::new();
    for entry in fs::read_dir(folder)? {
        let entry = entry?;
        let name = entry.file_name();
        let is_json =
            Path::new(&name).extension().is_some_and(|it| it.eq_ignore_ascii_case("json"));
        if !name.as_encoded_bytes().starts_with(b".") && (is_json || entry.path().is_dir()) {
            names.push(name);
        }
    }
    names.sort_unstable();
    Ok(names)
}

fn read(path: &Path) -> io::Result<Vec<u8>> {
    let file = fs::File::open(path)?;
    let mut bytes = Vec::new();
    // A pipe or a device has no length to ask for.
    if file.metadata()?.len() > MAX_FILE_BYTES
        || file.take(MAX_FILE_BYTES + 1).read_to_end(&mut bytes)? as u64 > MAX_FILE_BYTES
    {
        return Err(io::ErrorKind::FileTooLarge.into());
    }
    Ok(bytes)
}

/// The strings that follow `"@id":` in `text`. This is much cheaper than parsing, and works on
/// broken JSON too.
pub(super) fn scan_ids(text: &str) -> impl Iterator<Item = &str> {
    text.match_indices('@').filter_map(|(at, _)| {
        let rest = text[at..].strip_prefix("@id\"")?.trim_ascii_start().strip_prefix(':')?;
        let value = rest.trim_ascii_start().strip_prefix('"')?;
        Some(&value[..value.find('"')?])
    })
}
