//! Valid primitive values that the runtime's types or a format cannot hold.

use dtdl_model::Primitive;

use super::Misfit;
use crate::wire::Format;

/// What goes wrong with `text`, a number or a string that the loader has checked.
pub(super) fn misfit(text: &str, primitive: Primitive, format: Format) -> Option<Misfit> {
    let is_avro = format == Format::Avro;
    let is_zero =
        || !text.split(['e', 'E']).take(1).any(|it| it.contains(|c| matches!(c, '1'..='9')));
    match primitive {
        Primitive::UnsignedInteger if is_avro && text.parse::<i32>().is_err() => {
            Some(Misfit::fails("Avro's int ends at 2147483647"))
        }
        Primitive::UnsignedLong if is_avro && text.parse::<i64>().is_err() => {
            Some(Misfit::fails("Avro's long ends at 9223372036854775807"))
        }
        Primitive::Float if text.parse() == Ok(0_f32) && !is_zero() => {
            Some(Misfit::changes("it rounds to zero"))
        }
        Primitive::Double if text.parse() == Ok(0_f64) && !is_zero() => {
            Some(Misfit::changes("it rounds to zero"))
        }
        Primitive::Bytes if has_spare_bits(text) => {
            Some(Misfit::fails("the last base64 digit has bits that belong to no byte"))
        }
        Primitive::DateTime if is_after_9999(text) => {
            Some(Misfit::fails("in UTC it is after the year 9999"))
        }
        Primitive::Time | Primitive::DateTime if is_avro => finer_than(3, text),
        Primitive::Time => finer_than(7, text),
        Primitive::DateTime => finer_than(9, text),
        Primitive::Duration => duration(text),
        _ => None,
    }
}

fn has_spare_bits(base64: &str) -> bool {
    let clean_endings = if base64.ends_with("==") { "AQgw" } else { "AEIMQUYcgkosw048" };
    base64.ends_with('=')
        && !base64.trim_end_matches('=').ends_with(|last| clean_endings.contains(last))
}

fn is_after_9999(date_time: &str) -> bool {
    let minutes = |clock: &str| {
        Some(clock.get(..2)?.parse::<u32>().ok()? * 60 + clock.get(3..5)?.parse::<u32>().ok()?)
    };
    let behind_utc = date_time.strip_prefix("9999-12-31T").and_then(|time| time.split_once('-'));
    behind_utc.and_then(|(clock, offset)| Some(minutes(clock)? + minutes(offset)?)) >= Some(24 * 60)
}

fn finer_than(digits: usize, text: &str) -> Option<Misfit> {
    let fraction = text.split_once('.')?.1.bytes().take_while(u8::is_ascii_digit);
    (fraction.skip(digits).any(|digit| digit != b'0'))
        .then(|| Misfit::changes(format!("only {digits} digits of a second's fraction are sent")))
}

fn duration(text: &str) -> Option<Misfit> {
    const DAY: u128 = 86_400;
    let (date, time) = text.strip_prefix('P').map(|it| it.split_once('T').unwrap_or((it, "")))?;
    let amounts = |part: &str, units: &[(char, u128)]| -> u128 {
        let terms = part.split_inclusive(|character: char| character.is_ascii_uppercase());
        let seconds = terms.filter_map(|term| {
            let (amount, length) = units
                .iter()
                .find_map(|&(unit, length)| Some((term.strip_suffix(unit)?, length)))?;
            let whole = amount.split('.').next()?.parse().unwrap_or(u128::MAX);
            Some(whole.saturating_mul(length))
        });
        seconds.fold(0, u128::saturating_add)
    };
    let days =
        amounts(date, &[('Y', 365 * DAY), ('M', 365 * DAY / 12), ('W', 7 * DAY), ('D', DAY)]);
    let seconds = days.saturating_add(amounts(time, &[('H', 3600), ('M', 60), ('S', 1)]));
    let calendar = date.rfind(['Y', 'M']).map_or("", |end| &date[..end]);
    if i64::try_from(seconds).is_err() {
        Some(Misfit::fails("a duration ends at 2^63 seconds"))
    } else if calendar.contains(|digit| matches!(digit, '1'..='9')) {
        Some(Misfit::changes("a year is sent as 365 days, and a month as 730 hours"))
    } else {
        finer_than(9, time).filter(|_| time.ends_with('S'))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_limit_is_found_and_no_value_within_it() {
        for (primitive, format, fits, does_not) in [
            (Primitive::UnsignedInteger, Format::Avro, "2147483647", "2147483648"),
            (Primitive::UnsignedLong, Format::Avro, "9223372036854775807", "9223372036854775808"),
            (Primitive::Float, Format::Json, "-0.0e5", "1e-60"),
            (Primitive::Double, Format::Json, "1e-60", "-1e-400"),
            (Primitive::Bytes, Format::Raw, "QQ==", "QR=="),
            (Primitive::Bytes, Format::Json, "QUI=", "QUJ="),
            (Primitive::Time, Format::Json, "07:05:00.123456700+01:00", "07:05:00.12345678Z"),
            (Primitive::Time, Format::Avro, "07:05:00.123Z", "07:05:00.1234Z"),
            (
                Primitive::DateTime,
                Format::Json,
                "9999-12-31T22:59:59-01:00",
                "9999-12-31T23:00:00-01:00",
            ),
            (
                Primitive::DateTime,
                Format::Avro,
                "0001-01-01T00:00:00+01:00",
                "2031-04-09T07:05:00.0001Z",
            ),
            (Primitive::Duration, Format::Json, "PT9223372036854775807S", "PT9223372036854775808S"),
            (Primitive::Duration, Format::Json, "P0Y0M9DT1M", "P0.5M"),
            (Primitive::Duration, Format::Avro, "PT0.000000001S", "PT0.0000000001S"),
        ] {
            assert!(misfit(fits, primitive, format).is_none(), "{fits}");
            assert!(misfit(does_not, primitive, format).is_some(), "{does_not}");
        }
        assert!(misfit("4294967295", Primitive::UnsignedInteger, Format::Json).is_none());
    }
}
