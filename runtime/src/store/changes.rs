//! Following a store from the program that holds it.

use std::fmt;
use std::sync::Arc;

use tokio::sync::watch;

use super::PropertySet;
use super::memory::Current;

/// Follows the values in a [`Store`](super::Store). Made by [`Store::changes`](super::Store::changes).
#[derive(Clone)]
pub struct Changes<P> {
    pub(super) current: Arc<Current<P>>,
    pub(super) written: watch::Receiver<()>,
}

impl<P: PropertySet> Changes<P> {
    /// Waits for a change not yet seen and returns the latest values, so that changes in quick
    /// succession arrive as one. `None` once every clone of the store is gone. Cancel safe.
    pub async fn recv(&mut self) -> Option<P> {
        self.written.changed().await.ok()?;
        let state = self.current.read();
        self.written.mark_unchanged();
        Some(state.values.clone())
    }
}

impl<P: fmt::Debug> fmt::Debug for Changes<P> {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.debug_tuple("Changes").field(&self.current.read().values).finish()
    }
}
