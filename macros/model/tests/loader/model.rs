//! What a valid model holds.

use dtdl_model::{
    ComplexKind, Content, ContentKind, EnumKind, EnumLiteral, Model, Primitive, Schema,
};

use crate::{OVEN, V3, V4, array_of, interface, load, valid};

fn content<'m>(model: &'m Model, name: &str) -> &'m Content {
    let contents = model.all_contents(model.select(None).unwrap());
    contents.into_iter().map(|id| &model[id]).find(|it| it.meta.name() == name).unwrap()
}

fn schema_of(content: &Content) -> Schema {
    match &content.kind {
        ContentKind::Property(property) => property.schema.value,
        ContentKind::Telemetry(telemetry) => telemetry.schema.value,
        other => panic!("{other:?}"),
    }
}

fn complex(model: &Model, schema: Schema) -> &ComplexKind {
    match schema {
        Schema::Complex(id) => &model[id].kind,
        Schema::Primitive(other) => panic!("{other:?}"),
    }
}

fn field_names(model: &Model, schema: Schema) -> Vec<&str> {
    let ComplexKind::Object(object) = complex(model, schema) else { panic!("not an Object") };
    object.fields.iter().map(|field| field.meta.name()).collect()
}

#[test]
fn interface_has_its_settings_and_inherited_contents_first() {
    let model = valid(load(OVEN));
    let id = model.select(None).unwrap();
    let (oven, mqtt) = (&model[id], model[id].mqtt.as_ref().unwrap());
    assert_eq!((&*oven.id, oven.dtdl_version, mqtt.version.value), ("dtmi:test:Oven;1", 4, 4));
    assert_eq!(mqtt.command_group.as_ref().unwrap().value, "bakers");
    assert!(mqtt.telemetry_topic.is_none());
    assert_eq!(oven.meta.display_name.english(), Some("Bread oven"));
    assert_eq!(oven.meta.description.english(), Some("Bakes at 250 °C 🍞"));
    let names: Vec<_> = model.all_contents(id).iter().map(|&it| model[it].meta.name()).collect();
    assert_eq!(names, ["place", "setpoint", "setpointUnit", "tags", "bake", "fan", "kitchen"]);
}

