//! The `dtdl` command: checks DTDL models and prints their Rust bindings.

mod check;
mod expand;
mod json;
mod output;

use std::process::ExitCode;

use clap::{Parser, Subcommand};

/// Checks DTDL models and prints their Rust bindings
#[derive(Debug, Parser)]
#[command(name = "dtdl", version, after_help = "Exit status: 0 valid, 1 invalid, 2 wrong usage.")]
struct Arguments {
    #[command(subcommand)]
    command: Command,
}

#[derive(Debug, Subcommand)]
enum Command {
    Check(check::Check),
    Expand(expand::Expand),
}

/// The exit status. clap also exits with 2 for arguments that it refuses.
#[derive(Clone, Copy, Debug)]
enum Status {
    Valid = 0,
    Invalid = 1,
    WrongUsage = 2,
}

fn main() -> ExitCode {
    let outcome = match Arguments::parse().command {
        Command::Check(check) => check.run(),
        Command::Expand(expand) => expand.run(),
    };
    let status = outcome.unwrap_or_else(|error| {
        output::error(&format!("cannot write the output: {error}"));
        Status::WrongUsage
    });
    ExitCode::from(status as u8)
}
