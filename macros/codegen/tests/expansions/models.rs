//! The corpus's real models, each as a user would invoke it.

use std::fs;
use std::path::{Path, PathBuf};

use serde_json::json;

use crate::invocation::Invocation;
use crate::{Outcome, all, items, json_files, read_items, scratch};

/// Words from a cause in the corpus's README, with our code and words for the same cause.
const CAUSES: [(&str, u16, &str); 4] = [
    ("no `commandTopic`", 304, "\"commandTopic\""),
    ("no `telemetryTopic`", 304, "\"telemetryTopic\""),
    ("service group", 307, "service group"),
    ("several raw Telemetries", 306, "{telemetryName}"),
];

pub(crate) fn mqtt_expand(corpus: &Path) -> Outcome {
    each_expands("MQTT models", &mqtt(corpus, &scratch("stand-ins")))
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

/// The MQTT models that can be bound. Bases that they lack are written to `stand_ins`.
pub(crate) fn mqtt(corpus: &Path, stand_ins: &Path) -> Vec<Invocation> {
    let mut models = json_files(&corpus.join("models/mqtt"));
    let refusals = refusals(corpus);
    models.retain(|model| refusals.iter().all(|(refused, _)| refused != model));
    let invocations = models.iter().map(|model| match missing_bases(model) {
        None => Invocation::new(model),
        Some(bases) => {
            let file = stand_ins.join(model.file_name().unwrap());
            fs::write(&file, bases).unwrap();
            Invocation::new(model).include(&file)
        }
    });
    invocations.collect()
}

/// An empty Interface for each base that the file extends and does not define, so that the file's
/// own contents are still tested.
fn missing_bases(model: &Path) -> Option<String> {
    let interfaces = read_items(model);
    let bases: Vec<_> = interfaces
        .iter()
        .flat_map(|interface| items(&interface["extends"]))
        .filter(|&base| base.is_string() && interfaces.iter().all(|it| it["@id"] != *base))
        .map(|id| json!({ "@context": "dtmi:dtdl:context;3", "@id": id, "@type": "Interface" }))
        .collect();
    (!bases.is_empty()).then(|| json!(bases).to_string())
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
