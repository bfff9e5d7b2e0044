//! A ready-made Maintainer that keeps an Interface's Properties in memory, and if asked in a file.

mod changes;
mod file;
mod followers;
mod memory;
mod observer;
mod property_set;
pub(crate) mod stored;
pub(crate) mod table;
#[cfg(test)]
mod tests;
mod versions;

use std::fmt;
use std::pin::Pin;
use std::sync::Arc;

pub use self::changes::Changes;
use self::file::Keeper;
use self::memory::{Memory, Verdict};
use self::observer::Seen;
pub(crate) use self::observer::{Follower, Observer};
pub use self::property_set::PropertySet;
use self::table::Changed;
use crate::{Fault, StoreError};

/// A Maintainer that keeps Properties in memory, for separate and aggregated topics alike.
///
/// Clones share their values: serve one, and keep another to read and change them locally. Readers
/// always see a consistent snapshot, and a write changes everything it names or nothing.
/// [`open`](Self::open) gives one that also keeps them in a file.
///
/// ```
/// # dtdl::dtdl_interface!("examples/oven.json");
/// # async fn run(connection: dtdl::Connection) -> Result<(), dtdl::Error> {
/// let store = oven::Store::new(oven::Properties::default()).with_validator(|_current, patch| {
///     if patch.setpoint.is_some_and(|celsius| celsius > 300.0) {
///         let setpoint = Some(oven::RangeError { message: Some("too hot".into()) });
///         return Err(oven::WriteErrors { setpoint }.into());
///     }
///     Ok(())
/// });
/// let server = oven::maintain(&connection, store.clone()).await?;
///
/// store.set(|oven| &mut oven.temperature, 21.5);
/// let mut changes = store.changes();
/// while let Some(oven) = changes.recv().await {
///     println!("heating to {}", oven.setpoint);
/// }
/// # Ok(()) }
/// # fn main() {}
/// ```
pub struct Store<P: PropertySet> {
    memory: Arc<Memory<P>>,
    file: Option<Arc<dyn Keeper<P>>>,
}

/// How a remote write stands when the store has taken it.
pub(crate) enum Submitted<'a, T> {
    Done(T),
    Saving(Pin<Box<dyn Future<Output = T> + Send + 'a>>),
}

impl<P: PropertySet> Store<P> {
    /// A store that starts with `properties` and accepts every write.
    pub fn new(properties: P) -> Self {
        Self { memory: Arc::new(Memory::new(properties)), file: None }
    }

    /// Has `validator` judge every write, given the current values and the patch, for all clones.
    ///
    /// An error refuses the whole write. No other write comes between the verdict and the change,
    /// so the validator must not write to this store itself. With separate topics each patch names
    /// one Property, and the caller receives that Property's entry of the `WriteErrors`.
    ///
    /// A store with a file can ask more than once about one write, and can fail to save a write that
    /// was accepted. Its validator should do nothing but judge.
    #[must_use]
    pub fn with_validator(
        self,
        validator: impl FnMut(&P, &P::Patch) -> Result<(), Fault<P::WriteError>> + Send + 'static,
    ) -> Self {
        *self.memory.writer().validator = Some(Box::new(validator));
        self
    }

    /// A copy of the current values.
    #[must_use]
    pub fn get(&self) -> P {
        self.memory.current.read().values.clone()
    }

    /// Changes any values, read-only ones too, in one step and without validation.
    ///
    /// `change` works on a copy of all the values, so a panic in it changes nothing. It must not
    /// write to this store. For one Property, [`set`](Self::set) and [`modify`](Self::modify) cost
    /// less.
    pub fn update<R>(&self, change: impl FnOnce(&mut P) -> R) -> R {
        let (result, changed) = self.memory.writer().update(change);
        self.save_soon(&changed);
        result
    }

