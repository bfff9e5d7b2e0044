//! Futures that start their work in their first poll, without a state machine to compile for each
//! type of Property.

use std::pin::Pin;
use std::task::{Context, Poll};

use crate::store::Submitted;

/// Like `async { work() }`.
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

/// Like `async { finish(start().await) }`, for a write that may have to wait for the disk.
pub(super) struct DeferredWrite<'a, S, T, F> {
    start: Option<S>,
    saving: Option<Pin<Box<dyn Future<Output = T> + Send + 'a>>>,
    finish: F,
}

impl<'a, S: FnOnce() -> Submitted<'a, T>, T, F: Fn(T) -> U, U> DeferredWrite<'a, S, T, F> {
    pub(super) fn new(start: S, finish: F) -> Self {
        Self { start: Some(start), saving: None, finish }
    }
}

impl<S, T, F> Unpin for DeferredWrite<'_, S, T, F> {}

impl<'a, S: FnOnce() -> Submitted<'a, T>, T, F: Fn(T) -> U, U> Future
    for DeferredWrite<'a, S, T, F>
{
    type Output = U;

    fn poll(mut self: Pin<&mut Self>, context: &mut Context<'_>) -> Poll<U> {
        match self.start.take().map(|start| start()) {
            Some(Submitted::Done(outcome)) => return Poll::Ready((self.finish)(outcome)),
            Some(Submitted::Saving(saving)) => self.saving = Some(saving),
            None => {}
        }
        let saving = self.saving.as_mut().expect("polled after completion");
        saving.as_mut().poll(context).map(&self.finish)
    }
}
