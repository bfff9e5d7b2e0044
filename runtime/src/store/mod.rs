//! A ready-made Maintainer that keeps an Interface's Properties in memory.

mod observer;

use std::fmt;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use tokio::sync::watch;

pub(crate) use self::observer::{Follower, Observer};
use crate::{Fault, Forbidden};

/// The values of all of an Interface's Properties. The macro implements this for `Properties`.
pub trait PropertySet: Clone + Send + Sync + 'static {
    /// A write to some of the Properties: the generated `Patch`, or `()` if none is writable.
    type Patch;

    /// Why a write can be refused: the generated `WriteErrors`, or `Infallible` if the model has
    /// no `WriteError`.
    type WriteError;

    /// Changes the values that `patch` names, without asking [`check`](Self::check).
    fn apply(&mut self, patch: Self::Patch);

    /// Whether the macro's `restrict` option allows `patch`, given these values.
    ///
    /// # Errors
    ///
    /// The first change that it forbids.
    fn check(&self, _patch: &Self::Patch) -> Result<(), Forbidden> {
        Ok(())
    }
}

type Validator<P> = Box<
    dyn FnMut(&P, &<P as PropertySet>::Patch) -> Result<(), Fault<<P as PropertySet>::WriteError>>
        + Send,
>;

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
/// store.update(|oven| oven.temperature = 21.5);
/// let mut changes = store.changes();
/// while let Some(oven) = changes.recv().await {
///     println!("heating to {}", oven.setpoint);
/// }
/// # Ok(()) }
/// # fn main() {}
/// ```
pub struct Store<P: PropertySet>(Arc<Shared<P>>);

struct Shared<P: PropertySet> {
    values: watch::Sender<Arc<P>>,
    /// Held for the whole of a write. Readers do not take it, so user code never holds them up.
    writer: Mutex<Option<Validator<P>>>,
}

impl<P: PropertySet> Store<P> {
    /// A store that starts with `properties` and accepts every write.
    pub fn new(properties: P) -> Self {
        Self(Arc::new(Shared {
            values: watch::Sender::new(Arc::new(properties)),
            writer: Mutex::new(None),
        }))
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
        *self.lock_writer() = Some(Box::new(validator));
        self
    }

    /// A copy of the current values.
    #[must_use]
    pub fn get(&self) -> P {
        P::clone(&self.snapshot())
    }

    /// Changes any values, read-only ones too, in one step and without validation.
    ///
    /// `change` works on a copy, so a panic in it changes nothing. It must not write to this store.
    pub fn update<R>(&self, change: impl FnOnce(&mut P) -> R) -> R {
        let _writer = self.lock_writer();
        let mut values = self.get();
        let result = change(&mut values);
        self.0.values.send_replace(Arc::new(values));
        result
    }

    /// Validates and applies `patch`, as a Consumer's write does.
    ///
    /// # Errors
    ///
    /// The validator's, or a bad request if the macro's `restrict` option forbids the patch. Nothing
    /// is changed then.
    pub fn apply(&self, patch: P::Patch) -> Result<(), Fault<P::WriteError>> {
        let mut writer = self.lock_writer();
        self.snapshot().check(&patch).map_err(Fault::bad_request)?;
        if let Some(validator) = writer.as_mut() {
            validator(&self.snapshot(), &patch)?;
        }
        self.0.values.send_modify(|values| Arc::make_mut(values).apply(patch));
        Ok(())
    }

    /// Follows the writes and updates made from now on.
    #[must_use]
    pub fn changes(&self) -> Changes<P> {
        Changes(self.0.values.subscribe())
    }

    pub(crate) fn snapshot(&self) -> Arc<P> {
        Arc::clone(&self.0.values.borrow())
    }

    fn lock_writer(&self) -> MutexGuard<'_, Option<Validator<P>>> {
        // User code panics before the values change, so a poisoned lock guards nothing broken.
        self.0.writer.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

impl<P: PropertySet> Clone for Store<P> {
    fn clone(&self) -> Self {
        Self(Arc::clone(&self.0))
    }
}

impl<P: PropertySet + Default> Default for Store<P> {
    fn default() -> Self {
        Self::new(P::default())
    }
}

impl<P: PropertySet + fmt::Debug> fmt::Debug for Store<P> {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.debug_tuple("Store").field(&self.snapshot()).finish()
    }
}

/// Follows the values in a [`Store`]. Made by [`Store::changes`].
#[derive(Debug, Clone)]
pub struct Changes<P>(watch::Receiver<Arc<P>>);

impl<P: PropertySet> Changes<P> {
    /// Waits for a change not yet seen and returns the latest values, so that changes in quick
    /// succession arrive as one. `None` once every clone of the store is gone. Cancel safe.
    pub async fn recv(&mut self) -> Option<P> {
        self.0.changed().await.ok()?;
        let latest = Arc::clone(&self.0.borrow_and_update());
        Some(P::clone(&latest))
    }
}
