//! `dtdl check` warns of payloads and defaults as the macro does.

use serde_json::{Value, json};

use crate::Project;

fn interface(name: &str, contents: &[Value]) -> Value {
    json!({
        "@context": [
            "dtmi:dtdl:context;4",
            "dtmi:dtdl:extension:mqtt;4",
            "dtmi:dtdl:extension:optionality;1",
        ],
        "@id": format!("dtmi:shop:{name};1"),
        "@type": "Interface",
        "contents": contents,
    })
}

fn long(class: &str, name: &str) -> Value {
    json!({ "@type": class, "name": name, "schema": "long" })
}

/// Asserts the warnings about an aggregated Avro Interface whose base ends with `content`.
#[track_caller]
fn assert_warnings(content: Value, codes: &[&str]) {
    let mut contents = vec![long("Telemetry", "a"), long("Telemetry", "b")];
    contents.extend([long("Property", "c"), long("Property", "d"), content]);
    let heir = |name, (property, telemetry)| {
        let mut heir = interface(name, &[]);
        heir["@type"] = json!(["Interface", "Mqtt"]);
        heir["extends"] = "dtmi:shop:Base;1".into();
        heir["payloadFormat"] = "Avro/1.11.0".into();
        heir["commandTopic"] = "shop/{commandName}".into();
        heir["propertyTopic"] = format!("shop/{{action}}{property}").into();
        heir["telemetryTopic"] = format!("shop{telemetry}").into();
        heir
    };
    // The base is first met through an heir for which `peers` does not matter.
    let model = json!([
        heir("Separate", ("/{propertyName}", "/{telemetryName}")),
        heir("Top", ("", "")),
        interface("Base", &contents),
    ]);
    let project = Project::with(&[("model.json", &model)]);

    let run = project.run(&["check", "--message-format", "json", "model.json"]);
    let faults: Vec<Value> = run.stdout.lines().map(|line| line.parse().unwrap()).collect();
    assert_eq!(faults.iter().map(|it| &it["code"]).collect::<Vec<_>>(), codes, "{run:#?}");
    assert!(run.status == 0 && faults.iter().all(|it| it["severity"] == "warning"), "{run:#?}");

    let expanded = project.run(&["expand", "model.json", r#"id = "dtmi:shop:Top;1""#]);
    assert_eq!(expanded.stderr.matches("warning[").count(), codes.len(), "{expanded:#?}");
    project.run(&["check", "model.json"]).says(0, &expanded.stderr);
    assert!(!project.run(&["check", "--language-only", "model.json"]).stderr.contains("warning"));
}

#[test]
fn check_warns_where_peers_differ() {
    for class in ["Property", "Telemetry"] {
        let part = interface("Part", &[long(class, "level")]);
        let component = json!({ "@type": "Component", "name": "north", "schema": part });
        assert_warnings(component, &["DTDL0322"]);
    }
    let map = json!({
        "@type": "Map",
        "mapKey": { "name": "key", "schema": "string" },
        "mapValue": { "name": "value", "schema": "long" },
    });
    let mut tags = json!({ "@type": ["Property", "Fragmented"], "name": "tags", "schema": map });
    assert_warnings(tags.clone(), &[]);
    tags["writable"] = true.into();
    assert_warnings(tags, &["DTDL0322"]);
}

#[test]
fn check_warns_of_a_default_that_cannot_be_sent() {
    let command = |default: u32| {
        let request = json!({
            "@type": ["CommandRequest", "Optional"],
            "name": "counts",
            "schema": { "@type": "Array", "elementSchema": "unsignedInteger" },
            "defaultValue": [default],
        });
        json!({ "@type": "Command", "name": "count", "request": request })
    };
    assert_warnings(command(7), &[]);
    assert_warnings(command(u32::MAX), &["DTDL0323"]);
}
