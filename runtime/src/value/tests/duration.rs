use jiff::SignedDuration;

use super::{assert_invalid, assert_respelled, assert_survives_damage, parse};
use crate::Duration;

#[test]
fn written_in_days_and_smaller_units() {
    for (millis, text) in [
        (0, "PT0S"),
        (1, "PT0.001S"),
        (-500, "-PT0.5S"),
        (10_000, "PT10S"),
        (60_000, "PT1M"),
        (3_600_250, "PT1H0.25S"),
        (86_400_000, "P1D"),
        (93_603_500, "P1DT2H3.5S"),
        (-400 * 86_400_000, "-P400D"),
    ] {
        assert_eq!(Duration::from_millis(millis).to_string(), text);
        assert_eq!(parse::<Duration>(text), Duration::from_millis(millis));
    }
}

#[test]
fn other_spellings_are_read() {
    assert_respelled::<Duration>(&[
        ("P", "PT0S"),
        ("-PT0S", "PT0S"),
        ("+PT90M", "PT1H30M"),
        ("P2W1D", "P15D"),
        ("P0Y0M1DT0H0M0S", "P1D"),
        ("P1MT14H", "P31D"),
        ("-P1Y12M1W", "-P737D"),
        ("P0.5M", "P15DT5H"),
        ("P0.99999999999999999999Y", "P364DT23H59M59.999999999S"),
        ("P0.5DT1,5H", "PT13H30M"),
        ("PT0.0000000019S", "PT0.000000001S"),
        ("PT0.33333333333333333333333334H", "PT20M"),
    ]);
}

#[test]
fn invalid_text_says_why() {
    assert_invalid::<Duration>(
        &[
            "", "1D", "PT", "P1DT", "P1", "PD", "P1H", "PT1D", "PT1S1M", "P1D1D", "PT1HT1S",
            "PT-1S", "--PT1S", "PT1.S", "PT.5S", "PT1s", "PT1S ",
        ],
        "expected ISO 8601",
    );
    assert_invalid::<Duration>(
        &["PT9223372036854775808S", "P18446744073709551615W", "P99999999999999999999999D"],
        "longer than",
    );
}

#[test]
fn random_and_extreme_durations_round_trip() {
    let mut rng = fastrand::Rng::with_seed(7);
    let random = (0..5000).map(|_| {
        let nanos = rng.i128(..) >> rng.u8(36..128);
        SignedDuration::from_nanos_i128(nanos - nanos % 10_i128.pow(rng.u32(..13)))
    });
    for original in random.chain([SignedDuration::MIN, SignedDuration::MAX]) {
        let text = Duration::from(original).to_string();
        assert_eq!(SignedDuration::from(parse::<Duration>(&text)), original);
    }
}

#[test]
fn std_durations_convert_where_they_fit() {
    let unsigned = std::time::Duration::new(3, 7);
    assert_eq!(Duration::try_from(unsigned).unwrap().try_into(), Ok(unsigned));
    assert!(Duration::try_from(std::time::Duration::MAX).is_err());
    assert!(std::time::Duration::try_from(Duration::from_millis(-1)).is_err());
}

#[test]
fn damaged_text_never_panics() {
    assert_survives_damage::<Duration>("-P0M1W2DT3H4M5.6S");
    assert_survives_damage::<Duration>("PT9223372036854775807.999999999S");
}
