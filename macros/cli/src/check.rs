//! `dtdl check`.

use std::collections::HashSet;
use std::io;
use std::path::PathBuf;

use clap::{Args, ValueEnum};
use dtdl_model::{Diagnostic, Loaded, Loader, Sources, Style, UndefinedExtensions, UnknownMembers};

use crate::{Status, json, output};

/// Report every fault in a model
#[derive(Debug, Args)]
#[command(after_help = "Example:\n  dtdl check models")]
pub(crate) struct Check {
    /// Files, or folders of JSON files, that together are one model; - is standard input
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
        let models = self.loader().load_each();
        let is_one_model = models.len() == 1;
        let (mut status, mut interfaces, mut seen) = (Status::Done, 0, HashSet::new());
        for Loaded { sources, model } in models {
            let mut faults = sources.warnings().to_vec();
            match model {
                Ok(model) => {
                    interfaces +=
                        model.interfaces().filter(|(_, it)| is_one_model || it.is_root).count();
                    if !self.language_only {
                        faults.extend(dtdl_codegen::check_bindings(&model));
                    }
                }
                Err(errors) => faults.extend(errors),
            }
            if faults.iter().any(Diagnostic::is_error) {
                status = Status::Invalid;
            }
            // A base's faults come up again with each model that extends it.
            faults
                .retain(|fault| is_one_model || seen.insert(fault.render(&sources, Style::Plain)));
            self.report(&faults, &sources)?;
        }
        if let (Status::Done, MessageFormat::Human) = (status, self.message_format) {
            output::message(&summary(interfaces));
        }
        Ok(status)
    }

    fn report(&self, faults: &[Diagnostic], sources: &Sources) -> io::Result<()> {
        match self.message_format {
            MessageFormat::Human => {
                output::skipped(sources);
                output::faults(faults, sources);
                Ok(())
            }
            MessageFormat::Json => {
                output::result(&faults.iter().map(|it| json::line(it, sources)).collect::<String>())
            }
        }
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

fn summary(interfaces: usize) -> String {
    match interfaces {
        1 => "valid: 1 Interface".to_owned(),
        count => format!("valid: {count} Interfaces"),
    }
}
