use std::fmt;
use std::str::FromStr;

use jiff::SignedDuration;

use super::ValueError;
use super::scanner::Scanner;
use super::text::{debug_as_display, serde_as_text};

const MALFORMED: ValueError = ValueError::new("duration", "expected ISO 8601, such as P1DT2H3.5S");
const TOO_LONG: ValueError = ValueError::new("duration", "longer than 2^63 seconds");
const NEGATIVE: ValueError = ValueError::new("duration", "the target type cannot be negative");

const SECOND: i64 = 1_000_000_000;
const MINUTE: i64 = 60 * SECOND;
const HOUR: i64 = 60 * MINUTE;
const DAY: i64 = 24 * HOUR;
// The lengths that Microsoft's Go peers mean, which write 31 days as `P1MT14H`.
const YEAR: i64 = 365 * DAY;
const MONTH: i64 = YEAR / 12;

/// A designator and its length in nanoseconds.
type Unit = (&'static str, i64);

const DATE_UNITS: &[Unit] = &[("Y", YEAR), ("M", MONTH), ("W", 7 * DAY), ("D", DAY)];
const TIME_UNITS: &[Unit] = &[("H", HOUR), ("M", MINUTE), ("S", SECOND)];

/// The DTDL `duration` schema: a signed length of time, to the nanosecond.
///
/// The text is ISO 8601, where a day is 24 hours and a week 7 days. A year is read as 365 days and
/// a month as 730 hours; neither is written. Converts to and from [`jiff::SignedDuration`] and
/// [`std::time::Duration`].
///
/// ```
/// let duration = dtdl::Duration::from_secs(90);
/// assert_eq!(duration.to_string(), "PT1M30S");
/// assert_eq!(std::time::Duration::try_from(duration)?.as_secs(), 90);
/// # Ok::<(), dtdl::ValueError>(())
/// ```
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash, Default)]
pub struct Duration(SignedDuration);

impl Duration {
    /// No time at all, which is the default.
    pub const ZERO: Self = Self(SignedDuration::ZERO);

    /// That many seconds.
    #[must_use]
    pub const fn from_secs(seconds: i64) -> Self {
        Self(SignedDuration::from_secs(seconds))
    }

    /// That many milliseconds.
    #[must_use]
    pub const fn from_millis(milliseconds: i64) -> Self {
        Self(SignedDuration::from_millis(milliseconds))
    }

    /// The length in seconds, as nearly as an `f64` can hold it.
    #[must_use]
    pub fn as_secs_f64(self) -> f64 {
        self.0.as_secs_f64()
    }
}

impl From<SignedDuration> for Duration {
    fn from(duration: SignedDuration) -> Self {
        Self(duration)
    }
}

impl From<Duration> for SignedDuration {
    fn from(duration: Duration) -> Self {
        duration.0
    }
}

impl TryFrom<std::time::Duration> for Duration {
    type Error = ValueError;

    fn try_from(duration: std::time::Duration) -> Result<Self, ValueError> {
        duration.try_into().map(Self).map_err(|_| TOO_LONG)
    }
}

impl TryFrom<Duration> for std::time::Duration {
    type Error = ValueError;

    fn try_from(duration: Duration) -> Result<Self, ValueError> {
        duration.0.try_into().map_err(|_| NEGATIVE)
    }
}

impl FromStr for Duration {
    type Err = ValueError;

    fn from_str(text: &str) -> Result<Self, ValueError> {
        // A bare `P` passes: it is how the Azure IoT Operations SDK for Rust writes zero.
        let (sign, parts) = text.split_once('P').ok_or(MALFORMED)?;
        let negative = Scanner::whole(sign, |scanner| Some(scanner.minus())).ok_or(MALFORMED)?;
        let (date, time) = match parts.split_once('T') {
            Some((_, "")) => return Err(MALFORMED),
            Some(halves) => halves,
            None => (parts, ""),
        };
        let nanos = sum(date, DATE_UNITS)? + sum(time, TIME_UNITS)?;
        let signed = if negative { -nanos } else { nanos };
        SignedDuration::try_from_nanos_i128(signed).map(Self).ok_or(TOO_LONG)
    }
}

/// Adds up components such as `2H3.5S` in nanoseconds. They must follow the order of `units`.
fn sum(components: &str, units: &[Unit]) -> Result<i128, ValueError> {
    let mut units = units.iter();
    let mut total = 0;
    for component in components.split_inclusive(|c: char| c.is_ascii_uppercase()) {
        let parts = Scanner::whole(component, |scanner| {
            let whole = Some(scanner.digits()).filter(|digits| !digits.is_empty())?;
            let fraction = scanner.fraction()?;
            let (_, length) = units.find(|(designator, _)| scanner.one_of(designator).is_some())?;
            Some((whole, fraction, *length))
        });
        let (whole, fraction, length) = parts.ok_or(MALFORMED)?;
        let whole: u64 = whole.parse().map_err(|_| TOO_LONG)?;
        total += i128::from(whole) * i128::from(length) + i128::from(fraction.of(length));
    }
    Ok(total)
}

impl fmt::Display for Duration {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let nanos = self.0.as_nanos().abs();
        let [days, hours, minutes, seconds] =
            [DAY, HOUR, MINUTE, SECOND].map(|unit| nanos / i128::from(unit));

        f.write_str(if self.0.is_negative() { "-P" } else { "P" })?;
        if days > 0 {
            write!(f, "{days}D")?;
            if nanos % i128::from(DAY) == 0 {
                return Ok(());
            }
        }
        f.write_str("T")?;
        for (count, designator) in [(hours % 24, 'H'), (minutes % 60, 'M')] {
            if count > 0 {
                write!(f, "{count}{designator}")?;
            }
        }
        match (seconds % 60, self.0.subsec_nanos().abs()) {
            (0, 0) if nanos > 0 => Ok(()),
            (seconds, 0) => write!(f, "{seconds}S"),
            (seconds, fraction) => {
                let digits = format!("{fraction:09}");
                write!(f, "{seconds}.{}S", digits.trim_end_matches('0'))
            }
        }
    }
}

debug_as_display!(Duration);
serde_as_text!(Duration, "a duration string");
