//! Helpers for shared state and boxed futures.

use std::pin::Pin;
use std::sync::{Mutex, MutexGuard, PoisonError};

/// A boxed future that can move between threads.
pub type BoxFuture<T> = Pin<Box<dyn Future<Output = T> + Send>>;

/// Locks `mutex` even if a thread panicked while holding it, so that one panic stays one.
pub(crate) fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}
