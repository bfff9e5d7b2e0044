use std::fmt;
use std::str::FromStr;

use jiff::{SignedDuration, civil};
use serde::{Deserialize, Deserializer, Serialize, Serializer, ser};

use super::ValueError;
use super::scanner::Scanner;
use super::text::{self, debug_as_display};

const MALFORMED: ValueError = ValueError::new("time", "expected a time of day as hh:mm:ssZ");
const OUT_OF_RANGE: ValueError = ValueError::new("time", "not within a day");

/// .NET peers read at most seven fractional digits.
const JSON_RESOLUTION_NANOS: i32 = 100;

/// The DTDL `time` schema: a time of day in UTC, to the nanosecond.
///
/// Parsing applies the offset, if there is one. JSON carries steps of 100 ns and Avro whole
/// milliseconds; finer digits are dropped when sending. Converts to and from
/// [`jiff::civil::Time`]. The default is midnight.
///
/// ```
/// let time: dtdl::Time = "09:05:00+02:00".parse()?;
/// assert_eq!(time.to_string(), "07:05:00Z");
/// # Ok::<(), dtdl::ValueError>(())
/// ```
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash, Default)]
pub struct Time(civil::Time);

impl Time {
    /// The given time of day in UTC.
    ///
    /// # Errors
    ///
    /// Fails if a part is outside its range.
    pub fn new(hour: i8, minute: i8, second: i8, nanosecond: i32) -> Result<Self, ValueError> {
        civil::Time::new(hour, minute, second, nanosecond).map(Self).map_err(|_| OUT_OF_RANGE)
    }

    /// The hour, 0 to 23.
    #[must_use]
    pub fn hour(self) -> i8 {
        self.0.hour()
    }

    /// The minute, 0 to 59.
    #[must_use]
    pub fn minute(self) -> i8 {
        self.0.minute()
    }

    /// The second, 0 to 59.
    #[must_use]
    pub fn second(self) -> i8 {
        self.0.second()
    }

    /// The fraction of the second in nanoseconds, 0 to 999,999,999.
    #[must_use]
    pub fn subsec_nanosecond(self) -> i32 {
        self.0.subsec_nanosecond()
    }

    fn from_millis(millis: i32) -> Result<Self, ValueError> {
        let elapsed = SignedDuration::from_millis(millis.into());
        civil::Time::MIN.checked_add(elapsed).map(Self).map_err(|_| OUT_OF_RANGE)
    }
}

/// Scans a clock reading and how far that clock is ahead of UTC.
pub(super) fn scan_local(scanner: &mut Scanner<'_>) -> Option<(civil::Time, SignedDuration)> {
    let hour = scanner.fixed(2)?;
    scanner.one_of(":")?;
    let minute = scanner.fixed(2)?;
    scanner.one_of(":")?;
    let second = match scanner.fixed(2)? {
        60 => 59, // RFC 3339 allows a leap second, which has no representation.
        second => second,
    };
    let nanosecond = scanner.fraction()?.of(1_000_000_000).try_into().ok()?;
    let time = civil::Time::new(hour, minute, second, nanosecond).ok()?;
    Some((time, scan_offset(scanner)?))
}

fn scan_offset(scanner: &mut Scanner<'_>) -> Option<SignedDuration> {
    let sign = match scanner.one_of("+-Zz") {
        Some('+') => 1,
        Some('-') => -1,
        _ => return Some(SignedDuration::ZERO),
    };
    let hours: i64 = scanner.fixed(2)?;
    let minutes = if scanner.is_done() {
        0
    } else {
        scanner.one_of(":");
        scanner.fixed(2)?
    };
    (hours < 24 && minutes < 60).then(|| SignedDuration::from_mins(sign * (hours * 60 + minutes)))
}

impl From<civil::Time> for Time {
    fn from(time: civil::Time) -> Self {
        Self(time)
    }
}

impl From<Time> for civil::Time {
    fn from(time: Time) -> Self {
        time.0
    }
}

impl FromStr for Time {
    type Err = ValueError;

    fn from_str(text: &str) -> Result<Self, ValueError> {
        let (local, offset) = Scanner::whole(text, scan_local).ok_or(MALFORMED)?;
        Ok(Self(local.wrapping_sub(offset)))
    }
}

impl fmt::Display for Time {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}Z", self.0)
    }
}

debug_as_display!(Time);

impl Serialize for Time {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        if serializer.is_human_readable() {
            let excess = self.subsec_nanosecond() % JSON_RESOLUTION_NANOS;
            let time = self.0.wrapping_sub(SignedDuration::from_nanos(excess.into()));
            return serializer.collect_str(&Self(time));
        }
        let millis = self.0.duration_since(civil::Time::MIN).as_millis();
        serializer.serialize_i32(millis.try_into().map_err(ser::Error::custom)?)
    }
}

impl<'de> Deserialize<'de> for Time {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        text::deserialize_or(deserializer, "a time string", Self::from_millis)
    }
}
