//! `dtdl check`.

use std::io;
use std::path::PathBuf;

use clap::{Args, ValueEnum};
use dtdl_model::{Diagnostic, Loaded, Loader, Model, UndefinedExtensions, UnknownMembers};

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

    /// Whether members that DTDL does not allow on an element are skipped
    #[arg(long, value_name = "POLICY", default_value = "deny")]
    unknown_members: MemberPolicy,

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
enum MemberPolicy {
    Ignore,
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
        let (model, faults) = match model {
            Ok(model) if self.language_only => (Some(model), Vec::new()),
            Ok(model) => {
                let faults = dtdl_codegen::check_bindings(&model);
                (Some(model).filter(|_| !faults.iter().any(Diagnostic::is_error)), faults)
            }
            Err(faults) => (None, faults),
        };
        match self.message_format {
            MessageFormat::Human => {
                output::faults(&faults, &sources);
                if let Some(model) = &model {
                    output::message(&summary(model));
                }
            }
            MessageFormat::Json => {
                let lines = faults.iter().map(|fault| json::line(fault, &sources));
                output::result(&lines.collect::<String>())?;
            }
        }
        Ok(model.map_or(Status::Invalid, |_| Status::Valid))
    }

    fn loader(&self) -> Loader {
        let loader = self.paths.iter().fold(Loader::new(), Loader::file);
        let loader = self.include.iter().fold(loader, Loader::include);
        let loader = self.repository.iter().fold(loader, Loader::repository);
        let loader = loader.unknown_members(match self.unknown_members {
            MemberPolicy::Ignore => UnknownMembers::Ignore,
            MemberPolicy::Deny => UnknownMembers::Deny,
        });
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
