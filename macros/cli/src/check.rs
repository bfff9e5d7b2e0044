//! `dtdl check`.

use std::io;
use std::path::PathBuf;

use clap::{Args, ValueEnum};
use dtdl_model::{Loaded, Loader, Model, UndefinedExtensions};

use crate::{Status, json, output};

/// Report every fault in a model
#[derive(Debug, Args)]
pub(crate) struct Check {
    /// Files, or folders of .json files, that together are one model
    #[arg(required = true, value_name = "FILE_OR_DIR")]
    paths: Vec<PathBuf>,

    /// Leave out the rules of the MQTT binding
    #[arg(long)]
    language_only: bool,

    /// Look for referenced Interfaces in this file or folder (repeatable)
    #[arg(long, value_name = "PATH")]
    include: Vec<PathBuf>,

    /// Look for referenced Interfaces in this model repository
    #[arg(long, value_name = "DIR")]
    repository: Option<PathBuf>,

    /// Whether unknown extensions may be used [default: in DTDL v2 only]
    #[arg(long, value_name = "POLICY")]
    undefined_extensions: Option<Policy>,

    /// Text on standard error, or JSON lines on standard output
    #[arg(long, value_name = "FORMAT", default_value = "human")]
    message_format: MessageFormat,
}

#[derive(Clone, Copy, Debug, ValueEnum)]
enum Policy {
    Allow,
    Deny,
}

#[derive(Clone, Copy, Debug, ValueEnum)]
enum MessageFormat {
    Human,
    Json,
}

impl Check {
    pub(crate) fn run(&self) -> io::Result<Status> {
        let Loaded { sources, model } = self.loader().load();
        let verdict = model.and_then(|model| {
            let faults =
                if self.language_only { Vec::new() } else { dtdl_codegen::check_bindings(&model) };
            if faults.is_empty() { Ok(model) } else { Err(faults) }
        });
        match (&verdict, self.message_format) {
            (Ok(model), MessageFormat::Human) => output::message(&summary(model)),
            (Ok(_), MessageFormat::Json) => {}
            (Err(faults), MessageFormat::Human) => output::faults(faults, &sources),
            (Err(faults), MessageFormat::Json) => {
                let lines = faults.iter().map(|fault| json::line(fault, &sources));
                output::result(&lines.collect::<String>())?;
            }
        }
        Ok(verdict.map_or(Status::Invalid, |_| Status::Valid))
    }

    fn loader(&self) -> Loader {
        let loader = self.paths.iter().fold(Loader::new(), Loader::file);
        let loader = self.include.iter().fold(loader, Loader::include);
        let loader = self.repository.iter().fold(loader, Loader::repository);
        match self.undefined_extensions {
            Some(Policy::Allow) => loader.undefined_extensions(UndefinedExtensions::Allow),
            Some(Policy::Deny) => loader.undefined_extensions(UndefinedExtensions::Deny),
            None => loader,
        }
    }
}

fn summary(model: &Model) -> String {
    match model.interfaces().count() {
        1 => "valid: 1 Interface".to_owned(),
        count => format!("valid: {count} Interfaces"),
    }
}
