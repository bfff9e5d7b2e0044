//! What can go wrong, as a caller and as a handler see it.

mod config;
mod fault;
mod header;
mod remote;
mod store;

use std::convert::Infallible;
use std::fmt;
use std::time::Duration;

pub use config::ConfigError;
pub use fault::Fault;
pub use header::HeaderError;
pub use remote::{RemoteError, RemoteErrorKind};
pub use store::{StoreError, StoreErrorKind};

use crate::PayloadError;
use crate::transport::TransportError;

/// Why an operation failed. `E` is the error that the model declares for it, if any.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub enum Error<E = Infallible> {
    /// The handler answered with the error that the model declares.
    Modeled(E),
    /// No answer came within this time. A request may still have been carried out.
    Timeout(Duration),
    /// The serving side answered with a failure status.
    Remote(RemoteError),
    /// A value could not be encoded, or a response could not be decoded.
    Payload(PayloadError),
    /// A header of the response breaks the protocol.
    Header(HeaderError),
    /// An argument or option is not valid. Nothing was sent.
    Config(ConfigError),
    /// The broker refused the operation, or the connection is closed.
    Transport(TransportError),
    /// The broker said that nobody is subscribed to the request's topic. Only a call with
    /// [`fail_fast`](crate::Call::fail_fast) ends this way.
    NoResponder,
    /// The file of a [`Store`](crate::Store) could not be opened or saved.
    Store(StoreError),
}

impl<E> Error<E> {
    /// The modelled error, if that is what this is.
    pub fn modeled(&self) -> Option<&E> {
        match self {
            Self::Modeled(error) => Some(error),
            _ => None,
        }
    }

    /// Separates the modelled error from all others.
    ///
    /// # Errors
    ///
    /// Returns the error itself unless it is [`Error::Modeled`].
    pub fn into_modeled(self) -> Result<E, Error> {
        self.split()
    }

    /// Converts the modelled error and leaves any other as it is.
    pub fn map_modeled<F>(self, convert: impl FnOnce(E) -> F) -> Error<F> {
        self.split().map_or_else(|other| other, |error| Error::Modeled(convert(error)))
    }

    fn split<F>(self) -> Result<E, Error<F>> {
        Err(match self {
            Self::Modeled(error) => return Ok(error),
            Self::Timeout(limit) => Error::Timeout(limit),
            Self::Remote(error) => Error::Remote(error),
            Self::Payload(error) => Error::Payload(error),
            Self::Header(error) => Error::Header(error),
            Self::Config(error) => Error::Config(error),
            Self::Transport(error) => Error::Transport(error),
            Self::NoResponder => Error::NoResponder,
            Self::Store(error) => Error::Store(error),
        })
    }
}

impl Error {
    /// The same error, typed for an operation that has a modelled error.
    #[must_use]
    pub fn widen<E>(self) -> Error<E> {
        self.map_modeled(|never| match never {})
    }
}

impl<E: fmt::Display> fmt::Display for Error<E> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Modeled(error) => error.fmt(f),
            Self::Timeout(limit) => write!(f, "no answer within {limit:?}"),
            Self::Remote(error) => error.fmt(f),
            Self::Payload(error) => write!(f, "invalid payload: {error}"),
            Self::Header(error) => write!(f, "invalid response: {error}"),
            Self::Config(error) => error.fmt(f),
            Self::Transport(error) => error.fmt(f),
            Self::NoResponder => f.write_str("nobody is subscribed to the request's topic"),
            Self::Store(error) => error.fmt(f),
        }
    }
}

impl<E: fmt::Debug + fmt::Display> std::error::Error for Error<E> {}

impl<E> From<PayloadError> for Error<E> {
    fn from(error: PayloadError) -> Self {
        Self::Payload(error)
    }
}

impl<E> From<HeaderError> for Error<E> {
    fn from(error: HeaderError) -> Self {
        Self::Header(error)
    }
}

impl<E> From<ConfigError> for Error<E> {
    fn from(error: ConfigError) -> Self {
        Self::Config(error)
    }
}

impl<E> From<TransportError> for Error<E> {
    fn from(error: TransportError) -> Self {
        Self::Transport(error)
    }
}

impl<E> From<StoreError> for Error<E> {
    fn from(error: StoreError) -> Self {
        Self::Store(error)
    }
}
