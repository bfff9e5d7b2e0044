//! Schemas, and what options make of them.

use super::*;

fn reading(schema: impl Into<Value>) -> Value {
    device(&[property("state", schema)])
}

fn writing(schema: impl Into<Value>) -> Value {
    device(&[writable("state", schema)])
}

#[test]
fn a_wider_schema_hurts_old_readers_and_a_narrower_one_new_readers() {
    for (narrow, wide) in
        [("integer", "long"), ("float", "double"), ("short", "float"), ("uuid", "string")]
    {
        finds(&reading(narrow), &reading(wide), &["520 old_caller"]);
        finds(&reading(wide), &reading(narrow), &["520 new_caller"]);
    }
    finds(&taking(&request("integer")), &taking(&request("long")), &["520 new_caller"]);
    finds(&reading("long"), &reading("double"), &["520 old_caller new_caller"]);
    finds(&avro(&reading("float")), &avro(&reading("double")), &["520 old_caller new_caller"]);
    finds(&reading(choices(&[("on", "ON")])), &reading("string"), &["520 old_caller"]);

    let sending = |schema| device(&[element("Telemetry", "load", schema)]);
    finds(&sending("byte"), &sending("short"), &["520 old_receiver"]);
}

#[test]
fn another_kind_of_schema_is_one_finding_where_it_is_used() {
    let both = |schema: &str| device(&[property("here", schema), property("there", schema)]);
    finds(&both("point"), &both("polygon"), &["520 old_caller new_caller"; 2]);
    let findings = Versions::new(&both("point"), &both("polygon")).findings(&[]);
    assert!(findings.iter().all(|it| it["file"] == "new.json"), "{findings:?}");

    let named = |id, schema: Value| reading(with(&schema, &json!({ "@id": id })));
    let old = named("dtmi:shop:State;1", object(&[field("a", "long")]));
    finds(
        &old,
        &named("dtmi:shop:Mode;1", choices(&[("on", "ON")])),
        &["520 old_caller new_caller"],
    );
}

#[test]
fn a_finding_in_a_schema_names_the_content_that_has_it() {
    let message = |old: &Value, new: &Value| {
        let finding = &Versions::new(old, new).findings(&[])[0];
        finding["message"].as_str().unwrap().split_once(';').unwrap().0.to_owned()
    };
    let nested = |fields: &[Value]| object(&[field("inner", object(fields))]);
    let (a, b) = (field("a", "long"), field("b", "long"));
    let (two, one) = (nested(&[a.clone(), b.clone()]), nested(from_ref(&a)));
    for model in [device, aggregated] {
        let [old, new] = [&two, &one].map(|it| model(&[property("state", it.clone())]));
        assert_eq!(message(&old, &new), "the Field `b` in the Property `state` is gone");
    }
    let [old, new] = [two, nested(&[b, a])].map(|it| avro(&taking(&request(it))));
    assert_eq!(
        message(&old, &new),
        "`b` now comes before `a` in the Field `inner` in the request of the Command `grind`"
    );
    let [old, new] = ["a", "b"].map(|it| avro(&aggregated(&[element("Telemetry", it, "long")])));
    assert_eq!(
        message(&old, &new),
        "`b` has the position that `a` had in the aggregated Telemetry"
    );
}

#[test]
fn ranges_break_only_where_they_are_enforced() {
    let limited = |schema, maximum: i64| {
        let range = json!({ "@type": "Limited", "minimum": 0, "maximum": maximum });
        taking(&with(&request(schema), &range))
    };
    let (narrow, wide) = (limited("long", i64::MAX - 2), limited("long", i64::MAX - 1));
    finds(&wide, &narrow, &["554 old_caller"]);
    finds_with(&["--option", "enforce_limits"], &wide, &narrow, &["529 old_caller"]);
    finds_with(&["--option", "enforce_limits"], &narrow, &wide, &["529 new_caller"]);
    finds_with(&["--new-option", "enforce_limits"], &narrow, &wide, &["554 new_caller"]);
    finds(&limited("integer", 100), &limited("long", 100), &[]);
    finds(&taking(&request("unsignedByte")), &limited("unsignedByte", 255), &[]);
}

#[test]
fn units_and_scale_factors() {
    let heat = |members| device(&[with(&property("heat", "double"), &members)]);
    let unit = |unit| heat(json!({ "@type": "Temperature", "unit": unit }));
    finds(&unit("degreeCelsius"), &unit("kelvin"), &["528 old_caller new_caller"]);
    finds(&heat(json!({})), &unit("kelvin"), &[]);
    let scaled = heat(json!({ "@type": "ScaledStatically", "scaleFactor": 0.1 }));
    finds(&heat(json!({})), &scaled, &["528 old_caller new_caller"]);
}

