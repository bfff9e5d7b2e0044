//! The topics that a server or a receiver listens on.

use super::topic::{Pattern, check_bounds, check_levels};
use crate::ConfigError;
use crate::connection::Filter;

pub(crate) type Tokens = Vec<(String, String)>;

pub(crate) fn owned_tokens(tokens: &[(&str, &str)]) -> Tokens {
    let owned = |&(name, value): &(&str, &str)| (name.to_owned(), value.to_owned());
    tokens.iter().map(owned).collect()
}

pub(crate) fn find_value<'a>(tokens: &'a Tokens, name: &str) -> Option<&'a str> {
    tokens.iter().find_map(|(key, value)| (key == name).then_some(&**value))
}

/// A topic pattern with everything that narrows it, as yet unchecked.
#[derive(Debug)]
pub(crate) struct Scope {
    pattern: String,
    /// Values that the model fixes. The pattern need not use them.
    fixed: Tokens,
    /// Values that the application chose, where a name that matches nothing is a mistake.
    pub(crate) chosen: Tokens,
    pub(crate) namespace: Option<String>,
    pub(crate) service_group: Option<String>,
}

impl Scope {
    pub(crate) fn new(pattern: &str, fixed: &[(&str, &str)]) -> Self {
        Self {
            pattern: pattern.to_owned(),
            fixed: owned_tokens(fixed),
            chosen: Tokens::new(),
            namespace: None,
            service_group: None,
        }
    }

    pub(crate) fn fixed_value(&self, name: &str) -> Option<&str> {
        find_value(&self.fixed, name)
    }

    /// The pattern in its namespace, with the values given so far.
    pub(crate) fn pattern(&self) -> Result<Pattern, ConfigError> {
        let namespace = match &self.namespace {
            Some(namespace) => Pattern::literal("namespace", namespace)?,
            None => Pattern::default(),
        };
        let mut pattern = namespace.join(&Pattern::parse("topic pattern", &self.pattern)?);
        if let Some((name, _)) = self.chosen.iter().find(|(name, _)| !pattern.has(name)) {
            let problem = "the topic pattern has no such token";
            return Err(ConfigError::with_value("token", name, problem));
        }
        pattern.bind_all(&self.fixed)?;
        // The first value sticks, and the application's last word should.
        for (name, value) in self.chosen.iter().rev() {
            pattern.bind(name, value)?;
        }
        Ok(pattern)
    }

    /// The subscription for `pattern`, once it has all the values that it is going to get.
    pub(crate) fn filter(&self, pattern: &Pattern) -> Result<Filter, ConfigError> {
        let levels = pattern.filter();
        check_bounds(&levels)
            .map_err(|problem| ConfigError::with_value("topic", &levels, problem))?;
        let Some(group) = &self.service_group else {
            return Ok(Filter::new(&levels));
        };
        let verdict = if group.contains('/') {
            Err("it cannot have several levels")
        } else {
            check_levels(group)
        };
        verdict.map_err(|problem| ConfigError::with_value("service group", group, problem))?;
        Ok(Filter::shared(group, &levels))
    }
}
