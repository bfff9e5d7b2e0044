//! The cases exchange strings, through a serializer that they can configure.

use dtdl::{Payload, PayloadError};
use serde::de::Error as _;
use serde_json::Value;

use crate::case::{Case, Node};

#[derive(Clone)]
pub(crate) struct Serializer(Value);

impl Serializer {
    pub(crate) fn of(instance: &Value) -> Self {
        Self(instance["serializer"].clone())
    }

    /// The one content type for the runtime to insist on, unless `case` needs it to take several.
    pub(crate) fn content_type(&self, case: &Case) -> Option<&'static str> {
        let accepted = self.accepted();
        let is_used = |name: &&&str| case.actions.iter().any(|step| step["content-type"] == **name);
        let only = match accepted.iter().filter(is_used).collect::<Vec<_>>()[..] {
            [] => accepted.first()?,
            [only] => only,
            _ => return None,
        };
        Some((*only).to_owned().leak())
    }

    pub(crate) fn encode(&self, value: &str) -> Payload {
        let payload = if self.0["indicate-character-data"] == true {
            Payload::text(value.to_owned())
        } else {
            Payload::new(value.to_owned())
        };
        match self.0.text("out-content-type") {
            Some(content_type) => payload.with_content_type(content_type.to_owned()),
            None => payload,
        }
    }

    pub(crate) fn decode(&self, payload: &Payload) -> Result<String, PayloadError> {
        let accepted = self.accepted();
        let is_unlisted = |actual: &str| !actual.is_empty() && !accepted.contains(&actual);
        let is_refused = self.0["fail-deserialization"] == true
            || payload.bytes().is_empty()
            || payload.is_text() && self.0["allow-character-data"] == false
            || accepted.len() != 1 && payload.content_type().is_some_and(is_unlisted);
        if is_refused {
            return Err(PayloadError::custom("the case's serializer refuses this"));
        }
        String::from_utf8(payload.bytes().to_vec()).map_err(PayloadError::custom)
    }

    /// Decodes a string or, where the case `expects_null` somewhere, no payload as null.
    pub(crate) fn decode_value(
        &self,
        payload: &Payload,
        expects_null: bool,
    ) -> Result<Value, PayloadError> {
        if expects_null && payload.bytes().is_empty() {
            return Ok(Value::Null);
        }
        self.decode(payload).map(Value::String)
    }

    fn accepted(&self) -> Vec<&str> {
        let listed = self.0.list("accept-content-types").iter().filter_map(Value::as_str);
        listed.filter(|content_type| !content_type.is_empty()).collect()
    }
}
