//! The calls of a connection that await their responses.

use std::collections::hash_map::Entry;
use std::collections::{HashMap, VecDeque};
use std::sync::atomic::{AtomicU64, Ordering};
use std::sync::{Arc, Mutex};

use tokio::sync::oneshot;
use uuid::Uuid;

use crate::connection::{Delivery, Filter, Recipient, Role, Subscriptions};
use crate::sync::lock;
use crate::transport::{ConnectionState, Message};
use crate::{Connection, Error, header};

/// Forgetting one costs only a warning.
const MAX_FORSAKEN: usize = 4096;

#[derive(Default)]
pub(crate) struct PendingCalls {
    waiting: Mutex<HashMap<Uuid, Waiting>>,
    /// The latest quiet calls that ended unanswered.
    forsaken: Mutex<VecDeque<Uuid>>,
    registrations: AtomicU64,
    subscriptions: Mutex<HashMap<String, Arc<ResponseSubscription>>>,
}

struct Waiting {
    /// Its place in the order of registration.
    number: u64,
    /// The attempts that have been sent again. Each process that inherits one asks for that, and
    /// doing so twice would leave a spare attempt to run after the call has succeeded.
    replaced: Vec<String>,
    response: oneshot::Sender<Message>,
}

/// Empty before the first call, and after a refusal.
type ResponseSubscription = tokio::sync::Mutex<Option<Subscriptions>>;

/// A call's place among the pending ones, which it gives up when dropped.
pub(super) struct Registration<'a> {
    calls: &'a PendingCalls,
    correlation: Uuid,
    is_quiet: bool,
}

impl PendingCalls {
    pub(crate) fn state_changed(&self, state: &ConnectionState) {
        if matches!(state, ConnectionState::Closed { .. }) {
            // Failed in a fixed order, so that a run on paused time can be repeated.
            let mut calls: Vec<_> = lock(&self.waiting).drain().map(|(_, call)| call).collect();
            calls.sort_unstable_by_key(|call| call.number);
        }
    }

    /// The receiver fails if the connection is closed first.
    pub(super) fn register(
        &self,
        correlation: Uuid,
        replaced: Vec<String>,
        is_quiet: bool,
    ) -> (Registration<'_>, oneshot::Receiver<Message>) {
        let (response, receiver) = oneshot::channel();
        let number = self.registrations.fetch_add(1, Ordering::Relaxed);
        lock(&self.waiting).insert(correlation, Waiting { number, replaced, response });
        let registration = Registration { calls: self, correlation, is_quiet };
        (registration, receiver)
    }

    /// Takes the call that `response` is news to.
    fn take(&self, response: &Message) -> Option<Waiting> {
        let correlation = correlation_of(response)?;
        let mut waiting = lock(&self.waiting);
        let Entry::Occupied(call) = waiting.entry(correlation) else { return None };
        let is_meant = |attempt: &String| response.user_property(header::RESEND) == Some(attempt);
        (!call.get().replaced.iter().any(is_meant)).then(|| call.remove())
    }

    fn is_forsaken(&self, response: &Message) -> bool {
        correlation_of(response).is_some_and(|it| lock(&self.forsaken).contains(&it))
    }
}

fn correlation_of(response: &Message) -> Option<Uuid> {
    Uuid::from_slice(response.correlation_data.as_deref()?).ok()
}

impl Drop for Registration<'_> {
    fn drop(&mut self) {
        // Held throughout, so that a response finds the call in one place or the other.
        let mut waiting = lock(&self.calls.waiting);
        if waiting.remove(&self.correlation).is_some() && self.is_quiet {
            let mut forsaken = lock(&self.calls.forsaken);
            if forsaken.len() == MAX_FORSAKEN {
                forsaken.pop_front();
            }
            forsaken.push_back(self.correlation);
        }
    }
}

/// Subscribes to responses on `filter`, unless the connection has done so before.
///
/// The subscription outlives a call that gives up on it. Otherwise each call during an outage would
/// queue a SUBSCRIBE and an UNSUBSCRIBE, without bound.
pub(super) async fn subscribe(connection: &Connection, filter: String) -> Result<(), Error> {
    let route = Filter::new(&filter);
    let slot = Arc::clone(lock(&connection.calls().subscriptions).entry(filter).or_default());
    let mut slot = slot.lock().await;
    let subscription = match slot.take() {
        Some(subscription) => subscription,
        None => connection.begin_subscribing(Role::Caller, &[(route, Arc::new(Responses))])?,
    };
    let verdict = slot.insert(subscription).confirmed().await;
    verdict.inspect_err(|_| *slot = None)
}

/// Hands each response to the call that awaits it.
struct Responses;

impl Recipient for Responses {
    fn receive(self: Arc<Self>, connection: &Connection, delivery: Delivery) {
        let message = delivery.message;
        // The filter may be wide enough to match the request itself.
        if message.response_topic.is_some() && !message.is_response() {
            return;
        }
        if let Some(call) = connection.calls().take(&message) {
            // The call may just have been dropped.
            let _ = call.response.send(message);
        } else if connection.calls().is_forsaken(&message) {
            tracing::debug!(topic = message.topic, "passed over a response that came too late");
        } else {
            tracing::warn!(topic = message.topic, "dropped a response that no call awaits");
        }
    }
}

#[cfg(test)]
mod tests {
    use std::time::Duration;

    use super::*;
    use crate::Payload;
    use crate::protocol::Invoker;
    use crate::transport::InProcess;

    #[tokio::test]
    async fn a_dropped_call_is_forgotten() {
        let connection = InProcess::new().connect("panel");
        let waiting = || lock(&connection.calls().waiting).len();
        let invoker = Invoker::new(&connection, "nobody", None, &[]).unwrap();
        let call = invoker.call_raw(&[], Payload::default());
        let mut call = call.timeout(Duration::from_hours(1)).into_future();
        assert!(tokio::time::timeout(Duration::ZERO, &mut call).await.is_err());
        assert_eq!(waiting(), 1);
        drop(call);
        assert_eq!(waiting(), 0);
    }
}
