//! Tests of what holds for every format, and the helpers that the other tests share.

#[cfg(feature = "avro")]
mod avro;
mod json;

use std::collections::BTreeMap;
use std::fmt::Debug;
use std::marker::PhantomData;

use fastrand::Rng;
use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};

use super::{Codec, PayloadError};

pub(crate) fn decode<C: Codec, T: DeserializeOwned>(
    payload: impl AsRef<[u8]>,
) -> Result<T, PayloadError> {
    C::decode(PhantomData, payload.as_ref())
}

/// Asserts that `value` is written as `payload`, and `payload` read as `value`.
#[track_caller]
pub(crate) fn assert_wire<C: Codec, T>(value: &T, payload: impl AsRef<[u8]>)
where
    T: Serialize + DeserializeOwned + PartialEq + Debug,
{
    assert_eq!(C::encode(value).unwrap(), payload.as_ref(), "{value:?}");
    assert_eq!(&decode::<C, T>(payload).unwrap(), value);
}

#[track_caller]
pub(crate) fn round_trip<C: Codec, T: Serialize + DeserializeOwned>(value: &T) -> T {
    decode::<C, T>(C::encode(value).unwrap()).unwrap()
}

#[track_caller]
pub(crate) fn assert_refused<C: Codec, T: DeserializeOwned + Debug>(
    payload: impl AsRef<[u8]>,
    reason: &str,
) {
    let message = decode::<C, T>(payload).unwrap_err().to_string();
    assert!(message.contains(reason), "{message}");
}

/// Inserts, removes or replaces a few bytes, taking new ones from `byte`.
pub(crate) fn damage(rng: &mut Rng, original: &[u8], byte: impl Fn(&mut Rng) -> u8) -> Vec<u8> {
    let mut bytes = original.to_vec();
    for _ in 0..rng.u8(1..4) {
        let start = rng.usize(..=bytes.len());
        let end = bytes.len().min(start + rng.usize(..2));
        let inserted = rng.bool().then(|| byte(rng));
        bytes.splice(start..end, inserted);
    }
    bytes
}

#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
enum Mode {
    Off,
    Eco,
    Boost,
}

#[derive(Debug, PartialEq, Serialize, Deserialize)]
struct Sample {
    flag: bool,
    signed: (i8, i16, i32, i64),
    unsigned: (u8, u16, u32, u64),
    floats: (f32, f64),
    mode: Mode,
    #[serde(skip_serializing_if = "Option::is_none")]
    label: Option<String>,
    children: Vec<Sample>,
    counts: BTreeMap<String, Option<i32>>,
}

impl Sample {
    /// Unsigned values stay within what Avro can carry.
    fn random(rng: &mut Rng, depth: usize) -> Self {
        let text = |rng: &mut Rng| (0..rng.u8(..6)).map(|_| rng.char(..)).collect::<String>();
        let floats =
            std::iter::repeat_with(|| (f32::from_bits(rng.u32(..)), f64::from_bits(rng.u64(..))))
                .take(100)
                .find(|(float, double)| float.is_finite() && double.is_finite());
        Self {
            flag: rng.bool(),
            signed: (rng.i8(..), rng.i16(..), rng.i32(..), rng.i64(..) >> rng.u8(..64)),
            unsigned: (rng.u8(..), rng.u16(..), rng.u32(..) >> 1, rng.u64(..) >> rng.u8(1..64)),
            floats: floats.unwrap(),
            mode: [Mode::Off, Mode::Eco, Mode::Boost][rng.usize(..3)],
            label: rng.bool().then(|| text(rng)),
            children: (0..rng.usize(..=depth)).map(|_| Self::random(rng, depth - 1)).collect(),
            counts: (0..rng.u8(..3))
                .map(|_| (text(rng), rng.bool().then(|| rng.i32(..))))
                .collect(),
        }
    }
}

#[derive(Debug, PartialEq, Serialize, Deserialize)]
struct Chain {
    next: Option<Box<Chain>>,
}