#[test]
fn dtmis_value_objects_and_single_item_arrays_read_as_plain_terms() {
    let model = valid(load(OVEN));
    let setpoint = content(&model, "setpoint");
    assert_eq!(schema_of(setpoint), Schema::Primitive(Primitive::Double));
    assert!(setpoint.meta.has("Temperature"));
    assert_eq!(setpoint.meta.index.unwrap().value, 7);
    let members = setpoint.meta.extensions.iter().map(|it| format!("{}={}", *it.name, it.value));
    assert_eq!(members.collect::<Vec<_>>(), [r#"unit="degreeCelsius""#, "index=7"]);
}

#[test]
fn undefined_co_types_and_members_are_kept_and_told_apart() {
    let model = valid(load(OVEN));
    let place = &content(&model, "place").meta;
    let co_types: Vec<_> = place.co_types.iter().map(|it| (&*it.name, it.defined)).collect();
    assert_eq!(co_types, [("Location", true), ("Fragmented", false)]);
    assert!(!place.has("Fragmented") && content(&model, "tags").meta.has("Fragmented"));
    assert_eq!(
        place.extension("accuracy").unwrap().to_string(),
        r#"{"metres":1.50,"note":"a \"guess\"\n"}"#
    );
}

#[test]
fn command_has_payloads_a_default_and_a_recursive_schema() {
    let model = valid(load(OVEN));
    let ContentKind::Command(bake) = &content(&model, "bake").kind else { panic!("not a Command") };
    let (request, response) = (bake.request.as_ref().unwrap(), bake.response.as_ref().unwrap());
    assert_eq!(bake.ttl.as_ref().unwrap().value, "PT30S");
    assert!(response.nullable && !request.nullable);
    assert_eq!(
        request.default.as_ref().unwrap().to_string(),
        r#"{"minutes":20,"next":{"minutes":5,"mode":2}}"#
    );

    let ComplexKind::Object(step) = complex(&model, request.schema.value) else {
        panic!("not an Object")
    };
    assert_eq!(step.fields[1].schema.value, request.schema.value);
    let ComplexKind::Enum(mode) = complex(&model, step.fields[2].schema.value) else {
        panic!("not an Enum")
    };
    let values: Vec<_> = mode.values.iter().map(|it| it.value.value.clone()).collect();
    assert_eq!((mode.kind, values), (EnumKind::Integer, [-1, 2].map(EnumLiteral::Integer).into()));
}

#[test]
fn built_in_schemas_are_ordinary_ones() {
    let model = valid(load(OVEN));
    assert_eq!(field_names(&model, schema_of(content(&model, "place"))), ["lon", "lat", "alt"]);

    let has_id = |id: &str| {
        model.complexes().find(|(_, it)| it.meta.id.as_ref().is_some_and(|it| it.value == id))
    };
    let (point, _) = has_id("dtmi:standard:schema:geospatial:point;4").unwrap();
    assert_eq!(field_names(&model, Schema::Complex(point)), ["type", "coordinates"]);

    let ComplexKind::Enum(units) = complex(&model, schema_of(content(&model, "setpointUnit")))
    else {
        panic!("not an Enum")
    };
    let names: Vec<_> = units.values.iter().map(|it| it.meta.name()).collect();
    assert_eq!(names, ["degreeCelsius", "degreeFahrenheit", "kelvin"]);
}

#[test]
fn a_diamond_inherits_each_content_once() {
    let extends = |name, bases| interface(V3, name, &format!(r#""extends": {bases}"#));
    let model = valid(load(&array_of([
        interface(V3, "Base", r#""contents": {"@type": "Command", "name": "reset"}"#),
        extends("Left", r#""dtmi:test:Base;1""#),
        extends("Right", r#""dtmi:test:Base;1""#),
        extends("Both", r#"["dtmi:test:Left;1", "dtmi:test:Right;1"]"#),
    ])));
    let both = model.select(None).unwrap();
    assert_eq!(model[both].id, "dtmi:test:Both;1");
    assert_eq!((model.lineage(both).len(), model.all_contents(both).len()), (4, 1));
}

#[test]
fn selection_prefers_the_only_mqtt_interface() {
    let bound = interface(V4, "Bound", r#""payloadFormat": "raw/0""#)
        .replace(r#""Interface""#, r#"["Interface", "Mqtt"]"#);
    let loaded =
        load(&array_of([interface(V4, "User", r#""extends": "dtmi:test:Bound;1""#), bound]));
    assert_eq!(loaded.sources.likely_interface(), Some("dtmi:test:Bound;1"));
    let model = valid(loaded);
    assert_eq!(model[model.select(None).unwrap()].id, "dtmi:test:Bound;1");
    assert_eq!(model[model.select(Some("dtmi:test:User;1")).unwrap()].id, "dtmi:test:User;1");
}

#[test]
fn selection_lists_candidates_and_suggests_ids() {
    let model = valid(load(&array_of([interface(V3, "Oven", ""), interface(V3, "Hob", "")])));
    let help = |id| {
        model.select(id).map_err(|fault| (fault.code.number(), fault.help.unwrap())).unwrap_err()
    };
    assert_eq!(
        help(None),
        (251, r#"choose one with the option `id`: "dtmi:test:Oven;1" or "dtmi:test:Hob;1""#.into())
    );
    assert_eq!(help(Some("dtmi:test:oven;1")), (250, r#"did you mean "dtmi:test:Oven;1"?"#.into()));
    assert_eq!(valid(load("[]")).select(None).unwrap_err().code.number(), 250);
}

#[test]
fn a_faulty_model_still_has_a_likely_interface() {
    let top = interface(V3, "Top", r#""extends": "dtmi:test:Base;1", "colour": 1"#);
    let text = array_of([interface(V3, "Base", ""), top]);
    assert_eq!(load(&text).sources.likely_interface(), Some("dtmi:test:Top;1"));
    assert_eq!(load(&text[..90]).sources.likely_interface(), Some("dtmi:test:Base;1"));
    assert_eq!(load("{}").sources.likely_interface(), None);
}
