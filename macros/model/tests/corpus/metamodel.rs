//! Our tables against the published digest of the language, for what no test case exercises.

use std::collections::BTreeSet;
use std::path::Path;

use dtdl_model::{Loaded, Loader};
use serde_json::{Map, Value, json};

use crate::{Outcome, read, report};

fn entries(json: &Value) -> &Map<String, Value> {
    json.as_object().unwrap()
}

fn strings(json: &Value) -> impl Iterator<Item = &str> {
    json.as_array().into_iter().flatten().filter_map(Value::as_str)
}

fn load(version: &Value, extension: &str, mut interface: Value) -> Loaded {
    let core = format!("dtmi:dtdl:context;{version}");
    interface["@context"] = if extension.starts_with("dtmi:dtdl:context") {
        json!(core)
    } else {
        json!([core, extension])
    };
    interface["@id"] = json!("dtmi:test:Sensor;1");
    Loader::new().text("sensor.json", interface.to_string()).load()
}

/// Each semantic type takes the units of its family, as terms and as DTMIs, and no others.
pub(crate) fn units(path: &Path) -> Outcome {
    let digest: Value = serde_json::from_str(&read(path))?;
    let families = entries(&digest["units"]).values().flat_map(|context| entries(context).values());
    let every_unit: BTreeSet<_> = families.flat_map(strings).collect();
    let (mut total, mut failures) = (0, Vec::new());
    for (context, types) in entries(&digest["quantitativeTypes"]) {
        let id = |term: &str| digest["contexts"][context][term].as_str().unwrap();
        for (name, family) in entries(types) {
            let version = &digest["supplementalTypes"][id(name)]["cotypeVersions"][0];
            let refused = |co_type: &str, units: &[&str]| {
                let telemetry = |(number, unit)| json!({ "@type": ["Telemetry", co_type], "name": format!("t{number}"), "schema": "double", "unit": unit });
                let contents: Vec<_> = units.iter().enumerate().map(telemetry).collect();
                let loaded =
                    load(version, context, json!({ "@type": "Interface", "contents": contents }));
                loaded.model.err().map_or(0, |faults| faults.len())
            };
            let own: Vec<_> =
                strings(&digest["units"][context][family.as_str().unwrap()]).collect();
            let ids: Vec<_> = own.iter().map(|unit| id(unit)).collect();
            let others: Vec<_> =
                every_unit.iter().copied().filter(|unit| !own.contains(unit)).collect();
            total += 1;
            if (refused(name, &own), refused(id(name), &ids), refused(name, &others))
                != (0, 0, others.len())
            {
                failures.push(format!("{name} in {context}"));
            }
        }
    }
    report("semantic types", total, &failures)
}

/// Each co-type suits exactly the classes that the digest lists, and knows its members' DTMIs.
pub(crate) fn co_types(path: &Path) -> Outcome {
    let digest: Value = serde_json::from_str(&read(path))?;
    let (mut total, mut failures) = (0, Vec::new());
    for (id, definition) in entries(&digest["supplementalTypes"]) {
        let context = definition["extensionContext"].as_str().unwrap();
        if definition["abstract"] == true || context == "dtmi:dtdl:context;2" {
            continue;
        }
        for version in definition["cotypeVersions"].as_array().unwrap() {
            for class in [
                "Interface",
                "Property",
                "Telemetry",
                "Command",
                "Relationship",
                "Object",
                "Field",
                "EnumValue",
                "MapValue",
            ] {
                let mut element = json!({ "@type": [class, id] });
                for member in definition["properties"].as_object().into_iter().flat_map(Map::keys) {
                    element[member] = json!(1);
                }
                let faults =
                    load(version, context, place(class, element)).model.err().unwrap_or_default();
                let has = |number| faults.iter().any(|fault| fault.code.number() == number);
                let is_listed = strings(&definition["cotypes"]).any(|listed| listed == class);
                total += 1;
                if has(200) == is_listed || has(102) || has(103) || has(105) {
                    failures.push(format!("{id} on a v{version} {class}"));
                }
            }
        }
    }
    report("co-type placements", total, &failures)
}

/// An Interface that holds `element`, which lacks its other members.
fn place(class: &str, element: Value) -> Value {
    let in_schema = |schema, member: &str| json!({ "@type": "Interface", "schemas": { "@type": schema, member: element } });
    match class {
        "Interface" => element,
        "Object" => json!({ "@type": "Interface", "schemas": element }),
        "Field" => in_schema("Object", "fields"),
        "EnumValue" => in_schema("Enum", "enumValues"),
        "MapValue" => in_schema("Map", "mapValue"),
        _ => json!({ "@type": "Interface", "contents": element }),
    }
}
