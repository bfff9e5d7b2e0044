//! One topic pattern of an Interface.

use super::payload_format::Format;
use crate::{Connection, Serve};

/// Where, and in what format, one kind of an Interface's contents travels.
#[derive(Debug)]
pub struct Channel {
    model_id: &'static str,
    pub(super) pattern: &'static str,
    pub(super) content_type: Option<&'static str>,
    pub(super) service_group: Option<&'static str>,
}

impl Channel {
    /// A channel for payloads in the format `F`.
    #[must_use]
    pub const fn new<F: Format>(model_id: &'static str, pattern: &'static str) -> Self {
        Self { model_id, pattern, content_type: F::CONTENT_TYPE, service_group: None }
    }

    /// Has the broker share its messages among the subscribers in `group`.
    #[must_use]
    pub const fn shared_by(self, group: &'static str) -> Self {
        Self { service_group: Some(group), ..self }
    }

    /// A server on this channel, as yet without endpoints.
    pub fn serve(&self, connection: &Connection) -> Serve {
        let serve = Serve::new(connection, self.pattern, self.content_type, &self.tokens(&[]));
        self.service_group.into_iter().fold(serve, Serve::service_group)
    }

    /// The application's token values and the model's.
    pub(super) fn tokens<'a>(&self, given: &[(&'a str, &'a str)]) -> Vec<(&'a str, &'a str)> {
        [given, &[("modelId", self.model_id)]].concat()
    }
}
