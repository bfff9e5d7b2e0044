use crate::protocol::clock::parse_digits;
use crate::protocol::envelope::{self, IncomingHeaders};
use crate::protocol::payload::check_size;
use crate::transport::Message;
use crate::{
    CloudEvent, Connection, Error, HeaderError, HybridTimestamp, Metadata, Payload, PayloadError,
    RemoteError, header, status,
};

/// The result of a call together with the headers that came with it.
///
/// [`Call::with_response`](crate::Call::with_response) yields it.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Response<T> {
    value: T,
    headers: IncomingHeaders,
}

impl<T> Response<T> {
    /// What the handler returned.
    pub fn value(&self) -> &T {
        &self.value
    }

    /// Takes what the handler returned.
    pub fn into_value(self) -> T {
        self.value
    }

    /// The client id that the serving side gave as its own.
    pub fn responder_id(&self) -> Option<&str> {
        self.headers.source_id.as_deref()
    }

    /// When the response was sent.
    pub fn timestamp(&self) -> Option<&HybridTimestamp> {
        self.headers.timestamp.as_ref()
    }

    /// The headers that the handler set.
    pub fn metadata(&self) -> &Metadata {
        &self.headers.metadata
    }

    /// The cloud event attributes, if they are there and valid.
    pub fn cloud_event(&self) -> Option<CloudEvent> {
        self.headers.cloud_event()
    }

    /// The application's error code: the `AppErrCode` header.
    pub fn error_code(&self) -> Option<&str> {
        self.metadata().get(header::ERROR_CODE)
    }

    /// Details that go with the error code, normally JSON: the `AppErrPayload` header.
    pub fn error_payload(&self) -> Option<&str> {
        self.metadata().get(header::ERROR_PAYLOAD)
    }

    /// With the headers of the first of `responses`. Several have no revision in common.
    pub(super) fn of_all(responses: &[Response<Payload>], value: T) -> Self {
        let mut headers = responses.first().map(|first| first.headers.clone()).unwrap_or_default();
        if responses.len() > 1 {
            headers.metadata.0.retain(|(name, _)| name != header::REVISION);
        }
        Self { value, headers }
    }
}

impl Response<Payload> {
    /// For keeping: the payload alone, in memory of its own.
    pub(crate) fn compact(self) -> Self {
        Self { value: self.value.compact(), headers: IncomingHeaders::default() }
    }

    /// Checks a response message, and turns a failure status into an error.
    pub(crate) fn read(
        mut message: Message,
        connection: &Connection,
        content_type: Option<&str>,
    ) -> Result<Self, Error> {
        envelope::check_version(&message)?;
        let status = read_status(&message)?;
        let timestamp = envelope::observe_timestamp(&message, connection.clock());
        // What the server has to say is more use than a complaint about its clock.
        if status != status::OK && status != status::NO_CONTENT {
            return Err(Error::Remote(RemoteError::read(status, &message)));
        }
        let timestamp = timestamp?;
        if status == status::NO_CONTENT && !message.payload.is_empty() {
            return Err(PayloadError::new("a response with status 204 has a payload").into());
        }
        envelope::check_content_type(&message, content_type)?;
        check_size(&message.payload, connection.limits().payload_size)?;
        Ok(Self {
            headers: IncomingHeaders::take_from(&mut message, timestamp),
            value: Payload::take_from(&mut message),
        })
    }
}

fn read_status(message: &Message) -> Result<u16, HeaderError> {
    let name = header::STATUS;
    let text = message.user_property(name).ok_or(HeaderError::Missing(name))?;
    let status = parse_digits(text).and_then(|number| number.try_into().ok());
    status.ok_or_else(|| HeaderError::Invalid { name, value: text.to_owned() })
}
