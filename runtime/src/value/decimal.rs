use std::cmp::Ordering;
use std::fmt;
use std::hash::{Hash, Hasher};
use std::str::FromStr;

use super::ValueError;
use super::scanner::Scanner;
use super::text::{debug_as_display, serde_as_text};

const MALFORMED: ValueError = ValueError::new("decimal", "expected a number such as -12.50");
const HUGE_EXPONENT: ValueError = ValueError::new("decimal", "the exponent must be -400 to 400");
const NOT_FINITE: ValueError = ValueError::new("decimal", "not a finite number");

/// Covers every `f64`, yet keeps a few bytes of input from being written out as gigabytes.
const MAX_EXPONENT: usize = 400;

/// The DTDL `decimal` schema: a decimal number with any number of digits.
///
/// It keeps its trailing zeros, but compares and hashes by value. For arithmetic, pass
/// [`as_str`](Self::as_str) to the decimal crate of your choice and parse the result.
///
/// ```
/// let price: dtdl::Decimal = "-1.250e1".parse()?;
/// assert_eq!(price.as_str(), "-12.50");
/// assert_eq!(price, "-12.5".parse()?);
/// assert!(price < 0.into());
/// # Ok::<(), dtdl::ValueError>(())
/// ```
#[derive(Clone)]
pub struct Decimal(Box<str>);

impl Decimal {
    /// The number in plain notation: no exponent, plus sign, extra leading zeros or minus zero.
    #[must_use]
    pub fn as_str(&self) -> &str {
        &self.0
    }

    /// The nearest `f64`, which is infinite if the number is beyond that type's range.
    #[must_use]
    pub fn to_f64(&self) -> f64 {
        // Plain notation always parses.
        self.0.parse().unwrap_or(f64::NAN)
    }

    fn from_digits(negative: bool, whole: &str, fraction: &str) -> Self {
        let whole = whole.trim_start_matches('0');
        let is_zero = whole.is_empty() && fraction.bytes().all(|digit| digit == b'0');
        let sign = if negative && !is_zero { "-" } else { "" };
        let whole = if whole.is_empty() { "0" } else { whole };
        let point = if fraction.is_empty() { "" } else { "." };
        Self([sign, whole, point, fraction].concat().into())
    }

    fn is_negative(&self) -> bool {
        self.0.starts_with('-')
    }

    /// A key that orders as the absolute value does.
    fn magnitude(&self) -> (usize, &str, &str) {
        let digits = self.0.trim_start_matches('-');
        let (whole, fraction) = digits.split_once('.').unwrap_or((digits, ""));
        (whole.len(), whole, fraction.trim_end_matches('0'))
    }
}

impl Default for Decimal {
    fn default() -> Self {
        Self::from(0)
    }
}

impl Ord for Decimal {
    fn cmp(&self, other: &Self) -> Ordering {
        match (self.is_negative(), other.is_negative()) {
            (false, false) => self.magnitude().cmp(&other.magnitude()),
            (true, true) => other.magnitude().cmp(&self.magnitude()),
            (true, false) => Ordering::Less,
            (false, true) => Ordering::Greater,
        }
    }
}

impl PartialOrd for Decimal {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl PartialEq for Decimal {
    fn eq(&self, other: &Self) -> bool {
        self.cmp(other).is_eq()
    }
}

impl Eq for Decimal {}

impl Hash for Decimal {
    fn hash<H: Hasher>(&self, state: &mut H) {
        (self.is_negative(), self.magnitude()).hash(state);
    }
}

macro_rules! from_integers {
    ($($integer:ty)*) => {$(
        impl From<$integer> for Decimal {
            fn from(integer: $integer) -> Self {
                Self(integer.to_string().into())
            }
        }
    )*};
}

from_integers!(i8 i16 i32 i64 i128 u8 u16 u32 u64 u128);

/// Gives the shortest decimal that reads back as the same `f64`.
impl TryFrom<f64> for Decimal {
    type Error = ValueError;

    fn try_from(number: f64) -> Result<Self, ValueError> {
        number.to_string().parse().map_err(|_| NOT_FINITE)
    }
}

impl FromStr for Decimal {
    type Err = ValueError;

    fn from_str(text: &str) -> Result<Self, ValueError> {
        let (mantissa, exponent) = text.split_once(['e', 'E']).unwrap_or((text, "0"));
        let (negative, whole, fraction) =
            Scanner::whole(mantissa, scan_mantissa).ok_or(MALFORMED)?;
        let (leftward, places) = Scanner::whole(exponent, scan_exponent).ok_or(MALFORMED)?;
        let places =
            places.parse().ok().filter(|&places| places <= MAX_EXPONENT).ok_or(HUGE_EXPONENT)?;

        // Pad the side the point moves towards, then split the digits at its new place.
        let (digits, point) = if leftward {
            (format!("{whole:0>places$}{fraction}"), whole.len().saturating_sub(places))
        } else {
            (format!("{whole}{fraction:0<places$}"), whole.len() + places)
        };
        let (whole, fraction) = digits.split_at(point);
        Ok(Self::from_digits(negative, whole, fraction))
    }
}

/// Scans the sign and the digits on either side of the point.
fn scan_mantissa<'a>(scanner: &mut Scanner<'a>) -> Option<(bool, &'a str, &'a str)> {
    let (negative, whole) = (scanner.minus(), scanner.digits());
    scanner.one_of(".");
    let fraction = scanner.digits();
    (whole.len() + fraction.len() > 0).then_some((negative, whole, fraction))
}

fn scan_exponent<'a>(scanner: &mut Scanner<'a>) -> Option<(bool, &'a str)> {
    let (negative, digits) = (scanner.minus(), scanner.digits());
    (!digits.is_empty()).then_some((negative, digits))
}

impl fmt::Display for Decimal {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        // Unlike `pad`, this does not cut digits off when given a precision.
        f.pad_integral(!self.is_negative(), "", self.0.trim_start_matches('-'))
    }
}

debug_as_display!(Decimal);
serde_as_text!(Decimal, "a decimal string");
