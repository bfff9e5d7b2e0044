//! One topic pattern of an Interface, and the topics that it stands for.

use dtdl_model::Span;

use super::topic::{self, Kind};

/// Where one kind of contents travels.
#[derive(Clone, Debug)]
pub struct Channel {
    /// The kind of contents.
    pub kind: &'static Kind,
    /// The topic pattern.
    pub pattern: String,
    /// Where the model has the pattern, unless it is an option's or the default.
    pub place: Option<Span>,
    /// The group among whose members the broker shares the messages.
    pub service_group: Option<String>,
}

impl Channel {
    /// The names between braces in the pattern.
    pub fn tokens(&self) -> impl Iterator<Item = &str> {
        topic::tokens(&self.pattern)
    }

    /// Whether the pattern has `token`.
    #[must_use]
    pub fn has(&self, token: &str) -> bool {
        self.tokens().any(|written| written == token)
    }

    /// Whether each element has a topic of its own.
    #[must_use]
    pub fn is_separate(&self) -> bool {
        self.has(self.kind.name_token)
    }

    /// The tokens that a caller or a sender must be told, each once and in order.
    #[must_use]
    pub fn arguments(&self) -> Vec<&str> {
        self.kind.arguments(&self.pattern)
    }

    /// The pattern with the tokens filled in that the model decides.
    #[must_use]
    pub fn topic(&self, model_id: &str, name: &str, action: &str) -> String {
        let levels = self.pattern.split('/').map(|level| match topic::token(level) {
            Some("modelId") => model_id,
            Some("action") => action,
            Some(token) if token == self.kind.name_token => name,
            _ => level,
        });
        levels.collect::<Vec<_>>().join("/")
    }

    /// Where the changes of the Property `name`, or of all, are published.
    #[must_use]
    pub fn change_topic(&self, model_id: &str, name: &str) -> String {
        let topic = self.topic(model_id, name, "changed").replace("{consumerClientId}", "_");
        if self.has("action") { topic } else { topic + "/changed" }
    }
}
