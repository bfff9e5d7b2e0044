//! Decides when a store is saved. It has a task only while there is something to save.

use std::collections::BTreeMap;
use std::mem::take;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex};
use std::time::Duration;

use tokio::runtime::Handle;
use tokio::sync::{Notify, oneshot};

use super::ledger::{Ledger, Write};
use super::{Keeper, Storable, disk};
use crate::store::memory::Verdict;
use crate::store::observer::Seen;
use crate::store::table::Changed;
use crate::sync::{BoxFuture, lock};
use crate::{Fault, StoreError, StoreErrorKind};

/// How long local changes gather, unless somebody waits for them.
const GATHERING: Duration = Duration::from_millis(100);
const LONGEST_PAUSE: Duration = Duration::from_secs(10);

type Finish = Arc<dyn Fn() + Send + Sync>;

/// The files of dropped stores that still have their last save to make.
static CLOSING: Mutex<BTreeMap<PathBuf, Finish>> = Mutex::new(BTreeMap::new());

/// Blocks until no dropped store of this process has `file`.
pub(super) fn finish_closing(file: &Path) {
    let finish = lock(&CLOSING).get(file).cloned();
    if let Some(finish) = finish {
        finish();
    }
}

pub(super) struct Saver<P: Storable> {
    /// Held for a whole round. `None` once the file is given up.
    ledger: Mutex<Option<Ledger<P>>>,
    queue: Mutex<Queue<P>>,
    hurry: Notify,
    /// For changes that are made on other threads.
    runtime: Handle,
    /// As the program gave it, for errors.
    path: PathBuf,
    /// Its key in [`CLOSING`].
    file: PathBuf,
    release_blocks: bool,
}

struct Queue<P: Storable> {
    writes: Vec<Write<P>>,
    waiters: Vec<oneshot::Sender<Result<(), StoreError>>>,
    /// Whether the store has changes that no round has taken up, or that one failed to save.
    is_behind: bool,
    has_task: bool,
    is_closed: bool,
}

impl<P: Storable> Queue<P> {
    fn is_awaited(&self) -> bool {
        !self.writes.is_empty() || !self.waiters.is_empty()
    }
}

impl<P: Storable> Saver<P> {
    pub(super) fn new(ledger: Ledger<P>, runtime: Handle) -> Arc<Self> {
        let queue = Queue {
            writes: Vec::new(),
            waiters: Vec::new(),
            is_behind: false,
            has_task: false,
            is_closed: false,
        };
        Arc::new(Self {
            path: ledger.path().to_owned(),
            file: ledger.claim.file.clone(),
            release_blocks: ledger.claim.is_shared(),
            ledger: Mutex::new(Some(ledger)),
            queue: Mutex::new(queue),
            hurry: Notify::new(),
            runtime,
        })
    }

    fn enqueue(self: &Arc<Self>, add: impl FnOnce(&mut Queue<P>)) {
        let mut queue = lock(&self.queue);
        add(&mut queue);
        let is_urgent = queue.is_awaited() || queue.is_closed;
        let had_task = std::mem::replace(&mut queue.has_task, true);
        drop(queue);
        if !had_task {
            let task = Task { saver: Arc::clone(self), is_done: false };
            Handle::try_current().as_ref().unwrap_or(&self.runtime).spawn(task.run());
        } else if is_urgent {
            self.hurry.notify_one();
        }
    }

    /// Saves all that is queued, and tells whether that worked. Blocks.
    fn round(&self) -> bool {
        let mut held = lock(&self.ledger);
        let mut queue = lock(&self.queue);
        let (writes, waiters) = (take(&mut queue.writes), take(&mut queue.waiters));
        let is_last = queue.is_closed;
        queue.is_behind = false;
        drop(queue);
        let Some(ledger) = held.as_mut() else { return true };

        // A replaced type brings its own `Clone` and `Serialize`.
        let (postponed, outcome) = catch_unwind(AssertUnwindSafe(|| ledger.round(writes)))
            .unwrap_or_else(|_| (Vec::new(), Err(self.interrupted())));
        match &outcome {
            Ok(()) => {}
            Err(error) if is_last => tracing::error!(%error, "changes to a Store are lost"),
            Err(error) => tracing::warn!(%error, "could not save a Store, and will try again"),
        }
        let mut queue = lock(&self.queue);
        queue.writes.splice(..0, postponed);
        queue.is_behind |= outcome.is_err() && !is_last;
        drop(queue);
        if is_last {
            // While the claim is held, the entry cannot be a later store's.
            lock(&CLOSING).remove(&self.file);
            *held = None;
        }
        for waiter in waiters {
            let _ = waiter.send(outcome.clone());
        }
        outcome.is_ok()
    }

