//! While nothing is wrong with a caller and its server, calls are answered promptly.

use super::allowance::{GIVING_WAY, Span, allowance, overlaps};
use super::{Evidence, Finding, each};
use crate::simulation::history::{CallId, Outcome};
use crate::simulation::scenario::{END, Handling, NodeId, RECOVERED};
use crate::simulation::seconds;

pub(super) fn calm_calls_are_prompt(evidence: &Evidence<'_>) -> Finding {
    are_prompt(evidence, |id, span| {
        !evidence.calls[id].nested && !meets_slow_handler(evidence, id, span)
    })
}

pub(super) fn slow_handlers_hold_up_nothing(evidence: &Evidence<'_>) -> Finding {
    are_prompt(evidence, |id, span| {
        !evidence.calls[id].nested && meets_slow_handler(evidence, id, span)
    })
}

pub(super) fn nested_handlers_finish(evidence: &Evidence<'_>) -> Finding {
    are_prompt(evidence, |id, _| evidence.calls[id].nested)
}

/// Long after the last fault, calls succeed and the broker waits for no acknowledgement.
pub(super) fn everything_recovers(evidence: &Evidence<'_>) -> Finding {
    if !evidence.troubles.is_calm(&NodeId::ALL, RECOVERED, RECOVERED) {
        let troubles: Vec<_> = evidence.troubles.between(RECOVERED, END).collect();
        return Err(format!("{troubles:?}"));
    }
    each(&evidence.deliveries, |copy| {
        evidence.links[copy.link].ended.is_none().then_some(copy.acknowledged.is_some())
    })?;
    each(evidence.calls.iter().filter(|call| call.started.time >= RECOVERED), |call| {
        Some(matches!(call.outcome(), Some(Outcome::Success(_) | Outcome::Status(503))))
    })
}

fn are_prompt(evidence: &Evidence<'_>, applies: impl Fn(CallId, Span) -> bool) -> Finding {
    let calm_part = |id: CallId| {
        let call = &evidence.calls[id];
        let mut nodes = evidence.servers_of(id);
        nodes.push(evidence.lives[call.life].node);
        let calm_until = evidence.troubles.calm_until(&nodes, call.started.time)?;
        let ended = call.ended.as_ref().map_or(END, |(ended, _)| ended.time);
        Some((id, call, Span { from: call.started.time, to: ended.min(calm_until) }))
    };
    each((0..evidence.calls.len()).filter_map(calm_part), |&(id, _, span)| {
        applies(id, span).then_some(())?;
        let took = span.to.saturating_sub(span.from);
        Some(took <= GIVING_WAY || took <= allowance(evidence, id, span)?)
    })
}

fn meets_slow_handler(evidence: &Evidence<'_>, id: CallId, span: Span) -> bool {
    let servers = evidence.servers_of(id);
    evidence.runs.iter().take_while(|run| run.started.time <= span.to).any(|run| {
        let is_slow = match evidence.calls[run.call].plan.handling {
            Handling::Takes(time) => time >= seconds(1),
            handling => handling == Handling::Hangs,
        };
        is_slow
            && run.call != id
            && servers.contains(&evidence.lives[run.life].node)
            && overlaps(evidence, run, span)
    })
}
