//! The calls of a connection that await their responses.

use std::collections::HashMap;
use std::collections::hash_map::Entry;
use std::sync::atomic::{AtomicU64, Ordering};
use std::sync::{Arc, Mutex};

use tokio::sync::oneshot;
use uuid::Uuid;

use crate::connection::{Delivery, Filter, Recipient, Role, Subscriptions};
use crate::sync::lock;
use crate::transport::{ConnectionState, Message};
use crate::{Connection, Error, header};

#[derive(Default)]
pub(crate) struct PendingCalls {
    waiting: Mutex<HashMap<Uuid, Waiting>>,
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
    ) -> (Registration<'_>, oneshot::Receiver<Message>) {
        let (response, receiver) = oneshot::channel();
        let number = self.registrations.fetch_add(1, Ordering::Relaxed);
        lock(&self.waiting).insert(correlation, Waiting { number, replaced, response });
        let registration = Registration { calls: self, correlation };
        (registration, receiver)
    }

    /// Takes the call that `response` is news to.
    fn take(&self, response: &Message) -> Option<Waiting> {
        let correlation = Uuid::from_slice(response.correlation_data.as_deref()?).ok()?;
        let mut waiting = lock(&self.waiting);
        let Entry::Occupied(call) = waiting.entry(correlation) else { return None };
        let is_meant = |attempt: &String| response.user_property(header::RESEND) == Some(attempt);
        (!call.get().replaced.iter().any(is_meant)).then(|| call.remove())
    }
}

impl Drop for Registration<'_> {
    fn drop(&mut self) {
        lock(&self.calls.waiting).remove(&self.correlation);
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
