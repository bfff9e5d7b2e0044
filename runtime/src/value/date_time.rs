use std::fmt;
use std::str::FromStr;
use std::time::SystemTime;

use jiff::{SignedDuration, Timestamp, civil};
use serde::{Deserialize, Deserializer, Serialize, Serializer, ser};

use super::scanner::Scanner;
use super::text::{self, debug_as_display};
use super::{Date, Time, ValueError, time};

const MALFORMED: ValueError =
    ValueError::new("dateTime", "expected an instant as YYYY-MM-DDThh:mm:ssZ");
const OUT_OF_RANGE: ValueError = ValueError::new("dateTime", "the year must be 0000 to 9999");
const DOES_NOT_FIT: ValueError = ValueError::new("dateTime", "out of range for the target type");

const EPOCH: civil::DateTime = civil::datetime(1970, 1, 1, 0, 0, 0, 0);

/// The DTDL `dateTime` schema: an instant in the years 0000 to 9999 UTC, to the nanosecond.
///
/// Parsing applies the offset and takes a missing one as UTC. Avro carries whole milliseconds;
/// finer digits are dropped when sending. Converts to and from [`jiff::Timestamp`] and
/// [`SystemTime`]. The default is the Unix epoch.
///
/// ```
/// let instant: dtdl::DateTime = "2031-04-09T01:05:00.5+02:00".parse()?;
/// assert_eq!(instant.to_string(), "2031-04-08T23:05:00.5Z");
/// # Ok::<(), dtdl::ValueError>(())
/// ```
// Not a `Timestamp`, which ends a day short of the `DateTime.MaxValue` that .NET peers send.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct DateTime(civil::DateTime);

impl DateTime {
    /// The instant at which it is `time` on `date` in UTC.
    #[must_use]
    pub fn new(date: Date, time: Time) -> Self {
        Self(date.0.to_datetime(time.into()))
    }

    /// The system clock's reading, or the default if that is outside the years 0000 to 9999.
    #[must_use]
    pub fn now() -> Self {
        SystemTime::now().try_into().unwrap_or_default()
    }

    /// The day in UTC.
    #[must_use]
    pub fn date(self) -> Date {
        Date(self.0.date())
    }

    /// The time of day in UTC.
    #[must_use]
    pub fn time(self) -> Time {
        self.0.time().into()
    }

    fn shifted(start: civil::DateTime, by: SignedDuration) -> Result<Self, ValueError> {
        let utc = start.checked_add(by).ok().filter(|utc| utc.year() >= 0);
        utc.map(Self).ok_or(OUT_OF_RANGE)
    }

    fn since_epoch(self) -> SignedDuration {
        self.0.duration_since(EPOCH)
    }
}

impl Default for DateTime {
    fn default() -> Self {
        Self(EPOCH)
    }
}

impl TryFrom<Timestamp> for DateTime {
    type Error = ValueError;

    fn try_from(timestamp: Timestamp) -> Result<Self, ValueError> {
        Self::shifted(EPOCH, timestamp.as_duration())
    }
}

impl TryFrom<DateTime> for Timestamp {
    type Error = ValueError;

    fn try_from(instant: DateTime) -> Result<Self, ValueError> {
        Self::from_duration(instant.since_epoch()).map_err(|_| DOES_NOT_FIT)
    }
}

impl TryFrom<SystemTime> for DateTime {
    type Error = ValueError;

    fn try_from(time: SystemTime) -> Result<Self, ValueError> {
        let elapsed = SignedDuration::system_until(SystemTime::UNIX_EPOCH, time);
        Self::shifted(EPOCH, elapsed.map_err(|_| OUT_OF_RANGE)?)
    }
}

impl TryFrom<DateTime> for SystemTime {
    type Error = ValueError;

    fn try_from(instant: DateTime) -> Result<Self, ValueError> {
        let elapsed = instant.since_epoch();
        let time = if elapsed.is_negative() {
            Self::UNIX_EPOCH.checked_sub(elapsed.unsigned_abs())
        } else {
            Self::UNIX_EPOCH.checked_add(elapsed.unsigned_abs())
        };
        time.ok_or(DOES_NOT_FIT)
    }
}

impl FromStr for DateTime {
    type Err = ValueError;

    fn from_str(text: &str) -> Result<Self, ValueError> {
        let parts = Scanner::whole(text, |scanner| {
            let date = Date::scan(scanner)?;
            scanner.one_of("Tt ")?;
            Some((date, time::scan_local(scanner)?))
        });
        let (date, (time, offset)) = parts.ok_or(MALFORMED)?;
        Self::shifted(date.0.to_datetime(time), -offset)
    }
}

impl fmt::Display for DateTime {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}Z", self.0)
    }
}

debug_as_display!(DateTime);

impl Serialize for DateTime {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        if serializer.is_human_readable() {
            return serializer.collect_str(self);
        }
        // Rounding down drops the same digits before the epoch as after it.
        let millis = self.since_epoch().as_nanos().div_euclid(1_000_000);
        serializer.serialize_i64(millis.try_into().map_err(ser::Error::custom)?)
    }
}

impl<'de> Deserialize<'de> for DateTime {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        text::deserialize_or(deserializer, "a dateTime string", |millis| {
            Self::shifted(EPOCH, SignedDuration::from_millis(millis))
        })
    }
}
