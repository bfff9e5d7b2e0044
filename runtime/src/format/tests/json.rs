use std::collections::BTreeMap;

use serde::Deserialize;

use super::{Chain, Mode, assert_refused, assert_wire, decode};
use crate::format::{Codec, Json};

super::format_tests!(Json);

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
