//! Keeps a store's writable Properties in a file.
//!
//! A remote write is judged against a draft of the values, saved from that draft, and only then
//! applied to the store. Local changes cannot wait for the disk, so they go ahead of it, and it is
//! judged again if any did.

mod claim;
mod disk;
mod document;
mod draft;
mod ledger;
mod saver;

use std::path::Path;
use std::sync::Arc;
use std::time::Duration;

use tokio::runtime::Handle;

use self::claim::Claim;
use self::document::Document;
use self::ledger::Ledger;
use self::saver::{Opened, Saver};
use super::memory::{Memory, Verdict};
use super::observer::Seen;
use super::table::Changed;
use super::{PropertySet, Store};
use crate::sync::BoxFuture;
use crate::{StoreError, StoreErrorKind};

/// A server that was just dropped, or a process just killed, takes a moment to let go of its file.
const ATTEMPTS: u32 = 20;
const BETWEEN_ATTEMPTS: Duration = Duration::from_millis(25);

/// A store's file. As a trait, it costs a program that opens none no code.
pub(super) trait Keeper<P: PropertySet>: Send + Sync {
    /// Has a local change saved soon. None of the store's locks may be held.
    fn note(&self, changed: &Changed);

    /// Judges, saves and applies a write.
    fn submit(&self, patch: P::Patch, seen: Vec<Seen>) -> BoxFuture<Verdict<P>>;

    fn saved(&self) -> BoxFuture<Result<(), StoreError>>;
}

/// What the file's types need, which all that the macro generates have.
trait Storable: PropertySet<Patch: Clone + Send, WriteError: Send> {}

impl<P: PropertySet<Patch: Clone + Send, WriteError: Send>> Storable for P {}

impl<P: PropertySet<Patch: Clone + Send, WriteError: Send>> Store<P> {
    /// A store whose writable Properties are kept in the JSON file at `path`.
    ///
    /// Properties that the file lacks, and read-only ones, start from `defaults`. Missing folders
    /// are created, and the file is at the first write. A Consumer's write is confirmed, and can be
    /// read, only once it is on disk. Local changes take effect at once and are saved soon after:
    /// see [`saved`](Self::saved). The file is free again when the last clone is dropped.
    ///
    /// # Errors
    ///
    /// If the file cannot be read, is damaged or of a newer format, has a value that does not fit
    /// its Property, or is open in another store. It is left as it is.
    pub async fn open(path: impl AsRef<Path>, defaults: P) -> Result<Self, StoreError> {
        let path: Arc<Path> = path.as_ref().into();
        let mut attempts = 1;
        let claim = loop {
            match off_thread(&path, claim).await {
                Err(error) if error.kind() == StoreErrorKind::InUse && attempts < ATTEMPTS => {
                    attempts += 1;
                    tokio::time::sleep(BETWEEN_ATTEMPTS).await;
                }
                outcome => break outcome?,
            }
        };
        let ledger = off_thread(&path, |path| load(path, claim, defaults)).await?;
        let memory = Arc::clone(&ledger.memory);
        let file = Opened(Saver::new(ledger, Handle::current()));
        Ok(Self { memory, file: Some(Arc::new(file)) })
    }
}

async fn off_thread<T: Send + 'static>(
    path: &Arc<Path>,
    work: impl FnOnce(&Path) -> Result<T, StoreError> + Send + 'static,
) -> Result<T, StoreError> {
    let owned = Arc::clone(path);
    let outcome = disk::run(move || work(&owned)).await;
    outcome.unwrap_or_else(|error| Err(StoreError::io(path, &error.into())))
}

fn claim(path: &Path) -> Result<Claim, StoreError> {
    let failed = |error| StoreError::io(path, &error);
    let file = disk::resolve(path).map_err(failed)?;
    saver::finish_closing(&file);
    Claim::take(file)
        .map_err(failed)?
        .ok_or_else(|| StoreError::new(path, StoreErrorKind::InUse, "another Store has it open"))
}

fn load<P: Storable>(path: &Path, claim: Claim, mut values: P) -> Result<Ledger<P>, StoreError> {
    if P::table().is_none() {
        let cause = "only the `Properties` that the macro generates can be saved";
        return Err(StoreError::new(path, StoreErrorKind::Value, cause));
    }
    let bytes = disk::read(&claim.file).map_err(|error| StoreError::io(path, &error))?;
    let mut document = Document::new(path);
    if let Some(bytes) = bytes {
        document.read(&bytes, &mut values)?;
    }
    Ledger::new(Arc::new(Memory::new(values)), claim, document)
}
