//! Everything that happened in one run, as the network, the broker and the programs saw it.

mod live;
mod records;

use std::collections::BTreeMap;
use std::fmt;
use std::sync::{Arc, Mutex, MutexGuard};
use std::time::Duration;

use bytes::Bytes;
use rumqttc::Publish;
use tokio::time::Instant;

pub(super) use self::live::{
    Discoverer, Increment, Item, LiveHistory, Serving, Values, Watching, WriteVerdict,
};
pub(super) use self::records::{
    Call, Delivery, Life, Link, Listening, Outcome, Publication, Reading, Run, Subject,
};
use super::scenario::NodeId;
use crate::sync::lock;

/// Indices into the tables of a [`History`].
pub(super) type LifeId = usize;
pub(super) type LinkId = usize;
pub(super) type CallId = usize;
pub(super) type DeliveryId = usize;

/// The causes for which a link ends in good order.
pub(super) const GOODBYE: &str = "disconnected";
pub(super) const PROCESS_EXIT: &str = "left by its process";

/// A time since the start. Moments of one millisecond keep the order in which they happened.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Moment {
    pub time: Duration,
    order: usize,
}

#[derive(Clone, Default)]
pub(super) struct History {
    pub lives: Vec<Life>,
    pub links: Vec<Link>,
    pub publications: Vec<Publication>,
    pub deliveries: Vec<Delivery>,
    pub calls: Vec<Call>,
    pub runs: Vec<Run>,
    pub listenings: Vec<Listening>,
    pub readings: Vec<Reading>,
    /// For each Telemetry message, whether it expires.
    pub telemetry: Vec<bool>,
    pub unsubscriptions: Vec<(LinkId, String, Moment)>,
    pub stalls: Vec<(LinkId, Duration, Duration)>,
    pub live: LiveHistory,
    pub protocol_violations: Vec<String>,
    /// Panics and errors that no scenario should cause.
    pub surprises: Vec<String>,
    /// How often each kind of event occurred.
    pub events: BTreeMap<&'static str, usize>,
    /// A line for each event, if that was asked for.
    pub trace: Option<Vec<String>>,
    calls_by_correlation: BTreeMap<Bytes, CallId>,
    start: Option<Instant>,
    moments: usize,
}

impl History {
    /// The time since the first event.
    pub(super) fn now(&mut self) -> Duration {
        self.start.get_or_insert_with(Instant::now).elapsed()
    }

    /// Counts an event, and tells when it is.
    pub(super) fn note(&mut self, event: &'static str, details: impl fmt::Debug) -> Moment {
        let time = self.now();
        *self.events.entry(event).or_default() += 1;
        if let Some(trace) = &mut self.trace {
            trace.push(format!("{:8.3} {event}: {details:?}", time.as_secs_f64()));
        }
        self.moments += 1;
        Moment { time, order: self.moments }
    }

    pub(super) fn is_alive(&self, life: LifeId) -> bool {
        self.lives[life].ended.is_none()
    }

    pub(super) fn life_of(&self, link: LinkId) -> LifeId {
        self.links[link].life
    }

    pub(super) fn node_of(&self, link: LinkId) -> NodeId {
        self.lives[self.life_of(link)].node
    }

    /// The link has stopped carrying in one direction or both. Only the first cause counts.
    pub(super) fn link_ended(&mut self, link: LinkId, cause: &'static str) {
        if self.links[link].ended.is_none() {
            self.links[link].ended = Some(self.note(cause, (self.node_of(link), link)));
            self.links[link].was_left = self.lives[self.life_of(link)].stopping.is_some()
                && [GOODBYE, PROCESS_EXIT].contains(&cause);
        }
    }

    /// Recognises the workloads' messages. A failure has no payload, but has its correlation data.
    pub(super) fn identify(&mut self, publish: &Publish) -> Subject {
        let correlation = publish.properties.as_ref().and_then(|all| all.correlation_data.as_ref());
        let subject = Subject::read(&publish.payload);
        match (subject, correlation) {
            (Subject::Request(call), Some(correlation)) => {
                self.calls_by_correlation.insert(correlation.clone(), call);
                subject
            }
            (Subject::Other, Some(correlation)) => (self.calls_by_correlation.get(correlation))
                .map_or(subject, |&call| Subject::Response(call)),
            _ => subject,
        }
    }
}

/// A history that is being written.
#[derive(Clone, Default)]
pub(super) struct Log(Arc<Mutex<History>>);

impl Log {
    pub(super) fn write(&self) -> MutexGuard<'_, History> {
        lock(&self.0)
    }

    /// A killed process's tasks cannot all be stopped, so what they go on to do is left out.
    pub(super) fn write_as(&self, life: LifeId) -> Option<MutexGuard<'_, History>> {
        Some(self.write()).filter(|history| history.is_alive(life))
    }
}
