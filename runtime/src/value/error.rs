use std::fmt;

/// Text or a number is not a valid [`Date`](crate::Date), [`Decimal`](crate::Decimal) or other
/// DTDL value, or a value does not fit the type it is converted to.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct ValueError {
    schema: &'static str,
    reason: &'static str,
}

impl ValueError {
    pub(crate) const fn new(schema: &'static str, reason: &'static str) -> Self {
        Self { schema, reason }
    }
}

impl fmt::Display for ValueError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "invalid {}: {}", self.schema, self.reason)
    }
}

impl std::error::Error for ValueError {}
