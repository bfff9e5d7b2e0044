//! What holds for receivers.

use super::{Evidence, Finding, each};
use crate::simulation::history::{Delivery, LifeId, Listening, Moment, Subject};
use crate::simulation::scenario::{Audience, Ending, ReceiverPlan, Stop};
use crate::simulation::seconds;

pub(super) fn unwinding_acknowledges_nothing(evidence: &Evidence<'_>) -> Finding {
    each(copies(evidence), |&(copy, receiver)| {
        let panic = panic_over(evidence, copy, receiver)?;
        let Some(left) = copy.acknowledged else { return Some(true) };
        let is_finished = evidence.finishes(copy, receiver).any(|done| done < left);
        (panic < left).then(|| is_finished || may_give_way(evidence, copy, receiver, left))
    })
}

pub(super) fn nothing_unread_is_acknowledged(evidence: &Evidence<'_>) -> Finding {
    each(copies(evidence), |&(copy, receiver)| {
        let left = copy.acknowledged?;
        let is_lasting = !evidence.settings(evidence.life_of(copy.link)).clean_start;
        let is_unwound = panic_over(evidence, copy, receiver).is_some_and(|panic| panic < left);
        let is_finished = evidence.finishes(copy, receiver).any(|done| done < left);
        (is_lasting && !is_unwound)
            .then(|| is_finished || may_give_way(evidence, copy, receiver, left))
    })
}

/// With a lasting session, neither unwinding nor `close` nor `drain` ends a subscription.
pub(super) fn only_a_drop_unsubscribes(evidence: &Evidence<'_>) -> Finding {
    each(&evidence.unsubscriptions, |(link, filter, when)| {
        let life = evidence.life_of(*link);
        let is_dropping = matches!(evidence.lives[life].stopping, Some((_, Stop::Drop(_))))
            || evidence.lives[life].dropped_a_server;
        let mut drops = evidence.listenings.iter().filter(
            |listening| matches!(listening.ended, Some((ended, Ending::Drop)) if ended < *when),
        );
        (!evidence.settings(life).clean_start).then(|| {
            is_dropping || drops.any(|drop| drop.life == life && drop.audience.filter() == filter)
        })
    })
}

/// What reached a process that runs to the end is read, however late its receiver starts.
pub(super) fn arrived_messages_are_kept(evidence: &Evidence<'_>) -> Finding {
    each(copies(evidence), |&(copy, receiver)| {
        let (life, arrived) = (evidence.life_of(copy.link), copy.arrived?);
        let Subject::Telemetry(number) = copy.subject else { return None };
        (evidence.is_alive(life) && !evidence.telemetry[number]).then_some(())?;
        // In a clean session, dropping a receiver gives up what it has and what is on its way.
        // So does a panic in a service group, whose other members then take its share.
        let gives_up = |(_, how)| how == Ending::Drop || receiver.audience == Audience::Group;
        let was_given_up = evidence.settings(life).clean_start
            && !is_claimed(evidence, life, receiver, arrived, None)
            && listenings(evidence, life, receiver)
                .any(|listening| listening.ended.is_some_and(gives_up));
        let is_finished = evidence.finishes(copy, receiver).next().is_some();
        (is_finished || !was_given_up).then_some(is_finished)
    })
}

/// Unless a broken link made the sender or the broker repeat it. A group counts as one receiver.
pub(super) fn each_message_is_read_once(evidence: &Evidence<'_>) -> Finding {
    each(&evidence.readings, |reading| {
        let subject = Subject::Telemetry(reading.telemetry);
        let is_repeated = evidence.was_published_again(subject)
            || evidence.deliveries_of(subject).any(|copy| copy.repeated);
        let node = |life: LifeId| evidence.lives[life].node;
        let same = evidence.readings_of(reading.telemetry).filter(|other| {
            other.finished.is_some()
                && other.audience == reading.audience
                && (reading.audience == Audience::Group || node(other.life) == node(reading.life))
        });
        let is_clear = evidence.deliveries_of(subject).all(|copy| is_attributable(evidence, copy));
        (!is_repeated && is_clear).then(|| same.count() <= 1)
    })
}

