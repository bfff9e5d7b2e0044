use std::fmt::Debug;

use serde::Serialize;
use serde::de::DeserializeOwned;

use super::parse;
use crate::format::tests::{assert_refused, assert_wire, decode, round_trip};
use crate::format::{Codec, Json};
use crate::{Bytes, Date, DateTime, Decimal, Duration, MapPatch, Time, Uuid};

const ID: &str = "0a1b2c3d-0000-4000-8000-00000000002a";

fn patch() -> MapPatch<i32> {
    MapPatch::new().remove("a").set("b", 9).set("a", 1).remove("b")
}

#[test]
fn json_forms() {
    assert_wire::<Json, _>(&Date::new(31, 4, 9).unwrap(), r#""0031-04-09""#);
    assert_wire::<Json, _>(&Time::new(7, 5, 0, 0).unwrap(), r#""07:05:00Z""#);
    assert_wire::<Json, _>(&DateTime::default(), r#""1970-01-01T00:00:00Z""#);
    assert_wire::<Json, _>(&Duration::ZERO, r#""PT0S""#);
    assert_wire::<Json, Decimal>(&parse("-12.50"), r#""-12.50""#);
    assert_wire::<Json, Uuid>(&parse(&ID.to_uppercase()), format!("\"{ID}\""));
    assert_wire::<Json, _>(&vec![Bytes::default(), [0xfb, 0xff].into()], r#"["","+/8="]"#);
    assert_wire::<Json, _>(&patch(), r#"{"a":1,"b":null}"#);
}

#[test]
fn json_times_have_at_most_seven_fractional_digits() {
    let time: Time = parse("23:59:59.999999999");
    assert_eq!(Json::encode(&time).unwrap(), r#""23:59:59.9999999Z""#);
    let instant = DateTime::new(Date::default(), time);
    assert_eq!(round_trip::<Json, _>(&instant), instant);
}

#[test]
fn json_base64_may_be_escaped_or_unpadded() {
    assert_eq!(decode::<Json, _>(r#""\u002B\/8""#), Ok(Bytes::from([0xfb, 0xff])));
}

#[test]
fn json_errors_name_the_schema() {
    assert_refused::<Json, Decimal>("12.5", "expected a decimal string");
    assert_refused::<Json, Bytes>("[1]", "expected a base64 string");
    assert_refused::<Json, Bytes>(r#""-_8=""#, "invalid bytes");
    assert_refused::<Json, Uuid>(r#""0a1b""#, "invalid uuid");
}

#[test]
fn a_patch_keeps_the_last_change_to_each_key() {
    assert_eq!(patch(), MapPatch::from_iter([("b", None), ("a", Some(1))]));
    assert_eq!((patch().len(), patch().is_empty()), (2, false));

    let mut map = [("a".to_owned(), 0), ("b".to_owned(), 0), ("c".to_owned(), 0)].into();
    patch().remove("absent").apply(&mut map);
    assert_eq!(map, [("a".to_owned(), 1), ("c".to_owned(), 0)].into());
}

/// Every value type at once, in the whole milliseconds that all formats carry.
fn random_values(
    rng: &mut fastrand::Rng,
) -> impl Serialize + DeserializeOwned + PartialEq + Debug + use<> {
    let date = Date::new(rng.i16(0..=9999), rng.i8(1..=12), rng.i8(1..=28)).unwrap();
    let nanos = rng.i32(0..1000) * 1_000_000;
    let time = Time::new(rng.i8(0..24), rng.i8(0..60), rng.i8(0..60), nanos).unwrap();
    let bytes: Vec<u8> = (0..rng.u16(..1000)).map(|_| rng.u8(..)).collect();
    (
        (date, time, DateTime::new(date, time)),
        Duration::from_millis(rng.i64(..) >> rng.u8(..64)),
        parse::<Decimal>(&format!("{}e{}", rng.i128(..), rng.i8(..))),
        Uuid::from_bytes(rng.u128(..).to_be_bytes()),
        MapPatch::new().set("set", Bytes::from(bytes)).remove("removed"),
    )
}

#[test]
fn random_values_round_trip() {
    let mut rng = fastrand::Rng::with_seed(10);
    for _ in 0..1000 {
        let values = random_values(&mut rng);
        assert_eq!(round_trip::<Json, _>(&values), values);
        #[cfg(feature = "avro")]
        assert_eq!(round_trip::<crate::format::Avro, _>(&values), values);
    }
}

#[cfg(feature = "avro")]
mod avro {
    use super::*;
    use crate::format::Avro;

    fn long(number: i64) -> bytes::Bytes {
        Avro::encode(&number).unwrap()
    }

    #[test]
    fn strings_and_bytes() {
        assert_wire::<Avro, _>(&Duration::ZERO, b"\x08PT0S");
        assert_wire::<Avro, Decimal>(&parse("1.50"), b"\x081.50");
        assert_wire::<Avro, Uuid>(&parse(ID), format!("\x48{ID}"));
        assert_wire::<Avro, _>(&Bytes::from([0xfb, 0xff]), b"\x04\xfb\xff");
        assert_wire::<Avro, _>(&patch(), b"\x04\x02a\x02\x02\x02b\0\0");
    }

    #[test]
    fn logical_types_at_their_extremes() {
        assert_wire::<Avro, Date>(&parse("0000-01-01"), long(-719_528));
        assert_wire::<Avro, Date>(&parse("9999-12-31"), long(2_932_896));
        assert_wire::<Avro, Time>(&parse("23:59:59.999"), long(86_399_999));
        assert_wire::<Avro, DateTime>(&parse("0000-01-01T00:00:00"), long(-62_167_219_200_000));
        assert_wire::<Avro, DateTime>(&parse("9999-12-31T23:59:59.999"), long(253_402_300_799_999));
    }

    #[test]
    fn logical_types_beyond_their_extremes() {
        for days in [i32::MIN, -719_529, 2_932_897, i32::MAX] {
            assert_refused::<Avro, Date>(long(days.into()), "the year must be");
        }
        for millis in [i32::MIN, -1, 86_400_000, i32::MAX] {
            assert_refused::<Avro, Time>(long(millis.into()), "not within a day");
        }
        for millis in [i64::MIN, -62_167_219_200_001, 253_402_300_800_000, i64::MAX] {
            assert_refused::<Avro, DateTime>(long(millis), "the year must be");
        }
    }

    #[test]
    fn digits_below_a_millisecond_are_dropped() {
        let instant: DateTime = parse("1969-12-31T23:59:59.9999Z");
        assert_eq!(Avro::encode(&instant).unwrap(), long(-1));
        assert_eq!(Avro::encode(&instant.time()).unwrap(), long(86_399_999));
    }
}
