use std::time::SystemTime;

use jiff::{Timestamp, civil, tz::Offset};

use super::{assert_invalid, assert_respelled, assert_survives_damage, parse};
use crate::{Date, DateTime, Time};

#[test]
fn dates_are_real_days_with_four_digit_years() {
    let date: Date = parse("2032-02-29");
    assert_eq!((date.year(), date.month(), date.day()), (2032, 2, 29));
    assert_eq!(civil::Date::from(date).try_into(), Ok(date));
    assert!(Date::try_from(civil::date(-1, 12, 31)).is_err());
    assert_invalid::<Date>(
        &[
            "",
            "2031-02-29",
            "2031-13-01",
            "2031-4-9",
            "20310409",
            "+031-04-09",
            "12031-04-09",
            "2031-04-09Z",
        ],
        "invalid date",
    );
}

#[test]
fn times_take_any_fraction_and_offset() {
    assert_respelled::<Time>(&[
        ("07:05:00", "07:05:00Z"),
        ("07:05:00.0000000z", "07:05:00Z"),
        ("07:05:00.1234567899999999999999999Z", "07:05:00.123456789Z"),
        ("00:15:00+05:30", "18:45:00Z"),
        ("23:00:00.5-0200", "01:00:00.5Z"),
        ("12:00:00+01", "11:00:00Z"),
        ("23:59:60Z", "23:59:59Z"),
    ]);
    assert_invalid::<Time>(
        &[
            "",
            "7:05:00",
            "07:05",
            "24:00:00",
            "07:60:00",
            "07:05:61",
            "07:05:00.Z",
            "07:05:00+24:00",
            "07:05:00+01:60",
            "07:05:00+01:",
            "07:05:00+-1:00",
            "07:05:00ZZ",
        ],
        "invalid time",
    );
    assert!(Time::new(24, 0, 0, 0).is_err());
}

#[test]
fn date_times_become_utc() {
    assert_respelled::<DateTime>(&[
        ("2031-04-09T07:05:00", "2031-04-09T07:05:00Z"),
        ("2031-04-09 07:05:00.250z", "2031-04-09T07:05:00.25Z"),
        ("2031-12-31t23:30:00-01:00", "2032-01-01T00:30:00Z"),
        ("0001-01-01T00:00:00+01:00", "0000-12-31T23:00:00Z"),
        ("9999-12-31T23:59:59.9999999", "9999-12-31T23:59:59.9999999Z"),
    ]);
    assert_invalid::<DateTime>(
        &["", "2031-04-09", "2031-04-09T", "2031-04-09T07:05:00Z[UTC]"],
        "expected an instant",
    );
    assert_invalid::<DateTime>(
        &["0000-01-01T00:00:00+00:01", "9999-12-31T23:59:59-00:01"],
        "the year must be",
    );
}

#[test]
fn random_instants_agree_with_jiff() {
    let mut rng = fastrand::Rng::with_seed(6);
    for _ in 0..5000 {
        let nanos = rng.i128(-62_000_000_000_000_000_000..253_000_000_000_000_000_000);
        let timestamp = Timestamp::from_nanosecond(nanos).unwrap();
        let offset = Offset::from_seconds(rng.i32(-1439..=1439) * 60).unwrap();
        let instant: DateTime = parse(&timestamp.display_with_offset(offset).to_string());

        assert_eq!(instant.to_string(), timestamp.to_string());
        assert_eq!(timestamp.try_into(), Ok(instant));
        assert_eq!(instant.try_into(), Ok(timestamp));
        assert_eq!(DateTime::new(instant.date(), instant.time()), instant);
    }
}

#[test]
fn system_time_converts_on_both_sides_of_the_epoch() {
    let step = std::time::Duration::from_millis(1500);
    for (time, text) in [
        (SystemTime::UNIX_EPOCH + step, "1970-01-01T00:00:01.5Z"),
        (SystemTime::UNIX_EPOCH - step, "1969-12-31T23:59:58.5Z"),
    ] {
        assert_eq!(DateTime::try_from(time), Ok(parse(text)));
        assert_eq!(parse::<DateTime>(text).try_into(), Ok(time));
    }
    assert!(DateTime::try_from(Timestamp::MIN).is_err());
    assert!(DateTime::now() > DateTime::default());
}

#[test]
fn damaged_text_never_panics() {
    assert_survives_damage::<Date>("2031-04-09");
    assert_survives_damage::<Time>("23:59:59.5-01:30");
    assert_survives_damage::<DateTime>("9999-12-31T23:59:59.5+01:30");
}
