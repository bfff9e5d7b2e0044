//! What holds for every call, whatever the faults.

use std::collections::BTreeMap;

use super::{Evidence, Finding, each};
use crate::simulation::history::{Outcome, Run, Subject};
use crate::simulation::millis;
use crate::simulation::scenario::{Handling, Operation, Target};

pub(super) fn nothing_runs_twice_in_one_life(evidence: &Evidence<'_>) -> Finding {
    each(&evidence.runs, |run| {
        let in_this_life = evidence.runs_of(run.call).filter(|other| other.life == run.life);
        (evidence.calls[run.call].plan.operation != Operation::Read)
            .then(|| in_this_life.count() == 1)
    })
}

pub(super) fn success_means_the_handler_ran(evidence: &Evidence<'_>) -> Finding {
    each(evidence.calls.iter().enumerate(), |&(id, call)| {
        let Some((seen, Outcome::Success(run))) = call.ended else { return None };
        let run = &evidence.runs[run];
        Some(run.call == id && run.ended.is_some_and(|ended| ended < seen))
    })
}

pub(super) fn calls_end_by_their_deadlines(evidence: &Evidence<'_>) -> Finding {
    each(evidence.calls.iter().enumerate(), |(_, call)| {
        let ended = call.ended.as_ref().map(|(ended, _)| ended.time);
        Some(ended.unwrap_or(evidence.end_of_life(call.life)) <= call.deadline() + millis(1))
    })
}

pub(super) fn writes_run_singly_in_arrival_order(evidence: &Evidence<'_>) -> Finding {
    let mut latest = BTreeMap::new();
    each(&evidence.runs, |&run| {
        let plan = evidence.calls[run.call].plan;
        (plan.operation == Operation::Write).then_some(())?;
        let endpoint = (run.life, plan.target == Target::Group);
        let previous: Option<(&Run, _)> = latest.get(&endpoint).copied();
        // A request may arrive several times, and any of them may be the one that runs.
        let arrival = (evidence.deliveries_of(Subject::Request(run.call)))
            .filter(|copy| evidence.life_of(copy.link) == run.life)
            .filter_map(|copy| copy.arrived)
            .find(|&arrived| previous.is_none_or(|(_, before)| before < arrived));
        let Some(arrival) = arrival.filter(|&arrival| arrival < run.started) else {
            return Some(false);
        };
        latest.insert(endpoint, (run, arrival));
        Some(previous?.0.ended.is_some_and(|ended| ended < run.started))
    })
}

/// So a handler that fails takes no other request with it.
pub(super) fn failures_have_their_own_cause(evidence: &Evidence<'_>) -> Finding {
    each(evidence.calls.iter().enumerate(), |&(id, call)| {
        let (ended, outcome) = call.ended.as_ref()?;
        let caller = [evidence.lives[call.life].node];
        Some(match outcome {
            Outcome::Success(_) | Outcome::Abandoned | Outcome::Status(503) => return None,
            Outcome::Status(500) => {
                // A process that is in doubt asks for the request again, which `fail_fast` declines.
                let mut copies = evidence.deliveries_of(Subject::Request(id));
                call.plan.handling == Handling::Panics
                    || call.plan.fail_fast && copies.any(|copy| copy.repeated)
            }
            Outcome::Status(408) => call.plan.handling == Handling::Hangs,
            Outcome::Timeout => ended.time >= call.deadline(),
            Outcome::NoResponder => {
                let mut attempts = evidence.publications_of(Subject::Request(id));
                call.plan.fail_fast && attempts.any(|attempt| !attempt.had_subscribers)
            }
            Outcome::Transport => !evidence.troubles.is_calm(&caller, ended.time, ended.time),
            Outcome::Status(_) | Outcome::Unexpected(_) => false,
        })
    })
}

pub(super) fn status_503_means_it_did_not_run(evidence: &Evidence<'_>) -> Finding {
    each(evidence.calls.iter().enumerate(), |&(id, call)| {
        (call.outcome()? == &Outcome::Status(503)).then_some(())?;
        let mut responses = evidence.publications_of(Subject::Response(id));
        Some(responses.any(|response| {
            let life = evidence.life_of(response.link);
            !evidence.runs_of(id).any(|run| run.life == life && run.started < response.accepted)
        }))
    })
}

/// The reasons for status 503 are a full duplicate cache, and a drain that `fail_fast` meets.
pub(super) fn bursts_are_not_refused(evidence: &Evidence<'_>) -> Finding {
    each(evidence.calls.iter().enumerate(), |&(id, call)| {
        let servers = || evidence.servers_of(id).into_iter().map(|id| evidence.scenario.node(id));
        let may_refuse =
            call.plan.operation != Operation::Read && servers().any(|node| node.tiny_cache);
        let outcome = call.outcome()?;
        let is_told_to_resend = call.plan.fail_fast
            && evidence.publications_of(Subject::Response(id)).any(|response| {
                let stopping = evidence.lives[evidence.life_of(response.link)].stopping;
                stopping.is_some_and(|(stopping, _)| stopping < response.accepted)
            });
        (!may_refuse && !is_told_to_resend).then_some(*outcome != Outcome::Status(503))
    })
}

pub(super) fn unheard_requests_are_sent_again(evidence: &Evidence<'_>) -> Finding {
    each(evidence.publications.iter().filter(|attempt| !attempt.had_subscribers), |attempt| {
        let Subject::Request(id) = attempt.subject else { return None };
        let (call, caller) = (&evidence.calls[id], evidence.node_of(attempt.link));
        // The longest delay, and a round trip for each windowful that the caller may have queued.
        let rounds = evidence.calls.len() / evidence.scenario.window(caller).max(1) + 1;
        let round_trip = evidence.scenario.node(caller).latency * 2;
        let due = attempt.accepted.time + millis(1010) + round_trip * rounds.try_into().ok()?;
        evidence.troubles.is_calm(&[caller], attempt.accepted.time, due).then_some(())?;
        let has_ended = call.ended.as_ref().is_some_and(|(ended, _)| ended.time <= due);
        let mut attempts = evidence.publications_of(attempt.subject);
        let again =
            attempts.any(|next| next.accepted > attempt.accepted && next.accepted.time <= due);
        Some(has_ended || again)
    })
}
