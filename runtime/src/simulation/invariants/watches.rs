//! What a watch gives. The values only rise, so a smaller one is an older one.

use super::{Evidence, Finding, each};
use crate::simulation::history::{Item, Watching};
use crate::simulation::scenario::{END, GATEWAY, RECOVERED};

/// The store held it at some time between the start of the watch and the item.
pub(super) fn a_watch_begins_with_a_current_value(evidence: &Evidence<'_>) -> Finding {
    each(&evidence.live.watchings, |watching| {
        let (value, item) = values(watching).next()?;
        Some((watching.truth_at_start..=item.truth).contains(&value))
    })
}

pub(super) fn a_watch_never_goes_back(evidence: &Evidence<'_>) -> Finding {
    let steps = evidence.live.watchings.iter().enumerate().flat_map(|(id, watching)| {
        values(watching).zip(values(watching).skip(1)).map(move |step| (id, step))
    });
    each(steps, |&(_, ((before, _), (value, item)))| Some((before..=item.truth).contains(&value)))
}

pub(super) fn a_watch_never_repeats_an_item(evidence: &Evidence<'_>) -> Finding {
    let pairs = evidence.live.watchings.iter().flat_map(|watching| watching.items.windows(2));
    each(pairs, |pair| Some(pair[0].value != pair[1].value))
}

pub(super) fn a_watch_reaches_the_last_value(evidence: &Evidence<'_>) -> Finding {
    each(&evidence.live.watchings, |watching| {
        let (plan, life) = (watching.plan, &evidence.lives[watching.life]);
        let serving = evidence.live.servings.iter().rfind(|serving| serving.tank == plan.tank)?;
        let is_served = evidence.is_alive(serving.life)
            && serving.retiring.is_none()
            && serving.starting.time < RECOVERED;
        let is_calm = evidence.troubles.calm_until(&[GATEWAY, life.node], RECOVERED) == Some(END);
        let last = evidence.live.last_values[plan.tank].of(plan.watched);
        (is_served && is_calm && life.stopping.is_none())
            .then(|| watching.items.last().is_some_and(|item| item.value == Ok(last)))
    })
}

fn values(watching: &Watching) -> impl Iterator<Item = (i32, &Item)> {
    watching.items.iter().filter_map(|item| Some((*item.value.as_ref().ok()?, item)))
}
