//! Generated bindings, the Azure IoT Operations SDK and a bare MQTT client, through Mosquitto.
//!
//! ```text
//! cargo bench -p dtdl-interop --bench rpc                        every section
//! cargo bench -p dtdl-interop --bench rpc -- throughput latency  only these
//! cargo test -p dtdl-interop --bench rpc                         briefly, to see that it runs
//! ```
//!
//! Every contestant has a process of its own, and a broker of its own. That process runs
//! both ends, on two connections and one thread, at QoS 1. Its CPU time and memory leave out the
//! broker's. Memory is read from `/proc`, so the benchmark needs Linux.

mod contestants;
mod job;
mod load;
mod process;
mod report;
mod scale;
#[path = "../../support/sdk.rs"]
mod sdk;
mod sections;
mod worker;

use std::process::ExitCode;

use report::Report;
use scale::Scale;
use sections::{SECTIONS, fleet};

fn main() -> ExitCode {
    let arguments: Vec<_> = std::env::args().skip(1).collect();
    if let [flag, setup] = &arguments[..]
        && [worker::CHILD_FLAG, fleet::CHILD_FLAG].contains(&flag.as_str())
    {
        if flag == worker::CHILD_FLAG {
            worker::run_as_child(setup);
        } else {
            fleet::run_as_child(setup.parse().unwrap());
        }
        return ExitCode::SUCCESS;
    }

    // Cargo passes `--bench` under `cargo bench`, and not under `cargo test`.
    let (bench, chosen): (Vec<_>, Vec<_>) =
        arguments.iter().map(String::as_str).partition(|it| *it == "--bench");
    let names = SECTIONS.map(|(name, _)| name);
    if let Some(unknown) = chosen.iter().find(|name| !names.contains(name)) {
        eprintln!("unknown section `{unknown}`: choose from {}", names.join(", "));
        return ExitCode::from(2);
    }
    if !dtdl_tests::Mosquitto::is_installed() {
        eprintln!("this benchmark needs mosquitto, which is not installed");
        return ExitCode::FAILURE;
    }
    let scale = if bench.is_empty() {
        println!("smoke test: these figures mean nothing");
        Scale::SMOKE
    } else {
        Scale::FULL
    };

    let mut report = Report::default();
    for (name, section) in SECTIONS {
        if chosen.is_empty() || chosen.contains(&name) {
            section(&scale, &mut report);
        }
    }
    report.finish();
    ExitCode::SUCCESS
}