#[test]
fn fields_in_json() {
    let (a, b) = (field("a", "integer"), field("b", "string"));
    let (one, two) = (object(from_ref(&a)), object(&[a.clone(), b.clone()]));
    let required = object(&[a.clone(), co_typed("Required", &b)]);
    finds(&writing(two.clone()), &writing(object(&[b, a])), &[]);
    finds(&reading(one.clone()), &reading(two.clone()), &[]);
    finds(&writing(one.clone()), &writing(two.clone()), &["550 old_caller"]);
    finds(&reading(two.clone()), &reading(one.clone()), &["521 old_caller"]);
    finds(&reading(one.clone()), &reading(required.clone()), &["522 new_caller"]);
    finds(&taking(&request(one)), &taking(&request(required.clone())), &["522 old_caller"]);
    finds(&reading(two.clone()), &reading(required.clone()), &["523 new_caller"]);
    finds(&reading(required), &reading(two), &["523 old_caller"]);
    finds(
        &reading(object(&[field("a", "long")])),
        &reading(object(&[field("b", "long")])),
        &["521 old_caller new_caller"],
    );
    finds(&writing(map("key", "long")), &writing(map("label", "long")), &[]);
}

#[test]
fn fields_in_avro() {
    let record = |names: &[&str]| {
        avro(&reading(object(&names.iter().map(|it| field(it, "long")).collect::<Vec<_>>())))
    };
    let old = record(&["a", "b"]);
    finds(&old, &record(&["b", "a"]), &["524 old_caller new_caller"]);
    finds(&old, &record(&["a", "b", "c"]), &["524 old_caller new_caller"]);
    finds(&old, &record(&["b"]), &["521 old_caller new_caller"]);
    finds(&old, &record(&["a", "c"]), &["552 old_caller new_caller"]);
}

#[test]
fn enum_values() {
    let (on, off, idle) = (("on", "ON"), ("off", "OFF"), ("idle", "IDLE"));
    let (old, more) = (reading(choices(&[on, off])), reading(choices(&[on, off, idle])));
    finds(&old, &more, &["525 old_caller"]);
    finds(&more, &old, &["526 new_caller"]);
    finds_with(&["--option", "open_enums"], &old, &more, &[]);
    finds_with(&["--new-option", "open_enums"], &old, &more, &["525 old_caller"]);
    finds_with(&["--option", "open_enums"], &more, &old, &["558 new_caller"]);
    finds(&old, &reading(choices(&[("running", "ON"), off])), &["551 rust_code"]);

    let (reordered, respelt) =
        (reading(choices(&[off, on])), reading(choices(&[on, ("off", "0")])));
    finds(&old, &reordered, &[]);
    finds(&avro(&old), &avro(&reordered), &["524 old_caller new_caller"]);
    finds(&old, &respelt, &["527 old_caller new_caller"]);
    finds(&avro(&old), &avro(&respelt), &["552 old_caller new_caller"]);
}

#[test]
fn variants_that_differ() {
    let kind = field("kind", choices(&[("dry", "dry"), ("wet", "wet")]));
    let model = reading(object(&[kind, field("litres", "long")]));
    let (wet, either) =
        ("variants(State(kind(wet(litres))))", "variants(State(kind(dry(litres), wet(litres))))");
    finds_with(&["--option", wet], &model, &model, &[]);
    finds_with(&["--new-option", wet], &model, &model, &["530 new_caller"]);
    finds_with(&["--old-option", wet, "--new-option", either], &model, &model, &["530 old_caller"]);
}

#[test]
fn rust_names() {
    let named = |id| reading(with(&object(&[field("a", "long")]), &json!({ "@id": id })));
    let (old, new) = (named("dtmi:shop:State;1"), named("dtmi:shop:Status;1"));
    finds(&old, &named("dtmi:shop:State;2"), &[]);
    finds(&old, &new, &["551 rust_code"]);
    finds_with(&["--new-option", "rename(Status = State)"], &old, &new, &[]);
    finds(&old, &with(&old, &json!({ "@id": "dtmi:shop:Grinder;1" })), &["551 rust_code"]);

    let (first, rival) = (property("topSpeed", "long"), property("top_speed", "long"));
    finds(&device(from_ref(&first)), &device(&[rival, first]), &["551 rust_code"]);
}

#[test]
fn a_shared_schema_that_holds_itself_is_one_finding() {
    let forest = |leaf| {
        let tree = object(&[field("leaf", leaf), field("next", "dtmi:shop:Tree;1")]);
        let trees: Vec<_> =
            (0..5000).map(|it| writable(&format!("p{it}"), "dtmi:shop:Tree;1")).collect();
        with(
            &device(&trees),
            &json!({ "schemas": with(&tree, &json!({ "@id": "dtmi:shop:Tree;1" })) }),
        )
    };
    finds(&forest("integer"), &forest("long"), &["520 old_caller new_caller"]);
}

#[test]
fn cycles_of_different_lengths_end() {
    let ring = |length: usize| {
        let id = |place: usize| format!("dtmi:shop:Link{};1", place % length);
        let link =
            |place| with(&object(&[field("next", id(place + 1))]), &json!({ "@id": id(place) }));
        with(&reading(id(0)), &json!({ "schemas": (0..length).map(link).collect::<Value>() }))
    };
    let findings = Versions::new(&ring(5), &ring(6)).findings(&[]);
    // Each link meets every other, so its type has other names, but the wire is the same.
    assert!(!findings.is_empty() && findings.iter().all(|it| it["code"] == "DTDL0551"));
}
