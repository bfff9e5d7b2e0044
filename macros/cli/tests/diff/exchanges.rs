//! Contents, topics, wrappers and errors.

use super::*;

fn error(role: &str, name: &str) -> Value {
    co_typed(role, &field(name, co_typed("Error", &object(&[field("why", "string")]))))
}

/// A `PropertyResult` whose value has this key.
fn fallible(key: &str, errors: &[Value]) -> Value {
    let value = co_typed("PropertyValue", &field(key, "integer"));
    co_typed("PropertyResult", &object(&[&[value], errors].concat()))
}

fn result(others: &[Value]) -> Value {
    let value = co_typed("NormalResult", &field("outcome", "integer"));
    giving(&response(co_typed("Result", &object(&[&[value], others].concat()))))
}

fn component(name: &str, contents: &[Value]) -> Value {
    let id = format!("dtmi:shop:{name};1");
    element("Component", name, json!({ "@id": id, "@type": "Interface", "contents": contents }))
}

#[test]
fn order_texts_versions_and_new_separate_contents_are_no_finding() {
    let (speed, load) = (writable("speed", "integer"), element("Telemetry", "load", "double"));
    let old = device(&[speed.clone(), load.clone(), property("serial", "string")]);
    let new = device(&[
        json!({ "@type": "Command", "name": "stop" }),
        writable("serial", "string"),
        with(&load, &json!({ "description": "How hard it works." })),
        property("hours", "long"),
        speed,
    ]);
    finds(&old, &with(&new, &json!({ "@id": "dtmi:shop:Mill;2" })), &[]);
}

#[test]
fn a_content_that_is_gone_or_read_only_hurts_old_peers() {
    let (serial, load) = (property("serial", "string"), element("Telemetry", "load", "double"));
    let old = [serial.clone(), writable("speed", "integer"), load];
    let read_only = [serial.clone(), property("speed", "integer")];
    finds(&device(&old), &device(from_ref(&serial)), &["501 old_caller", "501 old_receiver"]);
    let renamed = [serial.clone(), writable("rate", "integer")];
    finds(&device(&old[..2]), &device(&renamed), &["501 old_caller new_caller"]);
    finds(&device(&old[..2]), &device(&read_only), &["502 old_caller"]);
    finds(&aggregated(&old[..2]), &aggregated(&read_only), &["502 old_caller"]);
    finds(&aggregated(&old), &aggregated(&[serial]), &["501 old_caller", "501 old_receiver"]);
}

#[test]
fn a_content_of_another_class_has_no_new_peers_to_hurt() {
    let as_a = |class| device(&[element(class, "load", "double")]);
    finds(&as_a("Telemetry"), &as_a("Property"), &["501 old_receiver"]);
    finds(&as_a("Property"), &as_a("Telemetry"), &["501 old_caller"]);
}

#[test]
fn a_component_is_one_finding() {
    let serial = property("serial", "string");
    let motor = component("motor", &[writable("speed", "integer"), property("hours", "long")]);
    let (both, one) = ([serial.clone(), motor], [serial]);
    finds(&device(&both), &device(&one), &["501 old_caller"]);
    finds(&aggregated(&both), &aggregated(&one), &["501 old_caller"]);
    finds(&aggregated(&one), &aggregated(&both), &["522 new_caller"]);
    finds(&device(&one), &device(&both), &[]);
}

#[test]
fn aggregates_take_new_telemetry_and_no_new_property() {
    let old = [writable("speed", "integer"), element("Telemetry", "load", "double")];
    let and = |content: Value| aggregated(&[&old[..], &[content]].concat());
    let (heat, hours) = (element("Telemetry", "heat", "double"), property("hours", "long"));
    finds(&aggregated(&old), &and(heat.clone()), &[]);
    finds(&avro(&aggregated(&old)), &avro(&and(heat)), &["524 old_receiver new_receiver"]);
    finds(&aggregated(&old), &and(hours.clone()), &["522 new_caller"]);
    finds(&and(hours.clone()), &and(writable("hours", "long")), &["553 new_caller"]);

    let indexed = and(with(&hours, &json!({ "@type": "Indexed", "index": 1 })));
    let later = and(with(&property("time", "long"), &json!({ "@type": "Indexed", "index": 1 })));
    finds(&and(hours), &indexed, &[]);
    finds(&avro(&and(property("time", "long"))), &avro(&later), &["524 old_caller new_caller"]);
}

