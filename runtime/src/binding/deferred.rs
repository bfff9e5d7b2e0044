//! A future that does all its work in its first poll.

use std::pin::Pin;
use std::task::{Context, Poll};

/// Like `async { work() }`, without a state machine to compile for each type of Property.
pub(super) struct Deferred<F>(Option<F>);

impl<F> Deferred<F> {
    pub(super) fn new(work: F) -> Self {
        Self(Some(work))
    }
}

// The closure is only ever moved, never pinned.
impl<F> Unpin for Deferred<F> {}

impl<T, F: FnOnce() -> T> Future for Deferred<F> {
    type Output = T;

    fn poll(mut self: Pin<&mut Self>, _: &mut Context<'_>) -> Poll<T> {
        Poll::Ready(self.0.take().expect("polled after completion")())
    }
}
