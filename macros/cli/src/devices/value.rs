//! Values as the user writes and reads them: the bare JSON of their schemas.

use std::fs::File;
use std::io::{self, Read, Write};

use dtdl_codegen::wire::Shape;
use dtdl_model::{Code, Diagnostic, Json, JsonKind, Sources, Span};
use serde_json::Value;

use super::Failure;
use crate::dynamic::{Misfit, Step, Tables};
use crate::{Status, output};

const INVALID_VALUE: Code = Code::new(601);

/// Lets an argument start with a minus only as JSON does, so that a misspelt flag is told as one.
pub(super) fn argument(text: &str) -> Result<String, &'static str> {
    match text.strip_prefix('-').and_then(|rest| rest.chars().next()) {
        Some(first) if !first.is_ascii_digit() => Err("it is no flag of this verb, and no JSON"),
        _ => Ok(text.to_owned()),
    }
}

/// JSON from the user, which faults can point into.
pub(super) struct Input {
    sources: Sources,
    json: Json,
    pub(super) value: Value,
}

impl Input {
    /// An argument, where `-` stands for standard input.
    pub(super) fn of_argument(argument: &str) -> Result<Self, Failure> {
        if argument == "-" {
            Self::of_file("-")
        } else {
            Self::parse("<value>", argument.as_bytes())
        }
    }

    pub(super) fn of_file(path: &str) -> Result<Self, Failure> {
        let mut bytes = Vec::new();
        let (name, read) = match path {
            "-" => ("<stdin>", io::stdin().read_to_end(&mut bytes)),
            path => (path, File::open(path).and_then(|mut file| file.read_to_end(&mut bytes))),
        };
        let unreadable =
            |error| Failure::new(Status::Invalid, format!("cannot read {name}: {error}"));
        read.map_err(unreadable)?;
        Self::parse(name, &bytes)
    }

    pub(super) fn parse(name: &str, bytes: &[u8]) -> Result<Self, Failure> {
        if bytes.trim_ascii().is_empty() {
            return Err(Failure::new(
                Status::Invalid,
                format!("expected a JSON value, but {name} is empty"),
            ));
        }
        let mut sources = Sources::default();
        let json = sources.parse(name, bytes.to_vec()).map_err(|mut faults| {
            // The shell takes the quotes off a string, which is the likeliest slip of all.
            if let Ok(text) = str::from_utf8(bytes)
                && !text.contains(['"', '{', '[', '\'', '\n'])
            {
                let help =
                    format!("a string needs quotes that the shell leaves: '{}'", Value::from(text));
                faults =
                    faults.into_iter().take(1).map(|it| it.help(output::inert(&help))).collect();
            }
            // Advice on models would mislead here.
            for fault in &mut faults {
                fault.help.take_if(|help| help.contains("\"@id\""));
            }
            refuse(&faults, &sources)
        })?;
        match serde_json::from_str(&json.to_string()) {
            Ok(value) => Ok(Self { sources, json, value }),
            Err(error) => {
                let fault = Diagnostic::new(INVALID_VALUE, error.to_string()).at(json.head());
                Err(refuse(&[fault], &sources))
            }
        }
    }

    /// The value, if it is one of `shape`.
    pub(super) fn check(&self, tables: &Tables, shape: &Shape<'static>) -> Result<Value, Failure> {
        tables.check(shape, &self.value).map_err(|misfit| {
            let span = self.locate(&misfit);
            let fault = Diagnostic::new(INVALID_VALUE, output::inert(&misfit.to_string())).at(span);
            let fault =
                misfit.help.iter().map(|it| output::inert(it)).fold(fault, Diagnostic::help);
            refuse(&[fault], &self.sources)
        })
    }

    fn locate(&self, Misfit { path, is_key, .. }: &Misfit) -> Span {
        let (mut json, mut key) = (&self.json, None);
        for step in path.iter().rev() {
            let inner = match (step, &json.kind) {
                (Step::Index(index), JsonKind::Array(items)) => {
                    items.get(*index).map(|it| (it, None))
                }
                (Step::Key(name), JsonKind::Object(members)) => (members.iter()).find_map(|it| {
                    (it.name.value == *name).then_some((&it.value, Some(it.name.span)))
                }),
                _ => None,
            };
            (json, key) = inner.unwrap_or((json, key));
        }
        key.filter(|_| *is_key).unwrap_or_else(|| json.head())
    }
}

fn refuse(faults: &[Diagnostic], sources: &Sources) -> Failure {
    output::faults(faults, sources);
    Status::Invalid.into()
}

/// Writes a line to standard output. JSON stays the same JSON.
pub(super) fn print(line: &impl ToString) -> io::Result<()> {
    let mut stdout = io::stdout().lock();
    writeln!(stdout, "{}", output::inert(&line.to_string())).and_then(|()| stdout.flush())
}

/// Writes an object whose `members` keep their order.
pub(super) fn print_object(members: &[(&str, Value)]) -> io::Result<()> {
    let members: Vec<_> = members.iter().map(|(key, value)| format!("\"{key}\":{value}")).collect();
    print(&format_args!("{{{}}}", members.join(",")))
}
