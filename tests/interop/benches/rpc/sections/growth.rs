//! What happens as calls and endpoints add up. A long run is made once, and not in rounds.

use crate::contestants::{ACTIONS, Action, Entrant, Exchange};
use crate::job::{Job, Rounds};
use crate::load::{Load, Sample};
use crate::report::Ratio::HigherIsBetter;
use crate::report::{Report, heading, row};
use crate::scale::Scale;

const MEGABYTE: f64 = 1e6;

fn ours(action: Action, load: Load) -> Job {
    Job(Entrant::Dtdl(Exchange::Small(action)), load)
}

pub(super) fn sustained(scale: &Scale, _: &mut Report) {
    let columns = ["calls", "calls/s", "first tenth", "last tenth", "peak MB"];
    heading(&format!("sustained: the sdk for {:?}", scale.sustained_time), &columns);
    for action in ACTIONS {
        let load = Load::lasting(scale.sustained_time);
        let run = Job(Entrant::Sdk(Exchange::Small(action)), load).sample();
        let (first, last) = (run.first_tenth_rate(), run.last_tenth_rate());
        let peak = run.peak_bytes / MEGABYTE;
        row(&action.to_string(), &[run.calls(), run.rate(), first, last, peak]);
    }
}

/// One worker's last tenth takes turns with another's first. Measured a minute apart, they would
/// differ mostly by what the machine did meanwhile.
pub(super) fn endurance(scale: &Scale, report: &mut Report) {
    let Scale { short_rounds: rounds, short_calls: calls, .. } = *scale;
    let tenth = rounds * calls;
    let title = format!("endurance: dtdl, calls/s in {} calls; medians of {rounds}", 10 * tenth);
    heading(&title, &["first tenth", "last tenth", "peak MB"]);
    let load = Load::concurrent(calls);
    for action in ACTIONS {
        let mut aged = ours(action, load).worker();
        aged.sample(Load::concurrent(9 * tenth));
        let workers = [ours(action, load).worker(), aged];
        let [first, last] = Rounds::interleave(rounds, workers, |worker| worker.sample(load));
        let peak = last.max(|it| it.peak_bytes / MEGABYTE);
        let [first, last] = [first, last].map(|tenth| tenth.median(Sample::rate));
        row(&action.to_string(), &[first, last, peak]);
        report.ratio(HigherIsBetter("last_tenth_vs_first"), last / first);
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
    let load = Load::lasting(scale.cache_time).cold();
    let run = ours(Action::Write, load).worker().sample_with_refusals(load);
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
    let results = Rounds::interleave(rounds, jobs, |job| job.sample());
    for ((label, _), samples) in cases.iter().zip(results) {
        let peak = samples.median(|it| it.peak_bytes / MEGABYTE);
        row(
            label,
            &[samples.median(Sample::rate), samples.median(Sample::cpu_micros_per_call), peak],
        );
    }
}
