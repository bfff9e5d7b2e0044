//! The promises of the manual, as checks on a history.

mod allowance;
mod calls;
mod conditions;
mod evidence;
mod liveness;
mod presence;
mod restarts;
mod telemetry;
mod trouble;
mod views;
mod watches;

pub(super) use self::evidence::Evidence;

/// How many cases an invariant applied to, or the first in which it was broken.
pub(super) type Finding = Result<usize, String>;

pub(super) type Invariant = (&'static str, fn(&Evidence<'_>) -> Finding);

macro_rules! invariants {
    ($($module:ident::$name:ident,)*) => { &[$((stringify!($name), $module::$name)),*] };
}

pub(super) const OF_CALLS: &[Invariant] = invariants![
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

pub(super) const OF_LIVE_PROPERTIES: &[Invariant] = invariants![
    self::clients_keep_to_mqtt,
    self::nothing_panics_unplanned,
    watches::a_watch_begins_with_a_current_value,
    watches::a_watch_never_goes_back,
    watches::a_watch_never_repeats_an_item,
    watches::a_watch_reaches_the_last_value,
    conditions::racing_increments_lose_none,
    conditions::revisions_end_with_their_server,
    presence::calm_views_are_true,
    presence::only_a_shutdown_removes,
    presence::a_killed_gateway_is_offline_at_once,
    presence::a_silent_gateway_is_offline_in_time,
    presence::former_devices_are_never_online,
    presence::a_late_will_buries_no_live_gateway,
    presence::a_broker_that_forgot_is_told_again,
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
