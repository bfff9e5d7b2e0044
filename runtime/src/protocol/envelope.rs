//! The headers that the protocol puts around a payload.

use std::fmt::Write;
use std::time::Duration;

use super::clock::{Clock, parse_digits};
use super::cloud_event::EventDefaults;
use crate::transport::Message;
use crate::transport::expiry::whole_seconds;
use crate::transport::rules::is_forbidden;
use crate::{CloudEvent, HybridTimestamp, Metadata};
use crate::{ConfigError, Connection, HeaderError, header};

/// The default for timeouts and for message expiry.
pub(crate) const DEFAULT_TIMEOUT: Duration = Duration::from_secs(10);

/// The application's part of the headers of a message that is about to be sent.
#[derive(Debug, Clone, Default)]
pub(crate) struct OutgoingHeaders {
    pub(crate) metadata: Metadata,
    pub(crate) cloud_event: Option<Box<CloudEvent>>,
}

impl OutgoingHeaders {
    pub(crate) fn finish(self, defaults: &EventDefaults<'_>) -> Result<Metadata, ConfigError> {
        let mut metadata = self.metadata;
        if let Some(event) = self.cloud_event {
            event.write(&mut metadata, defaults)?;
        }
        metadata.check_outgoing()?;
        Ok(metadata)
    }
}

/// Gives `message` the headers that every message has, then `more`, then the application's.
pub(crate) fn seal(
    message: &mut Message,
    connection: &Connection,
    more: &[(&str, &str)],
    metadata: Metadata,
) {
    let mut headers = Vec::with_capacity(3 + more.len() + metadata.len());
    headers.push((header::TIMESTAMP.to_owned(), connection.clock().stamp()));
    let common = [(header::VERSION, "1.0"), (header::SOURCE_ID, connection.client_id())];
    let owned = |&(name, value): &(&str, &str)| (name.to_owned(), value.to_owned());
    headers.extend(common.iter().chain(more).map(owned));
    headers.extend(metadata.0);
    message.user_properties = headers;
}

/// What a received message says about itself.
#[derive(Debug, Clone, Default, PartialEq, Eq)]
pub(crate) struct IncomingHeaders {
    pub(crate) source_id: Option<String>,
    pub(crate) timestamp: Option<HybridTimestamp>,
    pub(crate) metadata: Metadata,
    content_type: Option<String>,
}

impl IncomingHeaders {
    /// Takes the user properties out of `message`.
    pub(crate) fn take_from(message: &mut Message, timestamp: Option<HybridTimestamp>) -> Self {
        let mut properties = std::mem::take(&mut message.user_properties);
        let mut take = |wanted| {
            let (_, value) = properties.iter_mut().find(|(name, _)| name == wanted)?;
            Some(std::mem::take(value))
        };
        let source_id = take(header::SOURCE_ID).or_else(|| take(header::LEGACY_SOURCE_ID));
        properties.retain(|(name, _)| !header::is_reserved(name));
        // Only a cloud event needs a copy of the content type, and it comes with metadata.
        let content_type = message.content_type.as_ref().filter(|_| !properties.is_empty());
        Self {
            source_id,
            timestamp,
            content_type: content_type.cloned(),
            metadata: Metadata(properties),
        }
    }

    pub(crate) fn cloud_event(&self) -> Option<CloudEvent> {
        CloudEvent::read(&self.metadata, self.content_type.as_deref())
    }
}

pub(crate) fn check_version(message: &Message) -> Result<(), HeaderError> {
    let is_supported = |version: &str| {
        version.split_once('.').is_some_and(|(major, minor)| {
            parse_digits(major) == Some(1) && parse_digits(minor).is_some()
        })
    };
    match message.user_property(header::VERSION) {
        Some(version) if !is_supported(version) => {
            Err(HeaderError::UnsupportedVersion(version.to_owned()))
        }
        _ => Ok(()),
    }
}

/// Reads the message's timestamp, if it has one, and moves `clock` past it.
pub(crate) fn observe_timestamp(
    message: &Message,
    clock: &Clock,
) -> Result<Option<HybridTimestamp>, HeaderError> {
    let Some(text) = message.user_property(header::TIMESTAMP) else {
        return Ok(None);
    };
    let stamp = HybridTimestamp::parse(text)?;
    clock.observe(&stamp, text)?;
    Ok(Some(stamp))
}

/// Accepts the `expected` type with or without a tail, no type, and any type on an empty payload.
pub(crate) fn check_content_type(
    message: &Message,
    expected: Option<&str>,
) -> Result<(), HeaderError> {
    let (Some(expected), Some(actual)) = (expected, message.content_type.as_deref()) else {
        return Ok(());
    };
    let is_expected = (actual.split_at_checked(expected.len())).is_some_and(|(head, tail)| {
        head.eq_ignore_ascii_case(expected)
            && (tail.is_empty() || tail.trim_start().starts_with([';', '+']))
    });
    if is_expected || actual.is_empty() || message.payload.is_empty() {
        return Ok(());
    }
    Err(HeaderError::Invalid { name: header::CONTENT_TYPE, value: actual.to_owned() })
}

/// Refuses a duration that Message Expiry cannot express.
pub(crate) fn check_duration(setting: &str, duration: Duration) -> Result<Duration, ConfigError> {
    if duration.is_zero() {
        Err(ConfigError::new(setting, "it is zero"))
    } else if duration > Duration::from_secs(u32::MAX.into()) {
        Err(ConfigError::new(setting, "it is over 4294967295 seconds"))
    } else {
        Ok(duration)
    }
}

/// `duration` as a Message Expiry: rounded up, and at least 1.
pub(crate) fn expiry_seconds(duration: Duration) -> u32 {
    whole_seconds(duration).max(1).try_into().unwrap_or(u32::MAX)
}

/// Writes the characters that a header cannot hold as JSON escapes.
pub(crate) fn escape(text: impl IntoIterator<Item = char>) -> String {
    let mut escaped = String::new();
    for c in text {
        if is_forbidden(c) {
            for unit in c.encode_utf16(&mut [0; 2]) {
                // Writing to a string cannot fail.
                let _ = write!(escaped, "\\u{unit:04x}");
            }
        } else {
            escaped.push(c);
        }
    }
    escaped
}

impl Message {
    pub(crate) fn is_response(&self) -> bool {
        self.user_property(header::STATUS).is_some()
    }
}
