//! The static description of an Interface.

use dtdl::reflect::{Element, Kind, Value};

dtdl::dtdl_interface!(
    "models/boiler.json",
    undefined_extensions = allow,
    reflect,
    restrict(labels(delete = false))
);
dtdl::dtdl_interface!("models/building/room.json", include = "models/building", reflect);
dtdl::dtdl_interface!("models/pump.json", reflect, property_topic = "pump/{action}");

fn boiler(name: &str) -> &'static Element {
    boiler::INTERFACE.child(name).unwrap()
}

#[test]
fn every_element_is_there_with_its_schema() {
    let contents: Vec<_> =
        room::INTERFACE.children().iter().map(|it| (it.name(), it.kind())).collect();
    let expected = [
        ("area", Kind::Property),
        ("target", Kind::Property),
        ("north", Kind::Component),
        ("south", Kind::Component),
        ("adjoins", Kind::Relationship),
    ];
    assert_eq!(contents, expected);
    let radiator = room::INTERFACE.child("north").unwrap().schema().unwrap();
    assert_eq!(
        (radiator.id(), radiator.child("flow").unwrap().schema().unwrap().name()),
        (Some("dtmi:test:Radiator;1"), "integer")
    );
    assert_eq!(
        room::INTERFACE.child("adjoins").unwrap().annotations().string("target"),
        Some("dtmi:test:Room;1")
    );

    let schedule = boiler("schedule").schema().unwrap();
    assert_eq!((schedule.kind(), schedule.name()), (Kind::Object, "Schedule"));
    assert_eq!(schedule.child("next").unwrap().schema(), Some(schedule));
    let monday = schedule.child("day").unwrap().schema().unwrap().child("monday").unwrap();
    assert_eq!(monday.annotations().integer("enumValue"), Some(1));
    let request = boiler("purge").children()[0];
    assert_eq!(
        (request.kind(), request.annotations().boolean("nullable")),
        (Kind::Request, Some(true))
    );
}

#[test]
fn texts_are_localised_and_inherited() {
    let name = boiler::INTERFACE.display_name();
    assert_eq!(
        ["en", "de-CH", "fr"].map(|language| name.get(language)),
        [Some("Boiler"), Some("Kessel"), None]
    );
    assert_eq!(boiler::INTERFACE.description().get("en"), Some("A pressure vessel."));
    assert_eq!(boiler("schedule").description().get("en"), Some("When to fire."));
}

#[test]
fn capabilities_follow_the_model_and_its_restrictions() {
    let flags = |element: &Element| {
        let it = element.capabilities();
        [it.readable, it.writable, it.insertable, it.updatable, it.deletable].map(u8::from)
    };
    assert_eq!(flags(boiler("tolerance")), [1, 0, 0, 0, 0]);
    assert_eq!(flags(boiler("schedule")), [1, 1, 0, 1, 0]);
    assert_eq!(flags(boiler("labels")), [1, 1, 1, 1, 0]);
    assert_eq!(flags(pump::INTERFACE.child("Valves").unwrap()), [1, 1, 1, 1, 1]);
    assert_eq!(flags(boiler("purge")), [0; 5]);
}

#[test]
fn annotations_answer_to_short_and_full_terms() {
    let (schedule, annotations) = (boiler("schedule"), boiler("schedule").annotations());
    assert_eq!(schedule.co_types(), ["Audited"]);
    assert_eq!(
        ["level", "dtmi:acme:audit:level;1", "dtmi:other:level;1"]
            .map(|term| annotations.string(term)),
        [Some("full"), Some("full"), None]
    );
    assert_eq!(annotations.enumeration("roles").unwrap(), ["operator", "engineer"]);
    assert_eq!(annotations.enumeration("level").unwrap(), ["full"]);
    assert_eq!(annotations.collection("roles").unwrap()[1], Value::String("engineer"));
    assert_eq!(annotations.record("limits").unwrap().integer("retries"), Some(3));
    assert_eq!(
        ["limits/maxRate", "maxRate", "retries"].map(|term| annotations.number(term)),
        [Some(2.5), Some(2.5), Some(3.0)]
    );
    assert_eq!((annotations.boolean("unset"), annotations.boolean("level")), (None, None));
}

#[test]
fn the_nearer_annotation_wins() {
    let interface = boiler::INTERFACE.annotations();
    assert_eq!(
        (interface.string("owner"), interface.boolean("critical")),
        (Some("utilities"), Some(true))
    );
    assert_eq!(boiler("schedule").annotations().boolean("archived"), Some(false));
    assert_eq!(boiler("schedule").schema().unwrap().annotations().string("level"), Some("summary"));
}

#[test]
fn value_annotations_are_found_and_an_override_wins() {
    let (pressure, heat) = (boiler("pressure"), boiler("heat"));
    assert_eq!(pressure.unit(), Some("bar"));
    assert_eq!(
        pressure.annotations().string("dtmi:dtdl:extension:quantitativeTypes:v2:property:unit"),
        Some("bar")
    );
    assert_eq!(pressure.annotations().element("tolerance"), Some(boiler("tolerance")));
    assert_eq!((heat.unit(), heat.annotations().element("unit")), (None, Some(boiler("heatUnit"))));
    assert!(heat.annotations().iter().any(|hidden| hidden.value == Value::String("degreeCelsius")));
}

#[test]
fn the_mqtt_settings_are_those_in_force() {
    assert_eq!(pump::INTERFACE.annotations().string("propertyTopic"), Some("pump/{action}"));
    assert_eq!(room::INTERFACE.annotations().string("payloadFormat"), Some("Json/ecma/404"));
    let schemas: Vec<_> = pump::INTERFACE.schemas().iter().map(|schema| schema.name()).collect();
    assert_eq!(schemas, ["SensorError", "DriveError"]);
}
