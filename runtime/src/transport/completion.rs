use std::pin::Pin;
use std::task::{Context, Poll};

use tokio::sync::oneshot;

use super::TransportError;

type Verdict = Result<Reach, TransportError>;

/// Whom the broker gave a message to, as far as it says.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Reach {
    /// Anyone who is subscribed. A broker need not say that nobody is.
    Subscribers,
    Nobody,
}

/// The broker's verdict on an operation that is already queued.
///
/// Dropping it does not withdraw the operation.
#[derive(Debug)]
pub struct Completion(Progress);

#[derive(Debug)]
enum Progress {
    Known(Verdict),
    Awaited(oneshot::Receiver<Verdict>),
}

impl Completion {
    /// A verdict that is known at once.
    #[must_use]
    pub fn ready(verdict: Result<(), TransportError>) -> Self {
        Self::known(verdict.map(|()| Reach::Subscribers))
    }

    /// A verdict to be given later, through the [`Completer`].
    #[must_use]
    pub fn pending() -> (Completer, Self) {
        let (sender, receiver) = oneshot::channel();
        (Completer(sender), Self(Progress::Awaited(receiver)))
    }

    pub(super) fn known(verdict: Verdict) -> Self {
        Self(Progress::Known(verdict))
    }

    /// Waits for the verdict on a publish.
    pub(crate) async fn reach(mut self) -> Verdict {
        std::future::poll_fn(|context| self.poll_verdict(context)).await
    }

    fn poll_verdict(&mut self, context: &mut Context<'_>) -> Poll<Verdict> {
        let verdict = match &mut self.0 {
            Progress::Known(verdict) => return Poll::Ready(verdict.clone()),
            Progress::Awaited(receiver) => std::task::ready!(Pin::new(receiver).poll(context))
                .unwrap_or(Err(TransportError::Closed)),
        };
        // Remembered, so that polling again is harmless.
        self.0 = Progress::Known(verdict.clone());
        Poll::Ready(verdict)
    }
}

impl Future for Completion {
    type Output = Result<(), TransportError>;

    fn poll(mut self: Pin<&mut Self>, context: &mut Context<'_>) -> Poll<Self::Output> {
        self.poll_verdict(context).map_ok(drop)
    }
}

/// Resolves a [`Completion`]. Dropping it gives the verdict [`TransportError::Closed`].
#[derive(Debug)]
pub struct Completer(oneshot::Sender<Verdict>);

impl Completer {
    /// Gives the verdict.
    pub fn complete(self, verdict: Result<(), TransportError>) {
        self.conclude(verdict.map(|()| Reach::Subscribers));
    }

    pub(super) fn conclude(self, verdict: Verdict) {
        // Nobody has to be waiting.
        let _ = self.0.send(verdict);
    }
}