/// Each copy with each receiver that it is for, as far as a client can tell.
fn copies<'a>(
    evidence: &'a Evidence<'_>,
) -> impl Iterator<Item = (&'a Delivery, &'a ReceiverPlan)> {
    (evidence.deliveries.iter().filter(|copy| is_attributable(evidence, copy)))
        .flat_map(|copy| evidence.addressees(copy).map(move |receiver| (copy, receiver)))
}

/// Without Subscription Identifiers, overlapping receivers get their copies by counting them. That
/// needs all of the receivers and all of the copies, and to know how many the broker sends.
fn is_attributable(evidence: &Evidence<'_>, copy: &Delivery) -> bool {
    let (life, broker) = (evidence.life_of(copy.link), evidence.scenario.broker);
    let receivers = &evidence.settings(life).receivers;
    if broker.has_identifiers || receivers.len() < 2 {
        return true;
    }
    let siblings = || {
        (evidence.deliveries_of(copy.subject))
            .filter(|other| evidence.node_of(other.link) == evidence.node_of(copy.link))
    };
    let published =
        evidence.publications_of(copy.subject).next().map_or(copy.sent, |it| it.accepted);
    !(broker.merges_copies && receivers.len() == 3)
        && siblings().all(|other| other.link == copy.link)
        && receivers.iter().all(|plan| is_claimed(evidence, life, plan, published, None))
}

/// Whether one receiver was there from before `from` until after `until`, or else for good.
fn is_claimed(
    evidence: &Evidence<'_>,
    life: LifeId,
    receiver: &ReceiverPlan,
    from: Moment,
    until: Option<Moment>,
) -> bool {
    listenings(evidence, life, receiver).any(|listening| {
        listening.started.is_some_and(|started| started < from)
            && listening.ended.is_none_or(|(ended, _)| until.is_some_and(|until| until < ended))
    })
}

fn listenings<'a>(
    evidence: &'a Evidence<'_>,
    life: LifeId,
    receiver: &ReceiverPlan,
) -> impl Iterator<Item = &'a Listening> {
    let wanted = (life, receiver.audience);
    evidence.listenings.iter().filter(move |one| (one.life, one.audience) == wanted)
}

/// When a receiver of a lasting session panicked with this copy in its hands or its queue.
fn panic_over(evidence: &Evidence<'_>, copy: &Delivery, receiver: &ReceiverPlan) -> Option<Moment> {
    let (life, arrived) = (evidence.life_of(copy.link), copy.arrived?);
    (!evidence.settings(life).clean_start).then_some(())?;
    let mut endings = listenings(evidence, life, receiver).filter_map(|listening| listening.ended);
    let (panic, _) = endings.find(|&(ended, how)| ended > arrived && how == Ending::Panic)?;
    (!evidence.finishes(copy, receiver).any(|done| done < panic)).then_some(panic)
}

/// Whether an unread message is one of those that may move to memory by the time `left`.
fn may_give_way(
    evidence: &Evidence<'_>,
    copy: &Delivery,
    receiver: &ReceiverPlan,
    left: Moment,
) -> bool {
    let (life, arrived) = (evidence.life_of(copy.link), copy.arrived.unwrap_or(copy.sent));
    let call_waited = evidence.calls.iter().any(|call| {
        let ended = call.ended.as_ref().map(|(ended, _)| *ended);
        call.life == life && call.started < left && ended.is_none_or(|ended| ended > arrived)
    });
    let was_claimed = listenings(evidence, life, receiver).any(|listening| {
        listening.started.is_some_and(|started| started < arrived)
            && listening.ended.is_none_or(|(ended, how)| ended > left || how == Ending::Panic)
            && listening.ended.is_none_or(|(ended, _)| ended > arrived)
    });
    if was_claimed {
        return !receiver.manual_ack && copy.filled_window && call_waited;
    }
    let connected = evidence.links.iter().filter(|link| link.life == life).find_map(|l| l.accepted);
    let is_settled = connected.is_some_and(|connected| left.time >= connected.time + seconds(5));
    copy.filled_window && (call_waited || is_settled) || left.time >= arrived.time + seconds(60)
}