#[test]
fn a_new_id_in_the_topics_is_one_finding_for_each_kind_and_hides_no_other() {
    let version = |number: u8, schema: &str| {
        json!({
            "@context": "dtmi:dtdl:context;4",
            "@id": format!("dtmi:shop:Mill;{number}"),
            "@type": "Interface",
            "contents": [property("a", schema), property("b", "date"), element("Telemetry", "c", "date")],
        })
    };
    let (old, new) = (version(1, "integer"), version(2, "long"));
    let moved = ["504 old_caller new_caller", "520 old_caller", "504 old_receiver new_receiver"];
    finds(&old, &new, &moved);

    // What the help says mends it.
    let help = Versions::new(&old, &new).findings(&[])[0]["help"].as_str().unwrap().to_owned();
    finds_with(&["--new-option", help.split('`').nth(1).unwrap()], &old, &new, &moved[1..]);
}

#[test]
fn topics_are_compared_as_they_resolve() {
    let on = |topic: &str| with(&taking(&request("long")), &json!({ "commandTopic": topic }));
    finds(&on("mill/{commandName}"), &on("mill/grind"), &[]);
    finds(&on("mill/{commandName}"), &on("mill/run"), &["503 old_caller new_caller"]);
    finds(&on("{ex:site}/run"), &on("{ex:plant}/run"), &["557 rust_code"]);
    finds(&on("{ex:a}/{ex:b}"), &on("{ex:b}/{ex:a}"), &["503 old_caller new_caller"]);

    let mut renamed = on("mill/run");
    renamed["contents"][0]["name"] = "crush".into();
    finds(&on("mill/run"), &renamed, &["551 rust_code"]);
}

#[test]
fn changes_can_move_while_reads_stay() {
    let on = |topic: &str, speed| with(&device(&[speed]), &json!({ "propertyTopic": topic }));
    let old = on("mill/{propertyName}/read", property("speed", "long"));
    let new = on("mill/{propertyName}/{action}", writable("speed", "long"));
    finds(&old, &new, &["560 old_caller new_caller"]);
}

#[test]
fn layout_format_and_service_group() {
    let contents = [property("speed", "integer"), element("Telemetry", "load", "double")];
    let old = device(&contents);
    finds(
        &old,
        &aggregated(&contents),
        &["505 old_caller new_caller", "505 old_receiver new_receiver"],
    );
    finds(&old, &avro(&old), &["506 old_caller new_caller old_receiver new_receiver"]);
    let shared = with(&old, &json!({ "telemServiceGroupId": "loggers" }));
    finds(&old, &shared, &["556 old_receiver new_receiver"]);
}

#[test]
fn requests_and_responses_that_come_or_go() {
    let bare = device(&[json!({ "@type": "Command", "name": "grind" })]);
    finds(&bare, &taking(&request("long")), &["510 old_caller"]);
    finds(&taking(&request("long")), &bare, &["510 old_caller new_caller"]);
    finds(&bare, &giving(&response("long")), &["510 new_caller"]);
    finds(&giving(&response("long")), &bare, &["510 old_caller"]);
}

#[test]
fn keys_nullable_and_defaults() {
    let changed = |members| taking(&with(&request("integer"), &members));
    let (old, renamed) = (changed(json!({})), changed(json!({ "name": "job" })));
    finds(&old, &renamed, &["512 old_caller new_caller"]);
    finds(&avro(&old), &avro(&renamed), &[]);

    let nullable = changed(json!({ "nullable": true }));
    finds(&old, &nullable, &["523 new_caller"]);
    finds(&nullable, &old, &["523 old_caller"]);
    finds(&avro(&old), &avro(&nullable), &["523 old_caller new_caller"]);

    let default = |value: u8| changed(json!({ "@type": "Optional", "defaultValue": value }));
    finds(&old, &default(1), &[]);
    finds(&default(1), &default(2), &["555 rust_code"]);
}

