//! Decides when each message is acknowledged. It is given events and the time, and does no I/O.
//!
//! MQTT wants acknowledgements in the order of arrival, and a broker stops delivering once its
//! window of unacknowledged messages is full. So holding one message back holds back all after it,
//! and in the end everything. Each [`Hold`] therefore says when it gives way. A message whose hold
//! has given way is acknowledged, and lives on in this process's memory alone.

use std::collections::VecDeque;
use std::time::Duration;

use tokio::time::Instant;

use crate::transport::Receipt;
use crate::transport::extended::Profile;

/// How long work may hold up other messages.
const PATIENCE: Duration = Duration::from_millis(100);
/// How long after connecting a full window is left to the application's start.
const START_UP: Duration = Duration::from_secs(5);
/// How long a message waits for a route, in case the window is full without our knowing.
const LONGEST_UNCLAIMED: Duration = Duration::from_mins(1);
/// How long a full window may stand still before that is logged.
const STALL: Duration = Duration::from_secs(10);

/// Why a message is not acknowledged yet, which decides when it is all the same.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Hold {
    /// It is being worked on. Gives way after a moment, unless it is in nobody's way.
    Running,
    /// It waits for room, and is meant to hold the broker back. Gives way as if running while a
    /// reply is awaited, since the work that would make room may need that reply.
    Queued,
    /// It is work that no route takes yet. If there are other routes, it gives way to a full window,
    /// or to a message behind it once the application has had time to start.
    Unserved,
    /// No route takes it yet. Gives way if it may be starving the routes that there are.
    Unclaimed,
    /// It waits to be read. Gives way only if a reply cannot get past it.
    Unread,
    /// Never gives way.
    Firm,
}

impl Hold {
    const ALL: [Self; 6] =
        [Self::Running, Self::Queued, Self::Unserved, Self::Unclaimed, Self::Unread, Self::Firm];

    /// Work gives way to an urgent acknowledgement behind it. Data does not.
    fn is_work(self) -> bool {
        matches!(self, Self::Running | Self::Queued | Self::Unserved)
    }
}

#[derive(Debug)]
struct Slot {
    receipt: Receipt,
    arrival: Instant,
    /// How many holds it has of each kind.
    holds: [u32; Hold::ALL.len()],
}

#[derive(Debug)]
pub(in crate::connection) struct AckQueue {
    slots: VecDeque<Slot>,
    /// The number of the first slot. Numbers are never reused.
    first: u64,
    pub(in crate::connection) profile: Profile,
    /// How many routes wait for messages that nobody asked for.
    pub(in crate::connection) listeners: usize,
    /// How many replies are awaited.
    pub(super) awaited: usize,
    /// Once it is, neither replies nor routes need room, and memory keeps nothing for long.
    pub(in crate::connection) is_closing: bool,
    started: Instant,
    /// The most that have been unacknowledged at once.
    peak: usize,
    /// The number of the latest message that must be acknowledged at once.
    urgent: u64,
    /// Until when work gives way without patience, as the work before it had to.
    rush_ends: Instant,
    /// When the front last moved, unless a stall has been logged since.
    moved: Option<Instant>,
    /// Whether the connection has ended, so that what is owed stays with the broker.
    pub(in crate::connection) is_closed: bool,
}

impl AckQueue {
    pub(in crate::connection) fn new(now: Instant) -> Self {
        Self {
            slots: VecDeque::new(),
            first: 0,
            profile: Profile::default(),
            listeners: 0,
            awaited: 0,
            is_closing: false,
            started: now,
            peak: 0,
            urgent: 0,
            rush_ends: now,
            moved: None,
            is_closed: false,
        }
    }

    /// Adds a message with a firm hold, and gives its number.
    pub(super) fn push(&mut self, receipt: Receipt, arrival: Instant) -> u64 {
        if self.slots.is_empty() {
            self.moved = Some(arrival);
        }
        let number = self.first + self.slots.len() as u64;
        self.slots.push_back(Slot { receipt, arrival, holds: Default::default() });
        self.peak = self.peak.max(self.slots.len());
        self.add(number, Hold::Firm);
        number
    }

    pub(super) fn add(&mut self, number: u64, hold: Hold) {
        if let Some(slot) = self.slot(number) {
            slot.holds[hold as usize] += 1;
        }
    }

