use std::borrow::Cow;
use std::fmt;

/// Text or a number is not a valid [`Date`](crate::Date), [`Decimal`](crate::Decimal) or other
/// DTDL value, or a value does not fit the type it is converted to.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct ValueError {
    schema: &'static str,
    reason: Reason,
}

impl ValueError {
    pub(crate) const fn new(schema: &'static str, reason: &'static str) -> Self {
        Self { schema, reason: Reason::Fixed(reason) }
    }

    /// An error whose reason is put into words only when it is shown.
    pub(crate) const fn lazy(schema: &'static str, reason: fn() -> String) -> Self {
        Self { schema, reason: Reason::Lazy(reason) }
    }
}

impl fmt::Display for ValueError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "invalid {}: {}", self.schema, self.reason.text())
    }
}

impl std::error::Error for ValueError {}

/// Owns no text, since a `const fn` could not drop an error that did.
#[derive(Clone, Copy)]
enum Reason {
    Fixed(&'static str),
    Lazy(fn() -> String),
}

impl Reason {
    fn text(self) -> Cow<'static, str> {
        match self {
            Self::Fixed(text) => text.into(),
            Self::Lazy(text) => text().into(),
        }
    }
}

impl fmt::Debug for Reason {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.text().fmt(f)
    }
}

impl PartialEq for Reason {
    fn eq(&self, other: &Self) -> bool {
        self.text() == other.text()
    }
}

impl Eq for Reason {}
