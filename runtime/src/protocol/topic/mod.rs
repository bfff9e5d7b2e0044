//! Topic patterns, and the values that may fill them.

#[cfg(test)]
mod tests;

use std::sync::Arc;

use crate::ConfigError;

/// Tokens that name a client, and so must stay one level.
const IDENTITY_TOKENS: [&str; 5] =
    ["consumerClientId", "executorId", "invokerClientId", "maintainerId", "senderId"];

const OTHER_STANDARD_TOKENS: [&str; 5] =
    ["action", "commandName", "modelId", "propertyName", "telemetryName"];

/// The `{consumerClientId}` of a read that nobody asked for.
pub(crate) const NOBODY: &str = "_";

/// Mosquitto disconnects a client that uses a deeper topic.
const MAX_LEVELS: usize = 200;

/// A topic pattern, some of whose tokens may have values.
#[derive(Debug, Clone, Default)]
pub(crate) struct Pattern(Box<[Segment]>);

/// Its text is shared, as every client keeps several patterns that differ in a value or two.
#[derive(Debug, Clone)]
struct Segment {
    /// The token's name, or none for literal text.
    token: Option<Arc<str>>,
    /// One or more levels, or none for an unbound token.
    text: Option<Arc<str>>,
}

impl Pattern {
    /// Parses `text`, which errors call `setting`.
    pub(crate) fn parse(setting: &str, text: &str) -> Result<Self, ConfigError> {
        let segments = text.split('/').map(|level| {
            match level.strip_prefix('{').and_then(|rest| rest.strip_suffix('}')) {
                Some(name) if is_token_name(name) => {
                    Ok(Segment { token: Some(name.into()), text: None })
                }
                Some(_) => Err("a token is {name} or {prefix:name}, in letters"),
                None if level.contains('"') => Err("it has a quotation mark"),
                None => check_levels(level).map(|()| Segment::literal(level)),
            }
        });
        (check_start(text).and_then(|()| segments.collect()))
            .map(Self)
            .map_err(|problem| ConfigError::with_value(setting, text, problem))
    }

    /// Literal `text`, which errors call `setting`.
    pub(crate) fn literal(setting: &str, text: &str) -> Result<Self, ConfigError> {
        check_topic(text).map_err(|problem| ConfigError::with_value(setting, text, problem))?;
        Ok(Self([Segment::literal(text)].into()))
    }

    /// This pattern followed by `tail`.
    pub(crate) fn join(&self, tail: &Self) -> Self {
        Self([&*self.0, &*tail.0].concat().into())
    }

    /// Whether `key` names one of the tokens.
    pub(crate) fn has(&self, key: &str) -> bool {
        self.0.iter().any(|segment| segment.answers_to(key))
    }

    /// The value that the token named by `key` has been given.
    pub(crate) fn bound_value(&self, key: &str) -> Option<&str> {
        let segment = self.0.iter().find(|segment| segment.answers_to(key))?;
        segment.text.as_deref()
    }

    /// Gives `value` to the tokens that `key` names, unless they have one already.
    pub(crate) fn bind(&mut self, key: &str, value: &str) -> Result<(), ConfigError> {
        for segment in &mut self.0 {
            if let (Some(name), None) = (&segment.token, &segment.text)
                && segment.answers_to(key)
            {
                check_value(name, value)?;
                segment.text = Some(value.into());
            }
        }
        Ok(())
    }

    pub(crate) fn bind_all(
        &mut self,
        tokens: &[(impl AsRef<str>, impl AsRef<str>)],
    ) -> Result<(), ConfigError> {
        (tokens.iter()).try_for_each(|(key, value)| self.bind(key.as_ref(), value.as_ref()))
    }

    /// A copy for one endpoint, whose `tokens` tell it from the others and so must be unbound.
    pub(crate) fn narrowed(&self, tokens: &[(String, String)]) -> Result<Self, ConfigError> {
        if let Some((name, _)) = tokens.iter().find(|(name, _)| self.bound_value(name).is_some()) {
            return Err(ConfigError::with_value("token", name, "the model gives it its value"));
        }
        let mut pattern = self.clone();
        pattern.bind_all(tokens)?;
        Ok(pattern)
    }

    /// Takes the values away from the tokens for which `unbinds(name, value)` holds.
    pub(crate) fn unbind(&mut self, unbinds: impl Fn(&str, &str) -> bool) {
        for Segment { token, text } in &mut self.0 {
            text.take_if(|value| token.as_ref().is_some_and(|name| unbinds(name, value)));
        }
    }

    /// The topic to publish to, with `tokens` for those that are still unbound.
    pub(crate) fn resolve(&self, tokens: &[(&str, &str)]) -> Result<String, ConfigError> {
        let mut topic = String::with_capacity(96);
        for segment in &self.0 {
            if !topic.is_empty() {
                topic.push('/');
            }
            if let Some(text) = &segment.text {
                topic.push_str(text);
            } else if let Some(name) = &segment.token {
                let (_, value) = (tokens.iter().find(|(key, _)| segment.answers_to(key)))
                    .ok_or_else(|| ConfigError::new(&format!("{{{name}}}"), "it has no value"))?;
                check_value(name, value)?;
                topic.push_str(value);
            }
        }
        Ok(topic)
    }

    /// Where the changes of the Property `name`, or of all, are published.
    pub(crate) fn change_topic(&self, name: Option<&str>) -> Result<String, ConfigError> {
        let mut pattern = self.clone();
        pattern.unbind(|token, _| token == "consumerClientId");
        let tokens = [
            ("action", "changed"),
            ("consumerClientId", NOBODY),
            ("propertyName", name.unwrap_or_default()),
        ];
        let topic = pattern.resolve(&tokens)?;
        Ok(if self.has("action") { topic } else { topic + "/changed" })
    }

