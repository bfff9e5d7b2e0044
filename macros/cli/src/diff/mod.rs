//! `dtdl diff`: what a new version of a model breaks for the peers of the old one.

mod codes;
mod finding;
mod pair;
mod report;
mod rules;

use std::io;

use clap::builder::NonEmptyStringValueParser;
use clap::{Args, ValueEnum, ValueHint};
use dtdl_codegen::Input;

use crate::model::{Invocation, MacroOption, MacroOptions, environment};
use crate::{Status, output};
use pair::Pair;
use report::Report;
use rules::Version;

/// Tell which changes between two versions of a model break peers
#[derive(Debug, Args)]
#[command(after_help = EXAMPLE)]
pub(crate) struct Diff {
    /// The file of the model that peers have; - is standard input
    #[arg(value_parser = NonEmptyStringValueParser::new(), value_hint = ValueHint::FilePath)]
    old: String,

    /// The file of the model that is to follow it
    #[arg(value_parser = NonEmptyStringValueParser::new(), value_hint = ValueHint::FilePath)]
    new: String,

    #[command(flatten)]
    shared: MacroOptions,

    /// An option for the old model alone (repeatable)
    #[arg(long, value_name = "MACRO_OPTION")]
    old_option: Vec<MacroOption>,

    /// An option for the new model alone (repeatable)
    #[arg(long, value_name = "MACRO_OPTION")]
    new_option: Vec<MacroOption>,

    /// How to write the findings
    #[arg(long, value_name = "FORMAT", default_value = "human")]
    message_format: MessageFormat,
}

const EXAMPLE: &str = "Example:
  git show main:models/oven.json | dtdl diff - models/oven.json

The exit status is 1 if something breaks, and 0 if there are only cautions.";

#[derive(Clone, Copy, Debug, ValueEnum)]
enum MessageFormat {
    /// With excerpts of both models
    Human,
    /// One object on each line
    Json,
}

/// One model as it was loaded, valid or not.
struct Side<'a> {
    invocation: Invocation<'a>,
    input: Input,
}

/// Why a model cannot be compared. Its faults have been reported.
struct Refusal {
    status: Status,
    is_about_an_option: bool,
}

impl Diff {
    pub(crate) fn run(&self) -> io::Result<Status> {
        if self.old == "-" && self.new == "-" {
            output::error("only one of the models can come from standard input");
            return Ok(Status::WrongUsage);
        }
        let sides = Pair { old: (&self.old, &self.old_option), new: (&self.new, &self.new_option) }
            .map(|(file, own)| {
                let invocation = Invocation::new(file, &[&*self.shared.options, own].concat());
                Side { input: Input::load(invocation.arguments(), &environment()), invocation }
            });
        let old = self.version(&sides.old, "old");
        // An option that is misused would be so for the other model too.
        if let Err(Refusal { status: status @ Status::WrongUsage, .. }) = old {
            return Ok(status);
        }
        let versions = match (old, self.version(&sides.new, "new")) {
            (Ok(old), Ok(new)) => Pair { old, new },
            (Ok(_), Err(refusal)) => return Ok(self.fits_only("old", &refusal)),
            (Err(refusal), Ok(_)) => return Ok(self.fits_only("new", &refusal)),
            (Err(_), Err(refusal)) => return Ok(refusal.status),
        };

        let findings = rules::compare(versions.as_ref());
        let report = Report::new(&findings, sides.as_ref().map(|side| &side.input.sources));
        match self.message_format {
            MessageFormat::Human => {
                output::result(&report.human())?;
                output::message(&report.summary());
            }
            MessageFormat::Json => output::result(&report.json())?,
        }
        let breaks = findings.iter().any(|finding| finding.rule.is_breaking);
        Ok(if breaks { Status::Invalid } else { Status::Done })
    }

    /// Leaves the model's warnings to `dtdl check`.
    fn version<'m>(&self, side: &'m Side<'_>, age: &str) -> Result<Version<'m>, Refusal> {
        let (named, mut faults) = side.input.named_wire();
        if let Some((wire, names)) = named {
            return Ok(Version::new(wire, names));
        }
        faults.retain(|fault| fault.diagnostic.is_error());
        let sources = &side.input.sources;
        if let MessageFormat::Json = self.message_format {
            let lines = faults.iter().map(|fault| crate::json::line(&fault.diagnostic, sources));
            // The faults and the exit status follow, whether or not this can be written.
            let _ = output::result(&lines.collect::<String>());
        }
        let is_about_an_option = faults.iter().any(|fault| side.invocation.is_to_blame(fault));
        let status = side.invocation.refuse(faults, sources);
        if status == Status::Invalid {
            output::message(&format!("note: the {age} model cannot be compared"));
        }
        Err(Refusal { status, is_about_an_option })
    }

    /// Ends a run in which only the model of this `age` is valid.
    fn fits_only(&self, age: &str, refusal: &Refusal) -> Status {
        if refusal.is_about_an_option && !self.shared.options.is_empty() {
            output::message(&format!(
                "note: `--option` applies to both models; for the {age} one alone, use `--{age}-option`"
            ));
        }
        refusal.status
    }
}