    fn interrupted(&self) -> StoreError {
        StoreError::new(&self.path, StoreErrorKind::Value, "a value panicked while it was saved")
    }
}

/// Runs rounds until nothing is left. If its runtime shuts down first, it runs the last as it
/// is dropped, which is what saves a change made just before `main` returns.
struct Task<P: Storable> {
    saver: Arc<Saver<P>>,
    is_done: bool,
}

impl<P: Storable> Task<P> {
    async fn run(mut self) {
        let mut pause = GATHERING;
        while !self.is_done {
            if !self.is_urgent() {
                let _ = tokio::time::timeout(pause, self.urgency()).await;
            }
            let saver = Arc::clone(&self.saver);
            let Ok(is_saved) = disk::run(move || saver.round()).await else { return };
            pause = if is_saved { GATHERING } else { LONGEST_PAUSE.min(pause * 2) };
            let mut queue = lock(&self.saver.queue);
            queue.has_task = queue.is_behind || queue.is_awaited();
            self.is_done = !queue.has_task;
        }
    }

    fn is_urgent(&self) -> bool {
        let queue = lock(&self.saver.queue);
        queue.is_awaited() || queue.is_closed
    }

    async fn urgency(&self) {
        while !self.is_urgent() {
            self.saver.hurry.notified().await;
        }
    }
}

impl<P: Storable> Drop for Task<P> {
    fn drop(&mut self) {
        if self.is_done {
            return;
        }
        // First, so that a thread that keeps making changes saves them itself, and this can end.
        lock(&self.saver.queue).has_task = false;
        self.saver.round();
        while !lock(&self.saver.queue).writes.is_empty() {
            self.saver.round();
        }
    }
}

/// What the clones of a store share, and its task does not: dropping it closes the file.
pub(super) struct Opened<P: Storable>(pub(super) Arc<Saver<P>>);

impl<P: Storable> Keeper<P> for Opened<P> {
    fn note(&self, changed: &Changed) {
        if changed.has_writable::<P>() {
            self.0.enqueue(|queue| queue.is_behind = true);
        }
    }

    fn submit(&self, patch: P::Patch, seen: Vec<Seen>) -> BoxFuture<Verdict<P>> {
        let (answer, verdict) = oneshot::channel();
        self.0.enqueue(|queue| queue.writes.push(Write { patch, seen, answer }));
        Box::pin(async {
            verdict.await.unwrap_or_else(|_| Err(Fault::other("the write could not be saved")))
        })
    }

    fn saved(&self) -> BoxFuture<Result<(), StoreError>> {
        let (saver, (waiter, outcome)) = (Arc::clone(&self.0), oneshot::channel());
        saver.enqueue(|queue| queue.waiters.push(waiter));
        Box::pin(async move { outcome.await.unwrap_or_else(|_| Err(saver.interrupted())) })
    }
}

impl<P: Storable> Drop for Opened<P> {
    fn drop(&mut self) {
        let queue = lock(&self.0.queue);
        if !(queue.has_task || queue.is_behind || self.0.release_blocks) {
            drop(queue);
            *lock(&self.0.ledger) = None;
            return;
        }
        drop(queue);
        let saver = Arc::clone(&self.0);
        self.0.enqueue(|queue| {
            (queue.is_closed, queue.is_behind) = (true, true);
            let finish = move || {
                saver.round();
            };
            lock(&CLOSING).insert(self.0.file.clone(), Arc::new(finish));
        });
    }
}
