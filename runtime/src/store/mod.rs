//! A ready-made Maintainer that keeps an Interface's Properties in memory.

mod changes;
mod followers;
mod memory;
mod observer;
mod property_set;
pub(crate) mod table;
mod versions;

use std::fmt;
use std::sync::Arc;

pub use self::changes::Changes;
use self::memory::{Memory, Verdict};
pub(crate) use self::observer::{Follower, Observer};
pub use self::property_set::PropertySet;
use crate::Fault;

/// A Maintainer that keeps Properties in memory, for separate and aggregated topics alike.
///
/// Clones share their values: serve one, and keep another to read and change them locally. Readers
/// always see a consistent snapshot, and a write changes everything it names or nothing.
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
}

impl<P: PropertySet> Store<P> {
    /// A store that starts with `properties` and accepts every write.
    pub fn new(properties: P) -> Self {
        Self { memory: Arc::new(Memory::new(properties)) }
    }

    /// Has `validator` judge every write, given the current values and the patch, for all clones.
    ///
    /// An error refuses the whole write. No other write comes between the verdict and the change,
    /// so the validator must not write to this store itself. With separate topics each patch names
    /// one Property, and the caller receives that Property's entry of the `WriteErrors`.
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
        self.memory.writer().update(change).0
    }

    /// Replaces one Property, read-only or not, without validation and without copying any other.
    ///
    /// `select` names the Property or a Field of it, as in `|oven| &mut oven.temperature`. It must
    /// not change the values or use this store. If it reaches into a Map, an Array or a `Box`,
    /// every Property counts as changed.
    pub fn set<T: PartialEq>(&self, select: impl FnOnce(&mut P) -> &mut T, value: T) {
        self.memory.writer().set(select, value);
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
        writer.set(select, value);
        result
    }

    /// Validates and applies `patch`, as a Consumer's write does.
    ///
    /// # Errors
    ///
    /// The validator's, or a bad request if the macro's `restrict` option forbids the patch. Nothing
    /// is changed then.
    pub fn apply(&self, patch: P::Patch) -> Result<(), Fault<P::WriteError>> {
        self.submit(patch, None)
    }

    /// Follows the writes and updates made from now on.
    #[must_use]
    pub fn changes(&self) -> Changes<P> {
        self.memory.changes()
    }

    /// A copy of what `pick` selects, which is the Property with that number, or all of them.
    pub(crate) fn observe<T: Clone>(
        &self,
        property: Option<usize>,
        pick: fn(&P) -> &T,
        observer: Option<&Observer>,
    ) -> T {
        pick(&self.memory.observe(property, observer).values).clone()
    }

    /// Applies `patch`, unless what `observer` has seen of this store has changed.
    pub(crate) fn submit(&self, patch: P::Patch, observer: Option<&Observer>) -> Verdict<P> {
        let seen = observer.map(|it| it.seen_of(self.memory.id)).unwrap_or_default();
        let mut writer = self.memory.writer();
        writer.judge(&patch, &seen)?;
        writer.apply(patch);
        observer.inspect(|it| it.forget(self.memory.id));
        Ok(())
    }
}

impl<P: PropertySet> Clone for Store<P> {
    fn clone(&self) -> Self {
        Self { memory: Arc::clone(&self.memory) }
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
