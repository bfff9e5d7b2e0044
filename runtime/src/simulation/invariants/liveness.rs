//! While nothing is wrong with a caller and its server, calls are answered promptly.

use std::time::Duration;

use super::{Evidence, Finding, each};
use crate::simulation::history::{CallId, Delivery, Outcome, Run, Subject};
use crate::simulation::scenario::{END, Handling, NodeId, Operation, RECOVERED, ReceiverPlan};
use crate::simulation::{millis, seconds};

/// How long a running request may keep its acknowledgement from those behind it.
const GIVING_WAY: Duration = millis(105);

#[derive(Debug, Clone, Copy)]
pub(super) struct Span {
    pub from: Duration,
    pub to: Duration,
}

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

/// How much of `span` the call may take, or none if a receiver may block it for any time.
pub(super) fn allowance(evidence: &Evidence<'_>, id: CallId, span: Span) -> Option<Duration> {
    let caller = evidence.lives[evidence.calls[id].life].node;
    let mut total = delay_at(evidence, id, caller, false, span)?;
    for server in evidence.servers_of(id) {
        total += delay_at(evidence, id, server, true, span)?;
    }
    Some(total)
}

fn delay_at(
    evidence: &Evidence<'_>,
    id: CallId,
    node: NodeId,
    serves: bool,
    span: Span,
) -> Option<Duration> {
    let (scenario, call) = (evidence.scenario, &evidence.calls[id]);
    let (window, is_hidden) = (scenario.window(node), scenario.hides_window(node));
    let incoming: Vec<_> = (evidence.deliveries.iter())
        .filter(|copy| evidence.node_of(copy.link) == node && is_in_window(evidence, copy, span))
        .collect();
    if incoming.iter().any(|copy| may_block(evidence, copy, serves || is_hidden, span)) {
        return None;
    }

    let runs: Vec<_> = (evidence.runs.iter())
        .filter(|run| evidence.lives[run.life].node == node && overlaps(evidence, run, span))
        .collect();
    let outgoing = (evidence.publications.iter())
        .filter(|sent| (span.from..=span.to).contains(&sent.accepted.time))
        .filter(|sent| evidence.node_of(sent.link) == node);
    let requests = || incoming.iter().filter(|copy| matches!(copy.subject, Subject::Request(_)));
    // A request may be acknowledged only once the broker has confirmed its response.
    let round_trips = (incoming.len() + requests().count()) / window
        + outgoing.count() / usize::from(scenario.broker.receive_maximum().unwrap_or(1024))
        // It stays in flight until then, too.
        + runs.len() / scenario.node(node).in_flight
        // For subscribing to responses, and for the call itself.
        + 2;
    let travel = scenario.node(node).latency * 2 * u32::try_from(round_trips).ok()?;
    let pauses = if is_hidden {
        // The last request of a hidden window has nothing behind it, and so stays.
        incoming.len() / (window - 1).max(1) + 1
    } else {
        // Giving way lets the work behind pass for 100 ms. A burst that takes longer waits again.
        let lasting = requests().filter(|copy| !is_done_on_arrival(evidence, copy));
        lasting.count().min(usize::try_from(travel.as_millis() / 100 + 1).ok()?)
    };
    let transit = travel + GIVING_WAY * u32::try_from(pauses).ok()?;

    let is_blind = is_hidden && window == 1;
    let is_full = is_blind || is_saturated(evidence, node, span);
    let must_wait_for = |run: &&Run| {
        let other = evidence.calls[run.call].plan;
        let in_line = [call.plan, other].iter().all(|plan| plan.operation == Operation::Write)
            && call.plan.target == other.target;
        // A nested call that waited for the handlers that make such calls would never end.
        let is_circular = call.nested && matches!(other.handling, Handling::CallsOut(_));
        serves && (run.call == id || in_line) || is_full && (is_blind || !is_circular)
    };
    Some(transit + busy_time(evidence, runs.into_iter().filter(must_wait_for), span))
}

fn is_in_window(evidence: &Evidence<'_>, copy: &Delivery, span: Span) -> bool {
    let left = copy.acknowledged.or(evidence.links[copy.link].ended);
    copy.sent.time <= span.to && left.is_none_or(|left| span.from <= left.time)
}

fn is_done_on_arrival(evidence: &Evidence<'_>, request: &Delivery) -> bool {
    let Subject::Request(call) = request.subject else { return false };
    let arrived = request.arrived.map(|arrived| arrived.time);
    evidence.runs_of(call).any(|run| run.ended.is_some_and(|ended| Some(ended.time) == arrived))
}

/// Whether the application sat on this Telemetry in a full window, and is entitled to.
fn may_block(evidence: &Evidence<'_>, copy: &Delivery, any_receiver: bool, span: Span) -> bool {
    let since = copy.arrived.unwrap_or(copy.sent).time.max(span.from);
    let is_unfinished = |copy: &Delivery, receiver: &ReceiverPlan| {
        let mut finishes = evidence.finishes(copy, receiver);
        finishes.find(|done| *done > copy.sent).is_none_or(|done| done.time > since)
    };
    let is_beyond_capacity = |receiver: &ReceiverPlan| {
        let ahead = (evidence.deliveries.iter().take_while(|other| other.sent < copy.sent))
            .filter(|other| evidence.life_of(other.link) == evidence.life_of(copy.link))
            .filter(|other| evidence.addressees(other).any(|to| to.audience == receiver.audience));
        ahead.filter(|other| is_unfinished(other, receiver)).count() >= receiver.capacity
    };
    copy.filled_window
        && evidence.addressees(copy).any(|receiver| {
            is_unfinished(copy, receiver)
                && (any_receiver || receiver.manual_ack || is_beyond_capacity(receiver))
        })
}

/// Whether `node` ever had as many requests in hand as it allows.
fn is_saturated(evidence: &Evidence<'_>, node: NodeId, span: Span) -> bool {
    let mut changes = Vec::new();
    for copy in evidence.deliveries.iter().filter(|copy| evidence.node_of(copy.link) == node) {
        let (Subject::Request(call), Some(arrived)) = (copy.subject, copy.arrived) else {
            continue;
        };
        let life = evidence.life_of(copy.link);
        let mut runs = evidence.runs_of(call).filter(|run| run.life == life);
        let done = runs.find(|run| run.started > arrived).map(|run| evidence.end_of_run(run));
        // One that never runs may keep its place until its turn comes.
        let done = done.unwrap_or(evidence.end_of_life(life));
        if arrived.time <= span.to && span.from <= done {
            changes.extend([(arrived.time, false), (done, true)]);
        }
    }
    changes.sort_unstable();
    let mut in_hand = 0;
    changes.into_iter().any(|(_, leaves)| {
        in_hand = if leaves { in_hand - 1 } else { in_hand + 1 };
        in_hand > evidence.scenario.node(node).in_flight
    })
}

fn overlaps(evidence: &Evidence<'_>, run: &Run, span: Span) -> bool {
    run.started.time <= span.to && span.from <= evidence.end_of_run(run)
}

/// For how much of `span` any of `runs`, in the order of their starts, was under way.
fn busy_time<'a>(
    evidence: &Evidence<'_>,
    runs: impl Iterator<Item = &'a Run>,
    span: Span,
) -> Duration {
    let mut counted_until = span.from;
    let new_part = |run: &Run| {
        let from = run.started.time.max(counted_until);
        counted_until = evidence.end_of_run(run).min(span.to).max(from);
        counted_until.saturating_sub(from)
    };
    runs.map(new_part).sum()
}
