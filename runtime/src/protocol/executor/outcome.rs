use std::fmt::Display;
use std::time::Duration;

use bytes::Bytes;

use crate::protocol::envelope::{self, escape};
use crate::transport::Message;
use crate::{Connection, Fault, HeaderError, HybridTimestamp, Metadata, Payload, header, status};

/// How much of a peer's or a handler's text a failure repeats, in characters.
const MAX_QUOTED: usize = 1024;

/// A chain of errors can be a circle.
const MAX_CAUSES: usize = 32;

/// A response, less what depends on when and where it is sent.
#[derive(Debug, Clone, PartialEq, Eq)]
pub(crate) struct Outcome {
    pub(crate) status: u16,
    pub(super) handler_failed: bool,
    /// Absent from failures, which carry no content type either.
    pub(super) payload: Option<Payload>,
    pub(super) headers: Metadata,
}

impl Outcome {
    pub(super) fn success(payload: Payload, headers: Metadata) -> Self {
        Self {
            status: if payload.bytes().is_empty() { status::NO_CONTENT } else { status::OK },
            handler_failed: false,
            payload: Some(payload),
            headers,
        }
    }

    pub(super) fn failure(status: u16, message: impl Display) -> Self {
        let failure =
            Self { status, handler_failed: false, payload: None, headers: Metadata::new() };
        failure.with(header::STATUS_MESSAGE, &message.to_string())
    }

    pub(super) fn handler_failure(message: impl Display) -> Self {
        Self { handler_failed: true, ..Self::failure(status::INTERNAL_ERROR, message) }
    }

    pub(super) fn unsendable(error: impl Display) -> Self {
        tracing::error!(%error, "a handler's response cannot be sent");
        Self::handler_failure(format_args!("the response cannot be sent: {error}"))
    }

    pub(super) fn execution_timeout(limit: Duration) -> Self {
        Self::failure(status::TIMEOUT, format_args!("it was stopped after {limit:?}"))
            .blaming("ExecutionTimeout", &format!("PT{}S", limit.as_secs_f64()))
    }

    pub(super) fn stopping() -> Self {
        Self::failure(status::UNAVAILABLE, "the server is stopping").with(header::RESEND, "")
    }

    /// Not 503, which would tell a caller that does not send again that it has not run.
    pub(super) fn in_doubt(timestamp: Option<&str>) -> Self {
        Self::failure(status::INTERNAL_ERROR, "the server restarted, and may have run it before")
            .with(header::RESEND, timestamp.unwrap_or_default())
    }

    pub(super) fn too_old(stamp: &HybridTimestamp, limit: Duration) -> Self {
        Self::failure(status::UNAVAILABLE, format_args!("it was sent over {limit:?} ago"))
            .blaming(header::TIMESTAMP, &stamp.to_string())
    }

    pub(crate) fn set_revision(&mut self, revision: &str) {
        self.headers.push(header::REVISION, revision);
    }

    /// The message, without correlation data.
    pub(crate) fn into_message(
        self,
        topic: String,
        expiry: Duration,
        connection: &Connection,
    ) -> Message {
        let mut message = match self.payload {
            Some(payload) => payload.into_message(topic),
            None => Message::new(topic, Bytes::new()),
        };
        message.expiry = Some(envelope::expiry_seconds(expiry));
        let headers = [
            (header::STATUS, &*self.status.to_string()),
            (header::IS_APPLICATION_ERROR, if self.handler_failed { "true" } else { "false" }),
            (header::HIGH_PRIORITY, ""),
        ];
        envelope::seal(&mut message, connection, &headers, self.headers);
        message
    }

    /// A copy that takes no more memory than [`Self::size`] says.
    pub(super) fn compact(&self) -> Self {
        Self { payload: self.payload.as_ref().map(Payload::compact), ..self.clone() }
    }

    /// The memory that keeping this takes, with an allowance for the allocator's bookkeeping.
    pub(super) fn size(&self) -> usize {
        let payload = self.payload.as_ref().map_or(0, |payload| {
            payload.bytes().len() + payload.content_type().map_or(0, str::len)
        });
        size_of::<Self>() + 64 + payload + self.headers.heap_size()
    }

    fn blaming(self, name: &str, value: &str) -> Self {
        self.with(header::PROPERTY_NAME, name).with(header::PROPERTY_VALUE, value)
    }

    fn with(mut self, name: &str, text: &str) -> Self {
        self.headers.push(name, escape(text.chars().take(MAX_QUOTED)));
        self
    }
}

impl From<HeaderError> for Outcome {
    fn from(error: HeaderError) -> Self {
        let failure = |status| Self::failure(status, &error);
        match &error {
            HeaderError::Missing(name) => {
                failure(status::BAD_REQUEST).with(header::PROPERTY_NAME, name)
            }
            HeaderError::Invalid { name, value } if *name == header::CONTENT_TYPE => {
                failure(status::UNSUPPORTED_MEDIA_TYPE).blaming(name, value)
            }
            // Bytes that are not text cannot be quoted.
            HeaderError::Invalid { name, value }
                if *name == header::CORRELATION_DATA && value.contains('\u{FFFD}') =>
            {
                failure(status::BAD_REQUEST).with(header::PROPERTY_NAME, name)
            }
            HeaderError::Invalid { name, value } => {
                failure(status::BAD_REQUEST).blaming(name, value)
            }
            HeaderError::UnsupportedVersion(version) => failure(status::VERSION_NOT_SUPPORTED)
                .with(header::SUPPORTED_VERSIONS, "1")
                .with(header::REQUEST_VERSION, version),
            HeaderError::ClockDrift(stamp) => {
                failure(status::UNAVAILABLE).blaming(header::TIMESTAMP, stamp)
            }
            HeaderError::ClockOverflow(stamp) => {
                failure(status::INTERNAL_ERROR).blaming(header::TIMESTAMP, stamp)
            }
        }
    }
}

impl From<Fault> for Outcome {
    fn from(fault: Fault) -> Self {
        match fault {
            Fault::BadRequest(message) => Self::failure(status::BAD_REQUEST, message),
            Fault::Forbidden(message) => Self::failure(status::FORBIDDEN, message),
            Fault::Conflict(message) => Self::failure(status::CONFLICT, message),
            Fault::Other(error) => {
                let causes = std::iter::successors(error.source(), |cause| cause.source());
                let causes: Vec<_> = causes.take(MAX_CAUSES).map(ToString::to_string).collect();
                let causes = (!causes.is_empty()).then(|| causes.join(": "));
                tracing::warn!(%error, causes, "a handler failed");
                Self::handler_failure(error)
            }
        }
    }
}
