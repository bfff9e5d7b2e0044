//! How modelled errors display.

use std::fmt::{self, Display, Formatter};

/// A field that may hold something to display.
pub trait Maybe {
    /// Its value, if it has one.
    fn get(&self) -> Option<&dyn Display>;
}

impl Maybe for String {
    fn get(&self) -> Option<&dyn Display> {
        Some(self)
    }
}

impl<T: Display> Maybe for Option<T> {
    fn get(&self) -> Option<&dyn Display> {
        self.as_ref().map(|value| value as _)
    }
}

/// Displays an Error Object's message, or `fallback` if it has none.
pub fn display_message(
    formatter: &mut Formatter<'_>,
    message: &dyn Maybe,
    fallback: &str,
) -> fmt::Result {
    message.get().unwrap_or(&fallback).fmt(formatter)
}

/// Displays the errors that are present, each after its Property's name.
pub fn display_each(formatter: &mut Formatter<'_>, errors: &[(&str, &dyn Maybe)]) -> fmt::Result {
    let mut present = errors.iter().filter_map(|(name, error)| Some((name, error.get()?)));
    match present.next() {
        Some((name, error)) => write!(formatter, "{name}: {error}")?,
        None => formatter.write_str("failed without naming a Property")?,
    }
    present.try_for_each(|(name, error)| write!(formatter, "; {name}: {error}"))
}
