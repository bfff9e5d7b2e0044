//! What conditional writes promise.

use std::collections::BTreeSet;

use super::{Evidence, Finding, each};
use crate::simulation::history::WriteVerdict;

/// No two arrive at the same count, and the last count includes them all.
pub(super) fn racing_increments_lose_none(evidence: &Evidence<'_>) -> Finding {
    let mut reached = BTreeSet::new();
    each(&evidence.live.increments, |increment| {
        let last = evidence.live.last_values[increment.tank].count;
        (increment.verdict == WriteVerdict::Applied)
            .then(|| reached.insert((increment.tank, increment.to)) && increment.to <= last)
    })
}

pub(super) fn revisions_end_with_their_server(evidence: &Evidence<'_>) -> Finding {
    each(&evidence.live.increments, |increment| {
        let (read, written) = increment.remote?;
        let mut possible_sources = (evidence.live.servings.iter())
            .filter(|serving| serving.tank == increment.tank && serving.starting < read);
        let are_gone = possible_sources.all(|serving| {
            serving.retired.or(evidence.lives[serving.life].ended).is_some_and(|end| end < written)
        });
        (are_gone && increment.verdict != WriteVerdict::Unknown)
            .then_some(increment.verdict == WriteVerdict::Conflict)
    })
}
