use std::fmt;

use crate::transport::Message;
use crate::{header, status};

/// A failure that the serving side reported.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct RemoteError(Box<Report>);

#[derive(Debug, Clone, PartialEq, Eq)]
struct Report {
    status: u16,
    from_handler: bool,
    message: Option<String>,
    property_name: Option<String>,
    property_value: Option<String>,
    supported_versions: Vec<u32>,
    revision: Uncompared,
}

/// Two failures are the same whenever they happened.
#[derive(Debug, Clone, Eq)]
struct Uncompared(Option<String>);

impl PartialEq for Uncompared {
    fn eq(&self, _: &Self) -> bool {
        true
    }
}

/// What a [`RemoteError`] means.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum RemoteErrorKind {
    /// 400: the payload could not be decoded, or the handler refused it.
    BadRequest,
    /// 400: a header is missing.
    MissingHeader,
    /// 400 or 415: a header has a value that cannot be used.
    InvalidHeader,
    /// 408: the handler was stopped at its execution timeout.
    Timeout,
    /// 500: the handler failed or panicked.
    Handler,
    /// 500: the serving side's runtime failed.
    Internal,
    /// 503: the request was not run, because of a limit or because the clocks disagree.
    Unavailable,
    /// 505: the serving side does not speak this version of the protocol.
    UnsupportedVersion,
    /// Any other status.
    Unknown,
    /// 403: the caller may not do this.
    Forbidden,
    /// 409: the revision of a conditional write is not the current one. Nothing was written.
    Conflict,
}

impl RemoteError {
    pub(crate) fn read(status: u16, response: &Message) -> Self {
        let text = |name| response.user_property(name).map(str::to_owned);
        let majors = response.user_property(header::SUPPORTED_VERSIONS);
        Self(Box::new(Report {
            status,
            from_handler: response
                .user_property(header::IS_APPLICATION_ERROR)
                .is_some_and(|flag| !flag.is_empty() && !flag.eq_ignore_ascii_case("false")),
            message: text(header::STATUS_MESSAGE),
            property_name: text(header::PROPERTY_NAME),
            property_value: match status {
                status::VERSION_NOT_SUPPORTED => text(header::REQUEST_VERSION),
                _ => text(header::PROPERTY_VALUE),
            },
            supported_versions: (majors.unwrap_or_default().split(' '))
                .filter_map(|major| major.parse().ok())
                .collect(),
            revision: Uncompared(text(header::REVISION)),
        }))
    }

    /// Present on a failed read from a server that publishes changes.
    pub(crate) fn revision(&self) -> Option<&str> {
        self.0.revision.0.as_deref()
    }

    /// The status, numbered as in HTTP.
    #[must_use]
    pub fn status(&self) -> u16 {
        self.0.status
    }

    /// What the status and the headers beside it mean.
    #[must_use]
    pub fn kind(&self) -> RemoteErrorKind {
        let named = self.0.property_name.is_some();
        let valued = self.0.property_value.is_some();
        match self.0.status {
            status::BAD_REQUEST if named && valued => RemoteErrorKind::InvalidHeader,
            status::BAD_REQUEST if named => RemoteErrorKind::MissingHeader,
            status::BAD_REQUEST => RemoteErrorKind::BadRequest,
            status::FORBIDDEN => RemoteErrorKind::Forbidden,
            status::CONFLICT => RemoteErrorKind::Conflict,
            status::TIMEOUT => RemoteErrorKind::Timeout,
            status::UNSUPPORTED_MEDIA_TYPE => RemoteErrorKind::InvalidHeader,
            status::INTERNAL_ERROR if self.0.from_handler => RemoteErrorKind::Handler,
            status::INTERNAL_ERROR if named => RemoteErrorKind::Internal,
            status::UNAVAILABLE => RemoteErrorKind::Unavailable,
            status::VERSION_NOT_SUPPORTED => RemoteErrorKind::UnsupportedVersion,
            _ => RemoteErrorKind::Unknown,
        }
    }

    /// The serving side's explanation.
    #[must_use]
    pub fn message(&self) -> Option<&str> {
        self.0.message.as_deref()
    }

    /// The header or setting that the serving side blames.
    #[must_use]
    pub fn property_name(&self) -> Option<&str> {
        self.0.property_name.as_deref()
    }

    /// The value of that header or setting. With status 505, the version that was refused.
    #[must_use]
    pub fn property_value(&self) -> Option<&str> {
        self.0.property_value.as_deref()
    }

    /// With status 505, the major protocol versions that the serving side speaks.
    #[must_use]
    pub fn supported_versions(&self) -> &[u32] {
        &self.0.supported_versions
    }
}

impl fmt::Display for RemoteError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let meaning = match self.kind() {
            RemoteErrorKind::BadRequest => "the request was refused",
            RemoteErrorKind::MissingHeader => "the request lacks a header",
            RemoteErrorKind::InvalidHeader => "the request has an invalid header",
            RemoteErrorKind::Forbidden => "the request is forbidden",
            RemoteErrorKind::Conflict => "the write is in conflict",
            RemoteErrorKind::Timeout => "the handler timed out",
            RemoteErrorKind::Handler => "the handler failed",
            RemoteErrorKind::Internal | RemoteErrorKind::Unknown => "the server failed",
            RemoteErrorKind::Unavailable => "the server is unavailable",
            RemoteErrorKind::UnsupportedVersion => "the server speaks another protocol version",
        };
        write!(f, "{meaning} (status {})", self.status())?;
        match self.message().or(self.property_name()) {
            Some(detail) => write!(f, ": {detail}"),
            None => Ok(()),
        }
    }
}

impl std::error::Error for RemoteError {}
