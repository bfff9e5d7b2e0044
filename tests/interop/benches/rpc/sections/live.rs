//! Changes to Properties, against Telemetry and against reading.

use crate::contestants::Entrant;
use crate::job::{Job, Rounds};
use crate::load::{Load, Sample};
use crate::report::Ratio::{HigherIsBetter, LowerIsBetter};
use crate::report::{Report, heading, row};
use crate::scale::{IN_FLIGHT, Scale};

pub(super) fn changes(scale: &Scale, report: &mut Report) {
    let Scale { rounds, calls, fresh_calls, .. } = *scale;
    let race = |sides: [Entrant; 2], load| {
        Rounds::interleave(rounds, sides.map(|side| Job(side, load)), |job| job.sample())
    };
    let show = |race: &[Rounds; 2], label, figure: &dyn Fn(&Sample) -> f64| {
        let medians @ [ours, other] = race.each_ref().map(|rounds| rounds.median(figure));
        row(label, &medians);
        ours / other
    };

    let devices = scale.devices as usize / 10;
    heading(
        &format!(
            "changes: {calls} over {devices} devices, {IN_FLIGHT} in flight; medians of {rounds}"
        ),
        &["changes", "telemetry"],
    );
    let rates =
        race([Entrant::Changes(devices), Entrant::Senders(devices)], Load::concurrent(calls));
    report
        .ratio(HigherIsBetter("changes_vs_telemetry"), show(&rates, "delivered/s", &Sample::rate));
    show(&rates, "CPU µs/message", &Sample::cpu_micros_per_call);

    heading(
        &format!("changes: {fresh_calls}, one at a time; medians of {rounds}"),
        &["change", "read"],
    );
    let delays = race([Entrant::Changes(1), Entrant::LiveReads], Load::sequential(fresh_calls));
    let p50 = show(&delays, "p50 µs", &|it| it.latency_micros(50));
    report.ratio(LowerIsBetter("change_p50_vs_read"), p50);
    show(&delays, "p99 µs", &|it| it.latency_micros(99));
}
