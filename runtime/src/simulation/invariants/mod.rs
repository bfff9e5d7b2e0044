//! The promises of the manual, as checks on a history.

mod allowance;
mod calls;
mod evidence;
mod liveness;
mod restarts;
mod telemetry;
mod trouble;

pub(super) use self::evidence::Evidence;

/// How many cases an invariant applied to, or the first in which it was broken.
pub(super) type Finding = Result<usize, String>;

pub(super) type Invariant = (&'static str, fn(&Evidence<'_>) -> Finding);

macro_rules! invariants {
    ($($module:ident::$name:ident,)*) => { &[$((stringify!($name), $module::$name)),*] };
}

pub(super) const ALL: &[Invariant] = invariants![
    self::clients_keep_to_mqtt,
    self::nothing_panics_unplanned,
    calls::nothing_runs_twice_in_one_life,
    calls::success_means_the_handler_ran,
    calls::calls_end_by_their_deadlines,
    calls::writes_run_singly_in_arrival_order,
    calls::failures_have_their_own_cause,
    calls::status_503_means_it_did_not_run,
    calls::bursts_are_not_refused,
    calls::unheard_requests_are_sent_again,
    liveness::calm_calls_are_prompt,
    liveness::slow_handlers_hold_up_nothing,
    liveness::nested_handlers_finish,
    liveness::everything_recovers,
    restarts::confirmed_work_never_runs_again,
    restarts::lone_requests_stay_unacknowledged,
    restarts::interrupted_requests_run_again,
    restarts::drain_finishes_and_answers,
    restarts::drain_loses_no_call,
    restarts::only_group_members_expire_early,
    telemetry::unwinding_acknowledges_nothing,
    telemetry::only_a_drop_unsubscribes,
    telemetry::nothing_unread_is_acknowledged,
    telemetry::arrived_messages_are_kept,
    telemetry::each_message_is_read_once,
];

/// This includes that acknowledgements leave in the order of arrival.
fn clients_keep_to_mqtt(evidence: &Evidence<'_>) -> Finding {
    evidence.protocol_violations.first().cloned().map_or(Ok(evidence.links.len()), Err)
}

fn nothing_panics_unplanned(evidence: &Evidence<'_>) -> Finding {
    evidence.surprises.first().cloned().map_or(Ok(evidence.lives.len()), Err)
}

/// Counts the `cases` for which `holds` has an answer, and shows the first for which it is no.
fn each<T: std::fmt::Debug>(
    cases: impl IntoIterator<Item = T>,
    mut holds: impl FnMut(&T) -> Option<bool>,
) -> Finding {
    cases.into_iter().try_fold(0, |count, case| match holds(&case) {
        Some(false) => Err(format!("{case:?}")),
        verdict => Ok(count + usize::from(verdict.is_some())),
    })
}