    pub(super) fn remove(&mut self, number: u64, hold: Hold) {
        if let Some(slot) = self.slot(number) {
            slot.holds[hold as usize] -= 1;
        }
    }

    pub(super) fn urge(&mut self, number: u64) {
        self.urgent = self.urgent.max(number);
    }

    pub(super) fn is_owed(&self, number: u64) -> bool {
        number >= self.first
    }

    /// Forgets the receipts of a network connection that has ended.
    pub(in crate::connection) fn void(&mut self) {
        self.first += self.slots.len() as u64;
        self.slots.clear();
    }

    pub(in crate::connection) fn oldest_arrival(&self) -> Option<Instant> {
        Some(self.slots.front()?.arrival)
    }

    /// Acknowledges what is due, and tells when to be called again if nothing else happens.
    pub(super) fn advance(
        &mut self,
        now: Instant,
        mut acknowledge: impl FnMut(Receipt),
    ) -> Option<Instant> {
        // Judged once, so that a full window is cleared and not merely eased by one.
        let full = self.full_from();
        while let Some(slot) = self.slots.front() {
            let mut holds = Hold::ALL.into_iter().filter(|&hold| slot.holds[hold as usize] > 0);
            let latest = |due: Instant, hold| Some(due.max(self.gives_way(hold, slot, full, now)?));
            match holds.try_fold(now, latest) {
                Some(due) if due > now => return Some(due),
                Some(_) => {}
                None => return self.watch_for_stall(now),
            }
            let is_busy =
                slot.holds[Hold::Running as usize] + slot.holds[Hold::Queued as usize] > 0;
            if is_busy && slot.arrival + PATIENCE <= now {
                self.rush_ends = now + PATIENCE;
            }
            acknowledge(slot.receipt);
            self.slots.pop_front();
            self.first += 1;
            self.moved = Some(now);
        }
        None
    }

    /// When `hold` on the first slot gives way, if things stay as they are.
    fn gives_way(
        &self,
        hold: Hold,
        slot: &Slot,
        full: Option<Instant>,
        now: Instant,
    ) -> Option<Instant> {
        if hold.is_work() && self.first < self.urgent {
            return Some(now);
        }
        let awaiting = self.awaited > 0;
        match hold {
            _ if self.is_closing && hold != Hold::Running => None,
            Hold::Queued if !awaiting => None,
            // The broker's real window may be as small as two.
            Hold::Running | Hold::Queued => (self.slots.len() > 1 || full.is_some())
                .then(|| if now < self.rush_ends { now } else { slot.arrival + PATIENCE }),
            Hold::Unserved => {
                let patience = if self.slots.len() > 1 { PATIENCE } else { LONGEST_UNCLAIMED };
                let at_last = (slot.arrival + patience).max(self.started + START_UP);
                (awaiting || self.listeners > 0).then(|| full.map_or(at_last, |at| at.min(at_last)))
            }
            Hold::Unclaimed => {
                let at_last = slot.arrival + LONGEST_UNCLAIMED;
                let crowded =
                    if awaiting { full } else { full.map(|at| at.max(self.started + START_UP)) };
                (awaiting || self.listeners > 0).then(|| crowded.unwrap_or(at_last))
            }
            Hold::Unread => full.filter(|_| awaiting),
            Hold::Firm => None,
        }
    }

    /// From when the broker's window counts as full.
    fn full_from(&self) -> Option<Instant> {
        let (length, latest) = (self.slots.len(), self.slots.back()?.arrival);
        if length >= self.profile.window {
            return Some(latest);
        }
        // Only a guess, which one more message proves wrong.
        let at_its_own_limit = self.profile.broker_window == Some(length) && self.peak == length;
        at_its_own_limit.then(|| latest + PATIENCE)
    }

    fn watch_for_stall(&mut self, now: Instant) -> Option<Instant> {
        let messages = self.slots.len();
        let due = self.moved.filter(|_| messages >= self.profile.window)? + STALL;
        if due > now {
            return Some(due);
        }
        self.moved = None;
        tracing::warn!(
            messages,
            "the broker is held back by messages that are not being dealt with"
        );
        None
    }

    fn slot(&mut self, number: u64) -> Option<&mut Slot> {
        let index = usize::try_from(number.checked_sub(self.first)?).ok()?;
        self.slots.get_mut(index)
    }
}
