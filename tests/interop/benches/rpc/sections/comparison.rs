//! The three contestants side by side.

use crate::contestants::{ACTIONS, Entrant, Exchange};
use crate::job::{Job, Rounds};
use crate::load::{Load, Sample};
use crate::report::Ratio::{HigherIsBetter, LowerIsBetter};
use crate::report::{Report, heading, row};
use crate::scale::{IN_FLIGHT, Scale};

/// The rounds of dtdl, the SDK and the bare client.
struct Race([Rounds; 3]);

impl Race {
    fn announce(rounds: u32, title: &str) {
        heading(&format!("{title}; medians of {rounds}"), &["dtdl", "sdk", "bare"]);
    }

    fn run(rounds: u32, exchange: Exchange, load: Load, sdk_load: Load) -> Self {
        let jobs = [
            Job(Entrant::Dtdl(exchange), load),
            Job(Entrant::Sdk(exchange), sdk_load),
            Job(Entrant::Bare(exchange), load),
        ];
        Self(Rounds::interleave(rounds, jobs, |job| job.sample()))
    }

    fn show(&self, label: &str, figure: impl Fn(&Sample) -> f64) -> [f64; 3] {
        let medians = self.0.each_ref().map(|rounds| rounds.median(&figure));
        row(label, &medians);
        medians
    }
}

pub(super) fn throughput(scale: &Scale, report: &mut Report) {
    let Scale { short_rounds: rounds, short_calls: calls, fresh_calls, .. } = *scale;
    let title =
        format!("throughput: {calls} calls (sdk: its first {fresh_calls}), {IN_FLIGHT} in flight");
    Race::announce(rounds, &title);
    for action in ACTIONS {
        let (load, sdk_load) = (Load::concurrent(calls), Load::concurrent(fresh_calls));
        let race = Race::run(rounds, Exchange::Small(action), load, sdk_load);
        let [dtdl, sdk, bare] = race.show(&format!("{action}, calls/s"), Sample::rate);
        report.ratio(HigherIsBetter("throughput_vs_bare"), dtdl / bare);
        report.ratio(HigherIsBetter("throughput_vs_sdk_fresh"), dtdl / sdk);
        let [dtdl, _, bare] =
            race.show(&format!("{action}, CPU µs/call"), Sample::cpu_micros_per_call);
        report.ratio(LowerIsBetter("cpu_vs_bare"), dtdl / bare);
    }
}

pub(super) fn latency(scale: &Scale, report: &mut Report) {
    Race::announce(
        scale.rounds,
        &format!("latency: the first {} calls, one at a time", scale.fresh_calls),
    );
    let load = Load::sequential(scale.fresh_calls);
    for action in ACTIONS {
        let race = Race::run(scale.rounds, Exchange::Small(action), load, load);
        let [dtdl, sdk, _] = race.show(&format!("{action}, p50 µs"), |it| it.latency_micros(50));
        report.ratio(LowerIsBetter("p50_vs_sdk"), dtdl / sdk);
        race.show(&format!("{action}, p99 µs"), |it| it.latency_micros(99));
    }
}

pub(super) fn large(scale: &Scale, report: &mut Report) {
    let title = format!("large: {} calls with 64 kB, {IN_FLIGHT} in flight", scale.large_calls);
    Race::announce(scale.rounds, &title);
    let load = Load::concurrent(scale.large_calls);
    for action in ACTIONS {
        let race = Race::run(scale.rounds, Exchange::Large(action), load, load);
        let [dtdl, _, bare] = race.show(&format!("{action}, calls/s"), Sample::rate);
        report.ratio(HigherIsBetter("large_vs_bare"), dtdl / bare);
        race.show(&format!("{action}, CPU µs/call"), Sample::cpu_micros_per_call);
    }
}

pub(super) fn telemetry(scale: &Scale, report: &mut Report) {
    let title =
        format!("telemetry: {} messages sent and received, {IN_FLIGHT} in flight", scale.calls);
    Race::announce(scale.rounds, &title);
    let load = Load::concurrent(scale.calls);
    let race = Race::run(scale.rounds, Exchange::Telemetry, load, load);
    let [dtdl, sdk, _] = race.show("messages/s", Sample::rate);
    report.ratio(HigherIsBetter("telemetry_vs_sdk"), dtdl / sdk);
    race.show("CPU µs/message", Sample::cpu_micros_per_call);
}

pub(super) fn allocations(scale: &Scale, _: &mut Report) {
    if cfg!(not(feature = "allocations")) {
        return println!("\nallocations: counted only with `--features allocations`");
    }
    Race::announce(
        1,
        &format!("allocations: for each of {} calls, at both ends", scale.fresh_calls),
    );
    let load = Load::concurrent(scale.fresh_calls);
    let calls = ACTIONS.map(|action| (action.to_string(), Exchange::Small(action)));
    for (label, exchange) in
        calls.into_iter().chain([("telemetry".to_owned(), Exchange::Telemetry)])
    {
        Race::run(1, exchange, load, load).show(&label, Sample::allocations_per_call);
    }
}
