//! The rows of a history's tables.

use std::time::Duration;

use super::{CallId, LifeId, LinkId, Moment};
use crate::Payload;
use crate::simulation::scenario::{Audience, CallPlan, Ending, NodeId, Stop};

/// One process of a node, and so one `Connection`.
#[derive(Debug, Clone)]
pub(crate) struct Life {
    pub node: NodeId,
    /// When it had connected and started its servers.
    pub ready: Option<Moment>,
    /// Whether starting a server timed out, which drops it.
    pub dropped_a_server: bool,
    pub stopping: Option<(Moment, Stop)>,
    pub ended: Option<Moment>,
}

impl Life {
    pub(crate) fn new(node: NodeId) -> Self {
        Self { node, ready: None, dropped_a_server: false, stopping: None, ended: None }
    }
}

/// One network connection.
#[derive(Debug, Clone)]
pub(crate) struct Link {
    pub life: LifeId,
    pub accepted: Option<Moment>,
    pub session_expiry: Duration,
    pub ended: Option<Moment>,
    /// Whether it ended because its process was stopping, and not by a fault.
    pub was_left: bool,
    /// Whether the broker was left to find out by the keep-alive.
    pub fell_silent: bool,
}

impl Link {
    pub(crate) fn new(life: LifeId) -> Self {
        Self {
            life,
            accepted: None,
            session_expiry: Duration::ZERO,
            ended: None,
            was_left: false,
            fell_silent: false,
        }
    }
}

/// What a message is about, which its payload says.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Subject {
    Request(CallId),
    Response(CallId),
    Telemetry(usize),
    Other,
}

impl Subject {
    pub(crate) fn payload(self) -> Payload {
        Payload::text(match self {
            Self::Request(call) => format!("request {call}"),
            Self::Response(call) => format!("response {call}"),
            Self::Telemetry(number) => format!("telemetry {number}"),
            Self::Other => String::new(),
        })
    }

    pub(crate) fn read(payload: &[u8]) -> Self {
        let words = str::from_utf8(payload).ok().and_then(|text| text.split_once(' '));
        match words.map(|(kind, number)| (kind, number.parse())) {
            Some(("request", Ok(call))) => Self::Request(call),
            Some(("response", Ok(call))) => Self::Response(call),
            Some(("telemetry", Ok(number))) => Self::Telemetry(number),
            _ => Self::Other,
        }
    }
}

/// A PUBLISH that reached the broker.
#[derive(Debug, Clone)]
pub(crate) struct Publication {
    pub subject: Subject,
    pub link: LinkId,
    pub accepted: Moment,
    pub had_subscribers: bool,
}

/// A PUBLISH that the broker sent.
#[derive(Debug, Clone)]
pub(crate) struct Delivery {
    pub subject: Subject,
    pub link: LinkId,
    /// The subscriptions that this copy is for.
    pub filters: Vec<String>,
    pub repeated: bool,
    pub sent: Moment,
    /// When the client read its last byte.
    pub arrived: Option<Moment>,
    /// When the PUBACK reached the broker.
    pub acknowledged: Option<Moment>,
    /// Whether the window was ever full while it was in it.
    pub filled_window: bool,
}

#[derive(Debug, Clone)]
pub(crate) struct Call {
    pub life: LifeId,
    pub plan: CallPlan,
    /// Whether a handler made it.
    pub nested: bool,
    pub started: Moment,
    pub ended: Option<(Moment, Outcome)>,
}

impl Call {
    pub(crate) fn deadline(&self) -> Duration {
        self.started.time + self.plan.timeout
    }

    pub(crate) fn outcome(&self) -> Option<&Outcome> {
        self.ended.as_ref().map(|(_, outcome)| outcome)
    }
}

#[derive(Debug, Clone, PartialEq, Eq)]
pub(crate) enum Outcome {
    /// With the index of the run that the response names.
    Success(usize),
    Status(u16),
    Timeout,
    NoResponder,
    Transport,
    /// The caller dropped the future.
    Abandoned,
    Unexpected(String),
}

/// One run of a handler.
#[derive(Debug, Clone)]
pub(crate) struct Run {
    pub call: CallId,
    pub life: LifeId,
    pub started: Moment,
    /// When it returned, panicked or was dropped, unless its process ended first.
    pub ended: Option<Moment>,
}

/// The life of one `Receiver`.
#[derive(Debug, Clone)]
pub(crate) struct Listening {
    pub life: LifeId,
    pub audience: Audience,
    /// When the broker's confirmation had come.
    pub started: Option<Moment>,
    pub ended: Option<(Moment, Ending)>,
}

/// A message that a receiver yielded.
#[derive(Debug, Clone)]
pub(crate) struct Reading {
    pub telemetry: usize,
    pub life: LifeId,
    pub audience: Audience,
    /// When it was read or, under `manual_ack`, acknowledged or dropped without a panic.
    pub finished: Option<Moment>,
}
