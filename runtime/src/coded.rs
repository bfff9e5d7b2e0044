use std::fmt;

/// A Command's value or error, with the `ErrorCode` and `ErrorInfo` that its Result models.
///
/// The two travel as the headers `AppErrCode` and `AppErrPayload`. `I` is `()` if the model has
/// only a code. A plain value converts with `into()`.
///
/// ```
/// # #[derive(Debug, PartialEq)] enum Condition { Overflow }
/// let saturated = dtdl::Coded::<_, Condition>::new(i32::MAX).with_code(Condition::Overflow);
/// assert_eq!(saturated.code, Some(Condition::Overflow));
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct Coded<T, C, I = ()> {
    /// What the payload holds.
    pub value: T,
    /// The application's error code, if it gave one.
    pub code: Option<C>,
    /// Details of the code. Sending them without a code fails.
    pub info: Option<I>,
}

impl<T, C, I> Coded<T, C, I> {
    /// `value`, with no code.
    pub const fn new(value: T) -> Self {
        Self { value, code: None, info: None }
    }

    /// Sets the code.
    #[must_use]
    pub fn with_code(self, code: C) -> Self {
        Self { code: Some(code), ..self }
    }

    /// Sets the details of the code.
    #[must_use]
    pub fn with_info(self, info: I) -> Self {
        Self { info: Some(info), ..self }
    }
}

impl<T, C, I> From<T> for Coded<T, C, I> {
    fn from(value: T) -> Self {
        Self::new(value)
    }
}

impl<T: fmt::Display, C: fmt::Display, I> fmt::Display for Coded<T, C, I> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match &self.code {
            Some(code) => write!(f, "{} ({code})", self.value),
            None => self.value.fmt(f),
        }
    }
}

impl<T: std::error::Error, C: fmt::Debug + fmt::Display, I: fmt::Debug> std::error::Error
    for Coded<T, C, I>
{
}
