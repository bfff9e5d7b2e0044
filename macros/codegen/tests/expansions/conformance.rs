//! The valid cases of the reference parser, which reach corners that real models do not.

use std::collections::HashSet;
use std::fs;
use std::path::Path;

use serde_json::Value;

use crate::invocation::{Invocation, Refusal};
use crate::{Outcome, all, items, json_files, read_items, scratch};

/// Words in a binding fault, and the option with which a user would get past it.
const REMEDIES: [(&str, &str); 4] = [
    ("payload format", r#"payload_format = "Json/ecma/404""#),
    ("propertyTopic", r#"property_topic = "p/{action}""#),
    ("commandTopic", r#"command_topic = "c/{commandName}""#),
    ("telemetryTopic", r#"telemetry_topic = "t""#),
];

/// Every Interface expands to Rust, or is refused by a rule of the binding.
pub(crate) fn expand(corpus: &Path) -> Outcome {
    let folder = scratch("conformance");
    let results = valid_cases(corpus).flat_map(|case| {
        let invocations = write(&case, &folder).into_iter();
        let results = invocations.map(|invocation| match invocation.expand() {
            Ok(module) => invocation.parse(module).map(drop),
            Err(refusal) if is_about_binding(&refusal) => Ok(()),
            Err(refusal) => Err(refusal.report),
        });
        let with_input = |report| format!("{report}\n{}", case["input"]);
        results.map(|it| it.map_err(with_input)).collect::<Vec<_>>()
    });
    all("Interfaces of valid cases", results)
}

/// One invocation for each different expansion. The models are written to `folder`.
pub(crate) fn distinct(corpus: &Path, folder: &Path) -> Vec<Invocation> {
    let mut seen = HashSet::new();
    let cases = valid_cases(corpus).enumerate();
    cases
        .flat_map(|(number, case)| write(&case, &folder.join(number.to_string())))
        .map(remedied)
        .filter(|it| it.expand().is_ok_and(|module| seen.insert(module.to_string())))
        .collect()
}

fn remedied(invocation: Invocation) -> Invocation {
    let faults = invocation.expand().err().map_or_else(Vec::new, |it| it.faults);
    REMEDIES
        .iter()
        .filter(|(words, _)| faults.iter().any(|fault| fault.message.contains(words)))
        .fold(invocation, |invocation, (_, option)| invocation.with(option))
}

fn is_about_binding(Refusal { faults, .. }: &Refusal) -> bool {
    !faults.is_empty() && faults.iter().all(|fault| fault.code.number() / 100 == 3)
}

fn valid_cases(corpus: &Path) -> impl Iterator<Item = Value> {
    let files = json_files(&corpus.join("conformance")).into_iter();
    files
        .flat_map(|file| read_items(&file))
        .filter(|case| case["valid"] == true && case["partialResolution"].is_null())
}

/// Writes the case's documents to `folder`, and gives an invocation for each top-level Interface.
fn write(case: &Value, folder: &Path) -> Vec<Invocation> {
    fs::create_dir_all(folder).unwrap();
    let write = |name, elements: &[&Value]| {
        let file = folder.join(name);
        fs::write(&file, serde_json::to_string(elements).unwrap()).unwrap();
        file
    };
    let elements: Vec<_> = items(&case["input"]).iter().flat_map(items).collect();
    let mut invocation = Invocation::new(&write("model.json", &elements));

    let responses = items(&case["resolution"]).iter();
    let responses = responses.flat_map(|it| items(&it["response"]));
    let dependencies: Vec<_> = responses.flat_map(items).collect();
    if !dependencies.is_empty() {
        invocation = invocation.include(&write("dependencies.json", &dependencies));
    }
    if items(&case["options"]).contains(&"AllowUndefinedExtensions".into()) {
        invocation = invocation.with("undefined_extensions = allow");
    }
    let is_interface = |class: &Value| class.as_str().is_some_and(|it| it.contains("Interface"));
    elements
        .iter()
        .filter(|element| items(&element["@type"]).iter().any(is_interface))
        .map(|interface| invocation.clone().with(&format!("id = {}", interface["@id"])))
        .collect()
}
