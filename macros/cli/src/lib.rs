//! The `dtdl` command: checks DTDL models, prints their Rust bindings, and talks to devices.
//!
//! This library serves the command and its tests, and has no stable API.

#[cfg(feature = "devices")]
pub mod dynamic;

mod check;
mod completions;
mod describe;
#[cfg(feature = "devices")]
mod devices;
mod diff;
mod expand;
mod json;
mod model;
mod output;

use std::process::ExitCode;

use clap::{CommandFactory, Parser, Subcommand};

pub use model::{Bound, MacroOption};

/// Checks DTDL models, describes and compares their wire, and talks to devices
#[derive(Debug, Parser)]
#[command(name = "dtdl", version, after_help = EXIT_STATUSES)]
struct Arguments {
    #[command(subcommand)]
    command: Command,
}

const EXIT_STATUSES: &str = "Exit status:
  0  done
  1  the model or the value is invalid; for diff, something breaks
  2  wrong usage
  3  the device refused
  4  no broker, or no answer";

#[derive(Debug, Subcommand)]
enum Command {
    Check(check::Check),
    Diff(diff::Diff),
    Expand(expand::Expand),
    Describe(describe::Describe),
    #[cfg(feature = "devices")]
    #[command(flatten)]
    Device(Box<devices::Verb>),
    Completions(completions::Completions),
}

/// The exit status.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Status {
    /// All went well.
    Done = 0,
    /// The model or the value is invalid, or a change breaks peers.
    Invalid = 1,
    /// Also what clap exits with for arguments that it refuses.
    WrongUsage = 2,
    /// The device answered with a modelled error or a failure status.
    Refused = 3,
    /// There is no broker, or no answer.
    Unanswered = 4,
}

/// Runs the command with the process's arguments.
#[must_use]
pub fn main() -> ExitCode {
    let outcome = match Arguments::parse().command {
        Command::Check(check) => check.run(),
        Command::Diff(diff) => diff.run(),
        Command::Expand(expand) => expand.run(),
        Command::Describe(describe) => describe.run(),
        #[cfg(feature = "devices")]
        Command::Device(verb) => Ok(verb.run()),
        Command::Completions(completions) => completions.run(Arguments::command()),
    };
    let status = outcome.unwrap_or_else(|error| {
        output::error(&format!("cannot write the output: {error}"));
        Status::WrongUsage
    });
    ExitCode::from(status as u8)
}
