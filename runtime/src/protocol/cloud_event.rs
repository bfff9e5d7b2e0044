use jiff::Timestamp;

use super::ids::Ids;
use crate::ConfigError;
use crate::Metadata;

const SPEC_VERSION: &str = "1.0";

const ATTRIBUTES: [&str; 8] =
    ["specversion", "id", "source", "type", "subject", "time", "dataschema", "datacontenttype"];

/// The [CloudEvents](https://cloudevents.io) attributes of a message.
///
/// Only the source has to be given. When the message is sent, the id defaults to a fresh UUID, the
/// subject to the topic, the time to the present, and the type to `ms.aio.telemetry`,
/// `ms.aio.rpc.request` or `ms.aio.rpc.response`. Invalid attributes fail the send.
///
/// ```
/// let event = dtdl::CloudEvent::new("urn:plant:oven-7").with_event_type("com.example.overheated");
/// assert_eq!(event.source(), "urn:plant:oven-7");
/// ```
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct CloudEvent {
    source: String,
    spec_version: String,
    id: Option<String>,
    event_type: Option<String>,
    subject: Option<String>,
    time: Option<Timestamp>,
    data_schema: Option<String>,
    data_content_type: Option<String>,
}

impl CloudEvent {
    /// An event from `source`, a URI reference.
    pub fn new(source: impl Into<String>) -> Self {
        Self {
            source: source.into(),
            spec_version: SPEC_VERSION.to_owned(),
            id: None,
            event_type: None,
            subject: None,
            time: None,
            data_schema: None,
            data_content_type: None,
        }
    }

    /// Sets `id`.
    #[must_use]
    pub fn with_id(mut self, id: impl Into<String>) -> Self {
        self.id = Some(id.into());
        self
    }

    /// Sets `type`.
    #[must_use]
    pub fn with_event_type(mut self, event_type: impl Into<String>) -> Self {
        self.event_type = Some(event_type.into());
        self
    }

    /// Sets `subject`.
    #[must_use]
    pub fn with_subject(mut self, subject: impl Into<String>) -> Self {
        self.subject = Some(subject.into());
        self
    }

    /// Sets `time`, which is sent in whole seconds.
    #[must_use]
    pub fn with_time(mut self, time: Timestamp) -> Self {
        self.time = Some(time);
        self
    }

    /// Sets `dataschema`, an absolute URI.
    #[must_use]
    pub fn with_data_schema(mut self, data_schema: impl Into<String>) -> Self {
        self.data_schema = Some(data_schema.into());
        self
    }

    /// Sets `specversion`. Receivers understand only the default, `1.0`.
    #[must_use]
    pub fn with_spec_version(mut self, spec_version: impl Into<String>) -> Self {
        self.spec_version = spec_version.into();
        self
    }

    /// Where the event happened.
    #[must_use]
    pub fn source(&self) -> &str {
        &self.source
    }

    /// The version of the specification.
    #[must_use]
    pub fn spec_version(&self) -> &str {
        &self.spec_version
    }

    /// What tells this event from the source's others. A received event always has one.
    #[must_use]
    pub fn id(&self) -> Option<&str> {
        self.id.as_deref()
    }

    /// The kind of event. A received event always has one.
    #[must_use]
    pub fn event_type(&self) -> Option<&str> {
        self.event_type.as_deref()
    }

    /// What the event is about.
    #[must_use]
    pub fn subject(&self) -> Option<&str> {
        self.subject.as_deref()
    }

    /// When the event happened.
    #[must_use]
    pub fn time(&self) -> Option<Timestamp> {
        self.time
    }

    /// The schema of the payload.
    #[must_use]
    pub fn data_schema(&self) -> Option<&str> {
        self.data_schema.as_deref()
    }

    /// The content type of a received event's payload.
    #[must_use]
    pub fn data_content_type(&self) -> Option<&str> {
        self.data_content_type.as_deref()
    }

    /// The event that `metadata` describes, unless an attribute is missing or invalid.
    pub(crate) fn read(metadata: &Metadata, content_type: Option<&str>) -> Option<Self> {
        // An empty content type stands for none, as it does when a payload's is checked.
        let content_type = content_type.filter(|text| !text.is_empty());
        if !content_type.is_none_or(is_media_type) {
            return None;
        }
        let text = |name| metadata.get(name).map(str::to_owned);
        let event = Self {
            spec_version: text("specversion").filter(|version| version == SPEC_VERSION)?,
            source: text("source")?,
            id: Some(text("id")?),
            event_type: Some(text("type")?),
            subject: text("subject"),
            time: match metadata.get("time") {
                Some(time) => Some(parse_rfc_3339(time)?),
                None => None,
            },
            data_schema: text("dataschema"),
            data_content_type: content_type.map(str::to_owned),
        };
        event.check().is_ok().then_some(event)
    }

