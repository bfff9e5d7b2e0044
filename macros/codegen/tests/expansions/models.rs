//! The corpus's real models, each as a user would invoke it.

use std::fs;
use std::path::{Path, PathBuf};

use crate::invocation::Invocation;
use crate::{Outcome, all, json_files};

/// Words from a cause in the corpus's README, with our code and words for the same cause.
const CAUSES: [(&str, u16, &str); 4] = [
    ("no `commandTopic`", 304, "\"commandTopic\""),
    ("no `telemetryTopic`", 304, "\"telemetryTopic\""),
    ("service group", 307, "service group"),
    ("several raw Telemetries", 306, "{telemetryName}"),
];

pub(crate) fn mqtt_expand(corpus: &Path) -> Outcome {
    each_expands("MQTT models", &mqtt(corpus))
}

pub(crate) fn devices_expand(corpus: &Path) -> Outcome {
    each_expands("device models", &devices(corpus))
}

pub(crate) fn energy_grid_expands(corpus: &Path) -> Outcome {
    each_expands("energy-grid Interfaces", &energy_grid(corpus))
}

fn each_expands(what: &str, invocations: &[Invocation]) -> Outcome {
    all(what, invocations.iter().map(|it| it.parsed().map(drop)))
}

pub(crate) fn mqtt_refusals(corpus: &Path) -> Outcome {
    let results = refusals(corpus).into_iter().map(|(model, cause)| {
        let known = CAUSES.iter().find(|(words, ..)| cause.contains(words));
        let (_, code, words) = known.ok_or(format!("no code is known for \"{cause}\""))?;
        let Err(refusal) = Invocation::new(&model).expand() else {
            return Err(format!("{} is accepted", model.display()));
        };
        match &*refusal.faults {
            [only] if only.code.number() == *code && only.message.contains(words) => Ok(()),
            _ => Err(format!("expected \"{cause}\" from {}", refusal.report)),
        }
    });
    all("refusals", results)
}

/// The rows of the README's table of models that must be refused: a file and a cause.
fn refusals(corpus: &Path) -> Vec<(PathBuf, String)> {
    let readme = fs::read_to_string(corpus.join("README.md")).unwrap();
    let rows = readme.lines().skip_while(|line| !line.contains("must be refused"));
    rows.filter_map(|row| row.strip_prefix("| `")?.split_once("` | "))
        .map(|(file, cause)| (corpus.join("models/mqtt").join(file), cause.to_owned()))
        .collect()
}

/// The MQTT models that can be bound.
pub(crate) fn mqtt(corpus: &Path) -> Vec<Invocation> {
    let folder = corpus.join("models/mqtt");
    let mut models = json_files(&folder);
    let refusals = refusals(corpus);
    models.retain(|model| refusals.iter().all(|(refused, _)| refused != model));
    models.iter().map(|model| Invocation::new(model).include(&folder)).collect()
}

pub(crate) fn devices(corpus: &Path) -> Vec<Invocation> {
    each_in(&corpus.join("models/plug-and-play"), Invocation::repository)
}

pub(crate) fn energy_grid(corpus: &Path) -> Vec<Invocation> {
    each_in(&corpus.join("models/energy-grid"), Invocation::include)
}

fn each_in(folder: &Path, search: fn(Invocation, &Path) -> Invocation) -> Vec<Invocation> {
    let models = json_files(folder).into_iter();
    models.map(|model| search(Invocation::new(&model), folder)).collect()
}
