//! The tables of a history that are about live Properties.

use std::time::Duration;

use super::{LifeId, Moment};
use crate::Status;
use crate::simulation::scenario::{Retirement, TankId, WatchPlan};

#[derive(Clone, Default)]
pub(crate) struct LiveHistory {
    pub servings: Vec<Serving>,
    pub watchings: Vec<Watching>,
    pub increments: Vec<Increment>,
    pub discoverers: Vec<Discoverer>,
    pub late_wills: Vec<Duration>,
    /// When the broker lost its retained messages.
    pub wipes: Vec<Duration>,
    /// Those of each tank at the end.
    pub last_values: Vec<Values>,
}

/// Both only ever rise.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Values {
    pub level: i32,
    pub count: i32,
}

/// The life of one tank's `Server`.
#[derive(Debug, Clone)]
pub(crate) struct Serving {
    pub tank: TankId,
    pub life: LifeId,
    pub starting: Moment,
    pub started: Option<Moment>,
    /// A start that fails counts as a shutdown.
    pub retiring: Option<(Moment, Retirement)>,
    pub retired: Option<Moment>,
}

/// The life of one `Watch`.
#[derive(Debug, Clone)]
pub(crate) struct Watching {
    pub life: LifeId,
    pub plan: WatchPlan,
    pub truth_at_start: i32,
    pub items: Vec<Item>,
}

#[derive(Debug, Clone)]
pub(crate) struct Item {
    pub value: Result<i32, String>,
    /// What the store held when the watch gave this.
    pub truth: i32,
}

/// One attempt to add one to a tank's count.
#[derive(Debug, Clone)]
pub(crate) struct Increment {
    pub tank: TankId,
    pub to: i32,
    /// When its read had been answered and when its write began, unless it is local.
    pub remote: Option<(Moment, Moment)>,
    pub verdict: WriteVerdict,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum WriteVerdict {
    Applied,
    Conflict,
    Unknown,
}

/// The life of one `Discovery`.
#[derive(Debug, Clone)]
pub(crate) struct Discoverer {
    pub life: LifeId,
    pub starting: Duration,
    pub started: Duration,
    pub sightings: Vec<(Duration, TankId, Status)>,
}

impl Discoverer {
    pub(crate) fn view(&self, tank: TankId, time: Duration) -> Option<Status> {
        let latest = self.sightings.iter().rfind(|&&(when, seen, _)| seen == tank && when <= time);
        latest.map(|&(.., status)| status)
    }
}
