//! The stable codes of diagnostics. `docs/diagnostics.md` explains each.

use std::fmt;

/// The stable code of a kind of fault. Displays as `DTDL0107`.
///
/// This crate uses the numbers below 300.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Code(u16);

impl Code {
    /// The code with this number.
    #[must_use]
    pub const fn new(number: u16) -> Self {
        Self(number)
    }

    /// The code's number.
    #[must_use]
    pub const fn number(self) -> u16 {
        self.0
    }
}

impl fmt::Display for Code {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "DTDL{:04}", self.0)
    }
}
