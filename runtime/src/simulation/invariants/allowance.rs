//! How long a call may take, given the traffic and the handlers that it met.

use std::time::Duration;

use super::Evidence;
use crate::simulation::history::{CallId, Delivery, Moment, Run, Subject};
use crate::simulation::millis;
use crate::simulation::scenario::{Handling, NodeId, Operation, ReceiverPlan};

/// How long a running request may keep its acknowledgement from those behind it.
pub(super) const GIVING_WAY: Duration = millis(105);

#[derive(Debug, Clone, Copy)]
pub(super) struct Span {
    pub from: Duration,
    pub to: Duration,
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
    // That the broker's announced limit is reached is a guess, which takes as long to make.
    let is_guessed = !is_hidden && window < scenario.node(node).window.into();
    let unread = incoming.iter().filter(|copy| matches!(copy.subject, Subject::Telemetry(_)));
    let guesses = if is_guessed { unread.filter(|copy| copy.filled_window).count() } else { 0 };
    let transit = travel + GIVING_WAY * u32::try_from(pauses + guesses.div_ceil(window)).ok()?;

    let is_blind = is_hidden && window == 1;
    let is_full = is_blind || is_saturated(evidence, node, span);
    let must_wait_for = |run: &&Run| {
        let other = evidence.calls[run.call].plan;
        let in_line = [call.plan, other].iter().all(|plan| plan.operation == Operation::Write)
            && call.plan.target == other.target;
        // A nested call that waited for the handlers that make such calls would never end.
        let is_circular = call.nested && matches!(other.handling, Handling::CallsOut(_));
        serves && (run.call == id || in_line)
            || kept_its_place(evidence, run)
            || is_full && (is_blind || !is_circular)
    };
    Some(transit + busy_time(evidence, runs.into_iter().filter(must_wait_for), span))
}

fn is_in_window(evidence: &Evidence<'_>, copy: &Delivery, span: Span) -> bool {
    let left = copy.acknowledged.or(evidence.links[copy.link].ended);
    copy.sent.time <= span.to && left.is_none_or(|left| span.from <= left.time)
}

/// Whether `run` stood in a full window, but was over too soon to give way.
fn kept_its_place(evidence: &Evidence<'_>, run: &Run) -> bool {
    evidence.deliveries_of(Subject::Request(run.call)).any(|copy| {
        let is_brief = |arrived: Moment| evidence.end_of_run(run) <= arrived.time + GIVING_WAY;
        copy.filled_window && copy.arrived.filter(|&at| at < run.started).is_some_and(is_brief)
    })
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
        let finishes = evidence.finishes(copy, receiver);
        finishes.filter(|done| *done > copy.sent).last().is_none_or(|done| done.time > since)
    };
    let is_beyond_capacity = |receiver: &ReceiverPlan| {
        let ahead = (evidence.deliveries.iter().take_while(|other| other.sent < copy.sent))
            .filter(|other| evidence.life_of(other.link) == evidence.life_of(copy.link))
            .filter(|other| takers(evidence, other).any(|to| to.audience == receiver.audience));
        ahead.filter(|other| is_unfinished(other, receiver)).count() >= receiver.capacity
    };
    copy.filled_window
        && takers(evidence, copy).any(|receiver| {
            is_unfinished(copy, receiver)
                && (any_receiver || receiver.manual_ack || is_beyond_capacity(receiver))
        })
}

/// The receivers that may be given a copy. Without Subscription Identifiers, that is any of them.
fn takers<'a>(evidence: &Evidence<'a>, copy: &Delivery) -> impl Iterator<Item = &'a ReceiverPlan> {
    let is_for_any =
        !evidence.scenario.broker.has_identifiers && matches!(copy.subject, Subject::Telemetry(_));
    evidence.settings(evidence.life_of(copy.link)).receivers.iter().filter(move |receiver| {
        is_for_any || copy.filters.iter().any(|filter| filter == receiver.audience.filter())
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

pub(super) fn overlaps(evidence: &Evidence<'_>, run: &Run, span: Span) -> bool {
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
