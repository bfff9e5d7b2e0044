//! Generated bindings against the Azure IoT Operations SDK, through Mosquitto.
//!
//! The SDK's side is written on its public API, with the topics and payloads of the code that the
//! `ProtocolCompiler` generates.

mod aggregated_properties;
mod commands;
mod failures;
mod harness;
mod peer;
#[path = "../../support/sdk.rs"]
mod sdk;
mod separate_properties;
mod telemetry;
mod topics;
mod transcript;
mod values;

fn main() {
    let trials = [
        aggregated_properties::trials(),
        commands::trials(),
        failures::trials(),
        separate_properties::trials(),
        telemetry::trials(),
        topics::trials(),
        values::trials(),
    ];
    let trials = dtdl_tests::needing_mosquitto(trials.into_iter().flatten().collect());
    libtest_mimic::run(&libtest_mimic::Arguments::from_args(), trials).exit();
}
