//! Runs `dtdl diff` as a user would.

mod command;
mod exchanges;
#[cfg(feature = "devices")]
mod seeded;
mod values;

use std::fs;
use std::process::Command;
use std::slice::from_ref;

use serde_json::{Value, json};
use tempfile::TempDir;

/// What the command did.
#[derive(Debug)]
struct Run {
    status: i32,
    stdout: String,
    stderr: String,
}

/// A folder with `old.json` and `new.json`.
struct Versions(TempDir);

impl Versions {
    fn new(old: &Value, new: &Value) -> Self {
        let folder = TempDir::new().unwrap();
        for (name, model) in [("old.json", old), ("new.json", new)] {
            fs::write(folder.path().join(name), format!("{model:#}")).unwrap();
        }
        Self(folder)
    }

    fn diff(&self, arguments: &[&str]) -> Run {
        let mut command = Command::new(env!("CARGO_BIN_EXE_dtdl"));
        command.args(["diff", "old.json", "new.json"]).args(arguments).current_dir(&self.0);
        let output = command.env_remove("CLICOLOR_FORCE").output().unwrap();
        let text = |bytes| String::from_utf8(bytes).unwrap();
        let status = output.status.code().unwrap();
        Run { status, stdout: text(output.stdout), stderr: text(output.stderr) }
    }

    /// Also checks that both models are valid, and that the exit status fits the findings.
    #[track_caller]
    fn findings(&self, arguments: &[&str]) -> Vec<Value> {
        let run = self.diff(&[&["--message-format", "json"], arguments].concat());
        assert!(run.stderr.is_empty(), "{}", run.stderr);
        let findings: Vec<Value> =
            run.stdout.lines().map(|line| serde_json::from_str(line).unwrap()).collect();
        assert_eq!(run.status, i32::from(findings.iter().any(|it| it["verdict"] == "breaking")));
        findings
    }
}

/// Asserts each finding's number and whom it hurts, as in `"520 old_caller"`.
#[track_caller]
fn finds_with(arguments: &[&str], old: &Value, new: &Value, expected: &[&str]) {
    let findings = Versions::new(old, new).findings(arguments);
    let brief = |finding: &Value| {
        let hurts = finding["hurts"].as_array().unwrap().iter().map(|it| it.as_str().unwrap());
        let number = finding["code"].as_str().unwrap().trim_start_matches("DTDL0");
        [number].into_iter().chain(hurts).collect::<Vec<_>>().join(" ")
    };
    let messages: Vec<_> = findings.iter().map(|finding| &finding["message"]).collect();
    assert_eq!(findings.iter().map(brief).collect::<Vec<_>>(), expected, "{messages:#?}");
}

#[track_caller]
fn finds(old: &Value, new: &Value, expected: &[&str]) {
    finds_with(&[], old, new, expected);
}

/// An Interface in JSON, on separate topics.
fn device(contents: &[Value]) -> Value {
    json!({
        "@context": [
            "dtmi:dtdl:context;4", "dtmi:dtdl:extension:mqtt;4", "dtmi:dtdl:extension:requirement;1",
            "dtmi:dtdl:extension:quantitativeTypes;2", "dtmi:dtdl:extension:optionality;1",
            "dtmi:iotoperations:context;4",
        ],
        "@id": "dtmi:shop:Mill;1",
        "@type": ["Interface", "Mqtt"],
        "payloadFormat": "Json/ecma/404",
        "propertyTopic": "mill/{propertyName}/{action}",
        "commandTopic": "mill/run/{commandName}",
        "telemetryTopic": "mill/data/{telemetryName}",
        "contents": contents,
    })
}

/// `element` with further members. An `@type` is added to those that it has.
fn with(element: &Value, members: &Value) -> Value {
    let mut element = element.clone();
    for (name, value) in members.as_object().unwrap() {
        match element[name].as_array_mut() {
            Some(types) if name == "@type" => types.push(value.clone()),
            _ => element[name] = value.clone(),
        }
    }
    element
}

fn co_typed(co_type: &str, element: &Value) -> Value {
    with(element, &json!({ "@type": co_type }))
}

fn aggregated(contents: &[Value]) -> Value {
    let topics = json!({ "propertyTopic": "mill/{action}", "telemetryTopic": "mill/data" });
    with(&device(contents), &topics)
}

fn avro(interface: &Value) -> Value {
    with(interface, &json!({ "payloadFormat": "Avro/1.11.0" }))
}

fn element(class: &str, name: &str, schema: impl Into<Value>) -> Value {
    json!({ "@type": [class], "name": name, "schema": schema.into() })
}

fn property(name: &str, schema: impl Into<Value>) -> Value {
    element("Property", name, schema)
}

fn writable(name: &str, schema: impl Into<Value>) -> Value {
    with(&property(name, schema), &json!({ "writable": true }))
}

fn field(name: &str, schema: impl Into<Value>) -> Value {
    element("Field", name, schema)
}

fn object(fields: &[Value]) -> Value {
    json!({ "@type": ["Object"], "fields": fields })
}

/// An Enum of strings, by name and `enumValue`.
fn choices(values: &[(&str, &str)]) -> Value {
    let values = values.iter().map(|(name, value)| json!({ "name": name, "enumValue": value }));
    json!({ "@type": "Enum", "valueSchema": "string", "enumValues": values.collect::<Value>() })
}

fn map(key: &str, schema: &str) -> Value {
    json!({
        "@type": "Map",
        "mapKey": { "name": key, "schema": "string" },
        "mapValue": { "name": format!("{key}Value"), "schema": schema },
    })
}

/// An Interface whose one Command has this request.
fn taking(request: &Value) -> Value {
    device(&[json!({ "@type": "Command", "name": "grind", "request": request })])
}

/// An Interface whose one Command has this response.
fn giving(response: &Value) -> Value {
    device(&[json!({ "@type": "Command", "name": "grind", "response": response })])
}

fn request(schema: impl Into<Value>) -> Value {
    element("CommandRequest", "order", schema)
}

fn response(schema: impl Into<Value>) -> Value {
    element("CommandResponse", "outcome", schema)
}
