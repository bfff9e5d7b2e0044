//! The files a model was read from, and places in them.

use std::ops::{Deref, Index};
use std::path::{Path, PathBuf};
use std::sync::OnceLock;

use crate::Diagnostic;
use crate::positions::Positions;

/// Identifies one [`Source`] among the [`Sources`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct SourceId(pub(crate) u32);

/// A range of bytes in a source's decoded text.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Span {
    /// The source that holds the range.
    pub source: SourceId,
    /// The offset of the first byte.
    pub start: u32,
    /// The offset after the last byte.
    pub end: u32,
}

impl Span {
    /// The limit on a file's size keeps offsets in range.
    pub(crate) fn new(source: SourceId, start: usize, end: usize) -> Self {
        #[expect(clippy::cast_possible_truncation)]
        Self { source, start: start as u32, end: end as u32 }
    }

    pub(crate) fn len(self) -> usize {
        (self.end - self.start) as usize
    }

    pub(crate) fn contains(self, other: Self) -> bool {
        self.source == other.source && self.start <= other.start && other.end <= self.end
    }

    /// The first character of an object or array, which stands for it in a diagnostic.
    pub(crate) fn opening(self) -> Self {
        Self { end: self.start + 1, ..self }
    }

    pub(crate) fn holds<T>(self, value: T) -> Spanned<T> {
        Spanned { value, span: self }
    }
}

/// A value with the place where it was written.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Spanned<T> {
    /// The value.
    pub value: T,
    /// Where it was written.
    pub span: Span,
}

impl<T> Deref for Spanned<T> {
    type Target = T;

    fn deref(&self) -> &T {
        &self.value
    }
}

/// One file or in-memory text.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Source {
    /// The name that diagnostics show: the path as it was given.
    pub name: String,
    /// The absolute path, if this is a file.
    pub path: Option<PathBuf>,
    /// The decoded text, without a byte-order mark.
    pub text: String,
    /// Made for the first diagnostic.
    positions: OnceLock<Positions>,
}

/// Where a [`Span`] starts and ends, as an editor counts.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Location<'a> {
    /// The source's name.
    pub file: &'a str,
    /// The first line, from 1.
    pub line: usize,
    /// The first column in characters, from 1.
    pub column: usize,
    /// The last line.
    pub end_line: usize,
    /// The column after the last character.
    pub end_column: usize,
}

/// A file or folder among the model's own that was left out.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Skipped {
    /// Its path, as diagnostics show it.
    pub name: String,
    /// Why, as a clause.
    pub reason: &'static str,
}

/// Everything that was read while loading a model.
#[derive(Clone, Debug, Default)]
pub struct Sources {
    read: Vec<Source>,
    pub(crate) likely_interface: Option<String>,
    pub(crate) skipped: Vec<Skipped>,
    pub(crate) warnings: Vec<Diagnostic>,
}

impl Sources {
    pub(crate) fn add(&mut self, name: String, path: Option<PathBuf>, text: String) -> SourceId {
        let id = SourceId(u32::try_from(self.read.len()).unwrap_or(u32::MAX));
        self.read.push(Source { name, path, text, positions: OnceLock::new() });
        id
    }

    /// Adds the texts of another model, so that one diagnostic can point into both. Gives the
    /// function that makes a span of `other` one of these.
    pub fn append(&mut self, other: &Self) -> impl Fn(Span) -> Span + use<> {
        let offset = u32::try_from(self.read.len()).unwrap_or(u32::MAX);
        self.read.extend_from_slice(&other.read);
        move |span| Span { source: SourceId(span.source.0 + offset), ..span }
    }

    /// The absolute path of every file read. A change to any of them can change the model.
    pub fn paths(&self) -> impl Iterator<Item = &Path> {
        self.read.iter().filter_map(|source| source.path.as_deref())
    }

    /// What was left out although it might have been part of the model.
    #[must_use]
    pub fn skipped(&self) -> &[Skipped] {
        &self.skipped
    }

    /// The warnings about the files, such as one that holds a model and was not read.
    #[must_use]
    pub fn warnings(&self) -> &[Diagnostic] {
        &self.warnings
    }

    /// A guess at the id that [`Model::select`](crate::Model::select) gives by default. There is
    /// one even for a faulty model or broken JSON, so it may not be a valid DTMI.
    #[must_use]
    pub fn likely_interface(&self) -> Option<&str> {
        self.likely_interface.as_deref()
    }

    /// The file, lines and columns of `span`.
    #[must_use]
    pub fn locate(&self, span: Span) -> Location<'_> {
        let source = &self[span.source];
        let positions = source.positions.get_or_init(|| Positions::new(&source.text));
        let (line, column) = positions.find(&source.text, span.start);
        let (end_line, end_column) = positions.find(&source.text, span.end);
        Location { file: &source.name, line, column, end_line, end_column }
    }
}

impl Index<SourceId> for Sources {
    type Output = Source;

    fn index(&self, id: SourceId) -> &Source {
        &self.read[id.0 as usize]
    }
}