    /// The application's own tokens that have been given values.
    pub(crate) fn prefixed_values(&self) -> impl Iterator<Item = (&str, &str)> {
        let bound =
            self.0.iter().filter_map(|it| Some((it.token.as_deref()?, it.text.as_deref()?)));
        bound.filter(|(name, _)| name.contains(':'))
    }

    /// The filter to subscribe to, with `+` for each unbound token.
    pub(crate) fn filter(&self) -> String {
        let levels = self.0.iter().map(|segment| segment.text.as_deref().unwrap_or("+"));
        levels.collect::<Vec<_>>().join("/")
    }

    /// Each token's name and its value in `topic`, which matches [`Self::filter`].
    pub(crate) fn values<'a>(&'a self, topic: &'a str) -> impl Iterator<Item = (&'a str, &'a str)> {
        let mut rest = topic;
        self.0.iter().filter_map(move |segment| {
            let value = match &segment.text {
                Some(text) => text,
                None => rest.split('/').next()?,
            };
            rest = rest.get(value.len() + 1..).unwrap_or_default();
            Some((segment.token.as_deref()?, value))
        })
    }

    /// The value in `topic` of the token called `key`, with or without its prefix.
    pub(crate) fn value<'a>(&'a self, topic: &'a str, key: &str) -> Option<&'a str> {
        find_token(|| self.values(topic), key)
    }
}

/// Looks `key` up among `tokens`, first as a whole name and then as one without its prefix.
pub(crate) fn find_token<'a, I>(tokens: impl Fn() -> I, key: &str) -> Option<&'a str>
where
    I: Iterator<Item = (&'a str, &'a str)>,
{
    let exact = tokens().find(|(name, _)| *name == key);
    let found = exact.or_else(|| tokens().find(|(name, _)| without_prefix(name) == Some(key)));
    found.map(|(_, value)| value)
}

impl Segment {
    fn literal(text: &str) -> Self {
        Self { token: None, text: Some(text.into()) }
    }

    /// `{ex:zone}` answers to `zone` too, but `{ex:action}` does not answer to `action`.
    fn answers_to(&self, key: &str) -> bool {
        let is_standard = || IDENTITY_TOKENS.contains(&key) || OTHER_STANDARD_TOKENS.contains(&key);
        let is_bare = |name: &str| name.strip_suffix(key).is_some_and(|it| it.ends_with(':'));
        (self.token.as_deref()).is_some_and(|name| name == key || is_bare(name) && !is_standard())
    }
}

fn without_prefix(name: &str) -> Option<&str> {
    Some(name.split_once(':')?.1)
}

fn is_token_name(name: &str) -> bool {
    let is_word = |word: &str| !word.is_empty() && word.bytes().all(|b| b.is_ascii_alphabetic());
    name.splitn(2, ':').all(is_word)
}

fn check_value(name: &str, value: &str) -> Result<(), ConfigError> {
    let verdict = if IDENTITY_TOKENS.contains(&name) && value.contains('/') {
        Err("an id cannot have several levels")
    } else {
        check_levels(value)
    };
    verdict.map_err(|problem| ConfigError::with_value(&format!("{{{name}}}"), value, problem))
}

/// Checks text that is to be one or more whole levels of a topic.
pub(crate) fn check_levels(text: &str) -> Result<(), &'static str> {
    // One pass without an early exit, since every call checks several such texts.
    let (mut previous, mut has_gap, mut is_allowed) = (b'/', false, true);
    for byte in text.bytes() {
        has_gap |= byte == b'/' && previous == b'/';
        is_allowed &= byte.is_ascii_graphic() && !matches!(byte, b'+' | b'#' | b'{' | b'}');
        previous = byte;
    }
    if has_gap || previous == b'/' {
        Err("a topic level cannot be empty")
    } else if !is_allowed {
        Err("only printable ASCII without spaces or any of +#{} is allowed")
    } else {
        Ok(())
    }
}

fn check_start(text: &str) -> Result<(), &'static str> {
    if text.starts_with('$') {
        return Err("topics that start with $ belong to the broker");
    }
    Ok(())
}

/// Checks the bounds of a topic or filter whose levels are known to be valid.
pub(crate) fn check_bounds(text: &str) -> Result<(), &'static str> {
    if text.len() > usize::from(u16::MAX) {
        return Err("it is over 65535 bytes");
    }
    if text.len() > MAX_LEVELS && text.split('/').count() > MAX_LEVELS {
        return Err("it has over 200 levels");
    }
    check_start(text)
}

/// Checks a whole topic.
pub(crate) fn check_topic(text: &str) -> Result<(), &'static str> {
    check_levels(text).and_then(|()| check_bounds(text))
}

/// Puts `namespace` in front of a topic or filter, and checks the result.
pub(crate) fn in_namespace(namespace: Option<&str>, topic: String) -> Result<String, ConfigError> {
    let topic = match namespace {
        Some(namespace) => format!("{}/{topic}", check_namespace(namespace)?),
        None => topic,
    };
    check_bounds(&topic).map_err(|problem| ConfigError::with_value("topic", &topic, problem))?;
    Ok(topic)
}

pub(crate) fn check_namespace(namespace: &str) -> Result<&str, ConfigError> {
    check_topic(namespace)
        .map(|()| namespace)
        .map_err(|problem| ConfigError::with_value("namespace", namespace, problem))
}

pub(crate) fn check_filter(filter: &str) -> Result<(), &'static str> {
    let head = filter.strip_suffix("/#").unwrap_or(filter);
    let mut literals = head.split('/').filter(|&level| level != "+" && filter != "#");
    literals.try_for_each(check_levels)
}
