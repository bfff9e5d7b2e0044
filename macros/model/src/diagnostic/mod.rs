//! Faults in a model: what, where, and how to fix it.

pub(crate) mod code;
pub(crate) mod prose;
mod render;
mod suggest;

pub use code::Code;
pub use render::{MAX_SHOWN, Style, omitted_note, render_all};
pub use suggest::closest;

use std::fmt;

use crate::{Location, Sources, Span};

/// Whether a diagnostic stops the build. Displays as `error` or `warning`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Severity {
    /// The model cannot be used.
    Error,
    /// The model can be used, but may not do what its user expects.
    Warning,
}

impl fmt::Display for Severity {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Error => "error",
            Self::Warning => "warning",
        })
    }
}

/// One fault.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Diagnostic {
    /// Whether it stops the build.
    pub severity: Severity,
    /// The stable code of this kind of fault.
    pub code: Code,
    /// What is wrong: one lowercase line.
    pub message: String,
    /// Where it is. A file that cannot be read, for one, has no place.
    pub span: Option<Span>,
    /// Other places that take part, such as the first of two definitions.
    pub labels: Vec<Label>,
    /// What to change.
    pub help: Option<String>,
}

/// A further place that takes part in a fault.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Label {
    /// The place.
    pub span: Span,
    /// Its part in the fault.
    pub message: String,
}

impl Diagnostic {
    /// An error with no place and no help yet.
    #[must_use]
    pub fn new(code: Code, message: impl Into<String>) -> Self {
        let (severity, message) = (Severity::Error, message.into());
        Self { severity, code, message, span: None, labels: Vec::new(), help: None }
    }

    /// A warning with no place and no help yet.
    #[must_use]
    pub fn warning(code: Code, message: impl Into<String>) -> Self {
        Self { severity: Severity::Warning, ..Self::new(code, message) }
    }

    /// Whether it stops the build.
    #[must_use]
    pub fn is_error(&self) -> bool {
        self.severity == Severity::Error
    }

    /// Sets the place of the fault.
    #[must_use]
    pub fn at(mut self, span: Span) -> Self {
        self.span = Some(span);
        self
    }

    /// Adds a further place.
    #[must_use]
    pub fn label(mut self, span: Span, message: impl Into<String>) -> Self {
        self.labels.push(Label { span, message: message.into() });
        self
    }

    /// Sets the help line.
    #[must_use]
    pub fn help(mut self, help: impl Into<String>) -> Self {
        self.help = Some(help.into());
        self
    }

    /// Replaces the help line with "did you mean" if one of `candidates` is close to `written`.
    #[must_use]
    pub fn suggest<'a>(self, written: &str, candidates: impl IntoIterator<Item = &'a str>) -> Self {
        match closest(written, candidates) {
            Some(candidate) => self.help(format!("did you mean \"{candidate}\"?")),
            None => self,
        }
    }

    /// The file, line and column of the fault.
    #[must_use]
    pub fn location<'a>(&self, sources: &'a Sources) -> Option<Location<'a>> {
        self.span.map(|span| sources.locate(span))
    }
}
