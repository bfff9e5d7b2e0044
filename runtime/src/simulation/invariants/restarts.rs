//! What holds for requests when their server stops and another process follows.

use std::time::Duration;

use super::allowance::{Span, allowance};
use super::{Evidence, Finding, each};
use crate::simulation::history::{Delivery, LifeId, Moment, Outcome, Run, Subject};
use crate::simulation::scenario::{Audience, Operation, Stop, Target};
use crate::simulation::seconds;

pub(super) fn confirmed_work_never_runs_again(evidence: &Evidence<'_>) -> Finding {
    each(evidence.calls.iter().enumerate(), |&(id, call)| {
        let Outcome::Success(run) = *call.outcome()? else { return None };
        let life = evidence.runs[run].life;
        let node = evidence.lives[life].node;
        (call.plan.operation != Operation::Read && !evidence.is_alive(life)).then_some(())?;
        let is_later = |run: &Run| run.life > life && evidence.lives[run.life].node == node;
        if !evidence.runs_of(id).any(is_later) {
            return Some(true);
        }
        let lost_its_acknowledgement = evidence.deliveries_of(Subject::Request(id)).any(|copy| {
            let link = &evidence.links[copy.link];
            let reconnected = evidence.links[copy.link + 1..].iter().any(|next| next.life == life);
            link.life == life
                && copy.arrived.is_some()
                && copy.acknowledged.is_none()
                && reconnected
        });
        // A caller whose link broke sends again what the broker had not confirmed.
        let was_repeated = evidence.was_published_again(Subject::Request(id));
        (!lost_its_acknowledgement && !was_repeated).then_some(false)
    })
}

/// The copy that started `run`, if it was alone on its link from then until the run's end.
fn lone_copy<'a>(evidence: &Evidence<'a>, run: &Run) -> Option<&'a Delivery> {
    (!evidence.settings(run.life).clean_start).then_some(())?;
    let mut copies = (evidence.deliveries_of(Subject::Request(run.call)))
        .filter(|copy| evidence.life_of(copy.link) == run.life);
    let copy = copies.next().filter(|copy| !copy.filled_window && copies.next().is_none())?;
    let mut behind = evidence.deliveries.iter().skip_while(|other| other.sent <= copy.sent);
    let next = behind.find(|other| other.link == copy.link).and_then(|other| other.arrived);
    next.is_none_or(|next| next.time > evidence.end_of_run(run)).then_some(copy)
}

pub(super) fn lone_requests_stay_unacknowledged(evidence: &Evidence<'_>) -> Finding {
    each(&evidence.runs, |run| {
        let ended = evidence.end_of_run(run).min(evidence.calls[run.call].deadline());
        (evidence.calls[run.call].plan.operation != Operation::Read && ended > run.started.time)
            .then_some(())?;
        Some(lone_copy(evidence, run)?.acknowledged.is_none_or(|left| left.time >= ended))
    })
}

/// The next process runs a lone request that it is given again while its caller waits.
pub(super) fn interrupted_requests_run_again(evidence: &Evidence<'_>) -> Finding {
    each(evidence.runs.iter().filter(|run| run.ended.is_none()), |run| {
        let (call, node) = (&evidence.calls[run.call], evidence.lives[run.life].node);
        let first = lone_copy(evidence, run)?;
        let again = (evidence.deliveries_of(first.subject))
            .find(|copy| evidence.life_of(copy.link) > run.life && copy.repeated)?;
        let life = evidence.life_of(again.link);
        let from = evidence.lives[life].ready?.max(again.arrived?).time + seconds(1);
        let nodes = [node, evidence.lives[call.life].node];
        let to = evidence.troubles.calm_until(&nodes, from)?;
        let gave_up = call.ended.as_ref().map(|(ended, _)| ended.time);
        let to = to.min(gave_up.unwrap_or(evidence.end_of_life(call.life)));
        if evidence.runs_of(run.call).any(|next| next.life > run.life) {
            return Some(true);
        }
        let span = Span { from, to };
        let undisturbed = evidence.links[again.link].ended.is_none_or(|ended| ended.time > from);
        (undisturbed && to > from + allowance(evidence, run.call, span)?).then_some(false)
    })
}

