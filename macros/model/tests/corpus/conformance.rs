//! The reference parser's test cases: its verdict, its cause and its line.

use std::collections::HashMap;
use std::path::Path;

use dtdl_model::{Diagnostic, Loaded, Loader, UndefinedExtensions};
use serde_json::value::RawValue;
use serde_json::{Value, json};

use crate::{Outcome, causes, json_files, read, report, verdict};

struct Case {
    name: String,
    json: Value,
    /// As they are written, so that lines and duplicate keys survive.
    inputs: Vec<String>,
}

fn scored_cases(folder: &Path) -> Vec<Case> {
    let mut cases = Vec::new();
    for path in json_files(folder) {
        let text = read(&path);
        let whole = || vec![serde_json::from_str(&text).unwrap()];
        let written: Vec<&RawValue> = serde_json::from_str(&text).unwrap_or_else(|_| whole());
        for (position, raw) in written.into_iter().enumerate() {
            let members: HashMap<&str, &RawValue> = serde_json::from_str(raw.get()).unwrap();
            let inputs: Vec<&RawValue> = serde_json::from_str(members["input"].get()).unwrap();
            let name = format!("{} #{position}", path.file_name().unwrap().display());
            let tests_a_setting = name.contains("LimitsUnacceptable")
                || members.contains_key("maxDtdlVersion")
                || members.contains_key("partialResolution");
            if !tests_a_setting {
                let inputs = inputs.iter().map(|input| input.get().to_owned()).collect();
                cases.push(Case { name, json: serde_json::from_str(raw.get()).unwrap(), inputs });
            }
        }
    }
    cases
}

fn list(json: &Value) -> &[Value] {
    json.as_array().map_or(&[], Vec::as_slice)
}

impl Case {
    fn load(&self, inputs: &[String]) -> Loaded {
        let mut loader = Loader::new();
        for (position, input) in inputs.iter().enumerate() {
            loader = loader.text(position.to_string(), input);
        }
        for response in list(&self.json["resolution"]).iter().flat_map(|it| list(&it["response"])) {
            loader = loader.include_text("response", format!("{response:#}"));
        }
        for option in list(&self.json["options"]) {
            let policy = match option.as_str() {
                Some("AllowUndefinedExtensions") => UndefinedExtensions::Allow,
                Some("DisallowUndefinedExtensions") => UndefinedExtensions::Deny,
                _ => continue,
            };
            loader = loader.undefined_extensions(policy);
        }
        loader.load()
    }

    /// One of our faults has a cause that the reference names, and one is where it says.
    fn check_refusal(&self, loaded: &Loaded) -> Result<(), String> {
        let Err(faults) = &loaded.model else {
            return Err("accepted".to_owned());
        };
        let expect = &self.json["expect"];
        let errors = list(&expect["parsingErrors"]);
        let mut named: Vec<_> = errors
            .iter()
            .filter_map(|it| it["ValidationID"].as_str()?.rsplit(':').next())
            .collect();
        named.extend(expect.get("unresolvedIdentifiers").map(|_| "unresolved"));
        let is_named =
            |fault: &Diagnostic| named.iter().any(|cause| causes::agree(cause, fault.code));
        let is_at = |fault: &Diagnostic, error: &Value| {
            let spans = fault.span.into_iter().chain(fault.labels.iter().map(|label| label.span));
            spans.into_iter().any(|span| {
                let (text, line) =
                    (&loaded.sources[span.source].text, loaded.sources.locate(span).line);
                ["Primary", "Secondary"].iter().any(|place| is_within(text, error, place, line))
            })
        };
        let located: Vec<_> =
            errors.iter().filter(|error| error["PrimaryStart"].is_u64()).collect();
        let problem = if !named.is_empty() && !faults.iter().any(is_named) {
            format!("cause is not {named:?}")
        } else if !located.is_empty()
            && !faults.iter().any(|fault| located.iter().any(|error| is_at(fault, error)))
        {
            format!(
                "line is not {:?} of {named:?}",
                located.iter().map(|it| it["PrimaryStart"].to_string()).collect::<Vec<_>>()
            )
        } else if faults.iter().any(|fault| fault.help.as_ref().is_none_or(String::is_empty)) {
            "no help".to_owned()
        } else {
            return Ok(());
        };
        Err(format!("{problem}\n{}", verdict(loaded).unwrap_err()))
    }
}

/// Whether `line` is in one of the error's ranges, or in an array that opens at its start: where
/// the reference points at a member such as `@type`, we point at the faulty item.
fn is_within(text: &str, error: &Value, place: &str, line: usize) -> bool {
    let bound = |name| usize::try_from(error[format!("{place}{name}")].as_u64()?).ok();
    let Some(start) = bound("Start") else {
        return false;
    };
    let indent = |line: &str| line.len() - line.trim_start().len();
    let lines = text.lines().take(line).skip(start - 1);
    let is_in_array = |first: &str| {
        first.ends_with('[') && lines.clone().skip(1).all(|next| indent(next) > indent(first))
    };
    (start..=bound("End").unwrap_or(0).max(start)).contains(&line)
        || lines.clone().next().is_some_and(is_in_array)
}

pub(crate) fn cases(folder: &Path) -> Outcome {
    let (valid, invalid): (Vec<_>, Vec<_>) =
        scored_cases(folder).into_iter().partition(|case| case.json["valid"] == true);
    let run = |what, cases: &[Case], check: fn(&Case, &Loaded) -> Result<(), String>| {
        let failure = |case: &Case| {
            Some(format!("{}: {}", case.name, check(case, &case.load(&case.inputs)).err()?))
        };
        report(what, cases.len(), &cases.iter().filter_map(failure).collect::<Vec<_>>())
    };
    let accepted = run("valid cases", &valid, |_, loaded| verdict(loaded));
    let refused = run("invalid cases", &invalid, Case::check_refusal);
    match (accepted, refused) {
        (Err(first), Err(second)) => Err([first, second]
            .map(|it| it.message().unwrap_or_default().to_owned())
            .join("\n\n")
            .into()),
        (accepted, refused) => accepted.and(refused),
    }
}

/// Offers each instance as the default of a Command that is added to the case's Interface.
pub(crate) fn instances(folder: &Path) -> Outcome {
    let (mut total, mut failures) = (0, Vec::new());
    for case in scored_cases(folder) {
        for instance in list(&case.json["instances"]) {
            let Some(conforms) = instance["conforms"].as_bool() else {
                continue;
            };
            let submitted = instance["submit"].as_str().unwrap();
            let model = with_default(&case.json["input"][0], &instance["subject"]);
            let outcome = verdict(&case.load(&[model.replace("\"DEFAULT\"", submitted)]));
            total += 1;
            if outcome.is_ok() != conforms {
                failures.push(format!("{}: {submitted}: {outcome:?}", case.name));
            }
        }
    }
    report("instances", total, &failures)
}

fn with_default(interface: &Value, schema: &Value) -> String {
    let is_v2 = interface["@context"].to_string().contains("dtmi:dtdl:context;2");
    let command = json!({
        "@context": "dtmi:dtdl:extension:optionality;1",
        "@type": "Command",
        "name": "offered",
        "request": {
            "@type": [if is_v2 { "CommandPayload" } else { "CommandRequest" }, "Optional"],
            "name": "instance",
            "schema": schema,
            "defaultValue": "DEFAULT",
        },
    });
    let mut interface = interface.clone();
    interface["contents"] = [list(&interface["contents"]), &[command]].concat().into();
    interface.to_string()
}
