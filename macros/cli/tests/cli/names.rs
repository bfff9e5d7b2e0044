//! Names that clash: the warnings of both commands, and `exact_names`.

use serde_json::{Value, json};

use crate::{Project, Run};

fn interface(name: &str, contents: &[Value]) -> Value {
    json!({
        "@context": "dtmi:dtdl:context;4",
        "@id": format!("dtmi:shop:{name};1"),
        "@type": "Interface",
        "contents": contents,
    })
}

fn content(class: &str, name: &str, schema: impl Into<Value>) -> Value {
    json!({ "@type": class, "name": name, "schema": schema.into() })
}

fn object(fields: &[&str]) -> Value {
    let field = |name| json!({ "name": name, "schema": "long" });
    json!({ "@type": "Object", "fields": fields.iter().map(field).collect::<Vec<_>>() })
}

fn identified(id: &str, field: &str) -> Value {
    let mut schema = object(&[field]);
    schema["@id"] = format!("dtmi:shop:{id};1").into();
    schema
}

fn enumeration(names: &[&str]) -> Value {
    let values: Vec<_> = names.iter().map(|it| json!({ "name": it, "enumValue": it })).collect();
    json!({ "@type": "Enum", "valueSchema": "string", "enumValues": values })
}

fn expand(model: &Value, options: &str) -> Run {
    let project = Project::with(&[("model.json", model)]);
    project.run(&["expand", "model.json", r#"id = "dtmi:shop:Top;1""#, options])
}

/// The numbered names that `dtdl check` warns of.
fn numbered(model: &Value) -> Vec<String> {
    let project = Project::with(&[("model.json", model)]);
    let run = project.run(&["check", "--message-format", "json", "model.json"]);
    assert_eq!(run.status, 0, "{run:?}");
    let name = |line: &str| {
        let fault: Value = line.parse().unwrap();
        assert_eq!((&fault["severity"], &fault["code"]), (&json!("warning"), &json!("DTDL0404")));
        fault["message"].as_str().unwrap().split('`').nth(1).unwrap().to_owned()
    };
    run.stdout.lines().map(name).collect()
}

/// Each struct with its first field, sorted.
fn structs(run: &Run) -> Vec<String> {
    run.says(0, "");
    let described = run.stdout.split("pub struct ").skip(1).filter_map(|rest| {
        let (name, body) = rest.split_once(" {")?;
        let (field, _) = body.split_once("pub ")?.1.split_once(':')?;
        (name != "Properties" && !name.contains('(')).then(|| format!("{name}.{field}"))
    });
    let mut described: Vec<_> = described.collect();
    described.sort();
    described
}

#[test]
fn every_numbered_name_has_a_warning_whose_fix_silences_it() {
    let pair = |class, first, second| [first, second].map(|name| content(class, name, "long"));
    let typed = |name, schema| content("Property", name, schema);
    for (contents, name) in [
        (&pair("Property", "aB", "a_b")[..], "a_b_2"),
        (&pair("Telemetry", "pm2_5", "pm25"), "Pm252"),
        (&[typed("rate", enumeration(&["hz1_6", "hz16"]))], "Hz162"),
        (&[typed("range", object(&["maxValue", "max_value"]))], "max_value_2"),
        (&[typed("a", identified("a:Alarm", "a")), typed("b", identified("Alarm", "b"))], "Alarm2"),
    ] {
        let model = interface("Top", contents);
        assert_eq!(numbered(&model), [name]);
        let run = expand(&model, "");
        run.says(0, &format!("warning[DTDL0404]: this is called `{name}`"));
        let fix = run.stderr.split('`').find(|text| text.starts_with("rename(")).unwrap();
        let fixed = expand(&model, fix);
        assert_eq!((fixed.status, &*fixed.stderr), (0, ""), "{fix}");
    }
}

#[test]
fn a_clash_that_is_settled_otherwise_has_no_warning() {
    let state = |name| {
        let field = json!({ "name": "state", "schema": enumeration(&["self", "hz12_5"]) });
        content("Property", name, json!({ "@type": "Object", "fields": [field] }))
    };
    let model = interface("Top", &[state("door"), state("result"), state("type")]);
    assert!(numbered(&model).is_empty());
    assert_eq!(expand(&model, "").stderr, "");

    let model = interface("Top", &[content("Property", "rate", enumeration(&["a1", "a_1"]))]);
    assert_eq!(expand(&model, "replace(Rate = u8)").stderr, "");
}

#[test]
fn check_finds_clashes_with_bases_and_components_once() {
    let long = |name| content("Property", name, "long");
    let heir = |name, contents: &[Value]| {
        let mut heir = interface(name, contents);
        heir["extends"] = "dtmi:shop:Base;1".into();
        heir
    };
    let model = json!([
        heir("Plain", &[long("other")]),
        heir("Rival", &[long("fan_speed")]),
        heir("Whole", &[content("Component", "fan", "dtmi:shop:Part;1")]),
        interface("Base", &[long("fanSpeed"), long("aB"), long("a_b")]),
        interface("Part", &[long("speed")]),
    ]);
    assert_eq!(numbered(&model), ["a_b_2", "fan_speed_2", "fan_speed_2"]);
}

#[test]
fn exact_names_are_the_same_in_any_order() {
    let parts = [
        content("Property", "trip", identified("motor:Alarm", "amps")),
        content("Property", "state", object(&["running"])),
    ];
    let mut contents = vec![
        content("Component", "south", "dtmi:shop:Motor;1"),
        content("Component", "north", "dtmi:shop:Motor;1"),
        content("Property", "leak", identified("Alarm", "litres")),
        content("Property", "state", object(&["open"])),
        content("Property", "setPoint", object(&["first"])),
        content("Property", "set_point", object(&["second"])),
    ];
    let options = "exact_names, rename(setPoint = target, SetPoint = Target)";
    let expected = [
        "Alarm.litres",
        "NorthAlarm.amps",
        "NorthState.running",
        "SetPoint.second",
        "State.open",
        "Target.first",
    ];
    for _ in 0..contents.len() {
        contents.rotate_left(1);
        let model = json!([interface("Top", &contents), interface("Motor", &parts)]);
        let run = expand(&model, options);
        assert_eq!(structs(&run), expected);
        assert!(run.stderr.is_empty() && run.stdout.contains("pub set_point: SetPoint"), "{run:?}");
        expand(&model, "exact_names").says(1, "DTDL0405");
    }
}
