//! Settles the names of a scope as the options say, and reports the clashes that are left.

use std::collections::HashMap;

use dtdl_model::{Diagnostic, Span};

use super::renames::Renames;
use super::{Case, Granted};
use crate::codes;
use crate::options::Options;
use crate::report::Report;

/// An element that gets a name.
#[derive(Debug)]
pub(crate) struct Target {
    /// The selectors that name it. Messages suggest the last.
    pub(crate) spellings: Vec<String>,
    pub(crate) span: Span,
    /// Whether its name is in the module, which that of a replaced type is not.
    pub(crate) is_emitted: bool,
}

impl Target {
    pub(crate) fn new(spelling: String, span: Span) -> Self {
        Self { spellings: vec![spelling], span, is_emitted: true }
    }

    /// The option that gives it another name in `case`.
    fn rename(&self, case: Case) -> String {
        let name = if case == Case::Snake { "another_name" } else { "AnotherName" };
        let selector = self.spellings.last().map_or("", String::as_str);
        let (owner, member) = selector.split_at(selector.find("::").unwrap_or(selector.len()));
        let quote = if owner.contains(':') { "\"" } else { "" };
        format!("`rename({quote}{owner}{quote}{member} = {name})`")
    }
}

/// How the model's names become Rust's.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Style {
    /// Words run together, and a number settles a clash.
    Numbered,
    /// The option `exact_names`.
    Exact,
}

impl Style {
    /// The model's `name` in `case`.
    pub(crate) fn convert(self, case: Case, name: &str) -> String {
        match self {
            Self::Numbered => case.convert(name),
            Self::Exact => case.convert_exactly(name),
        }
    }
}

/// The options `exact_names` and `rename`.
#[derive(Debug)]
pub(crate) struct Naming<'a> {
    pub(crate) style: Style,
    renames: Renames<'a>,
}

impl<'a> Naming<'a> {
    pub(crate) fn new(options: &'a Options) -> Self {
        Self {
            style: if options.exact_names.is_present() { Style::Exact } else { Style::Numbered },
            renames: Renames::new(&options.rename.0),
        }
    }

    /// The final names of `targets`, to which `rename` cannot give any of the `reserved` ones.
    pub(crate) fn settle(
        &mut self,
        granted: Vec<Granted>,
        targets: &[Target],
        case: Case,
        reserved: &[&str],
        report: &mut Report,
    ) -> Vec<String> {
        // Exact names have no numbers: whichever rival is left after `rename` gets the name.
        let start = |Granted { name, contested }: &Granted| {
            contested.as_ref().filter(|_| self.style == Style::Exact).unwrap_or(name).clone()
        };
        let mut names: Vec<_> = granted.iter().map(start).collect();
        let renamed = self.renames.apply(&mut names, targets, case, reserved, report);
        let kept = (granted.into_iter().zip(targets).zip(renamed))
            .filter_map(|(entry, is_renamed)| (!is_renamed).then_some(entry));
        self.report_clashes(kept.collect(), case, reserved, report);
        names
    }

    /// The final names of what is named after `targets`, and changes only with their snake names.
    pub(crate) fn settle_derived(
        &self,
        granted: Vec<Granted>,
        targets: &[Target],
        report: &mut Report,
    ) -> Vec<String> {
        let names = granted.iter().map(|granted| granted.name.clone()).collect();
        self.report_clashes(granted.into_iter().zip(targets).collect(), Case::Snake, &[], report);
        names
    }

    fn report_clashes(
        &self,
        mut scope: Vec<(Granted, &Target)>,
        case: Case,
        reserved: &[&str],
        report: &mut Report,
    ) {
        scope.retain(|(_, target)| target.is_emitted);
        if scope.iter().all(|(granted, _)| granted.contested.is_none()) {
            return;
        }
        let mut owners: HashMap<_, _> =
            scope.iter().map(|(granted, target)| (&granted.name, target.span)).collect();
        for (Granted { name, contested }, target) in &scope {
            let Some(wanted) = contested else { continue };
            let (owner, rename) = (owners.get(wanted).copied(), target.rename(case));
            let fault = if self.style == Style::Numbered {
                let message = format!("this is called `{name}` in Rust, since `{wanted}` is taken");
                Diagnostic::warning(codes::NUMBERED_NAME, message).help(format!(
                    "give the macro {rename}, or `exact_names`, which never numbers a name"
                ))
            } else if owner.is_some() || (case == Case::Camel && reserved.contains(&&**wanted)) {
                let message = format!("this would be called `{wanted}` in Rust, which is taken");
                Diagnostic::new(codes::NAME_CLASH, message).help(format!("add {rename}"))
            } else {
                owners.insert(wanted, target.span);
                continue;
            };
            let label = |fault: Diagnostic, span| fault.label(span, format!("this is `{wanted}`"));
            report.model(owner.into_iter().fold(fault.at(target.span), label));
        }
    }

    pub(crate) fn finish(self, report: &mut Report) {
        self.renames.finish(report);
    }
}
