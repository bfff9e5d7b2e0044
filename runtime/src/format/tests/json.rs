use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};
use serde_json::value::RawValue;

use super::{Chain, Mode, Sample, assert_refused, assert_wire, decode};
use crate::format::{Codec, Json};

super::format_tests!(Json);

#[track_caller]
fn assert_as_serde_json(value: &impl Serialize) {
    assert_eq!(Json::encode(value).unwrap(), serde_json::to_string(value).unwrap());
}

#[test]
fn every_kind_of_value_is_written_as_serde_json_writes_it() {
    #[derive(Serialize)]
    enum Variant {
        Newtype(u8),
        Tuple(u8, char),
        Struct { unit: (), bytes: &'static std::ffi::CStr },
        Empty {},
    }

    let mut rng = fastrand::Rng::with_seed(5);
    (0..500).for_each(|_| assert_as_serde_json(&Sample::random(&mut rng, 2)));
    assert_as_serde_json(&[
        Variant::Newtype(1),
        Variant::Tuple(2, ','),
        Variant::Struct { unit: (), bytes: c"hi" },
        Variant::Empty {},
    ]);
    assert_as_serde_json(&(i128::MIN, u128::MAX, [(); 0], format_args!("{}\n{:?}", 1, "a")));
    assert_as_serde_json(&(RawValue::from_string(r#"{"a": 1e999}"#.into()).unwrap(), "\""));
    assert_as_serde_json(&(BTreeMap::from([(-1, 1), (2, 2)]), BTreeMap::from([(true, 1)])));
    let error = Json::encode(&BTreeMap::from([([1], 1)])).unwrap_err();
    assert_eq!(error.to_string(), "key must be a string");
}

#[test]
fn every_character_is_escaped_as_serde_json_does_wherever_it_stands() {
    for character in ('\0'..='\u{ff}').chain(['\u{2028}', '\u{1f525}']) {
        for before in 0..75 {
            for after in ["", "ab", "!#[] 0123", "\\ and enough after that to fill another block"] {
                assert_as_serde_json(&format!("{}{character}{after}", "x".repeat(before)));
            }
        }
    }
}

#[test]
fn longs_are_exact_and_unquoted() {
    assert_wire::<Json, _>(&(i64::MIN, u64::MAX), "[-9223372036854775808,18446744073709551615]");
    assert_refused::<Json, i64>("\"1\"", "invalid type");
    assert_refused::<Json, i64>("-9223372036854775809", "expected i64");
    assert_refused::<Json, u64>("18446744073709551616", "expected u64");
}

#[test]
fn real_nulls_are_sent() {
    assert_wire::<Json, _>(&(None::<f64>, 1.5, "null".to_owned()), r#"[null,1.5,"null"]"#);
}

#[test]
fn either_spelling_of_a_whole_number_is_read() {
    #[derive(Debug, PartialEq, Deserialize)]
    struct Counts(BTreeMap<String, Vec<Option<i8>>>);

    let counts = decode::<Json, Counts>(r#"{"a":[1.0,-2.00,1e2,-0,null]}"#).unwrap();
    assert_eq!(counts.0["a"], [Some(1), Some(-2), Some(100), Some(0), None]);
    assert_eq!(decode::<Json, _>("9007199254740991.0"), Ok((1_u64 << 53) - 1));
    assert_eq!(decode::<Json, _>("[1,-2]"), Ok((1.0_f32, -2.0_f64)));
}

#[test]
fn numbers_are_never_bent_to_fit() {
    assert_refused::<Json, i32>("1.5", "expected i32");
    assert_refused::<Json, u8>("256.0", "expected u8");
    assert_refused::<Json, u8>("-1.0", "expected u8");
    assert_refused::<Json, i64>("9007199254740993.0", "expected i64");
    assert_refused::<Json, f64>("1e309", "out of range");
    for overflow in ["3.5e38", "-1e39", &"9".repeat(39)] {
        assert_refused::<Json, f32>(overflow, "out of range");
    }
}

#[test]
fn escapes_and_unknown_keys_are_read() {
    assert_eq!(decode::<Json, String>(r#""\u00E9\uD83D\uDD25""#).unwrap(), "é\u{1f525}");
    assert_eq!(decode::<Json, _>(r#" {"other":[{"a":1}],"n\u0065xt":{}} "#), Ok(Chain::of(2)));
}

#[test]
fn an_array_is_not_an_object() {
    assert_refused::<Json, Chain>("[null]", "invalid type: sequence");
    assert_refused::<Json, Chain>(r#"{"next":[null]}"#, "invalid type: sequence");
}

#[test]
fn malformed_text_is_refused() {
    assert_refused::<Json, Chain>(b"{\"ignored\":\"\xff\"}", "invalid utf-8");
    assert_refused::<Json, Chain>("{} {}", "trailing characters");
    assert_refused::<Json, f64>("NaN", "expected value");
}

#[test]
fn deep_nesting_cannot_overflow_the_stack() {
    assert_refused::<Json, Chain>(r#"{"next":"#.repeat(100_000), "recursion limit");
    let ignored = format!(r#"{{"other":{}{}}}"#, "[".repeat(100_000), "]".repeat(100_000));
    assert_eq!(decode::<Json, _>(ignored), Ok(Chain::of(1)));
}

#[test]
fn errors_do_not_echo_a_large_payload() {
    let payload = format!("\"{}\"", "x".repeat(1_000_000));
    let message = decode::<Json, Mode>(payload).unwrap_err().to_string();
    assert!(message.len() < 210);
    assert!(message.starts_with("unknown variant") && message.contains("`Boost`"));
}
