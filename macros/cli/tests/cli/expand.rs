use serde_json::json;

use crate::{Project, Run, lamp, torch};

fn expand(options: &[&str]) -> Run {
    let project = Project::with(&[("torch.json", &torch()), ("lamp.json", &lamp("double"))]);
    project.run(&[&["expand", "torch.json", "include = [\"lamp.json\"]"], options].concat())
}

#[test]
fn prints_one_formatted_module() {
    let run = expand(&[]);
    assert_eq!((run.status, &*run.stderr), (0, ""));
    assert_eq!(syn::parse_file(&run.stdout).unwrap().items.len(), 1);
    for expected in ["\npub mod torch {\n", "use ::dtdl ", "pub fn read_level(&self)"] {
        assert!(run.stdout.contains(expected), "{}", run.stdout);
    }
}

#[test]
fn options_come_apart_or_together() {
    let apart = expand(&["name = light", "rename(level = glow)"]).stdout;
    assert!(apart.contains("pub mod light") && apart.contains("fn read_glow"));
    assert_eq!(expand(&["name = light, rename(level = glow)"]).stdout, apart);
    assert_eq!(expand(&["name = light,", "", "rename(level = glow),"]).stdout, apart);
}

#[test]
fn avro_needs_no_feature() {
    expand(&["payload_format = \"Avro/1.11.0\""]).says(0, "");
}

#[test]
fn a_fault_in_an_option_quotes_that_option() {
    expand(&["name = light, id = 7"]).says(2, "DTDL0401: in `id = 7`: ");
    expand(&["name = light", "nonsense"]).says(2, "DTDL0401: in `nonsense`: ");
    expand(&["rename(levle = glow)", "name = x"]).says(1, "DTDL0402: in `rename(levle = glow)`: ");
    expand(&["rename(level"]).says(2, "'rename(level'");
}

#[test]
fn a_fault_in_the_model_prints_no_code_and_blames_no_option() {
    let project = Project::with(&[("lamp.json", &lamp("interger"))]);
    let run = project.run(&["expand", "lamp.json", "name = light"]);
    assert_eq!((run.status, &*run.stdout), (1, ""));
    assert_eq!(run.stderr, project.run(&["check", "lamp.json"]).stderr);
}

#[test]
fn a_keyword_is_no_name_for_a_module() {
    let run = expand(&["name = self"]);
    assert_eq!((run.status, &*run.stdout), (2, ""));
}

#[test]
fn paths_take_environment_variables() {
    let project = Project::with(&[
        ("a/torch.json", &torch()),
        ("b/dtmi/shop/lamp-1.json", &lamp("double")),
        ("$ODD/lamp.json", &lamp("double")),
    ]);
    let run = |arguments: &[&str]| {
        let mut command = project.command(&["expand"]);
        let variables = [("OWN", "a"), ("PARTS", "b"), ("ODD", "a")];
        crate::Run::of(command.args(arguments).envs(variables).env_remove("ABSENT"))
    };
    for option in [
        r#"include = "$PARTS""#,
        r#"include = ["${PARTS}/dtmi"]"#,
        r#"include = [concat!(env!("PARTS"), "/", "dtmi")]"#,
        r#"repository = ::core::env!("PARTS", "no parts")"#,
    ] {
        run(&["$OWN/torch.json", option]).says(0, "");
    }
    run(&["$ODD/lamp.json"]).says(0, "");
    run(&["$ABSENT/torch.json"]).says(1, "`ABSENT` is not set");
    run(&["a/torch.json", r#"include = env!("ABSENT")"#]).says(1, "in `include = env!");
    run(&["a/torch.json", "include = format!(\"b\")"]).says(2, "expected a path");
}

#[test]
fn an_aggregated_fragmented_write_in_avro_asks_whose_peers_it_is_for() {
    let bakery = include_str!("../../../../tests/models/bakery.json").parse().unwrap();
    let project = Project::with(&[("bakery.json", &bakery)]);
    let warns = |option| {
        let run = project.run(&["expand", "bakery.json", "command_topic = \"vent\"", option]);
        assert_eq!(run.status, 0, "{run:?}");
        run.stderr.contains("the Fragmented \"timers\"")
    };
    assert!(warns(""));
    assert!(!warns("peers = dtdl"));
    assert!(!warns("payload_format = \"Json/ecma/404\""));
    assert!(!warns("property_topic = \"{propertyName}/{action}\""));
}

#[test]
fn a_kind_costs_code_for_each_value_and_field_but_not_for_each_pair() {
    let run = |values: usize, fields: usize| {
        let values = (0..values).map(|n| json!({ "name": format!("v{n}"), "enumValue": n }));
        let kind = json!({ "@type": "Enum", "valueSchema": "integer", "enumValues": values.collect::<Vec<_>>() });
        let mut all = vec![json!({ "name": "kind", "schema": kind })];
        all.extend((0..fields).map(|n| json!({ "name": format!("f{n}"), "schema": "long" })));
        let mut model = lamp("double");
        model["contents"][0]["schema"] = json!({ "@type": "Object", "fields": all });
        let cases: Vec<_> = (0..fields).map(|n| format!("v{n}(f{n})")).collect();
        let option = format!("variants(Level(kind({})))", cases.join(","));
        let project = Project::with(&[]);
        std::fs::write(project.0.path().join("lamp.json"), model.to_string()).unwrap();
        project.run(&["expand", "lamp.json", &option])
    };
    let (small, large) = (run(20, 20).stdout.len(), run(200, 200).stdout.len());
    assert!(small < large && large < 11 * small, "{small} and {large} bytes");
    run(10_001, 1).says(1, "`kind` has more than 10000 values");
}
