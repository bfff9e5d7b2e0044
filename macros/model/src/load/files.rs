//! Lists and reads files.

use std::collections::HashSet;
use std::path::{Path, PathBuf};
use std::{fs, io};

use super::Input;
use super::decode::decode;
use super::exports::{Document, is_section};
use super::naming::{EXTENSIONS, Naming, display, is_hidden};
use super::raw::{MAX_FILE_BYTES, read, read_all, scan_ids};
use super::unread::{HIDDEN, Unread};
use crate::diagnostic::code;
use crate::{Diagnostic, Json, Skipped, SourceId, Sources, Span, json};

/// A source that is read but not yet parsed.
pub(super) struct File {
    pub(super) source: SourceId,
    pub(super) naming: Naming,
    /// Whether it was found in a folder, and not named.
    is_found: bool,
    /// The encoding's name and the offset at which the text is first not valid in it.
    damage: Option<(&'static str, usize)>,
}

impl File {
    /// Whether it is of a kind that lies beside the `.json` files of the same Interfaces.
    pub(super) fn may_hold_copies(&self) -> bool {
        matches!(self.naming, Naming::Expanded | Naming::JsonLd | Naming::Lines)
    }
}

pub(super) struct Files {
    base: PathBuf,
    /// Whether the path `-` is standard input.
    takes_stdin: bool,
    pub(super) sources: Sources,
    /// The files in folders that are hidden or have another extension.
    pub(super) unread: Vec<Unread>,
    /// What in those folders is not even looked into.
    pub(super) unsearched: Vec<Skipped>,
    /// The real paths of the files and folders met so far, so that each counts once.
    seen: HashSet<PathBuf>,
}

impl Files {
    pub(super) fn new(base: Option<&Path>) -> Self {
        let given = base.filter(|base| !base.as_os_str().is_empty());
        let base = given.unwrap_or(Path::new("."));
        Self {
            base: std::path::absolute(base).unwrap_or_else(|_| base.to_owned()),
            takes_stdin: given.is_none(),
            sources: Sources::default(),
            unread: Vec::new(),
            unsearched: Vec::new(),
            seen: HashSet::new(),
        }
    }

    pub(super) fn resolve(&self, path: &Path) -> PathBuf {
        self.base.join(path)
    }

    fn is_stdin(&self, path: &Path) -> bool {
        self.takes_stdin && path.as_os_str() == "-"
    }

    /// Reads a text, a file, or the JSON files under a folder in the order of their names.
    pub(super) fn open(&mut self, input: &Input, faults: &mut Vec<Diagnostic>) -> Vec<File> {
        let given = match input {
            Input::Path(path) => path,
            Input::Text { name, text } => {
                let file = self.add(name.clone(), None, text.clone().into_bytes());
                return vec![File { naming: Naming::of(Path::new(name)), ..file }];
            }
        };
        let (mut pending, mut files) = (vec![given.clone()], Vec::new());
        while let Some(path) = pending.pop() {
            let is_found = path != *given;
            match self.visit(&path, &mut pending) {
                Ok(file) => files.extend(file.map(|file| File { is_found, ..file })),
                // Logs and twin graphs have these names too, and can be of any size.
                Err(error)
                    if error.kind() == io::ErrorKind::FileTooLarge
                        && is_found
                        && Naming::of(&path) == Naming::Lines =>
                {
                    let reason = "it is larger than 64 MiB";
                    self.unsearched.push(Skipped { name: display(&path), reason });
                }
                Err(error) => faults.push(self.unreadable(&path, &error)),
            }
        }
        files
    }

    fn visit(&mut self, path: &Path, pending: &mut Vec<PathBuf>) -> io::Result<Option<File>> {
        if self.is_stdin(path) {
            let bytes = self.seen.insert(path.to_owned()).then(|| read_all(io::stdin()));
            return Ok(bytes
                .transpose()?
                .map(|bytes| self.add_stream("<stdin>".to_owned(), bytes)));
        }
        let full = self.resolve(path);
        let metadata = fs::metadata(&full)?;
        // A pipe has no real path.
        if !self.seen.insert(fs::canonicalize(&full).unwrap_or_else(|_| full.clone())) {
            return Ok(None);
        }
        if metadata.is_dir() {
            let (wanted, others) = entries(&full)?;
            pending.extend(wanted.iter().rev().map(|name| path.join(name)));
            for name in others {
                let (path, full) = (path.join(&name), full.join(&name));
                if !full.is_dir() {
                    self.unread.push(Unread::new(path, full));
                } else if name != Path::new(".git") {
                    self.unsearched.push(Skipped { name: display(&path), reason: HIDDEN });
                }
            }
            return Ok(None);
        }
        let bytes = read(&full)?;
        Ok(Some(if metadata.is_file() {
            File { naming: Naming::of(path), ..self.add(display(path), Some(full), bytes) }
        } else {
            self.add_stream(display(path), bytes)
        }))
    }

