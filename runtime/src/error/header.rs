use std::fmt;

use crate::header;

/// A header of a received message breaks the protocol.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub enum HeaderError {
    /// The header of this name is required.
    Missing(&'static str),
    /// A header has a value that cannot be used.
    Invalid {
        /// The header's name.
        name: &'static str,
        /// What was received.
        value: String,
    },
    /// The peer speaks this version of the protocol, which is not 1.x.
    UnsupportedVersion(String),
    /// This timestamp is over a minute ahead of the local clock.
    ClockDrift(String),
    /// The counter of this timestamp cannot be advanced.
    ClockOverflow(String),
}

impl fmt::Display for HeaderError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Missing(name @ header::CORRELATION_DATA) => {
                write!(f, "header {name:?} is missing, and must be 16 bytes")
            }
            Self::Missing(name) => write!(f, "header {name:?} is missing"),
            Self::Invalid { name: name @ header::CORRELATION_DATA, value } => {
                write!(f, "header {name:?} must be 16 bytes, and cannot be {value:?}")
            }
            Self::Invalid { name, value } => write!(f, "header {name:?} cannot be {value:?}"),
            Self::UnsupportedVersion(version) => {
                write!(f, "protocol version {version:?} is not 1.x")
            }
            Self::ClockDrift(stamp) => {
                write!(f, "timestamp {stamp:?} is over a minute ahead of the receiver's clock")
            }
            Self::ClockOverflow(stamp) => write!(f, "the counter of timestamp {stamp:?} overflows"),
        }
    }
}

impl std::error::Error for HeaderError {}
