//! What invokers and senders have in common.

use std::time::Duration;

use super::envelope::{DEFAULT_TIMEOUT, check_duration};
use super::scope::{Tokens, owned_tokens};
use super::topic::{Pattern, check_namespace};
use crate::{ConfigError, Connection};

/// The tokens that stand for the client that publishes.
pub(crate) const OWN_ID_TOKENS: [&str; 3] = ["consumerClientId", "invokerClientId", "senderId"];

/// Settings for everything that one Consumer, Invoker or Sender sends.
///
/// ```
/// use std::time::Duration;
///
/// let options = dtdl::ClientOptions::new()
///     .namespace("plant/north")
///     .timeout(Duration::from_secs(3));
/// ```
#[derive(Debug, Clone, Default, PartialEq, Eq)]
#[must_use]
pub struct ClientOptions {
    timeout: Option<Duration>,
    pub(crate) namespace: Option<String>,
    pub(crate) response_prefix: Option<String>,
    pub(crate) response_suffix: Option<String>,
    pub(crate) response_pattern: Option<String>,
    pub(crate) tokens: Tokens,
}

impl ClientOptions {
    /// The defaults.
    pub fn new() -> Self {
        Self::default()
    }

    /// How long a call or a send may take, unless it says otherwise. The default is 10 s.
    pub fn timeout(mut self, timeout: Duration) -> Self {
        self.timeout = Some(timeout);
        self
    }

    /// Topic levels that go in front of every topic, response topics included.
    pub fn namespace(mut self, namespace: impl Into<String>) -> Self {
        self.namespace = Some(namespace.into());
        self
    }

    /// Has responses sent to `<prefix>/<request topic>`, in place of the default
    /// `clients/<client id>/<request topic>`. The prefix may have tokens.
    pub fn response_topic_prefix(mut self, prefix: impl Into<String>) -> Self {
        self.response_prefix = Some(prefix.into());
        self
    }

    /// Has responses sent to `<request topic>/<suffix>`, after the prefix if one is set. The
    /// suffix may have tokens.
    pub fn response_topic_suffix(mut self, suffix: impl Into<String>) -> Self {
        self.response_suffix = Some(suffix.into());
        self
    }

    /// Has responses sent to `pattern`, whatever the prefix and the suffix.
    pub fn response_topic_pattern(mut self, pattern: impl Into<String>) -> Self {
        self.response_pattern = Some(pattern.into());
        self
    }

    /// A value for a token that the client's constructor does not take: one in a response topic,
    /// or one such as `senderId` that is the client id by default. A name that is in no pattern is
    /// logged as a warning.
    pub fn token(mut self, name: impl Into<String>, value: impl Into<String>) -> Self {
        // The first value sticks, and the application's last word should.
        self.tokens.insert(0, (name.into(), value.into()));
        self
    }
}

/// A connection, and a checked topic pattern to publish to.
#[derive(Debug)]
pub(crate) struct Client {
    pub(crate) connection: Connection,
    pub(crate) options: ClientOptions,
    pub(crate) timeout: Duration,
    /// The pattern as the model gives it.
    pub(crate) unbound: Pattern,
    /// The pattern with the values that are the same for every message.
    pub(crate) topic: Pattern,
    tokens: Tokens,
}

impl Client {
    pub(crate) fn new(
        connection: &Connection,
        pattern: &str,
        tokens: &[(&str, &str)],
    ) -> Result<Self, ConfigError> {
        let pattern = Pattern::parse("topic pattern", pattern)?;
        Self::build(connection, pattern, owned_tokens(tokens), ClientOptions::new())
    }

    pub(crate) fn with_options(&self, options: ClientOptions) -> Result<Self, ConfigError> {
        Self::build(&self.connection, self.unbound.clone(), self.tokens.clone(), options)
    }

    /// The same client with `value` for a token, whatever its options say now or later.
    pub(crate) fn with_token(&self, name: &str, value: &str) -> Result<Self, ConfigError> {
        if !self.unbound.has(name) {
            return Err(ConfigError::with_value(
                "token",
                name,
                "the topic pattern has no such token",
            ));
        }
        let mut tokens = owned_tokens(&[(name, value)]);
        tokens.extend(self.tokens.iter().filter(|(other, _)| other != name).cloned());
        Self::build(&self.connection, self.unbound.clone(), tokens, self.options.clone())
    }

    fn build(
        connection: &Connection,
        unbound: Pattern,
        tokens: Tokens,
        options: ClientOptions,
    ) -> Result<Self, ConfigError> {
        options.namespace.as_deref().map(check_namespace).transpose()?;
        let mut client = Self {
            connection: connection.clone(),
            timeout: check_duration("timeout", options.timeout.unwrap_or(DEFAULT_TIMEOUT))?,
            options,
            unbound,
            topic: Pattern::default(),
            tokens,
        };
        client.topic = client.bind(client.unbound.clone())?;
        Ok(client)
    }

    /// Only a warning, as one set of options may serve clients with different patterns.
    pub(crate) fn warn_of_unused_tokens(&self, response: &Pattern) {
        for (token, _) in &self.options.tokens {
            if !self.unbound.has(token) && !response.has(token) {
                let topic = self.topic.filter();
                tracing::warn!(
                    token,
                    topic,
                    "ignored a token that the topic pattern does not have"
                );
            }
        }
    }

    /// Gives `pattern` the values that are the same for every message.
    pub(crate) fn bind(&self, mut pattern: Pattern) -> Result<Pattern, ConfigError> {
        pattern.bind_all(&self.tokens)?;
        pattern.bind_all(&self.options.tokens)?;
        pattern.bind_all(&OWN_ID_TOKENS.map(|name| (name, self.connection.client_id())))?;
        Ok(pattern)
    }
}
