//! Keeps what the broker queued for an earlier process until this one is ready for it.
//!
//! A resumed session starts delivering at once, before the application has had the chance to start
//! its servers and receivers.

use std::sync::{Arc, Weak};
use std::time::Duration;

use tokio::runtime::Handle;

use super::{Connection, Delivery, Shared};
use crate::sync::lock;
use crate::transport::ConnectionState;

/// Later acknowledgements wait behind a held message, so this has to be short.
const GRACE: Duration = Duration::from_secs(5);

const MAX_HELD: usize = 2048;

#[derive(Default)]
pub(super) enum Backlog {
    #[default]
    Unconnected,
    Holding(Vec<Delivery>),
    Over,
}

impl Backlog {
    pub(super) fn state_changed(&mut self, connection: &Connection, state: &ConnectionState) {
        match (&mut *self, state) {
            (Self::Unconnected, ConnectionState::Connected { session_resumed }) => {
                *self = match Handle::try_current() {
                    Ok(runtime) if *session_resumed => {
                        runtime.spawn(end_after_grace(Arc::downgrade(&connection.0)));
                        Self::Holding(Vec::new())
                    }
                    _ => Self::Over,
                };
            }
            // The broker sends again what was not acknowledged.
            (Self::Holding(held), _) => held.retain(|delivery| delivery.ack.is_none()),
            _ => {}
        }
    }

    /// Takes a message that has no route, and keeps it if one may yet be added.
    pub(super) fn offer(&mut self, delivery: Delivery) {
        match self {
            // No call of this process can be waiting for a response to an earlier one.
            Self::Holding(held) if held.len() < MAX_HELD && !delivery.message.is_response() => {
                held.push(delivery);
            }
            _ => log_dropped(&delivery),
        }
    }

    /// Dispatches the messages that have gained a route.
    pub(super) fn retry(&mut self, connection: &Connection) {
        let Self::Holding(held) = self else { return };
        for delivery in std::mem::take(held) {
            let routes = connection.routes(&delivery);
            held.extend(connection.dispatch(delivery, routes));
        }
    }
}

async fn end_after_grace(shared: Weak<Shared>) {
    tokio::time::sleep(GRACE).await;
    if let Some(shared) = shared.upgrade()
        && let Backlog::Holding(held) =
            std::mem::replace(&mut *lock(&shared.backlog), Backlog::Over)
    {
        held.iter().for_each(log_dropped);
    }
}

fn log_dropped(delivery: &Delivery) {
    let topic = &delivery.message.topic;
    tracing::debug!(topic, "dropped a message that nothing listens for");
}
