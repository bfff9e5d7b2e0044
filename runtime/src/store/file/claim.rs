//! The sole right to a file, among all processes.
//!
//! Saving replaces the file, so the lock is on `<file>.lock`. A held lock takes a descriptor, and a
//! process may have more stores than descriptors. So beyond the first few, `<file>.lock` is locked
//! only for a moment, to write into it the id of an [`Owner`], whose one lock stands for them all.

use std::collections::BTreeMap;
use std::fs::{self, File, OpenOptions, TryLockError};
use std::hash::{BuildHasher, RandomState};
use std::io::{self, ErrorKind, Read, Seek, Write};
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, Weak};

use tokio::sync::{Semaphore, SemaphorePermit};

use super::disk::beside;
use crate::sync::lock;

static DESCRIPTORS: Semaphore = Semaphore::const_new(32);

/// This process's owner in each folder.
static OWNERS: Mutex<BTreeMap<PathBuf, Weak<Owner>>> = Mutex::new(BTreeMap::new());

pub(super) struct Claim {
    pub(super) file: PathBuf,
    hold: Hold,
}

enum Hold {
    Own { _lock: Lock, _descriptor: Option<SemaphorePermit<'static>> },
    Shared { _owner: Arc<Owner> },
}

impl Claim {
    /// `None` if another has it.
    pub(super) fn take(file: PathBuf) -> io::Result<Option<Self>> {
        let mut options = OpenOptions::new();
        let marker = options.read(true).write(true).create(true).open(beside(&file, ".lock"))?;
        if !was_free(marker.try_lock())? {
            return Ok(None);
        }
        let mut marker = Lock(marker);
        let folder = file.parent().unwrap_or(&file);
        if let Some(id) = marker.owner()? {
            if Owner::lives(folder, id)? {
                return Ok(None);
            }
            marker.0.set_len(0)?;
        }
        let descriptor = DESCRIPTORS.try_acquire().ok();
        // On a full disk the owner cannot be written, and the store must open all the same.
        let owner = descriptor.is_none().then(|| marker.hand_over(folder).ok()).flatten();
        let hold = match owner {
            Some(owner) => Hold::Shared { _owner: owner },
            None => Hold::Own { _lock: marker, _descriptor: descriptor },
        };
        Ok(Some(Self { file, hold }))
    }

    /// Whether dropping this writes to the disk.
    pub(super) fn is_shared(&self) -> bool {
        matches!(self.hold, Hold::Shared { .. })
    }
}

impl Drop for Claim {
    fn drop(&mut self) {
        if self.is_shared() {
            let marker = OpenOptions::new().write(true).open(beside(&self.file, ".lock"));
            if let Err(error) = marker.and_then(|marker| marker.set_len(0)) {
                tracing::debug!(file = %self.file.display(), %error, "could not release a file");
            }
        }
    }
}

fn was_free(attempt: Result<(), TryLockError>) -> io::Result<bool> {
    match attempt {
        Ok(()) => Ok(true),
        Err(TryLockError::WouldBlock) => Ok(false),
        Err(TryLockError::Error(error)) => Err(error),
    }
}

struct Lock(File);

impl Lock {
    fn owner(&mut self) -> io::Result<Option<u64>> {
        let mut bytes = Vec::new();
        (&self.0).take(16).read_to_end(&mut bytes)?;
        Ok(str::from_utf8(&bytes).ok().and_then(|text| u64::from_str_radix(text, 16).ok()))
    }

    fn hand_over(&mut self, folder: &Path) -> io::Result<Arc<Owner>> {
        let owner = Owner::of(folder)?;
        self.0.rewind()?;
        self.0.write_all(format!("{:016x}", owner.id).as_bytes())?;
        Ok(owner)
    }
}

impl Drop for Lock {
    // Closing is not enough while a child that is being started has a copy of the descriptor.
    fn drop(&mut self) {
        let _ = self.0.unlock();
    }
}

/// A file that is locked for as long as any claim names it.
struct Owner {
    id: u64,
    path: PathBuf,
    _lock: Lock,
}

impl Owner {
    fn of(folder: &Path) -> io::Result<Arc<Self>> {
        let mut owners = lock(&OWNERS);
        if let Some(owner) = owners.get(folder).and_then(Weak::upgrade) {
            return Ok(owner);
        }
        let id = RandomState::new().hash_one(std::process::id());
        let path = Self::path(folder, id);
        let file = File::create_new(&path)?;
        file.try_lock()?;
        let owner = Arc::new(Self { id, path, _lock: Lock(file) });
        owners.retain(|_, owner| owner.strong_count() > 0);
        owners.insert(folder.to_owned(), Arc::downgrade(&owner));
        Ok(owner)
    }

    /// Also removes the file of one whose process was killed.
    fn lives(folder: &Path, id: u64) -> io::Result<bool> {
        let path = Self::path(folder, id);
        let is_dead = match File::open(&path) {
            Err(error) if error.kind() == ErrorKind::NotFound => return Ok(false),
            // Shared, so that two who ask at once do not take each other for the owner.
            file => was_free(file?.try_lock_shared())?,
        };
        if is_dead {
            let _ = fs::remove_file(path);
        }
        Ok(!is_dead)
    }

    fn path(folder: &Path, id: u64) -> PathBuf {
        folder.join(format!(".dtdl-{id:016x}.lock"))
    }
}

impl Drop for Owner {
    fn drop(&mut self) {
        let _ = fs::remove_file(&self.path);
    }
}
