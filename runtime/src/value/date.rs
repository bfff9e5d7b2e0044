use std::fmt;
use std::str::FromStr;

use jiff::{SignedDuration, civil};
use serde::{Deserialize, Deserializer, Serialize, Serializer, ser};

use super::ValueError;
use super::scanner::Scanner;
use super::text::{self, debug_as_display};

const MALFORMED: ValueError = ValueError::new("date", "expected a calendar day as YYYY-MM-DD");
const NO_SUCH_DAY: ValueError = ValueError::new("date", "no such day");
const OUT_OF_RANGE: ValueError = ValueError::new("date", "the year must be 0000 to 9999");

const EPOCH: civil::Date = civil::date(1970, 1, 1);

/// The DTDL `date` schema: a calendar day in the years 0000 to 9999.
///
/// Converts to and from [`jiff::civil::Date`]. The default is 1970-01-01.
///
/// ```
/// let date = dtdl::Date::new(2031, 4, 9)?;
/// assert_eq!(date, "2031-04-09".parse()?);
/// # Ok::<(), dtdl::ValueError>(())
/// ```
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Date(pub(super) civil::Date);

impl Date {
    /// The given day; months and days count from 1.
    ///
    /// # Errors
    ///
    /// Fails if there is no such day in the years 0000 to 9999.
    pub fn new(year: i16, month: i8, day: i8) -> Result<Self, ValueError> {
        if !(0..=9999).contains(&year) {
            return Err(OUT_OF_RANGE);
        }
        civil::Date::new(year, month, day).map(Self).map_err(|_| NO_SUCH_DAY)
    }

    /// The year, 0 to 9999.
    #[must_use]
    pub fn year(self) -> i16 {
        self.0.year()
    }

    /// The month, 1 to 12.
    #[must_use]
    pub fn month(self) -> i8 {
        self.0.month()
    }

    /// The day of the month, 1 to 31.
    #[must_use]
    pub fn day(self) -> i8 {
        self.0.day()
    }

    pub(super) fn scan(scanner: &mut Scanner<'_>) -> Option<Self> {
        let year = scanner.fixed(4)?;
        scanner.one_of("-")?;
        let month = scanner.fixed(2)?;
        scanner.one_of("-")?;
        Self::new(year, month, scanner.fixed(2)?).ok()
    }

    fn from_unix_days(days: i32) -> Result<Self, ValueError> {
        let elapsed = SignedDuration::from_hours(i64::from(days) * 24);
        EPOCH.checked_add(elapsed).map_err(|_| OUT_OF_RANGE)?.try_into()
    }
}

impl Default for Date {
    fn default() -> Self {
        Self(EPOCH)
    }
}

impl TryFrom<civil::Date> for Date {
    type Error = ValueError;

    fn try_from(date: civil::Date) -> Result<Self, ValueError> {
        Self::new(date.year(), date.month(), date.day())
    }
}

impl From<Date> for civil::Date {
    fn from(date: Date) -> Self {
        date.0
    }
}

impl FromStr for Date {
    type Err = ValueError;

    fn from_str(text: &str) -> Result<Self, ValueError> {
        Scanner::whole(text, Self::scan).ok_or(MALFORMED)
    }
}

impl fmt::Display for Date {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}", self.0)
    }
}

debug_as_display!(Date);

impl Serialize for Date {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        if serializer.is_human_readable() {
            return serializer.collect_str(self);
        }
        let days = self.0.duration_since(EPOCH).as_hours() / 24;
        serializer.serialize_i32(days.try_into().map_err(ser::Error::custom)?)
    }
}

impl<'de> Deserialize<'de> for Date {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        text::deserialize_or(deserializer, "a date string", Self::from_unix_days)
    }
}
