//! Topic patterns and the tokens that each kind may hold.

use dtdl_model::{Diagnostic, is_topic_level};

use crate::codes;

const MODEL_TOKEN: &str = "modelId";

/// What differs between the topics of Properties, Commands and Telemetry.
#[derive(Debug, PartialEq, Eq)]
pub struct Kind {
    /// The class of contents.
    pub class: &'static str,
    /// The Interface's member that holds the pattern.
    pub member: &'static str,
    /// The macro option that overrides it.
    pub(crate) option: &'static str,
    /// The pattern of an Interface without the Mqtt co-type.
    pub(crate) default: &'static str,
    /// The token for an element's name.
    pub name_token: &'static str,
    /// The token for the peer, which a client must be told.
    pub target_token: Option<&'static str>,
    /// The other tokens, which the runtime fills.
    filled_tokens: &'static [&'static str],
}

/// The topics of Properties.
pub const PROPERTY: Kind = Kind {
    class: "Property",
    member: "propertyTopic",
    option: "property_topic",
    default: "dtdl/{modelId}/{maintainerId}/property/{propertyName}/{action}",
    name_token: "propertyName",
    target_token: Some("maintainerId"),
    filled_tokens: &["action", "consumerClientId"],
};

/// The topics of Commands.
pub const COMMAND: Kind = Kind {
    class: "Command",
    member: "commandTopic",
    option: "command_topic",
    default: "dtdl/{modelId}/{executorId}/command/{commandName}",
    name_token: "commandName",
    target_token: Some("executorId"),
    filled_tokens: &["invokerClientId"],
};

/// The topics of Telemetry.
pub const TELEMETRY: Kind = Kind {
    class: "Telemetry",
    member: "telemetryTopic",
    option: "telemetry_topic",
    default: "dtdl/{modelId}/{senderId}/telemetry/{telemetryName}",
    name_token: "telemetryName",
    target_token: None,
    filled_tokens: &["senderId"],
};

impl Kind {
    fn tokens(&self) -> impl Iterator<Item = &'static str> {
        let own = [MODEL_TOKEN, self.name_token].into_iter().chain(self.target_token);
        own.chain(self.filled_tokens.iter().copied())
    }

    /// The fault in `token`, unless it is one of this kind's or the application's own.
    pub(crate) fn check_token(&self, token: &str) -> Option<Diagnostic> {
        if token.contains(':') || self.tokens().any(|known| known == token) {
            return None;
        }
        let message = format!("unknown token {{{token}}} in \"{}\"", self.member);
        let known: Vec<_> = self.tokens().map(|known| format!("{{{known}}}")).collect();
        // The token of another kind of topic stands for ours that does the same job.
        let counterpart =
            [&PROPERTY, &COMMAND, &TELEMETRY].into_iter().find_map(|other| match token {
                _ if token == other.name_token => Some(self.name_token),
                _ if Some(token) == other.target_token => self.target_token,
                _ => None,
            });
        let help = match counterpart.or_else(|| dtdl_model::closest(token, self.tokens())) {
            Some(near) => format!("did you mean {{{near}}}?"),
            None => format!(
                "write {{ex:{token}}} for a token of your own, or use one of {}",
                known.join(", ")
            ),
        };
        Some(Diagnostic::new(codes::UNKNOWN_TOKEN, message).help(help))
    }

    /// The tokens of `pattern` that a client's constructor takes, each once and in order.
    pub(crate) fn arguments<'a>(&self, pattern: &'a str) -> Vec<&'a str> {
        let mut arguments = Vec::new();
        for token in tokens(pattern) {
            if (token.contains(':') || Some(token) == self.target_token)
                && !arguments.contains(&token)
            {
                arguments.push(token);
            }
        }
        arguments
    }
}

/// The names between braces in `pattern`.
pub(crate) fn tokens(pattern: &str) -> impl Iterator<Item = &str> {
    pattern.split('/').filter_map(token)
}

/// The name between the braces, if `level` is a token.
pub(crate) fn token(level: &str) -> Option<&str> {
    level.strip_prefix('{')?.strip_suffix('}')
}

/// What is wrong with the syntax of a pattern given as an option. The loader checks the model's.
pub(crate) fn check_syntax(pattern: &str) -> Option<Diagnostic> {
    let (message, help) = if pattern.starts_with('$') {
        ("a topic pattern cannot start with `$`".to_owned(), "such topics are the broker's own")
    } else {
        let level = pattern.split('/').find(|level| !is_topic_level(level))?;
        let help = "a level is a whole {token} or {prefix:token} of letters, or printable ASCII without space or \"+#{}";
        (format!("invalid topic level {level:?}"), help)
    };
    Some(Diagnostic::new(codes::BAD_OPTION, message).help(help))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn constructors_take_the_target_and_custom_tokens_once_in_order() {
        let pattern = "{ex:site}/{modelId}/{maintainerId}/{ex:site}/{consumerClientId}/{my:line}";
        assert_eq!(PROPERTY.arguments(pattern), ["ex:site", "maintainerId", "my:line"]);
        assert_eq!(TELEMETRY.arguments("t/{senderId}/{ex:line}"), ["ex:line"]);
    }

    #[test]
    fn syntax_follows_the_mqtt_extension() {
        for pattern in ["a", "a/{b}/{ex:c}/d$", PROPERTY.default] {
            assert_eq!(check_syntax(pattern), None, "{pattern}");
        }
        for pattern in ["", "$a", "a//b", "a/", "a/+", "a b", "a{b}", "{a1}", "{a:b:c}", "{}", "é"]
        {
            assert!(check_syntax(pattern).is_some(), "{pattern}");
        }
    }
}