    /// Replaces one Property, read-only or not, without validation and without copying any other.
    ///
    /// `select` names the Property or a Field of it, as in `|oven| &mut oven.temperature`. It must
    /// not change the values or use this store. If it reaches into a Map, an Array or a `Box`,
    /// every Property counts as changed.
    pub fn set<T: PartialEq>(&self, select: impl FnOnce(&mut P) -> &mut T, value: T) {
        let changed = self.memory.writer().set(select, value);
        self.save_soon(&changed);
    }

    /// Changes one Property in one step, given its current value. `select` is as for
    /// [`set`](Self::set).
    ///
    /// `change` works on a copy of that Property, so a panic in it changes nothing. It must not
    /// write to this store.
    pub fn modify<T: Clone + PartialEq, R>(
        &self,
        select: impl Fn(&mut P) -> &mut T,
        change: impl FnOnce(&mut T) -> R,
    ) -> R {
        let mut writer = self.memory.writer();
        let mut value = writer.copy(&select);
        let result = change(&mut value);
        let changed = writer.set(select, value);
        drop(writer);
        self.save_soon(&changed);
        result
    }

    /// Validates and applies `patch`, as a Consumer's write does. Like any local change, it does
    /// not wait for the disk.
    ///
    /// # Errors
    ///
    /// The validator's, or a bad request if the macro's `restrict` option forbids the patch. Nothing
    /// is changed then.
    pub fn apply(&self, patch: P::Patch) -> Result<(), Fault<P::WriteError>> {
        self.apply_after(patch, &[])
    }

    /// Waits until the local changes made so far are on disk. Without a file, it returns at once.
    ///
    /// # Errors
    ///
    /// If they could not be saved. They stay in effect, and the store keeps trying.
    pub async fn saved(&self) -> Result<(), StoreError> {
        match &self.file {
            Some(file) => file.saved().await,
            None => Ok(()),
        }
    }

    /// Follows the writes and updates made from now on.
    #[must_use]
    pub fn changes(&self) -> Changes<P> {
        self.memory.changes()
    }

    /// What `copy` takes from the values: the Property with that number, or all of them.
    pub(crate) fn observe<T>(
        &self,
        property: Option<usize>,
        copy: impl FnOnce(&P) -> T,
        observer: Option<&Observer>,
    ) -> T {
        copy(&self.memory.observe(property, observer).values)
    }

    /// Applies `patch`, unless what `observer` has seen of this store has changed.
    pub(crate) fn submit<'a>(
        &self,
        patch: P::Patch,
        observer: Option<&'a Observer>,
    ) -> Submitted<'a, Verdict<P>> {
        let id = self.memory.id;
        let seen = observer.map(|observer| observer.seen_of(id)).unwrap_or_default();
        let finish = move |verdict: Verdict<P>| {
            if let (Ok(()), Some(observer)) = (&verdict, observer) {
                observer.forget(id);
            }
            verdict
        };
        let Some(file) = &self.file else {
            return Submitted::Done(finish(self.apply_after(patch, &seen)));
        };
        let saving = file.submit(patch, seen);
        Submitted::Saving(Box::pin(async move { finish(saving.await) }))
    }

    fn apply_after(&self, patch: P::Patch, seen: &[Seen]) -> Verdict<P> {
        let mut writer = self.memory.writer();
        writer.judge(&patch, seen)?;
        let changed = writer.apply(patch);
        drop(writer);
        self.save_soon(&changed);
        Ok(())
    }

    fn save_soon(&self, changed: &Changed) {
        if let Some(file) = &self.file {
            file.note(changed);
        }
    }
}

impl<P: PropertySet> Clone for Store<P> {
    fn clone(&self) -> Self {
        Self { memory: Arc::clone(&self.memory), file: self.file.clone() }
    }
}

impl<P: PropertySet + Default> Default for Store<P> {
    fn default() -> Self {
        Self::new(P::default())
    }
}

impl<P: PropertySet + fmt::Debug> fmt::Debug for Store<P> {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.debug_tuple("Store").field(&self.get()).finish()
    }
}
