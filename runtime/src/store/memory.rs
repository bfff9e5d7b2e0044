//! The values that the clones of a store share, and the locks around them.

use std::sync::atomic::{AtomicU64, Ordering};
use std::sync::{
    Arc, Mutex, MutexGuard, OnceLock, PoisonError, RwLock, RwLockReadGuard, RwLockWriteGuard,
};

use tokio::sync::watch;

use super::followers::Followers;
use super::observer::{Observer, Seen};
use super::table::{Changed, addresses, locate};
use super::versions::Versions;
use super::{Changes, PropertySet};
use crate::Fault;
use crate::sync::lock;

pub(super) type Verdict<P> = Result<(), Fault<<P as PropertySet>::WriteError>>;
type Validator<P> = Box<dyn FnMut(&P, &<P as PropertySet>::Patch) -> Verdict<P> + Send>;

pub(super) struct Memory<P: PropertySet> {
    pub(super) id: u64,
    pub(super) current: Arc<Current<P>>,
    /// Held for the whole of a write. Readers do not take it, so user code never holds them up.
    writer: Mutex<Option<Validator<P>>>,
    followers: Mutex<Followers>,
    written: OnceLock<watch::Sender<()>>,
}

/// Changed in place, so that no reader makes a writer copy it.
pub(super) struct Current<P>(RwLock<State<P>>);

pub(super) struct State<P> {
    pub(super) values: P,
    pub(super) versions: Versions,
}

// User code panics before the values change, so a poisoned lock guards nothing broken.
impl<P> Current<P> {
    pub(super) fn read(&self) -> RwLockReadGuard<'_, State<P>> {
        self.0.read().unwrap_or_else(PoisonError::into_inner)
    }

    fn write(&self) -> RwLockWriteGuard<'_, State<P>> {
        self.0.write().unwrap_or_else(PoisonError::into_inner)
    }
}

impl<P: PropertySet> Memory<P> {
    pub(super) fn new(values: P) -> Self {
        static NEXT_ID: AtomicU64 = AtomicU64::new(0);
        let state = State { values, versions: Versions::default() };
        Self {
            id: NEXT_ID.fetch_add(1, Ordering::Relaxed),
            current: Arc::new(Current(RwLock::new(state))),
            writer: Mutex::new(None),
            followers: Mutex::default(),
            written: OnceLock::new(),
        }
    }

    /// The values, of which `observer` has now seen `property`, or all.
    pub(super) fn observe(
        &self,
        property: Option<usize>,
        observer: Option<&Observer>,
    ) -> RwLockReadGuard<'_, State<P>> {
        let state = self.current.read();
        if let Some(observer) = observer {
            let version = state.versions.of(property);
            lock(&observer.seen).push(Seen { store: self.id, property, version });
            lock(&self.followers).add(property, &observer.follower);
        }
        state
    }

    pub(super) fn changes(&self) -> Changes<P> {
        let written = self.written.get_or_init(|| watch::Sender::new(())).subscribe();
        Changes { current: Arc::clone(&self.current), written }
    }

    pub(super) fn writer(&self) -> Writer<'_, P> {
        Writer { memory: self, validator: lock(&self.writer) }
    }
}

/// The sole right to change the values.
pub(super) struct Writer<'a, P: PropertySet> {
    memory: &'a Memory<P>,
    pub(super) validator: MutexGuard<'a, Option<Validator<P>>>,
}

impl<P: PropertySet> Writer<'_, P> {
    /// Whether `patch` may be applied now, by one who has `seen` this of the store.
    pub(super) fn judge(&mut self, patch: &P::Patch, seen: &[Seen]) -> Verdict<P> {
        self.judge_on(&self.memory.current.read(), patch, seen)
    }

    /// The same, if the store were in this `state`.
    pub(super) fn judge_on(
        &mut self,
        state: &State<P>,
        patch: &P::Patch,
        seen: &[Seen],
    ) -> Verdict<P> {
        if seen.iter().any(|seen| state.versions.of(seen.property) != seen.version) {
            return Err(Fault::outdated());
        }
        state.values.check(patch).map_err(Fault::bad_request)?;
        self.validator.as_mut().map_or(Ok(()), |validator| validator(&state.values, patch))
    }

    pub(super) fn apply(&mut self, patch: P::Patch) -> Changed {
        let (mut state, mut changed) = (self.memory.current.write(), Changed::NONE);
        state.values.apply_noting(patch, &mut changed);
        self.announce(state, changed)
    }

    pub(super) fn update<R>(&mut self, change: impl FnOnce(&mut P) -> R) -> (R, Changed) {
        let mut values = self.memory.current.read().values.clone();
        let result = change(&mut values);
        let changed = Changed::between(&self.memory.current.read().values, &values);
        let mut state = self.memory.current.write();
        std::mem::swap(&mut state.values, &mut values);
        (result, self.announce(state, changed))
    }

    pub(super) fn copy<T: Clone>(&mut self, select: impl FnOnce(&mut P) -> &mut T) -> T {
        select(&mut self.memory.current.write().values).clone()
    }

    pub(super) fn set<T: PartialEq>(
        &mut self,
        select: impl FnOnce(&mut P) -> &mut T,
        mut value: T,
    ) -> Changed {
        let mut state = self.memory.current.write();
        let part = select(&mut state.values);
        let (place, differs) = (addresses(part), *part != value);
        std::mem::swap(part, &mut value);
        let changed = match locate(&state.values, &place) {
            Some(index) if differs => Changed::Only(vec![index]),
            Some(_) => Changed::NONE,
            // Even if it is equal, since selecting an entry of a Map may have inserted it.
            None => Changed::Any,
        };
        self.announce(state, changed)
    }

    /// Takes the lock, so that nobody sees new values with old versions.
    fn announce(&self, mut state: RwLockWriteGuard<'_, State<P>>, changed: Changed) -> Changed {
        state.versions.advance(&changed);
        lock(&self.memory.followers).tell(&changed);
        if let Some(written) = self.memory.written.get() {
            written.send_replace(());
        }
        changed
    }
}
