//! Collects the errors and warnings of one invocation.

use std::collections::HashSet;

use dtdl_model::Diagnostic;
use proc_macro2::Span;

/// An error or a warning, in the model or in the macro's options.
#[derive(Clone, Debug)]
pub struct Fault {
    /// What is wrong, and where in the model.
    pub diagnostic: Diagnostic,
    /// The argument of the macro that is at fault.
    pub argument: Option<Span>,
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Report {
    faults: Vec<Fault>,
}

impl Report {
    /// Notes a fault that lies in the model alone.
    pub(crate) fn model(&mut self, diagnostic: Diagnostic) {
        self.add(diagnostic, None);
    }

    /// Notes a fault in the option written at `span`.
    pub(crate) fn option(&mut self, span: Span, diagnostic: Diagnostic) {
        self.add(diagnostic, Some(span));
    }

    pub(crate) fn add(&mut self, diagnostic: Diagnostic, argument: Option<Span>) {
        self.faults.push(Fault { diagnostic, argument });
    }

    /// Blames the argument at `span` for the faults that no option caused.
    pub(crate) fn default_to(&mut self, span: Span) {
        for fault in &mut self.faults {
            fault.argument.get_or_insert(span);
        }
    }

    pub(crate) fn has_errors(&self) -> bool {
        self.faults.iter().any(|fault| fault.diagnostic.is_error())
    }

    /// The faults, each once: a shared schema or an inherited element is met on several paths.
    pub(crate) fn into_faults(mut self) -> Vec<Fault> {
        let mut seen = HashSet::new();
        self.faults.retain(|Fault { diagnostic, .. }| {
            diagnostic.span.is_none_or(|span| seen.insert((span, diagnostic.message.clone())))
        });
        self.faults
    }
}