/// When `life` began to drain, if it did and nothing else troubled its node until it had ended.
fn undisturbed_drain(evidence: &Evidence<'_>, life: LifeId) -> Option<Moment> {
    let (began, Stop::Drain) = evidence.lives[life].stopping? else { return None };
    let mut troubles = evidence.troubles.between(began.time, evidence.end_of_life(life));
    let node = evidence.lives[life].node;
    troubles.all(|other| other.node != node || other.stop_of == Some(life)).then_some(began)
}

pub(super) fn drain_finishes_and_answers(evidence: &Evidence<'_>) -> Finding {
    each(&evidence.runs, |run| {
        let began = undisturbed_drain(evidence, run.life)?;
        let Some(ended) = run.ended else { return Some(false) };
        let is_awaited = ended.time + seconds(2) < evidence.calls[run.call].deadline();
        let mut responses = evidence.publications_of(Subject::Response(run.call));
        (ended > began && is_awaited)
            .then(|| responses.any(|response| evidence.life_of(response.link) == run.life))
    })
}

/// A call that meets nothing but its server's drain and restart is answered, given the time.
pub(super) fn drain_loses_no_call(evidence: &Evidence<'_>) -> Finding {
    each(evidence.calls.iter().enumerate(), |&(id, call)| {
        let (ended, outcome) = call.ended.as_ref()?;
        let Target::Node(server) = call.plan.target else { return None };
        let caller = evidence.lives[call.life].node;
        let mut troubles = (evidence.troubles.between(call.started.time, ended.time))
            .filter(|trouble| [server, caller].contains(&trouble.node));
        let restart = troubles.next().filter(|_| troubles.next().is_none() && caller != server)?;
        let life = restart.stop_of.filter(|_| restart.node == server)?;
        undisturbed_drain(evidence, life)?;
        if *outcome != Outcome::Timeout {
            return Some(true);
        }
        // A clean session ends with whatever the broker has for it, or has just sent.
        let last_try = evidence.publications_of(Subject::Request(id)).last()?;
        let closed = evidence.links.iter().rfind(|link| link.life == life)?.ended?;
        let mut copies = evidence.deliveries_of(Subject::Request(id));
        let came_in_time = copies.any(|copy| {
            let is_early = |arrived: Moment| arrived.time < last_answer(evidence, life);
            copy.sent > last_try.accepted && copy.arrived.is_some_and(is_early)
        });
        if evidence.settings(life).clean_start && last_try.accepted < closed && !came_in_time {
            return None;
        }
        // The caller may have just begun its longest delay.
        let span = Span { from: restart.until + seconds(1), to: ended.time };
        (span.to > span.from && span.to > span.from + allowance(evidence, id, span)?)
            .then_some(false)
    })
}

/// When the last handler of `life` ended. Its drain did not begin to close before that.
fn last_answer(evidence: &Evidence<'_>, life: LifeId) -> Duration {
    let runs = evidence.runs.iter().filter(|run| run.life == life);
    runs.map(|run| evidence.end_of_run(run)).max().unwrap_or_default()
}

/// A dead member of a service group takes its share only until its session expires.
pub(super) fn only_group_members_expire_early(evidence: &Evidence<'_>) -> Finding {
    each(evidence.links.iter().enumerate(), |&(id, link)| {
        link.accepted?;
        let node = evidence.settings(link.life);
        if !node.serves_group && node.receiver(Audience::Group).is_none() {
            return Some(link.session_expiry == seconds(3600));
        }
        let is_last = evidence.links[id].ended.is_none();
        is_last.then_some(link.session_expiry <= seconds(25))
    })
}
