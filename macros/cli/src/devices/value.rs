//! Values as the user writes and reads them: the bare JSON of their schemas.

use std::fs::File;
use std::io::{self, Read, Write};

use dtdl_codegen::wire::{Budget, Examples, Shape};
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
    /// What to say in place of a fault's own help.
    advice: Option<String>,
}

impl Input {
    /// An argument that is meant as a value of `shape`, where `-` stands for standard input.
    pub(super) fn of_argument(
        argument: &str,
        tables: &Tables,
        shape: &Shape<'static>,
    ) -> Result<Self, Failure> {
        if argument == "-" {
            return Self::of_file("-");
        }
        Self::parse("<value>", argument.as_bytes(), advice(argument, tables, shape))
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
        Self::parse(name, &bytes, None)
    }

    pub(super) fn parse(name: &str, bytes: &[u8], advice: Option<String>) -> Result<Self, Failure> {
        if bytes.trim_ascii().is_empty() {
            let message = format!("expected a JSON value, but {name} is empty");
            return Err(advice
                .into_iter()
                .fold(Failure::new(Status::Invalid, message), Failure::help));
        }
        let mut sources = Sources::default();
        let json = sources.parse(name, bytes.to_vec()).map_err(|mut faults| {
            for fault in &mut faults {
                // The parser's advice on models would mislead here.
                let of_models = ["model", "Interface", "\"@id\"", "\"comment\""];
                fault.help.take_if(|help| of_models.iter().any(|word| help.contains(word)));
                fault.help = advice.as_deref().map(output::inert).or(fault.help.take());
            }
            refuse(&faults, &sources)
        })?;
        match serde_json::from_str(&json.to_string()) {
            Ok(value) => Ok(Self { sources, json, value, advice }),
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
            let help = self.advice.as_deref().or(misfit.help.as_deref()).map(output::inert);
            refuse(&[help.into_iter().fold(fault, Diagnostic::help)], &self.sources)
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

/// What to say if `argument` is refused and has no quotes, which the shell may have taken off.
fn advice(argument: &str, tables: &Tables, shape: &Shape<'static>) -> Option<String> {
    if argument.contains('"') {
        return None;
    }
    let string = Value::from(argument);
    match tables.check(shape, &string) {
        Ok(_) => Some(format!("a string needs quotes that the shell leaves: {}", quoted(&string))),
        Err(misfit) => match serde_json::from_str(argument) {
            Ok(Value::Array(_) | Value::Object(_)) => None,
            _ => misfit
                .help
                .or_else(|| Some(format!("write JSON such as {}", example(tables, shape)?))),
        },
    }
}

/// A value of `shape`, ready for a shell.
pub(super) fn example(tables: &Tables, shape: &Shape<'static>) -> Option<String> {
    Examples::new(tables.wire, Budget::SHORT).value(shape).map(|it| quoted(&it.json))
}

fn quoted(json: &impl ToString) -> String {
    format!("'{}'", json.to_string().replace('\'', r"\u0027"))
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
