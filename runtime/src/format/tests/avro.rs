//! The expected bytes are worked out from the Avro specification's encoding rules.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize, Serializer};

use super::{Chain, Mode, assert_refused, assert_wire, decode};
use crate::Bytes;
use crate::format::{Avro, Codec};

super::format_tests!(Avro);

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
struct Empty {}

/// Counts and lengths are all longs.
fn longs(numbers: &[i64]) -> Vec<u8> {
    numbers.iter().flat_map(|number| Avro::encode(number).unwrap()).collect()
}

#[test]
fn integers_are_zigzag_varints() {
    assert_wire::<Avro, _>(&(0, -1, 1, 63, -64), [0, 1, 2, 0x7e, 0x7f]);
    assert_wire::<Avro, _>(&(64_u8, -128_i8), [0x80, 1, 0xff, 1]);
    assert_wire::<Avro, _>(&u16::MAX, b"\xfe\xff\x07");
    assert_wire::<Avro, _>(&i32::MIN, b"\xff\xff\xff\xff\x0f");
    assert_wire::<Avro, _>(&i64::MIN, b"\xff\xff\xff\xff\xff\xff\xff\xff\xff\x01");
    assert_wire::<Avro, _>(&(u64::MAX >> 1), b"\xfe\xff\xff\xff\xff\xff\xff\xff\xff\x01");
}

#[test]
fn integers_outside_either_range_are_refused() {
    let error = Avro::encode(&(1_u32 << 31)).unwrap_err();
    assert_eq!(error.to_string(), "2147483648 does not fit an avro int");
    let error = Avro::encode(&(1_u64 << 63)).unwrap_err();
    assert_eq!(error.to_string(), "9223372036854775808 does not fit an avro long");

    assert_refused::<Avro, u32>(longs(&[1 << 31]), "does not fit an avro int");
    assert_refused::<Avro, i8>(longs(&[128]), "expected i8");
    assert_refused::<Avro, u64>(longs(&[-1]), "expected u64");
    assert_refused::<Avro, i64>(b"\xff\xff\xff\xff\xff\xff\xff\xff\xff\x02", "longer than 64 bits");
    assert_refused::<Avro, i64>([0x80; 11], "longer than 64 bits");
}

#[test]
fn other_primitives() {
    assert_wire::<Avro, _>(&(false, true, ()), [0, 1]);
    assert_wire::<Avro, _>(&1.5_f32, [0, 0, 0xc0, 0x3f]);
    assert_wire::<Avro, _>(&-2.0_f64, [0, 0, 0, 0, 0, 0, 0, 0xc0]);
    assert_wire::<Avro, _>(&"hé".to_owned(), b"\x06h\xc3\xa9");
    assert_wire::<Avro, _>(&Mode::Boost, [4]);
}

#[test]
fn absent_and_skipped_fields_take_the_null_branch() {
    #[derive(Debug, PartialEq, Serialize, Deserialize)]
    struct Reply {
        #[serde(skip_serializing_if = "Option::is_none")]
        error: Option<String>,
        value: Option<i32>,
    }

    assert_wire::<Avro, _>(&Reply { error: None, value: Some(3) }, [0, 2, 6]);
    assert_wire::<Avro, _>(&Reply { error: Some("e".into()), value: None }, b"\x02\x02e\0");
    assert_wire::<Avro, _>(&Empty {}, []);
    assert_wire::<Avro, _>(&Err::<(), i32>(3), [2, 6]);
}

#[test]
fn collections_are_one_block_and_an_end_marker() {
    assert_wire::<Avro, _>(&Vec::<i32>::new(), [0]);
    assert_wire::<Avro, _>(&vec![5, -5], [4, 10, 9, 0]);
    assert_wire::<Avro, _>(&vec![Empty {}; 3], [6, 0]);
    assert_wire::<Avro, _>(&BTreeMap::from([("k".to_owned(), true)]), b"\x02\x02k\x01\0");
}

#[test]
fn a_sequence_of_unknown_length_is_a_block_per_item() {
    struct Odd;

    impl Serialize for Odd {
        fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
            serializer.collect_seq((1..4).filter(|number| number % 2 == 1))
        }
    }

    assert_eq!(Avro::encode(&Odd).unwrap(), longs(&[1, 1, 1, 3, 0]));
}

#[test]
fn several_blocks_and_sized_blocks_are_read() {
    let blocks = longs(&[1, 7, -2, 3, 8, 900, 1, 10, 0]);
    assert_eq!(decode::<Avro, _>(blocks), Ok(vec![7, 8, 900, 10]));
    let map = BTreeMap::from([("k".to_owned(), 1)]);
    assert_eq!(decode::<Avro, _>(b"\x01\x06\x02k\x02\0"), Ok(map));
    assert_refused::<Avro, Vec<i32>>(longs(&[-1, 2, 7, 0]), "block size does not match");
}

#[test]
fn malformed_data_is_refused_with_its_offset() {
    assert_refused::<Avro, i32>([2, 0], "trailing bytes at offset 1");
    assert_refused::<Avro, (i32, bool)>([0, 2], "2 is not a boolean at offset 2");
    assert_refused::<Avro, Option<i32>>([4, 0], "no union branch 2");
    assert_refused::<Avro, Mode>([6], "variant index");
    assert_refused::<Avro, Mode>([1], "no enum symbol -1");
    assert_refused::<Avro, String>([2, 0xff], "invalid utf-8");
    assert_refused::<Avro, f32>(f32::NAN.to_le_bytes(), "not a finite number");
    assert_refused::<Avro, f64>(f64::INFINITY.to_le_bytes(), "not a finite number");
    assert_refused::<Avro, serde::de::IgnoredAny>([0], "without knowing the type");
}

#[test]
fn hostile_lengths_and_counts_are_refused() {
    for length in [i64::MIN, -1, 2, 1 << 40, i64::MAX] {
        assert_refused::<Avro, String>(longs(&[length, 0]), "does not fit the payload");
        assert_refused::<Avro, Bytes>(longs(&[length, 0]), "does not fit the payload");
        assert_refused::<Avro, Vec<i32>>(longs(&[-1, length, 0]), "does not fit the payload");
    }
    for count in [i64::MIN, 1 << 40, i64::MAX] {
        assert_refused::<Avro, Vec<i32>>(longs(&[count, 0]), "unexpected end");
        assert_refused::<Avro, BTreeMap<String, bool>>(longs(&[count, 0]), "unexpected end");
        assert_refused::<Avro, Vec<Empty>>(longs(&[count, 0]), "empty items");
    }
    assert_refused::<Avro, Chain>(vec![2; 100_000], "nested more than 127");
}

#[test]
fn the_limit_on_empty_items_spans_the_payload() {
    let arrays = decode::<Avro, Vec<Vec<Empty>>>(longs(&[2, 65_535, 0, 1, 0, 0])).unwrap();
    assert_eq!(arrays.concat().len(), 65_536);
    assert_refused::<Avro, Vec<Vec<Empty>>>(longs(&[2, 65_535, 0, 2, 0, 0]), "empty items");

    let flags = vec![true; 70_000];
    assert_eq!(super::round_trip::<Avro, _>(&flags), flags);
}