#[test]
fn transparent_counts_only_if_the_payload_differs() {
    let keyed = request(object(&[field("kilos", "integer")]));
    finds(
        &taking(&keyed),
        &taking(&co_typed("Transparent", &keyed)),
        &["511 old_caller new_caller"],
    );

    let alike = request(object(&[co_typed("Required", &field("order", "integer"))]));
    finds(&taking(&request("integer")), &taking(&co_typed("Transparent", &alike)), &[]);
}

#[test]
fn errors_of_properties() {
    let speed = |schema: Value| device(&[writable("speed", schema)]);
    let (plain, refusing) = (speed("integer".into()), [error("WriteError", "fault")]);
    finds(&plain, &speed(fallible("speed", &[])), &[]);
    finds(&plain, &speed(fallible("speed", &refusing)), &["513 old_caller"]);
    // The new version also reads the Property's name, so only what it writes is lost.
    let keyed = |key| device(&[property("speed", fallible(key, &[]))]);
    finds(&keyed("speed"), &keyed("rpm"), &["512 old_caller"]);

    let failing =
        |name| property(name, fallible("value", &[error("ReadError", &format!("{name}Fault"))]));
    let none = aggregated(&[property("a", "integer"), property("b", "integer")]);
    let one = aggregated(&[failing("a"), property("b", "integer")]);
    finds(&none, &one, &["511 old_caller new_caller", "513 old_caller"]);
    finds(&one, &aggregated(&[failing("a"), failing("b")]), &["559 old_caller"]);
}

#[test]
fn errors_and_headers_of_commands() {
    let failing = |name| {
        let mut error = error("ErrorResult", name);
        error["schema"]["@id"] = "dtmi:shop:Jam;1".into();
        result(&[error])
    };
    finds(&giving(&response("integer")), &result(&[]), &[]);
    finds(&result(&[]), &failing("error"), &["513 old_caller"]);
    finds(&failing("error"), &failing("fault"), &["512 old_caller new_caller"]);
    finds(&avro(&failing("error")), &avro(&failing("fault")), &[]);
    finds(&avro(&failing("error")), &avro(&failing("trouble")), &["524 old_caller new_caller"]);

    // Headers are text in any format.
    let coded = |values| avro(&result(&[co_typed("ErrorCode", &field("code", choices(values)))]));
    let old = coded(&[("hot", "HOT"), ("wet", "WET")]);
    finds(&old, &coded(&[("wet", "WET"), ("hot", "HOT")]), &[]);
    finds(&old, &coded(&[("hot", "HOT"), ("wet", "DAMP")]), &["527 old_caller new_caller"]);
    finds(&old, &avro(&result(&[])), &["514 old_caller"]);
    finds(&avro(&result(&[])), &old, &[]);
}

#[test]
fn an_error_code_has_a_name_in_rust_alone() {
    let kinds = with(&choices(&[("hot", "HOT")]), &json!({ "@id": "dtmi:shop:Kind;1" }));
    let failing = |name| {
        let code = co_typed("ErrorCode", &field(name, kinds.clone()));
        result(&[co_typed("ErrorResult", &field("error", co_typed("Error", &object(&[code]))))])
    };
    finds(&failing("code"), &failing("kind"), &["551 rust_code"]);
}

#[test]
fn fragmented_matters_to_writes_alone() {
    let tags = writable("tags", map("key", "string"));
    let (whole, patched) = (device(from_ref(&tags)), device(&[co_typed("Fragmented", &tags)]));
    finds(&whole, &patched, &["515 old_caller new_caller"]);
    let restricted = ["--new-option", "restrict(tags(delete = false))"];
    finds_with(&restricted, &patched, &patched, &["530 old_caller"]);

    let tags = property("tags", map("key", "string"));
    finds(&device(from_ref(&tags)), &device(&[co_typed("Fragmented", &tags)]), &[]);
}
