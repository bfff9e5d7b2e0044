//! Kinds that decide which Fields are valid, and Enums that take unknown values.

use serde_json::{Value, json};

use crate::wire::{Wire, bad_payload};

dtdl::dtdl_interface!(
    "models/cooker.json",
    variants(
        Program(kind(roast(probeTarget), steam(humidity, probeTarget)), alarm(beep(volume))),
        Cleaning(method(heat(celsius), rinse(settings::litres, celsius))),
    ),
);
dtdl::dtdl_interface!(
    "models/cooker.json",
    name = open,
    derive(ProgramKind(PartialOrd)),
    open_enums,
    variants(
        Program(kind(roast(probeTarget), steam(humidity, probeTarget)), alarm(beep(volume))),
        Cleaning(method(heat(celsius), rinse(litres))),
    ),
);
dtdl::dtdl_interface!("models/cooker.json", name = partly_open, open_enums(Door));
dtdl::dtdl_interface!("models/cooker-next.json", name = later);
dtdl::dtdl_interface!("models/cooker.json", name = plain_avro, payload_format = "Avro/1.11.0");
dtdl::dtdl_interface!(
    "models/cooker.json",
    name = avro,
    payload_format = "Avro/1.11.0",
    variants(Program(kind(roast(probeTarget)))),
    rename(ProgramKind = Style),
);
dtdl::dtdl_interface!("models/route.json", variants(Leg(type(detour(next, via::loop, loop)))));

dtdl::dtdl_interface!(
    "models/route.json",
    name = open_route,
    open_enums,
    variants(Leg(type(detour(next, via::loop, loop))))
);

use cooker::{Cleaning, CleaningMethod, Program, ProgramAlarm, ProgramKind};