    /// Adds the attributes to `metadata`, filling in those that were left out.
    pub(crate) fn write(
        self,
        metadata: &mut Metadata,
        defaults: &EventDefaults<'_>,
    ) -> Result<(), ConfigError> {
        self.check()?;
        if let Some(content_type) = defaults.content_type.filter(|text| !is_media_type(text)) {
            return Err(invalid(content_type, "the content type is not a media type"));
        }
        if let Some(name) = ATTRIBUTES.iter().find(|name| metadata.get(name).is_some()) {
            let problem = "the cloud event uses this name";
            return Err(ConfigError::with_value("metadata", name, problem));
        }
        let id = self.id.unwrap_or_else(|| defaults.ids.fresh().to_string());
        let time = self.time.unwrap_or_else(Timestamp::now);
        metadata.push("specversion", self.spec_version);
        metadata.push("id", id);
        metadata.push("source", self.source);
        metadata.push("type", self.event_type.as_deref().unwrap_or(defaults.event_type));
        metadata.push("subject", self.subject.as_deref().unwrap_or(defaults.topic));
        metadata.push("time", format!("{time:.0}"));
        if let Some(data_schema) = self.data_schema {
            metadata.push("dataschema", data_schema);
        }
        Ok(())
    }

    fn check(&self) -> Result<(), ConfigError> {
        let texts = [
            (Some(self.spec_version()), "the spec version is empty"),
            (self.id(), "the id is empty"),
            (self.event_type(), "the type is empty"),
            (self.subject(), "the subject is empty"),
        ];
        if let Some((_, problem)) = texts.iter().find(|(text, _)| *text == Some("")) {
            return Err(ConfigError::new("cloud event", problem));
        }
        if !is_uri_reference(&self.source) {
            return Err(invalid(&self.source, "the source is not a URI reference"));
        }
        match self.data_schema() {
            Some(schema) if !is_uri_reference(schema) || scheme(schema).is_none() => {
                Err(invalid(schema, "the data schema is not an absolute URI"))
            }
            _ => Ok(()),
        }
    }
}

/// What the message that carries an event contributes to it.
pub(crate) struct EventDefaults<'a> {
    pub(crate) event_type: &'static str,
    pub(crate) topic: &'a str,
    pub(crate) content_type: Option<&'a str>,
    pub(crate) ids: &'a Ids,
}

fn invalid(value: &str, problem: &'static str) -> ConfigError {
    ConfigError::with_value("cloud event", value, problem)
}

/// What precedes a colon in the first segment of `uri`.
fn scheme(uri: &str) -> Option<&str> {
    let first_segment = uri.split(['/', '?', '#']).next()?;
    Some(first_segment.split_once(':')?.0)
}

fn is_uri_reference(text: &str) -> bool {
    let is_scheme = |scheme: &str| {
        scheme.starts_with(|c: char| c.is_ascii_alphabetic()) && is_made_of(scheme, "+-.")
    };
    let is_escape = |rest: &str| rest.bytes().take(2).filter(u8::is_ascii_hexdigit).count() == 2;
    is_made_of(text, "-._~:/?#[]@!$&'()*+,;=%")
        && scheme(text).is_none_or(is_scheme)
        && text.split('%').skip(1).all(is_escape)
}

fn is_media_type(text: &str) -> bool {
    let essence = text.split(';').next().unwrap_or(text).trim();
    let is_name = |name| is_made_of(name, "!#$&-^_.+");
    (essence.split_once('/')).is_some_and(|(kind, subtype)| is_name(kind) && is_name(subtype))
}

fn is_made_of(text: &str, punctuation: &str) -> bool {
    let allowed = |c: char| c.is_ascii_alphanumeric() || punctuation.contains(c);
    !text.is_empty() && text.chars().all(allowed)
}

fn parse_rfc_3339(text: &str) -> Option<Timestamp> {
    // jiff also reads the shortened forms of ISO 8601, and time zone annotations.
    let separators = [(4, b'-'), (7, b'-'), (13, b':'), (16, b':')];
    let in_place = |&(at, separator): &(usize, u8)| text.as_bytes().get(at) == Some(&separator);
    (separators.iter().all(in_place) && !text.contains('[')).then(|| text.parse().ok())?
}

#[cfg(test)]
mod tests {
    use super::{CloudEvent, Metadata};

    fn received(content_type: Option<&str>) -> Option<CloudEvent> {
        let mut metadata = Metadata::default();
        metadata.push("specversion", "1.0");
        metadata.push("id", "7");
        metadata.push("source", "urn:oven");
        metadata.push("type", "overheated");
        CloudEvent::read(&metadata, content_type)
    }

    #[test]
    fn a_content_type_that_is_no_media_type_means_no_event() {
        for content_type in ["json", "not a/type", "text/", "/plain", "a/b/c", " ", ";charset=x"] {
            assert_eq!(received(Some(content_type)), None, "{content_type:?}");
        }
    }

    #[test]
    fn a_media_type_is_kept_as_it_came() {
        for content_type in ["application/json", "Application/LD+JSON; charset=utf-8"] {
            let event = received(Some(content_type)).unwrap();
            assert_eq!(event.data_content_type(), Some(content_type));
        }
    }

    #[test]
    fn an_event_needs_no_content_type() {
        for content_type in [None, Some("")] {
            assert_eq!(received(content_type).unwrap().data_content_type(), None);
        }
    }
}