impl Chain {
    fn of(length: usize) -> Self {
        (1..length).fold(Self { next: None }, |tail, _| Self { next: Some(Box::new(tail)) })
    }
}

macro_rules! format_tests {
    ($codec:ty) => {
        #[test]
        fn random_values_round_trip() {
            let mut rng = fastrand::Rng::with_seed(1);
            for _ in 0..2000 {
                let sample = super::Sample::random(&mut rng, 2);
                assert_eq!(super::round_trip::<$codec, _>(&sample), sample);
            }
        }

        #[test]
        fn extreme_floats_keep_every_bit() {
            for float in [f32::MIN, f32::MAX, f32::MIN_POSITIVE, 1e-45, -0.0, 7.038_531e-26] {
                assert_eq!(super::round_trip::<$codec, _>(&float).to_bits(), float.to_bits());
            }
            for double in [f64::MIN, f64::MAX, f64::MIN_POSITIVE, 5e-324, -0.0, 0.1 + 0.2] {
                assert_eq!(super::round_trip::<$codec, _>(&double).to_bits(), double.to_bits());
            }
        }

        #[test]
        fn nan_and_infinity_are_never_sent() {
            let mut rng = fastrand::Rng::with_seed(2);
            for bad in [f32::NAN, f32::INFINITY, f32::NEG_INFINITY] {
                let mut parent = super::Sample::random(&mut rng, 0);
                parent.children.push(super::Sample::random(&mut rng, 0));
                parent.children[0].floats.1 = bad.into();
                for outcome in [
                    <$codec>::encode(&bad),
                    <$codec>::encode(&parent),
                    <$codec>::encode(&Ok::<_, ()>(Some(bad))),
                    <$codec>::encode(&crate::MapPatch::new().remove("a").set("b", bad)),
                ] {
                    assert_eq!(
                        outcome.unwrap_err().to_string(),
                        format!("{bad} is not a finite number")
                    );
                }
            }
        }

        #[test]
        fn whatever_depth_is_sent_can_be_received() {
            let deepest = super::Chain::of(127);
            assert_eq!(super::round_trip::<$codec, _>(&deepest), deepest);
            let error = <$codec>::encode(&super::Chain::of(128)).unwrap_err();
            assert_eq!(error.to_string(), "nested more than 127 levels deep");

            let wide = vec![vec![(1,)]; 300];
            assert_eq!(super::round_trip::<$codec, _>(&wide), wide);
        }

        #[test]
        fn every_truncation_is_refused() {
            let sample = super::Sample::random(&mut fastrand::Rng::with_seed(3), 2);
            let payload = <$codec>::encode(&sample).unwrap();
            for end in 0..payload.len() {
                assert!(super::decode::<$codec, super::Sample>(&payload[..end]).is_err());
            }
        }

        #[test]
        fn damaged_payloads_give_a_sound_value_or_a_short_error() {
            let mut rng = fastrand::Rng::with_seed(4);
            for _ in 0..5000 {
                let payload = <$codec>::encode(&super::Sample::random(&mut rng, 1)).unwrap();
                let damaged = super::damage(&mut rng, &payload, |rng| rng.u8(..));
                match super::decode::<$codec, super::Sample>(damaged) {
                    Ok(sample) => assert_eq!(super::round_trip::<$codec, _>(&sample), sample),
                    Err(error) => assert!(error.to_string().len() < 210),
                }
            }
        }
    };
}

use format_tests;

#[test]
fn long_messages_keep_both_ends_on_one_line() {
    for padding in ["", "a", "aa", "aaa"] {
        let middle = "\u{1f525}".repeat(1000);
        let message =
            PayloadError::new(format!("start\n{padding}{middle}{padding} end")).to_string();
        assert!(message.starts_with("start ") && message.ends_with(" end"));
        assert!(message.contains("...") && message.len() < 210);
    }
}
