//! Runs the `dtdl` command as a user would.

mod check;
mod expand;
mod names;
mod streams;
mod warnings;

use std::fs;
use std::process::{Command, Output};

use serde_json::{Value, json};
use tempfile::TempDir;

/// A folder of models in which the command runs.
struct Project(TempDir);

/// What the command did.
#[derive(Debug)]
struct Run {
    status: i32,
    stdout: String,
    stderr: String,
}

impl Project {
    fn with(files: &[(&str, &Value)]) -> Self {
        let folder = TempDir::new().unwrap();
        for (name, model) in files {
            let path = folder.path().join(name);
            fs::create_dir_all(path.parent().unwrap()).unwrap();
            fs::write(path, format!("{model:#}")).unwrap();
        }
        Self(folder)
    }

    fn command(&self, arguments: &[&str]) -> Command {
        let mut command = Command::new(env!("CARGO_BIN_EXE_dtdl"));
        command.args(arguments).current_dir(&self.0);
        for variable in ["NO_COLOR", "CLICOLOR", "CLICOLOR_FORCE"] {
            command.env_remove(variable);
        }
        command
    }

    fn run(&self, arguments: &[&str]) -> Run {
        Run::of(&mut self.command(arguments))
    }
}

impl Run {
    fn of(command: &mut Command) -> Self {
        let Output { status, stdout, stderr } = command.output().unwrap();
        Self {
            status: status.code().unwrap(),
            stdout: String::from_utf8(stdout).unwrap(),
            stderr: String::from_utf8(stderr).unwrap(),
        }
    }

    /// Asserts the status, and that standard error has `message`.
    #[track_caller]
    fn says(&self, status: i32, message: &str) {
        assert_eq!(self.status, status, "{self:#?}");
        assert!(self.stderr.contains(message), "{}", self.stderr);
    }
}

/// `dtmi:shop:Lamp;1`, whose one Property has this schema.
fn lamp(schema: &str) -> Value {
    json!({
        "@context": "dtmi:dtdl:context;4",
        "@id": "dtmi:shop:Lamp;1",
        "@type": "Interface",
        "contents": [{ "@type": "Property", "name": "level", "schema": schema }],
    })
}

/// An Interface that extends the lamp.
fn torch() -> Value {
    json!({
        "@context": "dtmi:dtdl:context;4",
        "@id": "dtmi:shop:Torch;1",
        "@type": "Interface",
        "extends": "dtmi:shop:Lamp;1",
    })
}

#[test]
fn help_and_version_go_to_standard_output() {
    let project = Project::with(&[]);
    for (arguments, expected) in [
        (&["--help"][..], "Exit status"),
        (&["check", "--help"], "--language-only"),
        (&["expand", "-h"], "MACRO_OPTION"),
        (&["--version"], concat!("dtdl ", env!("CARGO_PKG_VERSION"))),
    ] {
        let run = project.run(arguments);
        assert_eq!((run.status, &*run.stderr), (0, ""));
        assert!(run.stdout.contains(expected), "{}", run.stdout);
    }
}

#[test]
fn every_verb_has_an_example_and_is_completed() {
    let project = Project::with(&[]);
    let help = project.run(&["--help"]).stdout;
    let listed =
        help.split("\n\n").find(|part| part.starts_with("Commands:")).unwrap().lines().skip(1);
    let verbs =
        listed.filter_map(|line| line.split_whitespace().next()).filter(|&verb| verb != "help");
    let scripts = ["bash", "zsh", "fish"].map(|shell| project.run(&["completions", shell]).stdout);
    for verb in verbs {
        let help = project.run(&[verb, "--help"]).stdout;
        let (_, examples) = help.split_once("Example").unwrap_or_else(|| panic!("{help}"));
        assert!(examples.contains(&format!("dtdl {verb} ")), "{help}");
        assert!(scripts.iter().all(|script| script.contains(verb)), "{verb}");
    }
}

#[test]
fn wrong_usage_exits_with_2() {
    let project = Project::with(&[("lamp.json", &lamp("double"))]);
    for arguments in [
        &[][..],
        &["compile", "lamp.json"],
        &["check"],
        &["check", "--strict", "lamp.json"],
        &["check", "--message-format", "xml", "lamp.json"],
        &["check", "--undefined-extensions", "maybe", "lamp.json"],
        &["expand"],
        &["expand", ""],
    ] {
        project.run(arguments).says(2, "--help");
    }
}
