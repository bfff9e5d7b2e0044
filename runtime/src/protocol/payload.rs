use std::borrow::Cow;

use bytes::Bytes;

use crate::PayloadError;
use crate::transport::Message;

/// The body of a message with its content type: what a model in the `custom/0` format exchanges.
///
/// ```
/// let table = dtdl::Payload::text("time,celsius\n0,21.5\n").with_content_type("text/csv");
/// assert_eq!(table.content_type(), Some("text/csv"));
/// ```
#[derive(Debug, Clone, Default, PartialEq, Eq, Hash)]
pub struct Payload {
    bytes: Bytes,
    content_type: Option<Cow<'static, str>>,
    is_text: bool,
}

impl Payload {
    /// Binary data, without a content type.
    pub fn new(bytes: impl Into<Bytes>) -> Self {
        Self { bytes: bytes.into(), ..Self::default() }
    }

    /// Data marked as UTF-8, without a content type. Sending it fails if it is not UTF-8.
    pub fn text(text: impl Into<Bytes>) -> Self {
        Self { is_text: true, ..Self::new(text) }
    }

    /// Sets the content type.
    #[must_use]
    pub fn with_content_type(mut self, content_type: impl Into<Cow<'static, str>>) -> Self {
        self.content_type = Some(content_type.into());
        self
    }

    /// The data.
    pub fn bytes(&self) -> &Bytes {
        &self.bytes
    }

    /// Takes the data.
    pub fn into_bytes(self) -> Bytes {
        self.bytes
    }

    /// The content type, if one was given.
    pub fn content_type(&self) -> Option<&str> {
        self.content_type.as_deref()
    }

    /// Whether the Payload Format Indicator marks the data as UTF-8.
    pub fn is_text(&self) -> bool {
        self.is_text
    }

    pub(crate) fn take_from(message: &mut Message) -> Self {
        Self {
            bytes: std::mem::take(&mut message.payload),
            content_type: message.content_type.take().map(Cow::Owned),
            is_text: message.format_indicator == Some(1),
        }
    }

    pub(crate) fn into_message(self, topic: String) -> Message {
        let mut message = Message::new(topic, self.bytes);
        message.content_type = self.content_type.map(Cow::into_owned);
        message.format_indicator = Some(self.is_text.into());
        message
    }

    /// A copy for keeping, which does not hold on to a larger buffer that the data is a slice of.
    pub(crate) fn compact(&self) -> Self {
        Self { bytes: Bytes::copy_from_slice(&self.bytes), ..self.clone() }
    }

    pub(crate) fn check_outgoing(&self, limit: usize) -> Result<(), PayloadError> {
        check_size(&self.bytes, limit)?;
        // A broker may disconnect a client that mislabels its data.
        if self.is_text && str::from_utf8(&self.bytes).is_err() {
            return Err(PayloadError::new("data marked as text is not UTF-8"));
        }
        Ok(())
    }
}

pub(crate) fn check_size(bytes: &[u8], limit: usize) -> Result<(), PayloadError> {
    match bytes.len() {
        size if size > limit => {
            Err(PayloadError::new(format_args!("{size} bytes are over the limit of {limit}")))
        }
        _ => Ok(()),
    }
}
