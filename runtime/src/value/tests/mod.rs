//! Tests of the value types, and the checks they share.

mod calendar;
mod decimal;
mod duration;
mod wire;

use std::fmt::{Debug, Display};
use std::str::FromStr;

use super::ValueError;
use crate::format::tests::damage;

/// A value with a text form.
trait Text: FromStr<Err = ValueError> + Display + Debug + PartialEq {}

impl<T: FromStr<Err = ValueError> + Display + Debug + PartialEq> Text for T {}

#[track_caller]
fn parse<T: Text>(text: &str) -> T {
    text.parse().unwrap_or_else(|error| panic!("{text:?}: {error}"))
}

/// Asserts that each text is read, and then written as its partner.
#[track_caller]
fn assert_respelled<T: Text>(cases: &[(&str, &str)]) {
    for (read, written) in cases {
        assert_eq!(parse::<T>(read).to_string(), *written);
    }
}

#[track_caller]
fn assert_invalid<T: Text>(texts: &[&str], reason: &str) {
    for text in texts {
        let message = text.parse::<T>().expect_err(text).to_string();
        assert!(message.contains(reason), "{text:?}: {message}");
    }
}

/// Asserts that near misses of `valid` are refused, or else mean something that can be written.
fn assert_survives_damage<T: Text>(valid: &str) {
    let alphabet = "0123456789999+-.,:eEPTYMWDHSZz é".as_bytes();
    let mut rng = fastrand::Rng::with_seed(5);
    let mut accepted = 0;
    for _ in 0..20_000 {
        let bytes = damage(&mut rng, valid.as_bytes(), |rng| alphabet[rng.usize(..alphabet.len())]);
        if let Ok(value) = String::from_utf8_lossy(&bytes).parse::<T>() {
            assert_eq!(parse::<T>(&value.to_string()), value);
            accepted += 1;
        }
    }
    assert!((1..20_000).contains(&accepted));
}
