use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::{fmt, io};

/// The file of a [`Store`](crate::Store) could not be opened or saved.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct StoreError(Arc<Details>);

#[derive(Debug, PartialEq, Eq)]
struct Details {
    path: PathBuf,
    kind: StoreErrorKind,
    cause: String,
}

/// What kind of thing went wrong with a [`Store`](crate::Store)'s file.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum StoreErrorKind {
    /// The system refused, as on a full disk.
    Io(io::ErrorKind),
    /// Another store has the file open, in this process or another.
    InUse,
    /// The file is not JSON, or is not a store's.
    Damaged,
    /// The file is in a format that only a later version reads.
    NewerFormat,
    /// A value in the file does not fit its Property, or one in the store cannot be written as JSON.
    Value,
}

impl StoreError {
    pub(crate) fn new(path: &Path, kind: StoreErrorKind, cause: impl Into<String>) -> Self {
        Self(Arc::new(Details { path: path.to_owned(), kind, cause: cause.into() }))
    }

    pub(crate) fn io(path: &Path, error: &io::Error) -> Self {
        Self::new(path, StoreErrorKind::Io(error.kind()), error.to_string())
    }

    /// The file, as it was given to [`Store::open`](crate::Store::open).
    #[must_use]
    pub fn path(&self) -> &Path {
        &self.0.path
    }

    /// What went wrong.
    #[must_use]
    pub fn kind(&self) -> StoreErrorKind {
        self.0.kind
    }

    pub(crate) fn cause(&self) -> &str {
        &self.0.cause
    }
}

impl fmt::Display for StoreError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}: {}", self.0.path.display(), self.0.cause)
    }
}

impl std::error::Error for StoreError {}
