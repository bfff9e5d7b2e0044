//! What discoverers are told.

use std::time::Duration;

use super::views::{AFTER_TROUBLE, calm_views, caught_up, is_blocked};
use super::{Evidence, Finding, each};
use crate::Status::{Online, Removed};
use crate::simulation::history::{Discoverer, LinkId};
use crate::simulation::scenario::{GATEWAY, Retirement, TANKS};
use crate::simulation::{millis, seconds};

pub(super) fn calm_views_are_true(evidence: &Evidence<'_>) -> Finding {
    each(calm_views(evidence), |view| Some(view.is_true(evidence)))
}

pub(super) fn only_a_shutdown_removes(evidence: &Evidence<'_>) -> Finding {
    let sightings = evidence.live.discoverers.iter().flat_map(|discoverer| &discoverer.sightings);
    each(sightings, |&&(time, tank, status)| {
        let servings = evidence.live.servings.iter().filter(|serving| serving.tank == tank);
        // A start that the end of its process cuts short is taken back, like a shutdown.
        let mut shutdowns = servings.filter_map(|serving| match serving.retiring {
            Some((retiring, Retirement::Shutdown)) => Some(retiring),
            _ if serving.started.is_none() => Some(serving.starting),
            _ => None,
        });
        (status == Removed).then(|| shutdowns.any(|shutdown| shutdown.time <= time))
    })
}

/// This covers every link that the broker sees end: kills, stops and cuts.
pub(super) fn a_killed_gateway_is_offline_at_once(evidence: &Evidence<'_>) -> Finding {
    go_offline(evidence, false, Duration::ZERO)
}

pub(super) fn a_silent_gateway_is_offline_in_time(evidence: &Evidence<'_>) -> Finding {
    go_offline(evidence, true, evidence.scenario.node(GATEWAY).keep_alive * 3 / 2)
}

fn go_offline(evidence: &Evidence<'_>, silently: bool, limit: Duration) -> Finding {
    let links = || (0..evidence.links.len()).filter(|&link| evidence.node_of(link) == GATEWAY);
    let ends = links().filter(|&link| evidence.links[link].fell_silent == silently);
    let ends = ends.filter_map(|link| Some((link, end_of_sound_link(evidence, link)?)));
    each(with_discoverers(evidence, ends), |&((link, end), discoverer)| {
        let noticed = end + limit + evidence.scenario.node(GATEWAY).latency;
        let deadline = caught_up(evidence, evidence.lives[discoverer.life].node, noticed);
        let mut returns =
            links().filter_map(|later| evidence.links[later].accepted.filter(|_| later > link));
        let stays_away = returns.all(|accepted| accepted.time > deadline);
        let had_any = (0..TANKS)
            .any(|tank| discoverer.view(tank, end.saturating_sub(millis(1))) == Some(Online));
        (stays_away && had_any && is_attentive(evidence, discoverer, end, deadline))
            .then(|| (0..TANKS).all(|tank| discoverer.view(tank, deadline) != Some(Online)))
    })
}

/// When a link of the gateway ended, if it had been working until then.
fn end_of_sound_link(evidence: &Evidence<'_>, id: LinkId) -> Option<Duration> {
    let link = &evidence.links[id];
    let (accepted, end) = (link.accepted?.time, link.ended?.time);
    let last_use = evidence.lives[link.life].stopping.map_or(end, |(stop, _)| stop.time.min(end));
    let (from, to) = (last_use.checked_sub(seconds(1))?, last_use.checked_sub(millis(1))?);
    let is_stalled =
        evidence.stalls.iter().any(|&(stalled, _, until)| stalled == id && until >= to);
    (accepted < from && !is_stalled && evidence.troubles.is_calm(&[GATEWAY], from, to))
        .then_some(end)
}

/// Once the gateway's new process is up, a tank that no later process serves is never online.
pub(super) fn former_devices_are_never_online(evidence: &Evidence<'_>) -> Finding {
    each(with_discoverers(evidence, 0..TANKS), |&(tank, discoverer)| {
        let last = evidence.live.servings.iter().rfind(|serving| serving.tank == tank)?;
        let mut successors = evidence.lives[last.life + 1..].iter();
        let restarted = successors.find_map(|life| life.ready.filter(|_| life.node == GATEWAY))?;
        let mut sightings = discoverer.sightings.iter();
        (restarted.time < discoverer.starting)
            .then(|| !sightings.any(|&(_, seen, status)| (seen, status) == (tank, Online)))
    })
}

pub(super) fn a_late_will_buries_no_live_gateway(evidence: &Evidence<'_>) -> Finding {
    each(
        with_discoverers(evidence, evidence.live.late_wills.iter().copied()),
        |&(will, discoverer)| {
            let (from, until) = (will.saturating_sub(seconds(1)), will + seconds(3));
            let stays = |tank| {
                evidence.live.servings.iter().any(|serving| {
                    serving.tank == tank
                        && serving.started.is_some_and(|started| started.time < from)
                        && serving.retiring.is_none_or(|(retiring, _)| retiring.time > until)
                        && evidence.end_of_life(serving.life) > until
                })
            };
            let mut sightings = discoverer.sightings.iter();
            let applies = (0..TANKS).any(stays)
                && evidence.troubles.is_calm(&[GATEWAY], from, until)
                && !is_blocked(evidence, GATEWAY, from, until)
                && is_attentive(evidence, discoverer, will, until);
            applies.then(|| {
                !sightings.any(|&(time, tank, status)| {
                    (will..until).contains(&time) && status != Online && stays(tank)
                })
            })
        },
    )
}

/// A discoverer that starts after the loss finds the tanks that were announced before it.
pub(super) fn a_broker_that_forgot_is_told_again(evidence: &Evidence<'_>) -> Finding {
    if evidence.live.wipes.is_empty() {
        return Ok(0);
    }
    each(calm_views(evidence), |view| {
        let between = view.serving?.started?.time..view.discoverer.starting;
        (view.is_served() && evidence.live.wipes.iter().any(|wipe| between.contains(wipe)))
            .then_some(view.status == Some(Online))
    })
}

fn with_discoverers<'a, T: Copy>(
    evidence: &'a Evidence<'_>,
    cases: impl Iterator<Item = T>,
) -> impl Iterator<Item = (T, &'a Discoverer)> {
    let discoverers = &evidence.live.discoverers;
    cases.flat_map(move |case| discoverers.iter().map(move |discoverer| (case, discoverer)))
}

/// Whether a discoverer has settled by `from`, and nothing befalls it before `until`.
fn is_attentive(
    evidence: &Evidence<'_>,
    discoverer: &Discoverer,
    from: Duration,
    until: Duration,
) -> bool {
    let node = evidence.lives[discoverer.life].node;
    discoverer.started + seconds(1) < from
        && evidence.end_of_life(discoverer.life) > until
        && !is_blocked(evidence, node, from, until)
        && evidence.troubles.is_calm(&[node], from.saturating_sub(AFTER_TROUBLE), until)
}
