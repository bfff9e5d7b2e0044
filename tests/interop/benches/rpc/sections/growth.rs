//! What happens as calls and endpoints add up. A long run is made once, and not in rounds.

use crate::contestants::{ACTIONS, Action, Entrant, Exchange};
use crate::job::{Job, Rounds};
use crate::load::{Load, Sample};
use crate::report::Ratio::HigherIsBetter;
use crate::report::{Report, heading, row};
use crate::scale::Scale;

const MEGABYTE: f64 = 1e6;
const COURSE: [&str; 5] = ["calls", "calls/s", "first tenth", "last tenth", "peak MB"];

fn ours(action: Action, load: Load) -> Job {
    Job(Entrant::Dtdl(Exchange::Small(action)), load)
}

fn show_course(action: Action, run: &Sample) {
    let (first, last) = (run.first_tenth_rate(), run.last_tenth_rate());
    row(&action.to_string(), &[run.calls(), run.rate(), first, last, run.peak_bytes / MEGABYTE]);
}

pub(super) fn sustained(scale: &Scale, _: &mut Report) {
    heading(&format!("sustained: the sdk for {:?}", scale.sustained_time), &COURSE);
    for action in ACTIONS {
        let job = Job(Entrant::Sdk(Exchange::Small(action)), Load::lasting(scale.sustained_time));
        show_course(action, &job.sample());
    }
}

pub(super) fn endurance(scale: &Scale, report: &mut Report) {
    heading("endurance: dtdl", &COURSE);
    for action in ACTIONS {
        let run = ours(action, Load::concurrent(scale.endurance_calls)).sample();
        show_course(action, &run);
        let kept_up = run.last_tenth_rate() / run.first_tenth_rate();
        report.ratio(HigherIsBetter("last_tenth_vs_first"), kept_up);
    }
}

/// Each write leaves an entry with an empty response in the duplicate cache.
pub(super) fn memory(scale: &Scale, _: &mut Report) {
    let load = Load::concurrent(scale.memory_calls).cold();
    heading(&format!("memory: resident, both ends, {} calls", scale.memory_calls), &["dtdl"]);
    let [reads, writes] = ACTIONS.map(|action| ours(action, load).sample());
    row("connected and idle, MB", &[reads.bytes_at_start() / MEGABYTE]);
    row("read, peak MB", &[reads.peak_bytes / MEGABYTE]);
    row("write, peak MB", &[writes.peak_bytes / MEGABYTE]);
    row("bytes/duplicate cache entry", &[writes.bytes_per_call()]);
}

/// Writes until the first responses have left the duplicate cache, which is then at its fullest.
pub(super) fn cache(scale: &Scale, _: &mut Report) {
    heading(
        &format!("cache: writes with the default limits for {:?}", scale.cache_time),
        &["dtdl"],
    );
    let run = ours(Action::Write, Load::lasting(scale.cache_time).cold()).sample_with_refusals();
    row("calls", &[run.calls()]);
    row("refused", &[run.refused.into()]);
    row("calls/s", &[run.rate()]);
    row("peak MB", &[run.peak_bytes / MEGABYTE]);
}

pub(super) fn routing(scale: &Scale, _: &mut Report) {
    let Scale { calls, rounds, .. } = *scale;
    let title =
        format!("routing: dtdl, {calls} reads spread over all endpoints; medians of {rounds}");
    heading(&title, &["calls/s", "CPU µs/call", "peak MB"]);
    let cases = [
        ("10 Properties", Entrant::TenProperties),
        ("1,000 Properties", Entrant::ThousandProperties),
        ("10 Consumers", Entrant::Consumers(10)),
        ("10,000 Consumers", Entrant::Consumers(10_000)),
    ];
    let jobs = cases.map(|(_, entrant)| Job(entrant, Load::concurrent(calls).cold()));
    for ((label, _), samples) in cases.iter().zip(Rounds::interleave(rounds, jobs)) {
        let peak = samples.median(|it| it.peak_bytes / MEGABYTE);
        row(
            label,
            &[samples.median(Sample::rate), samples.median(Sample::cpu_micros_per_call), peak],
        );
    }
}