#[tokio::test]
async fn the_wire_format_stays_flat() {
    let mut wire = Wire::start().await;
    let store = cooker::Store::default();
    let _server = cooker::maintain(&wire.device, store.clone()).await.unwrap();
    let cooker = cooker::Consumer::new(&wire.panel).unwrap();
    assert_eq!(
        store.get().program,
        Program { minutes: None, kind: ProgramKind::Bake, alarm: None }
    );

    let kind = ProgramKind::Steam { humidity: Some(80), probe_target: None };
    let program =
        Program { minutes: Some(5), kind, alarm: Some(ProgramAlarm::Beep { volume: Some(3) }) };
    cooker.write_program(program).await.unwrap();
    let payload = r#"{"program":{"alarm":1,"humidity":80,"kind":"steam","minutes":5,"volume":3}}"#;
    wire.saw("cooker/program/write", payload, 204, "").await;
    assert_eq!(store.get().program, program);

    for (method, payload) in [
        (
            CleaningMethod::Rinse { litres: Some(2), celsius: None },
            r#"{"cleaning":{"method":"rinse","settings":{"litres":2}}}"#,
        ),
        (CleaningMethod::None, r#"{"cleaning":{"method":"none"}}"#),
    ] {
        cooker.write_cleaning(Cleaning { method: Some(method) }).await.unwrap();
        wire.saw("cooker/cleaning/write", payload, 204, "").await;
        assert_eq!(store.get().cleaning.method, Some(method));
    }
}

#[tokio::test]
async fn another_kinds_field_may_be_null_but_not_have_a_value() {
    let mut wire = Wire::start().await;
    let store = cooker::Store::default();
    let _server = cooker::maintain(&wire.device, store.clone()).await.unwrap();
    for (property, value, message) in [
        (
            "program",
            json!({ "kind": "roast", "humidity": 1 }),
            "`humidity` is not valid when `kind` is roast",
        ),
        (
            "program",
            json!({ "kind": "bake", "alarm": 0, "volume": 1 }),
            "`volume` is not valid when `alarm` is silent (0)",
        ),
        (
            "program",
            json!({ "kind": "bake", "volume": 1 }),
            "`volume` is not valid when `alarm` is absent",
        ),
        (
            "cleaning",
            json!({ "method": "heat", "settings": { "litres": 1 } }),
            "`litres` is not valid when `method` is heat",
        ),
    ] {
        let response = wire
            .request(&format!("cooker/{property}/write"), json!({ property: value }).to_string())
            .await;
        assert_eq!(response.user_property("__stat"), Some("400"));
        assert!(response.user_property("__stMsg").unwrap().contains(message), "{response:?}");
    }
    assert_eq!(store.get(), cooker::Properties::default());

    assert_eq!(
        wire.ask("cooker/program/write", r#"{"program":{"kind":"roast","humidity":null}}"#).await.0,
        204
    );
    for settings in [Value::Null, json!({}), json!({ "litres": null })] {
        let payload = json!({ "cleaning": { "method": "none", "settings": settings } });
        assert_eq!(wire.ask("cooker/cleaning/write", &payload.to_string()).await.0, 204);
    }
    assert_eq!(store.get().program.kind, ProgramKind::Roast { probe_target: None });
}

#[tokio::test]
async fn an_old_consumer_preserves_a_later_models_kinds_and_settings() {
    let wire = Wire::start().await;
    let values = json!({
        "program": { "kind": "smoke", "wood": "beech", "humidity": 10, "alarm": 2, "volume": 7, "minutes": 5 },
        "cleaning": { "method": "ozone", "settings": { "ppm": 3, "celsius": 40.5 } },
        "door": "locked",
    });
    let store = later::Store::new(serde_json::from_value(values.clone()).unwrap());
    let _server = later::maintain(&wire.device, store.clone()).await.unwrap();
    let old = open::Consumer::new(&wire.panel).unwrap();

    let mut program = old.read_program().await.unwrap();
    let open::ProgramKind::Unknown(kind, settings) = &program.kind else { panic!("{program:?}") };
    assert_eq!((&**kind, &*settings.to_string()), ("smoke", r#"{"humidity":10,"wood":"beech"}"#));
    program.minutes = Some(50);
    old.write_program(program).await.unwrap();
    old.write_cleaning(old.read_cleaning().await.unwrap()).await.unwrap();
    let door = old.read_door().await.unwrap();
    assert_eq!(door, open::Door::Unknown("locked".into()));
    old.write_door(door).await.unwrap();

    let mut expected = values;
    expected["program"]["minutes"] = 50.into();
    assert_eq!(json!(store.get()), expected);

    let closed = cooker::Consumer::new(&wire.panel).unwrap();
    assert!(bad_payload(closed.read_door().await).contains(r#""locked" is not a value of Door"#));
    let partly_open = partly_open::Consumer::new(&wire.panel).unwrap();
    assert_eq!(partly_open.read_door().await.unwrap().value(), "locked");
    assert!(bad_payload(partly_open.read_cleaning().await).contains("ozone"));
}

#[tokio::test]
async fn open_kinds_are_as_strict_about_known_values_and_nan() {
    let invalid =
        serde_json::from_str::<open::Program>(r#"{"kind":"bake","humidity":1}"#).unwrap_err();
    assert!(invalid.to_string().starts_with("`humidity` is not valid"));
    assert_eq!("unknown".parse(), Ok(open::Door::UnknownValue));

    let connection = dtdl::transport::InProcess::new().connect("panel");
    let alarm = Some(open::ProgramAlarm::Unknown(9, dtdl::UnknownSettings::default()));
    let program = open::Program {
        minutes: None,
        kind: open::ProgramKind::Roast { probe_target: Some(f64::NAN) },
        alarm,
    };
    assert!(
        bad_payload(open::Consumer::new(&connection).unwrap().write_program(program).await)
            .contains("finite")
    );
}

#[tokio::test]
async fn closed_variants_work_in_avro() {
    let wire = Wire::start().await;
    let store = plain_avro::Store::default();
    let _server = plain_avro::maintain(&wire.device, store.clone()).await.unwrap();
    let cooker = avro::Consumer::new(&wire.panel).unwrap();
    let program = avro::Program {
        kind: avro::Style::Roast { probe_target: Some(58.0) },
        ..Default::default()
    };
    cooker.write_program(program).await.unwrap();
    assert_eq!(json!(store.get().program), json!({ "kind": "roast", "probeTarget": 58.0 }));
    assert_eq!(cooker.read_program().await, Ok(program));
}

#[test]
fn settings_may_be_recursive_required_and_share_a_name() {
    let walk = route::Leg { r#type: route::LegType::Walk };
    let detour = route::LegType::Detour {
        next: Some(Box::new(walk)),
        via_loop: "works".into(),
        r#loop: Some(4),
    };
    let json = json!({ "type": "detour", "loop": 4, "via": { "next": { "type": "walk" }, "loop": "works" } });
    assert_eq!(json!(route::Leg { r#type: detour.clone() }), json);
    assert_eq!(serde_json::from_value::<route::Leg>(json).unwrap().r#type, detour);
    let missing = serde_json::from_str::<route::Leg>(r#"{"type":"detour"}"#).unwrap_err();
    assert_eq!(missing.to_string(), "`loop` is required when `type` is detour");
}

#[test]
fn changing_one_unknown_kind_keeps_the_settings_of_another() {
    let mut program: open::Program =
        serde_json::from_value(json!({ "kind": "smoke", "alarm": 2, "number": 112 })).unwrap();
    let before = program.clone();
    program.kind = open::ProgramKind::Bake;
    assert_eq!(json!(program), json!({ "kind": "bake", "alarm": 2, "number": 112 }));
    assert!(program < before);
}

#[test]
fn the_open_form_takes_and_refuses_what_the_closed_form_does() {
    for (text, is_valid) in [
        (r#"{"type":"detour","loop":1,"loop":2,"via":{"loop":"a"}}"#, false),
        (r#"{"type":"walk","type":"walk"}"#, false),
        (r#"{"type":"detour","via":{"loop":"a","loop":"b"}}"#, false),
        (r#"{"type":"detour","loop":1e999,"via":{"loop":"a"}}"#, false),
        (r#"{"other":1e999,"other":"\ud800","type":"walk"}"#, true),
        (r#"{"type":"detour","via":{"loop":"]\"[","other":[1e999]}}"#, true),
    ] {
        assert_eq!(serde_json::from_str::<route::Leg>(text).is_ok(), is_valid, "{text}");
        assert_eq!(serde_json::from_str::<open_route::Leg>(text).is_ok(), is_valid, "{text}");
    }
    let step = r#"{"type":"detour","via":{"loop":"a","next":"#;
    let deep = format!("{}null{}", step.repeat(5000), "}}".repeat(5000));
    let error = serde_json::from_str::<open_route::Leg>(&deep).unwrap_err();
    assert!(error.to_string().contains("levels deep"), "{error}");
}

#[test]
fn unknown_settings_survive_any_number_and_other_formats() {
    let text = r#"{"heat":[1e999],"kind":"smoke","wood":{"a":1.5}}"#;
    let program: open::Program = serde_json::from_str(text).unwrap();
    assert_eq!(serde_json::to_string(&program).unwrap(), text);

    let program: open::Program = toml::from_str("kind = 'smoke'\nwood = { a = [1.5] }").unwrap();
    assert_eq!(json!(program), json!({ "kind": "smoke", "wood": { "a": [1.5] } }));
    let yaml = serde_norway::to_string(&program).unwrap();
    assert_eq!(serde_norway::from_str::<open::Program>(&yaml).unwrap(), program);
}

#[test]
fn unknown_settings_are_equal_just_when_neither_comes_first() {
    let settings = |members: &str| {
        let text = format!(r#"{{"kind":"smoke",{members}}}"#);
        let open::ProgramKind::Unknown(_, settings) =
            serde_json::from_str::<open::Program>(&text).unwrap().kind
        else {
            panic!("{text}")
        };
        settings
    };
    for (left, right, are_equal) in [
        (r#""a":1,"b":{"c":1,"d":2}"#, r#""b":{"d":2, "c":1},"a":1"#, true),
        (r#""a":0.0"#, r#""a":-0.0"#, false),
        (r#""a":1"#, r#""a":1.0"#, false),
    ] {
        let (left, right) = (settings(left), settings(right));
        assert_eq!((left == right, left.cmp(&right).is_eq()), (are_equal, are_equal));
    }
}
