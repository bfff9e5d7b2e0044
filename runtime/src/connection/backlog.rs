//! Keeps what the broker queued for an earlier process until this one is ready for it.
//!
//! A resumed session starts delivering at once, before the application has had the chance to start
//! its servers and receivers.

use std::collections::VecDeque;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Mutex};
use std::time::Duration;

use tokio::runtime::Handle;

use super::{Connection, Delivery};
use crate::sync::lock;
use crate::transport::ConnectionState;

/// Later acknowledgements wait behind a held message, so this has to be short.
const GRACE: Duration = Duration::from_secs(5);

const MAX_HELD: usize = 2048;

#[derive(Default)]
pub(super) struct Backlog {
    /// Whether messages pass through `queue`. Changed only under its lock.
    active: AtomicBool,
    queue: Mutex<Queue>,
}

#[derive(Default)]
struct Queue {
    held: VecDeque<Delivery>,
    /// How many at the front are known to have no route.
    unrouted: usize,
    has_connected: bool,
    expired: bool,
    /// Whether some thread is dispatching. As with acknowledgements, the lock cannot be held then.
    draining: bool,
}

impl Backlog {
    pub(super) fn state_changed(&self, connection: &Connection, state: &ConnectionState) {
        let mut queue = lock(&self.queue);
        // The broker sends these again.
        queue.held.retain(|delivery| delivery.ack.is_none());
        queue.unrouted = 0;
        if let ConnectionState::Connected { session_resumed } = *state
            && !std::mem::replace(&mut queue.has_connected, true)
            && session_resumed
            && let Ok(runtime) = Handle::try_current()
        {
            self.active.store(true, Ordering::Release);
            let shared = Arc::downgrade(&connection.0);
            runtime.spawn(async move {
                tokio::time::sleep(GRACE).await;
                if let Some(connection) = shared.upgrade().map(Connection) {
                    lock(&connection.0.backlog.queue).expired = true;
                    connection.0.backlog.retry(&connection);
                }
            });
        }
    }

    /// Takes charge of `delivery`, or gives it back to be dispatched as usual.
    pub(super) fn offer(&self, connection: &Connection, delivery: Delivery) -> Option<Delivery> {
        // No call of this process can be waiting for a response to an earlier one.
        if !self.active.load(Ordering::Acquire) || delivery.message.is_response() {
            return Some(delivery);
        }
        let mut queue = lock(&self.queue);
        let has_route = || !connection.routes(&delivery).is_empty();
        let has_turn = !queue.draining && queue.unrouted == queue.held.len();
        if !self.active.load(Ordering::Acquire) || has_turn && has_route() {
            return Some(delivery);
        }
        queue.held.push_back(delivery);
        queue.expired |= queue.held.len() > MAX_HELD;
        drop(queue);
        self.drain(connection);
        None
    }

    /// Adds routes through `add`, then dispatches what has been waiting for them.
    pub(super) fn add_routes<T>(&self, connection: &Connection, add: impl FnOnce() -> T) -> T {
        let mut queue = lock(&self.queue);
        let added = add();
        queue.unrouted = 0;
        drop(queue);
        self.drain(connection);
        added
    }

    fn retry(&self, connection: &Connection) {
        self.add_routes(connection, || ());
    }

    fn drain(&self, connection: &Connection) {
        let mut queue = lock(&self.queue);
        while !queue.draining {
            let index = if queue.expired { 0 } else { queue.unrouted };
            let Some(routes) = queue.held.get(index).map(|next| connection.routes(next)) else {
                self.active.fetch_and(!queue.expired, Ordering::Release);
                return;
            };
            if routes.is_empty() && !queue.expired {
                queue.unrouted += 1;
            } else if let Some(delivery) = queue.held.remove(index) {
                queue.unrouted = index;
                queue.draining = true;
                drop(queue);
                connection.dispatch(delivery, routes);
                queue = lock(&self.queue);
                queue.draining = false;
            }
        }
    }
}
