//! Every kind of schema, as JSON and through seeded round trips.

use dtdl::transport::InProcess;
use fastrand::Rng;
use serde_json::{Value, json};

dtdl::dtdl_interface!("models/sampler.json");
dtdl::dtdl_interface!("models/sampler.json", name = binary, payload_format = "Avro/1.11.0");

/// One of the extremes, or else what `any` gives.
fn pick<T: Clone>(rng: &mut Rng, extremes: &[T], any: impl FnOnce(&mut Rng) -> T) -> T {
    let extreme = extremes.get(rng.usize(..extremes.len() * 2)).cloned();
    extreme.unwrap_or_else(|| any(rng))
}

/// Primitives in their canonical JSON. Avro has no room for the top half of the unsigned types.
fn primitives(rng: &mut Rng, unsigned_shift: u32) -> Value {
    let text = |rng: &mut Rng, choices: &[&'static str]| rng.choice(choices).copied();
    json!({
        "boolean": rng.bool(),
        "byte": pick(rng, &[i8::MIN, i8::MAX], |rng| rng.i8(..)),
        "short": pick(rng, &[i16::MIN, i16::MAX], |rng| rng.i16(..)),
        "integer": pick(rng, &[i32::MIN, i32::MAX], |rng| rng.i32(..)),
        "long": pick(rng, &[i64::MIN, i64::MAX], |rng| rng.i64(..)),
        "unsignedByte": pick(rng, &[0, u8::MAX], |rng| rng.u8(..)),
        "unsignedShort": pick(rng, &[0, u16::MAX], |rng| rng.u16(..)),
        "unsignedInteger": pick(rng, &[0, u32::MAX], |rng| rng.u32(..)) >> unsigned_shift,
        "unsignedLong": pick(rng, &[0, u64::MAX], |rng| rng.u64(..)) >> unsigned_shift,
        "float": pick(rng, &[f32::MIN, f32::MAX, f32::MIN_POSITIVE], |rng| f32::from_bits(rng.u32(..0x7f80_0000))),
        "double": pick(rng, &[f64::MIN, f64::MAX, 5e-324], |rng| f64::from_bits(rng.u64(..0x7ff0 << 48))),
        "string": (0..rng.u8(..6)).map(|_| rng.char(..)).collect::<String>(),
        "bytes": text(rng, &["", "/w==", "AAE=", "+/+/"]),
        "date": text(rng, &["0001-01-01", "1969-12-31", "2032-02-29", "9999-12-31"]),
        "time": text(rng, &["00:00:00Z", "07:05:00.25Z", "23:59:59.999Z"]),
        "dateTime": text(rng, &["0001-01-01T00:00:00Z", "1969-12-31T23:59:59.5Z", "9999-12-31T23:59:59.999Z"]),
        "duration": text(rng, &["PT0S", "PT0.000000001S", "P1DT2H3.5S", "-PT1S", "P36500D"]),
        "decimal": text(rng, &["0", "-12.50", "123456789012345678901234567890.000000000000000000001"]),
        "uuid": dtdl::Uuid::default().to_string().replace('0', &format!("{:x}", rng.u8(..16))),
    })
}

fn tree(rng: &mut Rng, depth: u8) -> Value {
    let mut node = json!({ "label": rng.alphabetic() });
    if depth > 0 && rng.bool() {
        node["left"] = tree(rng, depth - 1);
        node["children"] = (0..rng.u8(..3)).map(|_| tree(rng, depth - 1)).collect();
    }
    node
}

fn composite(rng: &mut Rng) -> Value {
    let mut value = json!({
        "zone": rng.i32(..),
        "colour": rng.choice(["R", "G", "B"]),
        "level": rng.choice([10, -10]),
        "grid": [[], [rng.i16(..), rng.i16(..)]],
        "blobs": { "": "", "é": "AAE=" },
        "tree": tree(rng, 4),
        "Empty": {},
        "place": { "coordinates": [rng.f64(), rng.f64()], "type": "Point" },
        "price": { "scale": rng.i32(-9..9), "value": "1.5" },
    });
    value.as_object_mut().unwrap().retain(|key, _| key == "zone" || rng.bool());
    value
}

macro_rules! round_trip {
    ($test:ident, $module:ident, $unsigned_shift:literal) => {
        #[tokio::test]
        async fn $test() {
            let connection = InProcess::new().connect("sampler");
            let _server = $module::maintain(&connection, $module::Store::default()).await.unwrap();
            let sampler = $module::Consumer::new(&connection).unwrap();
            for seed in 0..300 {
                let rng = &mut Rng::with_seed(seed);
                let (primitives, composite) = (primitives(rng, $unsigned_shift), composite(rng));
                sampler
                    .write_primitives(serde_json::from_value(primitives.clone()).unwrap())
                    .await
                    .unwrap();
                sampler
                    .write_composite(serde_json::from_value(composite.clone()).unwrap())
                    .await
                    .unwrap();
                assert_eq!(
                    json!(sampler.read_primitives().await.unwrap()),
                    primitives,
                    "seed {seed}"
                );
                assert_eq!(
                    json!(sampler.read_composite().await.unwrap()),
                    composite,
                    "seed {seed}"
                );
            }
        }
    };
}

round_trip!(seeded_values_survive_json, sampler, 0);
round_trip!(seeded_values_survive_avro, binary, 1);

#[test]
fn objects_are_written_in_sorted_order_without_absent_fields() {
    let value = sampler::Composite {
        zone: 1,
        colour: Some(sampler::Colour::Green),
        level: Some(sampler::Level::Low),
        empty: Some(sampler::Empty {}),
        ..Default::default()
    };
    assert_eq!(
        serde_json::to_string(&value).unwrap(),
        r#"{"level":-10,"colour":"G","Empty":{},"zone":1}"#
    );
}

#[test]
fn a_bad_object_is_refused_with_the_path_to_the_fault() {
    for (json, message) in [
        ("{}", "missing field `zone`"),
        (r#"{"zone":null}"#, "zone: invalid type: null"),
        ("[1]", "invalid type: sequence, expected an object"),
        (r#"{"zone":1,"zone":2}"#, "duplicate field `zone`"),
        (r#"{"zone":1,"colour":"red"}"#, r#"colour: "red" is not a value of Colour"#),
        (r#"{"zone":1,"level":3}"#, "level: 3 is not a value of Level"),
        (r#"{"zone":1,"tree":{"label":"a","left":{}}}"#, "tree: left: missing field `label`"),
    ] {
        let error = serde_json::from_str::<sampler::Composite>(json).unwrap_err().to_string();
        assert!(error.starts_with(message), "{json}: {error}");
    }
}

#[test]
fn a_bad_enum_value_is_answered_with_the_good_ones() {
    let colours = r#"; its values are "R", "G", "B""#;
    let error = serde_json::from_str::<sampler::Colour>(r#""red""#).unwrap_err().to_string();
    assert!(error.starts_with(&format!(r#""red" is not a value of Colour{colours}"#)), "{error}");
    let error = "red".parse::<sampler::Colour>().unwrap_err().to_string();
    assert_eq!(error, format!("invalid Colour: the model has no such value{colours}"));

    let error = serde_json::from_str::<sampler::Level>("3").unwrap_err().to_string();
    assert_eq!(error, "3 is not a value of Level; its values are 10, -10");
    let error = "high".parse::<sampler::Level>().unwrap_err().to_string();
    assert_eq!(error, "invalid Level: the model has no such value; its values are 10, -10");
}

#[test]
fn enums_convert_to_and_from_their_values() {
    assert_eq!((sampler::Level::Low.value(), sampler::Colour::Red.value()), (-10, "R"));
    assert_eq!(
        (sampler::Level::from_value(10), sampler::Colour::from_value("red")),
        (Some(sampler::Level::High), None)
    );
    assert_eq!(
        (sampler::Level::Low.to_string(), "B".parse()),
        ("-10".into(), Ok(sampler::Colour::Blue))
    );
}
