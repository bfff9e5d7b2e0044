//! The links between the processes and the broker, with their latency and their faults.

mod cable;
mod socket;

use std::collections::BTreeMap;
use std::sync::{Arc, Mutex};
use std::time::Duration;

use tokio::sync::Notify;
use tokio::time::{Instant, timeout_at};

use self::cable::Cable;
pub(super) use self::cable::Direction;
pub(crate) use self::socket::Socket;
use super::broker::Broker;
use super::history::{LifeId, Link, LinkId, Log, PROCESS_EXIT};
use super::scenario::{Fault, NodeId, Scenario};
use crate::sync::lock;
use crate::transport::TransportError;

#[derive(Clone)]
pub(super) struct Network {
    state: Arc<Mutex<State>>,
    changed: Arc<Notify>,
}

struct State {
    broker: Broker,
    broker_down_until: Option<Instant>,
    cables: BTreeMap<LinkId, Cable>,
    latencies: [Duration; 3],
    log: Log,
}

impl Network {
    pub(super) fn new(scenario: &Scenario, log: Log) -> Self {
        let state = State {
            broker: Broker::new(scenario.broker, log.clone()),
            broker_down_until: None,
            cables: BTreeMap::new(),
            latencies: NodeId::ALL.map(|node| scenario.node(node).latency),
            log,
        };
        Self { state: Arc::new(Mutex::new(state)), changed: Arc::default() }
    }

    /// The broker as `life` names it. The host tells [`dial`](Self::dial) who is calling.
    pub(super) fn url(life: LifeId) -> String {
        format!("mqtt://life-{life}")
    }

    pub(super) fn dial(&self, host: &str) -> Result<Socket, TransportError> {
        let life = host.strip_prefix("life-").and_then(|life| life.parse().ok());
        let link = self.change(|state| state.open(life?));
        let link = link.ok_or_else(|| TransportError::Network("connection refused".into()))?;
        Ok(Socket::new(self.clone(), link))
    }

    /// Moves bytes for ever.
    pub(super) async fn run(self) {
        loop {
            let next = lock(&self.state).advance();
            match next {
                Some(time) => drop(timeout_at(time, self.changed.notified()).await),
                None => self.changed.notified().await,
            }
        }
    }

    pub(super) fn inflict(&self, node: NodeId, fault: Fault) {
        self.change(|state| {
            let history = state.log.write();
            // A CONNECT that is held up could take the session from a later process.
            let is_up = |link: &Link| link.accepted.is_some() && link.ended.is_none();
            let link = (state.cables.keys().copied())
                .find(|&link| history.node_of(link) == node && is_up(&history.links[link]));
            drop(history);
            if let Some(link) = link {
                state.inflict(link, fault);
            }
            if matches!(fault, Fault::LoseSession) && link.is_some() {
                state.broker.end_session(&node.to_string());
            }
        });
    }

    /// Calls off the cuts that still wait for their byte.
    pub(super) fn spare_links(&self) {
        self.change(|state| state.cables.values_mut().for_each(|cable| cable.fuse = None));
    }

    pub(super) fn restart_broker(&self, downtime: Duration, keeps_sessions: bool) {
        self.change(|state| {
            let event = if keeps_sessions { "broker restarted" } else { "broker lost everything" };
            state.log.write().note(event, downtime);
            if !keeps_sessions {
                let mut history = state.log.write();
                let now = history.now();
                history.live.wipes.push(now);
            }
            state.broker_down_until = Some(Instant::now() + downtime);
            state.broker.restart(keeps_sessions);
            for link in state.cables.keys().copied().collect::<Vec<_>>() {
                state.cut(link, "cut by the broker's restart");
            }
        });
    }

    /// Does to a process's links what the operating system does, or its absence.
    pub(super) fn end_process(&self, life: LifeId, loses_power: bool) {
        self.change(|state| {
            let mut history = state.log.write();
            for (&link, cable) in &mut state.cables {
                if history.life_of(link) == life {
                    history.link_ended(link, PROCESS_EXIT);
                    history.links[link].fell_silent |= loses_power;
                    cable.is_silent |= loses_power;
                    cable.close();
                }
            }
        });
    }

    fn change<T>(&self, change: impl FnOnce(&mut State) -> T) -> T {
        self.changed.notify_one();
        change(&mut lock(&self.state))
    }
}

impl State {
    fn open(&mut self, life: LifeId) -> Option<LinkId> {
        if self.broker_down_until.is_some_and(|time| Instant::now() < time) {
            return None;
        }
        let mut history = self.log.write_as(life)?;
        let link = history.links.len();
        history.links.push(Link::new(life));
        self.cables.insert(link, Cable::new(self.latencies[history.node_of(link) as usize]));
        self.broker.open(link);
        Some(link)
    }

    fn inflict(&mut self, link: LinkId, fault: Fault) {
        let Some(cable) = self.cables.get_mut(&link) else { return };
        match fault {
            Fault::Cut => self.cut(link, "cut"),
            Fault::LoseSession => self.cut(link, "session lost"),
            Fault::CutAfter(direction, bytes) => cable.fuse = Some((direction, bytes)),
            Fault::Silence => {
                cable.is_silent = true;
                let mut history = self.log.write();
                history.links[link].fell_silent = true;
                history.link_ended(link, "silenced");
            }
            Fault::Stall(length) => {
                cable.stall(length);
                let mut history = self.log.write();
                let now = history.note("stalled", (link, length)).time;
                history.stalls.push((link, now, now + length));
            }
        }
    }

    fn cut(&mut self, link: LinkId, cause: &'static str) {
        self.log.write().link_ended(link, cause);
        self.broker.hang_up(link, cause);
        if let Some(cable) = self.cables.get_mut(&link) {
            cable.cut();
        }
    }

    /// Carries all that is due, and tells when more will be.
    fn advance(&mut self) -> Option<Instant> {
        self.broker.keep_time();
        let mut blown = Vec::new();
        for (&link, cable) in &mut self.cables {
            while let Some(bytes) = cable.next_for_broker() {
                if bytes.is_empty() {
                    self.broker.hang_up(link, "closed by the client");
                }
                self.broker.receive(link, &bytes);
            }
        }
        for (link, output) in self.broker.take_output() {
            if let Some(cable) = self.cables.get_mut(&link) {
                cable.send_to_client(output);
            }
        }
        for (&link, cable) in &mut self.cables {
            cable.carry_to_client();
            blown.extend(cable.has_blown_fuse().then_some(link));
        }
        for &link in &blown {
            self.cut(link, "cut at a chosen byte");
        }
        self.cables.retain(|_, cable| !cable.is_finished());
        let cables = self.cables.values().filter_map(Cable::next_deadline);
        // A cut may have given the broker more to send.
        let at_once = (!blown.is_empty()).then(Instant::now);
        cables.chain(self.broker.next_deadline()).chain(at_once).min()
    }
}