    pub(super) fn add(&mut self, name: String, path: Option<PathBuf>, bytes: Vec<u8>) -> File {
        let decoded = decode(bytes);
        let source = self.sources.add(name, path, decoded.text);
        File { source, naming: Naming::Other, is_found: false, damage: decoded.damage }
    }

    /// A pipe may carry several files, one after the other.
    fn add_stream(&mut self, name: String, bytes: Vec<u8>) -> File {
        File { naming: Naming::Lines, ..self.add(name, None, bytes) }
    }

    pub(super) fn text(&self, file: &File) -> &str {
        &self.sources[file.source].text
    }

    /// Whether a file that a folder turned up is JSON-LD or lines of JSON about something else.
    pub(super) fn is_foreign(&self, file: &File) -> bool {
        let text = self.text(file);
        file.is_found
            && matches!(file.naming, Naming::JsonLd | Naming::Lines)
            && !text.contains("dtmi:dtdl:")
            && !scan_ids(text).any(|id| id.starts_with("dtmi:"))
    }

    /// Whether the file at `full` was read after all, by its own path.
    pub(super) fn has_read(&self, full: &Path) -> bool {
        fs::canonicalize(full).is_ok_and(|real| self.seen.contains(&real))
    }

    pub(super) fn parse(&self, file: &File, faults: &mut Vec<Diagnostic>) -> Option<Document> {
        if let Some((encoding, at)) = file.damage {
            let end = at + char::REPLACEMENT_CHARACTER.len_utf8();
            faults.push(
                Diagnostic::new(code::ENCODING, format!("the file is not valid {encoding}"))
                    .at(Span::new(file.source, at, end))
                    .help("save it as UTF-8; it may be in a legacy code page such as Windows-1252"),
            );
            return None;
        }
        let may_continue = |first: &Json| file.naming == Naming::Lines || is_section(first);
        json::parse(self.text(file), file.source, may_continue, faults).map(Document::new)
    }

    /// A fault if there is nothing at `path`.
    pub(super) fn check_exists(&self, path: &Path) -> Option<Diagnostic> {
        let error = fs::metadata(self.resolve(path)).err().filter(|_| !self.is_stdin(path))?;
        Some(self.unreadable(path, &error))
    }

    /// A fault if `path` is a folder with nothing in it that could be a model.
    pub(super) fn check_not_empty(&self, path: &Path) -> Option<Diagnostic> {
        entries(&self.resolve(path)).ok().filter(|(wanted, _)| wanted.is_empty())?;
        let message = format!("there is no {EXTENSIONS} file in \"{}\"", display(path));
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
        let neighbours = neighbours.iter().flat_map(|it| &it.0).filter_map(|name| name.to_str());
        let written = path.file_name().and_then(|name| name.to_str()).unwrap_or_default();
        match crate::closest(written, neighbours) {
            Some(meant) => format!("did you mean \"{}\"?", display(&path.with_file_name(meant))),
            None if path.is_absolute() => "check the path".to_owned(),
            None => format!("the path is relative to {}", self.base.display()),
        }
    }
}

/// The sorted names in `folder`: first the folders and JSON files that are not hidden, then the rest.
fn entries(folder: &Path) -> io::Result<(Vec<PathBuf>, Vec<PathBuf>)> {
    let names = fs::read_dir(folder)?.map(|entry| Ok(PathBuf::from(entry?.file_name())));
    let mut names = names.collect::<io::Result<Vec<_>>>()?;
    names.sort_unstable_by(|one, other| one.as_os_str().cmp(other.as_os_str()));
    Ok(names.into_iter().partition(|name| {
        !is_hidden(name) && (Naming::of(name) != Naming::Other || folder.join(name).is_dir())
    }))
}
