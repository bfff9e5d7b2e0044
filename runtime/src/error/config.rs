use std::fmt;

/// An argument or option is not valid.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct ConfigError {
    setting: Box<str>,
    value: Option<Box<str>>,
    problem: &'static str,
}

impl ConfigError {
    pub(crate) fn new(setting: &str, problem: &'static str) -> Self {
        Self { setting: setting.into(), value: None, problem }
    }

    pub(crate) fn with_value(setting: &str, value: &str, problem: &'static str) -> Self {
        Self { value: Some(value.into()), ..Self::new(setting, problem) }
    }

    /// What is wrong: an option such as `namespace`, or a topic token such as `{maintainerId}`.
    #[must_use]
    pub fn setting(&self) -> &str {
        &self.setting
    }

    /// The text that was refused, if there was one.
    #[must_use]
    pub fn value(&self) -> Option<&str> {
        self.value.as_deref()
    }
}

impl fmt::Display for ConfigError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "invalid {}", self.setting)?;
        if let Some(value) = &self.value {
            write!(f, " {value:?}")?;
        }
        write!(f, ": {}", self.problem)
    }
}

impl std::error::Error for ConfigError {}
