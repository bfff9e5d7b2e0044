//! The `enforce_limits` option: a request is refused if a number in it is outside its range.

use std::cmp::Ordering;

use serde::Serialize;
use serde_json::Value;

use super::body::Body;
use super::key;
use crate::{Decimal, Payload, PayloadError};

/// What a value must keep to. The numbers are places in the table that holds this.
#[derive(Debug)]
pub enum Limit {
    /// A number from a minimum to a maximum, both as the model writes them.
    Range(Precision, Option<&'static str>, Option<&'static str>),
    /// An Object, by the keys that have limits.
    Fields(&'static [(&'static str, usize)]),
    /// Every item of an Array, or every value of a Map or its patch.
    Each(usize),
}

/// How a number is compared. A bound is rounded as the value was, so that it is itself allowed.
#[derive(Clone, Copy, Debug)]
pub enum Precision {
    /// Integers and decimals.
    Exact,
    /// `float`.
    Float,
    /// `double`.
    Double,
}

impl Precision {
    /// Fails if `number` is below `minimum` or above `maximum`.
    pub fn check(
        self,
        number: &Value,
        minimum: Option<&str>,
        maximum: Option<&str>,
    ) -> Result<(), PayloadError> {
        let number = number.as_str().map_or_else(|| number.to_string(), str::to_owned);
        let is_past = |bound: &&str, side| self.compare(&number, bound) == Some(side);
        if let Some(bound) = minimum.filter(|bound| is_past(bound, Ordering::Less)) {
            Err(PayloadError::new(format_args!("must be at least {bound}")))
        } else if let Some(bound) = maximum.filter(|bound| is_past(bound, Ordering::Greater)) {
            Err(PayloadError::new(format_args!("must be at most {bound}")))
        } else {
            Ok(())
        }
    }

    fn compare(self, number: &str, bound: &str) -> Option<Ordering> {
        fn by<T: std::str::FromStr + PartialOrd>(number: &str, bound: &str) -> Option<Ordering> {
            number.parse::<T>().ok()?.partial_cmp(&bound.parse().ok()?)
        }
        match self {
            // A model may write a bound with a larger exponent than a `Decimal` takes.
            Self::Exact => by::<Decimal>(number, bound).or_else(|| by::<f64>(number, bound)),
            Self::Float => by::<f32>(number, bound),
            Self::Double => by::<f64>(number, bound),
        }
    }
}

/// A request's body, whose decoded value must keep to the limit at this place in the table.
#[derive(Debug)]
pub struct Limited<B>(pub B, pub &'static [Limit], pub usize);

impl<T: Serialize, B: Body<T>> Body<T> for Limited<B> {
    fn encode(&self, value: T) -> Result<Payload, PayloadError> {
        self.0.encode(value)
    }

    fn decode(&self, payload: &Payload) -> Result<T, PayloadError> {
        let value = self.0.decode(payload)?;
        // The JSON form is the model's, whatever the format and whatever options made of the type.
        check(&serde_json::to_value(&value).map_err(PayloadError::new)?, self.1, self.2)?;
        Ok(value)
    }
}

/// Recurses as deep as `value`, which its format has bounded.
fn check(value: &Value, table: &[Limit], place: usize) -> Result<(), PayloadError> {
    let within = |key: &str, value, place| {
        check(value, table, place).map_err(|error| key::within(key, &error))
    };
    match (&table[place], value) {
        (Limit::Fields(fields), _) => fields.iter().try_for_each(|&(key, place)| {
            value.get(key).map_or(Ok(()), |value| within(key, value, place))
        }),
        (&Limit::Each(place), Value::Array(items)) => {
            items.iter().try_for_each(|item| check(item, table, place))
        }
        (&Limit::Each(place), Value::Object(entries)) => {
            entries.iter().try_for_each(|(key, value)| within(key, value, place))
        }
        (&Limit::Range(precision, minimum, maximum), Value::Number(_) | Value::String(_)) => {
            precision.check(value, minimum, maximum)
        }
        _ => Ok(()),
    }
}
