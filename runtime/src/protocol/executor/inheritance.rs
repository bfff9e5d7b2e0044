//! Finds the redelivered requests that an earlier process may have answered.
//!
//! In a lasting session a request is acknowledged before it is answered, so one that comes again was
//! not answered. The exception is a request behind Telemetry that was left unread, as
//! acknowledgements cannot overtake. The next process can tell, since its redeliveries then begin
//! with Telemetry. It does not run those requests, but asks for them again: a caller that has had its
//! answer is no longer listening.

use std::collections::HashSet;
use std::sync::Mutex;
use std::sync::atomic::{AtomicBool, Ordering};

use crate::sync::lock;
use crate::transport::{Message, QoS};

/// A broker cannot have more unacknowledged messages than there are packet ids.
const MAX_DOUBTED: usize = u16::MAX as usize;

#[derive(Default)]
pub(super) struct Inheritance {
    /// Whether all that an earlier process left has arrived.
    is_complete: AtomicBool,
    state: Mutex<State>,
}

#[derive(Default)]
struct State {
    has_connected: bool,
    behind_telemetry: bool,
    /// By correlation data.
    doubted: HashSet<[u8; 16]>,
}

impl Inheritance {
    pub(super) fn connected(&self, session_resumed: bool) {
        let is_first = !std::mem::replace(&mut lock(&self.state).has_connected, true);
        if is_first && !session_resumed {
            self.is_complete.store(true, Ordering::Relaxed);
        }
    }

    pub(super) fn arriving(&self, message: &Message) {
        if self.is_complete.load(Ordering::Relaxed) || message.qos == QoS::AtMostOnce {
            return;
        }
        let state = &mut *lock(&self.state);
        if !message.duplicate {
            self.is_complete.store(true, Ordering::Relaxed);
        } else if message.response_topic.is_none() {
            state.behind_telemetry |= !message.is_response();
        } else if !state.behind_telemetry {
            self.is_complete.store(true, Ordering::Relaxed);
        } else if state.doubted.len() < MAX_DOUBTED {
            let correlation = message.correlation_data.as_deref().unwrap_or_default();
            state.doubted.extend(<[u8; 16]>::try_from(correlation));
        }
    }

    pub(super) fn doubts(&self, request: &Message, correlation: [u8; 16]) -> bool {
        request.duplicate && lock(&self.state).doubted.contains(&correlation)
    }
}
