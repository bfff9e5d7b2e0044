use serde_json::{Value, json};

use crate::{Project, lamp, torch};

fn json_faults(model: &Value) -> Vec<Value> {
    let project = Project::with(&[("lamp.json", model)]);
    let run = project.run(&["check", "--message-format", "json", "lamp.json"]);
    assert_eq!(run.stderr, "");
    assert_eq!(run.status, i32::from(!run.stdout.is_empty()));
    run.stdout.lines().map(|line| line.parse().unwrap()).collect()
}

#[test]
fn a_fault_has_its_code_place_excerpt_and_fix() {
    let run = Project::with(&[("lamp.json", &lamp("interger"))]).run(&["check", "lamp.json"]);
    let expected = r#"error: DTDL0107: unknown schema "interger"
       --> lamp.json:9:17
        |
      9 |       "schema": "interger"
        |                 ^^^^^^^^^^
        = help: did you mean "integer"?
"#;
    assert_eq!((run.status, &*run.stdout, &*run.stderr), (1, "", expected));
}

#[test]
fn a_missing_file_is_invalid() {
    let run = Project::with(&[]).run(&["check", "lamp.json"]);
    run.says(1, "DTDL0001: cannot read \"lamp.json\"");
}

#[test]
fn the_arguments_are_one_model() {
    let project = Project::with(&[("a/lamp.json", &lamp("double")), ("a/b/torch.json", &torch())]);
    project.run(&["check", "a/lamp.json"]).says(0, "valid: 1 Interface\n");
    project.run(&["check", "a/b"]).says(1, "DTDL0154");
    project.run(&["check", "a/b", "a/lamp.json"]).says(0, "2 Interfaces");
    project.run(&["check", "a"]).says(0, "2 Interfaces");
}

#[test]
fn references_are_found_in_includes_and_a_repository() {
    let project = Project::with(&[
        ("torch.json", &torch()),
        ("unreached.json", &json!({ "@id": "dtmi:shop:Broken;1" })),
        ("shop/dtmi/shop/lamp-1.json", &lamp("double")),
    ]);
    for arguments in [
        &["check", "--include", "unreached.json", "--include", "shop", "torch.json"][..],
        &["check", "torch.json", "--repository", "shop"],
    ] {
        project.run(arguments).says(0, "2 Interfaces");
    }
}

#[test]
fn language_only_leaves_out_the_binding_rules() {
    let mut model = lamp("double");
    model["@context"] = json!(["dtmi:dtdl:context;4", "dtmi:dtdl:extension:mqtt;4"]);
    model["@type"] = json!(["Interface", "Mqtt"]);
    model["payloadFormat"] = json!("Json/ecma/404");
    let project = Project::with(&[("lamp.json", &model)]);
    project.run(&["check", "lamp.json"]).says(1, "DTDL0304");
    project.run(&["check", "--language-only", "lamp.json"]).says(0, "valid");
}

#[test]
fn undefined_extensions_follow_the_version_unless_told() {
    for (version, by_default) in [(2, 0), (4, 1)] {
        let mut model = lamp("double");
        model["@context"] = json!([format!("dtmi:dtdl:context;{version}"), "dtmi:shop:extra;1"]);
        let project = Project::with(&[("lamp.json", &model)]);
        assert_eq!(project.run(&["check", "lamp.json"]).status, by_default);
        let told = |policy| project.run(&["check", "--undefined-extensions", policy, "lamp.json"]);
        told("allow").says(0, "valid");
        told("deny").says(1, "DTDL0054");
    }
}

#[test]
fn json_has_every_part_of_a_fault() {
    assert!(json_faults(&lamp("double")).is_empty());

    let mut faults = json_faults(&lamp("interger"));
    let rendered = faults[0]["rendered"].take();
    assert!(rendered.as_str().unwrap().starts_with("error: DTDL0107: unknown"));
    let expected = json!({
        "severity": "error", "code": "DTDL0107", "message": "unknown schema \"interger\"",
        "file": "lamp.json", "line": 9, "column": 17, "end_line": 9, "end_column": 27,
        "help": "did you mean \"integer\"?", "labels": [], "rendered": null,
    });
    assert_eq!(faults, [expected]);
}

#[test]
fn json_has_both_places_of_a_duplicate_and_no_cap() {
    let mut model = lamp("double");
    model["contents"] = vec![model["contents"][0].clone(); 31].into();
    let faults = json_faults(&model);
    assert_eq!(faults.len(), 30);
    assert_eq!(faults[0]["line"], 13);
    assert_eq!(faults[0]["labels"][0]["line"], 8);
}

#[test]
fn unknown_members_can_be_ignored() {
    let mut model = lamp("string");
    model["contents"][0]["displayUnit"] = "lx".into();
    let project = Project::with(&[("lamp.json", &model)]);
    project.run(&["check", "lamp.json"]).says(1, "unknown_members = ignore");
    project.run(&["check", "--unknown-members", "ignore", "lamp.json"]).says(0, "valid");
    project.run(&["expand", "lamp.json", "unknown_members = deny"]).says(1, "DTDL0105");
    project.run(&["expand", "lamp.json", "unknown_members = ignore"]).says(0, "");
    project.run(&["expand", "lamp.json", "unknown_members = allow"]).says(2, "`ignore` or `deny`");
}

#[test]
fn warnings_leave_the_status_alone() {
    let project = Project::with(&[("m/lamp.json", &lamp("double")), ("m/torch.txt", &torch())]);
    project.run(&["check", "m"]).says(0, "warning[DTDL0013]: \"m/torch.txt\" was skipped");
    project.run(&["expand", "m"]).says(0, "warning[DTDL0013]");
    let run = project.run(&["check", "--message-format=json", "m"]);
    assert!(run.status == 0 && run.stdout.contains(r#""severity":"warning""#), "{run:?}");
}

#[test]
fn every_heir_answers_for_what_it_inherits() {
    let mut base = lamp("double");
    let switch = serde_json::json!({ "@type": "Property", "name": "on", "schema": "boolean", "writable": true });
    base["contents"].as_array_mut().unwrap().push(switch);
    let mut heir = torch();
    heir["@context"] = ["dtmi:dtdl:context;4", "dtmi:dtdl:extension:mqtt;4"].as_slice().into();
    heir["@type"] = ["Interface", "Mqtt"].as_slice().into();
    heir["payloadFormat"] = "Json/ecma/404".into();
    heir["propertyTopic"] = "torch".into();
    let project = Project::with(&[("m/a.json", &base), ("m/b.json", &heir)]);
    project.run(&["check", "m"]).says(1, "lacks the token {action}");
}
