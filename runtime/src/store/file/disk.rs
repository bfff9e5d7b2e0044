//! The file operations, which all block.

use std::fs::{self, File};
use std::io::{self, ErrorKind, Write};
use std::path::{Path, PathBuf};

use tokio::sync::Semaphore;
use tokio::task::JoinError;

/// Bounds the threads and descriptors that thousands of stores use at one time.
static TURNS: Semaphore = Semaphore::const_new(16);

/// Runs `work` on a thread that may block.
pub(super) async fn run<T: Send + 'static>(
    work: impl FnOnce() -> T + Send + 'static,
) -> Result<T, JoinError> {
    let turn = TURNS.acquire().await;
    tokio::task::spawn_blocking(move || {
        let _turn = turn;
        work()
    })
    .await
}

/// The one name of the file at `path`, behind any links, in a folder that now exists.
pub(super) fn resolve(path: &Path) -> io::Result<PathBuf> {
    match fs::canonicalize(path) {
        Ok(file) if file.is_dir() => return Err(ErrorKind::IsADirectory.into()),
        Err(error) if error.kind() == ErrorKind::NotFound => {}
        outcome => return outcome,
    }
    let path = std::path::absolute(path)?;
    let (folder, name) = path.parent().zip(path.file_name()).ok_or(ErrorKind::InvalidFilename)?;
    // A link to a file that is still to be written. A loop of links has failed above.
    if let Ok(target) = fs::read_link(&path) {
        return resolve(&folder.join(target));
    }
    let missing = folder.ancestors().take_while(|folder| !folder.exists()).count();
    fs::create_dir_all(folder)?;
    folder.ancestors().take(missing).try_for_each(sync_name)?;
    Ok(fs::canonicalize(folder)?.join(name))
}

/// `None` if there is no such file.
pub(super) fn read(file: &Path) -> io::Result<Option<Vec<u8>>> {
    match fs::read(file) {
        Err(error) if error.kind() == ErrorKind::NotFound => Ok(None),
        outcome => outcome.map(Some),
    }
}

/// Gives `file` all of `text`, or leaves it as it is. [`sync_name`] makes that last.
pub(super) fn replace(file: &Path, text: &str) -> io::Result<()> {
    let temporary = beside(file, ".tmp");
    // One that a kill left may have permissions that refuse a write.
    let _ = fs::remove_file(&temporary);
    let write = || {
        let mut output = File::create_new(&temporary)?;
        if let Ok(old) = fs::metadata(file) {
            // Some file systems have no permissions to set.
            let _ = output.set_permissions(old.permissions());
        }
        output.write_all(text.as_bytes())?;
        output.sync_all()
    };
    write().and_then(|()| fs::rename(&temporary, file)).inspect_err(|_| {
        let _ = fs::remove_file(&temporary);
    })
}

/// Syncs the folder that lists `path`. Only Unix can.
pub(super) fn sync_name(path: &Path) -> io::Result<()> {
    let Some(folder) = path.parent().filter(|_| cfg!(unix)) else { return Ok(()) };
    match File::open(folder)?.sync_all() {
        // How a file system says that it has no such thing.
        Err(error) if matches!(error.kind(), ErrorKind::InvalidInput | ErrorKind::Unsupported) => {
            Ok(())
        }
        outcome => outcome,
    }
}

pub(super) fn beside(file: &Path, suffix: &str) -> PathBuf {
    let mut name = file.as_os_str().to_owned();
    name.push(suffix);
    name.into()
}
