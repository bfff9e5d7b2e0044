use std::convert::Infallible;
use std::fmt;

/// Why a handler failed. `E` is the error that the model declares for it, if any.
///
/// ```
/// use dtdl::Fault;
///
/// fn read_limit(text: &str) -> Result<u32, Fault> {
///     text.parse().map_err(Fault::other)
/// }
/// # assert!(read_limit("many").is_err());
/// ```
#[derive(Debug)]
#[non_exhaustive]
pub enum Fault<E = Infallible> {
    /// The modelled error, which the caller gets as [`Error::Modeled`](crate::Error::Modeled).
    Modeled(E),
    /// The request is at fault. The caller gets status 400 and this message.
    BadRequest(String),
    /// Anything else. The caller gets status 500 and the error's message.
    Other(Box<dyn std::error::Error + Send + Sync>),
    /// The caller may not do this. It gets status 403 and this message.
    Forbidden(String),
    /// The value has changed since the caller saw it. It gets status 409 and this message.
    Conflict(String),
}

impl<E> Fault<E> {
    /// A failure that the model does not describe. Takes an error or a message.
    pub fn other(error: impl Into<Box<dyn std::error::Error + Send + Sync>>) -> Self {
        Self::Other(error.into())
    }

    /// A refusal of the request as it was made.
    pub fn bad_request(message: impl fmt::Display) -> Self {
        Self::BadRequest(message.to_string())
    }

    /// A refusal of the caller, whatever it asks.
    pub fn forbidden(message: impl fmt::Display) -> Self {
        Self::Forbidden(message.to_string())
    }

    /// The refusal of a conditional write.
    pub(crate) fn outdated() -> Self {
        Self::Conflict("the value has changed since that revision".to_owned())
    }

    /// Separates the modelled error from all others.
    ///
    /// # Errors
    ///
    /// Returns the fault itself unless it is [`Fault::Modeled`].
    pub fn into_modeled(self) -> Result<E, Fault> {
        self.split()
    }

    /// Converts the modelled error and leaves any other as it is.
    pub fn map_modeled<F>(self, convert: impl FnOnce(E) -> F) -> Fault<F> {
        match self.split() {
            Ok(error) => Fault::Modeled(convert(error)),
            Err(other) => other,
        }
    }

    /// Turns the modelled error into a bad request with its message, for a handler that does not
    /// have that error. A Command that writes to a [`Store`](crate::Store) is one.
    pub fn into_bad_request<F>(self) -> Fault<F>
    where
        E: fmt::Display,
    {
        self.split().map_or_else(|other| other, Fault::bad_request)
    }

    fn split<F>(self) -> Result<E, Fault<F>> {
        match self {
            Self::Modeled(error) => Ok(error),
            Self::BadRequest(message) => Err(Fault::BadRequest(message)),
            Self::Other(error) => Err(Fault::Other(error)),
            Self::Forbidden(message) => Err(Fault::Forbidden(message)),
            Self::Conflict(message) => Err(Fault::Conflict(message)),
        }
    }
}

impl Fault {
    /// The same fault, typed for a handler that has a modelled error.
    #[must_use]
    pub fn widen<E>(self) -> Fault<E> {
        self.map_modeled(|never| match never {})
    }
}

impl<E> From<E> for Fault<E> {
    fn from(error: E) -> Self {
        Self::Modeled(error)
    }
}

impl<E: fmt::Display> fmt::Display for Fault<E> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Modeled(error) => error.fmt(f),
            Self::BadRequest(message) => write!(f, "bad request: {message}"),
            Self::Other(error) => error.fmt(f),
            Self::Forbidden(message) => write!(f, "forbidden: {message}"),
            Self::Conflict(message) => write!(f, "conflict: {message}"),
        }
    }
}

impl<E: fmt::Debug + fmt::Display> std::error::Error for Fault<E> {}
