//! When a discoverer's view must be right, and what it must then be.

use std::time::Duration;

use super::Evidence;
use crate::Status::{self, Offline, Online, Removed};
use crate::simulation::history::{Discoverer, Serving};
use crate::simulation::scenario::{END, GATEWAY, NodeId, Retirement, TANKS, TankId};
use crate::simulation::{millis, seconds};

/// Messages that nothing takes yet can fill a window for 5 s after connecting.
pub(super) const AFTER_TROUBLE: Duration = seconds(6);
const AFTER_CHANGE: Duration = seconds(1);
const LONGEST_UNCLAIMED: Duration = seconds(60);

/// What one discoverer held of one tank, at a time when nothing was wrong or on its way.
#[derive(Debug)]
pub(super) struct View<'a> {
    pub time: Duration,
    pub tank: TankId,
    pub status: Option<Status>,
    /// The tank's latest server, if the gateway's running process has had one.
    pub serving: Option<&'a Serving>,
    pub discoverer: &'a Discoverer,
}

impl View<'_> {
    pub(super) fn is_served(&self) -> bool {
        self.serving.is_some_and(|serving| serving.retiring.is_none_or(|it| it.0.time > self.time))
    }

    pub(super) fn is_true(&self, evidence: &Evidence<'_>) -> bool {
        let Some(serving) = self.serving else { return self.status != Some(Online) };
        match serving.retiring.filter(|_| !self.is_served()) {
            None => self.status == Some(Online),
            Some((_, Retirement::Drop)) => self.status == Some(Offline),
            Some((retiring, Retirement::Shutdown)) => {
                // Who knew it from an earlier process may never have been told that it was back.
                let nodes = [GATEWAY, evidence.lives[self.discoverer.life].node];
                let may_have_missed_it = self.discoverer.view(self.tank, retiring.time)
                    != Some(Online)
                    && !evidence.troubles.is_calm(&nodes, serving.starting.time, retiring.time);
                matches!(self.status, None | Some(Removed))
                    || (may_have_missed_it && self.status == Some(Offline))
            }
        }
    }
}

/// The views at both ends of each calm period, and at each sighting within one.
pub(super) fn calm_views<'a>(evidence: &'a Evidence<'_>) -> Vec<View<'a>> {
    let mut views = Vec::new();
    for discoverer in &evidence.live.discoverers {
        let stop = evidence.lives[discoverer.life].stopping.map_or(END, |(stop, _)| stop.time);
        for tank in 0..TANKS {
            let unrest = unrest(evidence, discoverer, tank);
            let edges = unrest.iter().flat_map(|&(from, to)| [from.saturating_sub(millis(1)), to]);
            let sightings = discoverer.sightings.iter().map(|&(time, ..)| time);
            let is_calm = |time: &Duration| {
                *time < stop && !unrest.iter().any(|(from, to)| (from..to).contains(&time))
            };
            for time in
                edges.chain(sightings).chain([END.saturating_sub(millis(1))]).filter(is_calm)
            {
                let serving = (evidence.live.servings.iter())
                    .rfind(|serving| serving.tank == tank && serving.starting.time <= time)
                    .filter(|serving| evidence.end_of_life(serving.life) > time);
                let status = discoverer.view(tank, time);
                views.push(View { time, tank, status, serving, discoverer });
            }
        }
    }
    views
}

/// The periods in which a discoverer may lag behind the truth about a tank.
fn unrest(
    evidence: &Evidence<'_>,
    discoverer: &Discoverer,
    tank: TankId,
) -> Vec<(Duration, Duration)> {
    let node = evidence.lives[discoverer.life].node;
    let mut periods = vec![(Duration::ZERO, discoverer.started + AFTER_CHANGE)];
    for trouble in evidence.troubles.between(Duration::ZERO, END) {
        if [GATEWAY, node].contains(&trouble.node) {
            periods.push((trouble.from, trouble.until + AFTER_TROUBLE));
        }
    }
    periods.extend(blockages(evidence, node).map(|(from, until)| (from, until + AFTER_CHANGE)));
    // A gateway cannot answer a Will that it does not get.
    for (from, until) in blockages(evidence, GATEWAY) {
        let wills = evidence.live.late_wills.iter().filter(|will| (from..until).contains(will));
        periods.extend(wills.map(|&will| (will, until + AFTER_CHANGE)));
    }
    for serving in evidence.live.servings.iter().filter(|serving| serving.tank == tank) {
        let start = (serving.starting, serving.started.or(serving.retired));
        let retirement = serving.retiring.map(|(retiring, _)| (retiring, serving.retired));
        for (from, until) in [start].into_iter().chain(retirement) {
            let until = until.map_or(evidence.end_of_life(serving.life), |until| until.time);
            periods.push((from.time, until + AFTER_CHANGE));
        }
    }
    periods.into_iter().map(|(from, until)| (from, caught_up(evidence, node, until))).collect()
}

/// When messages that nothing took filled a window that `node` could not know of. A lasting session
/// holds those for a minute, and meanwhile gets nothing else.
fn blockages(evidence: &Evidence<'_>, node: NodeId) -> impl Iterator<Item = (Duration, Duration)> {
    let can_occur =
        evidence.scenario.hides_window(node) && !evidence.scenario.node(node).clean_start;
    let deliveries = if can_occur { &evidence.deliveries[..] } else { &[] };
    let in_full_window = deliveries
        .iter()
        .filter(move |copy| copy.filled_window && evidence.node_of(copy.link) == node);
    in_full_window.filter_map(|copy| {
        let arrived = copy.arrived?.time;
        let freed = copy.acknowledged.or(evidence.links[copy.link].ended).map_or(END, |it| it.time);
        (freed > arrived + millis(100)).then(|| (arrived, freed.min(arrived + LONGEST_UNCLAIMED)))
    })
}

pub(super) fn is_blocked(
    evidence: &Evidence<'_>,
    node: NodeId,
    from: Duration,
    to: Duration,
) -> bool {
    blockages(evidence, node).any(|(start, end)| start <= to && from <= end + AFTER_CHANGE)
}

/// When `node` has what the broker held for it at `time`. Each message ahead may cost a round trip.
pub(super) fn caught_up(evidence: &Evidence<'_>, node: NodeId, time: Duration) -> Duration {
    let round_trip = evidence.scenario.node(node).latency * 2;
    let first = evidence.deliveries.partition_point(|copy| copy.sent.time < time);
    let mut until = time + millis(100);
    for copy in &evidence.deliveries[first..] {
        if copy.sent.time > until {
            break;
        }
        if evidence.node_of(copy.link) == node {
            until += round_trip;
        }
    }
    until
}
