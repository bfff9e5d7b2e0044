//! The `dtdl` command and generated bindings exchange random values, both ways, for every model.
//!
//! The build script writes a test for each case. `DTDL_SEED` is the first seed and `DTDL_SEEDS`
//! their number.

mod command_calls;
mod command_serves;
mod plan;
mod random;
mod records;
mod scalars;
mod stage;
mod typed;

#[allow(warnings, clippy::all, clippy::pedantic, reason = "one template serves every model")]
mod cases {
    include!(concat!(env!("OUT_DIR"), "/cases.rs"));
}

use std::path::PathBuf;

use dtdl_codegen::{Environment, Input};
use quote::quote;

use plan::Plan;
use stage::Case;

const DEFAULT_SEEDS: u64 = 3;

fn seeds() -> std::ops::Range<u64> {
    let number = |name| std::env::var(name).ok().map(|it| it.parse::<u64>().expect(name));
    let first = number("DTDL_SEED");
    let count = number("DTDL_SEEDS").unwrap_or(if first.is_some() { 1 } else { DEFAULT_SEEDS });
    first.unwrap_or(0)..first.unwrap_or(0) + count
}

/// The test's own thread blocks on the command, while generated code runs on the worker.
#[tokio::main(flavor = "multi_thread", worker_threads = 1)]
async fn run(file: &str, options: &str, driver: &dyn typed::Driver) {
    let environment = Environment { base: PathBuf::new(), runtime: quote!(::dtdl), avro: true };
    let input = Input::load(format!("{file:?}, {options}").parse().unwrap(), &environment);
    let wire = input.wire().0.unwrap();
    let case = Case { file, options, wire: &wire, driver };
    for seed in seeds() {
        // Shown only on failure, where the last is the one at fault.
        println!("DTDL_SEED={seed}");
        let plan = Plan::new(&wire, seed);
        let transcript = command_calls::run(case, &plan).await;
        command_serves::run(case, &plan, transcript).await;
    }
}
