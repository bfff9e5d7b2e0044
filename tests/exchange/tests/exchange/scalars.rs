//! Random primitives, half of them at an edge, in the spelling that the runtime sends.

use dtdl_model::{Primitive, Range};
use fastrand::Rng;
use serde::Serialize;
use serde_json::{Value, json};

const ODD: &[char] = &[
    '\0',
    '\n',
    '\r',
    '\u{1b}',
    ' ',
    '"',
    '\'',
    '\\',
    '/',
    '-',
    '+',
    '#',
    '{',
    '\u{7f}',
    '\u{85}',
    'é',
    '\u{301}',
    '\u{2028}',
    '\u{202e}',
    '\u{feff}',
    '\u{ffff}',
    '🦀',
    '\u{10ffff}',
];

pub(crate) fn pick<T: Clone>(rng: &mut Rng, choices: &[T]) -> T {
    choices[rng.usize(..choices.len())].clone()
}

pub(crate) fn text(rng: &mut Rng) -> String {
    // From 64 bytes on, Avro needs two for the length.
    let length = pick(rng, &[0, 1, 2, 5, 70]);
    (0..length).map(|_| if rng.bool() { pick(rng, ODD) } else { rng.char(..) }).collect()
}

/// A value of `kind` within `range`, which the format carries without loss.
pub(crate) fn scalar(
    rng: &mut Rng,
    kind: Primitive,
    range: Option<Range<'_>>,
    avro: bool,
) -> Value {
    let (minimum, maximum) = range.map_or((None, None), |it| (it.minimum, it.maximum));
    let mut whole = |least: i128, most: i128| {
        let bound = |text: Option<&str>| text.map(|it| it.parse::<i128>().unwrap());
        let least = bound(minimum).map_or(least, |it| it.max(least));
        let most = bound(maximum).map_or(most, |it| it.min(most));
        let edges = [least, most, 0, -1, 64, (1 << 53) + 1];
        let number = if rng.bool() { pick(rng, &edges) } else { rng.i128(least..=most) };
        json!(number.clamp(least, most))
    };
    macro_rules! real {
        ($real:ident, $bits:ident) => {{
            let edges = [0.0, -0.0, 0.1, -1e-7, $real::MAX, $real::MIN, $real::from_bits(1)];
            let any = Some($real::from_bits(rng.$bits(..))).filter(|it| it.is_finite());
            let number = any.filter(|_| rng.bool()).unwrap_or_else(|| pick(rng, &edges));
            let bound = |text: Option<&str>, or| text.map_or(or, |it| it.parse().unwrap());
            spelt(&number.clamp(bound(minimum, $real::MIN), bound(maximum, $real::MAX)))
        }};
    }
    match kind {
        Primitive::Byte => whole(i8::MIN.into(), i8::MAX.into()),
        Primitive::Short => whole(i16::MIN.into(), i16::MAX.into()),
        Primitive::Integer => whole(i32::MIN.into(), i32::MAX.into()),
        Primitive::Long => whole(i64::MIN.into(), i64::MAX.into()),
        Primitive::UnsignedByte => whole(0, u8::MAX.into()),
        Primitive::UnsignedShort => whole(0, u16::MAX.into()),
        Primitive::UnsignedInteger => whole(0, (u32::MAX >> u8::from(avro)).into()),
        Primitive::UnsignedLong => whole(0, (u64::MAX >> u8::from(avro)).into()),
        Primitive::Float => real!(f32, u32),
        Primitive::Double => real!(f64, u64),
        Primitive::Boolean => rng.bool().into(),
        Primitive::String => text(rng).into(),
        Primitive::Bytes => {
            let length = pick(rng, &[0, 1, 2, 3, 200]);
            spelt(&dtdl::Bytes::from((0..length).map(|_| rng.u8(..)).collect::<Vec<_>>()))
        }
        Primitive::Decimal => {
            let any = format!("{}.{}", rng.i128(..), rng.u64(..));
            let choices = match range {
                // A model may state a bound that no value reaches.
                Some(_) => (minimum.into_iter().chain(maximum))
                    .filter(|it| it.parse::<dtdl::Decimal>().is_ok())
                    .collect(),
                None => vec!["0", "-0.50", &any, &any],
            };
            respelt::<dtdl::Decimal>(rng.choice(choices).unwrap_or("0"))
        }
        Primitive::Date => respelt::<dtdl::Date>(&date(rng)),
        Primitive::Time => respelt::<dtdl::Time>(&time(rng, if avro { 3 } else { 7 })),
        Primitive::DateTime => {
            let text = format!("{}T{}", date(rng), time(rng, if avro { 3 } else { 9 }));
            respelt::<dtdl::DateTime>(&text)
        }
        Primitive::Duration => {
            let any = format!("PT{}.{:09}S", rng.u32(..), rng.u32(..1_000_000_000));
            let choices = ["PT0S", "-PT0.000000001S", "PT9223372036854775807S", &any, &any];
            respelt::<dtdl::Duration>(pick(rng, &choices))
        }
        Primitive::Uuid => {
            let any = rng.u128(..);
            respelt::<dtdl::Uuid>(&format!("{:032x}", pick(rng, &[0, u128::MAX, any, any])))
        }
    }
}

fn date(rng: &mut Rng) -> String {
    let any = format!("{:04}-{:02}-{:02}", rng.u16(..=9999), rng.u8(1..=12), rng.u8(1..=28));
    pick(rng, &["0000-01-01", "1969-12-31", "2024-02-29", "9999-12-31", &any, &any, &any]).into()
}

fn time(rng: &mut Rng, digits: usize) -> String {
    let fraction: String = (0..digits).map(|_| rng.digit(10)).collect();
    let any = format!("{:02}:{:02}:{:02}.{fraction}Z", rng.u8(..24), rng.u8(..60), rng.u8(..60));
    let last = format!("23:59:59.{}Z", "9".repeat(digits));
    pick(rng, &["00:00:00Z", &last, &any, &any]).into()
}

fn spelt(value: &impl Serialize) -> Value {
    serde_json::to_string(value).unwrap().parse().unwrap()
}

fn respelt<T: Serialize + std::str::FromStr<Err = dtdl::ValueError>>(text: &str) -> Value {
    spelt(&text.parse::<T>().unwrap_or_else(|error| panic!("{text}: {error}")))
}
