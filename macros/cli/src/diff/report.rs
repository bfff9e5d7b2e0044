//! Writes findings as diagnostics that point into both models.

use std::io;

use anstream::{AutoStream, ColorChoice};
use dtdl_model::{Diagnostic, Sources, Style};
use serde_json::Value;

use super::finding::Finding;
use super::pair::Pair;
use crate::json;

pub(super) struct Report<'a> {
    findings: Vec<(&'a Finding, Diagnostic)>,
    /// Those of both models.
    sources: Sources,
}

impl<'a> Report<'a> {
    pub(super) fn new(findings: &'a [Finding], sources: Pair<&Sources>) -> Self {
        let mut both = sources.new.clone();
        let of_old = both.append(sources.old);
        let diagnostic = |finding: &Finding| {
            let message = format!("{}; {}", finding.message, consequence(finding));
            let new = if finding.rule.is_breaking { Diagnostic::new } else { Diagnostic::warning };
            new(finding.rule.code, message)
                .at(finding.places.new)
                .label(of_old(finding.places.old), "in the old model")
                .help(&finding.help)
        };
        Self { findings: findings.iter().map(|it| (it, diagnostic(it))).collect(), sources: both }
    }

    pub(super) fn human(&self) -> String {
        let is_plain = AutoStream::choice(&io::stdout()) == ColorChoice::Never;
        let style = if is_plain { Style::Plain } else { Style::Ansi };
        self.findings.iter().map(|(_, it)| it.render(&self.sources, style) + "\n\n").collect()
    }

    pub(super) fn json(&self) -> String {
        let line = |(finding, diagnostic): &(&Finding, Diagnostic)| {
            let mut object = json::object(diagnostic, &self.sources);
            object["verdict"] =
                if finding.rule.is_breaking { "breaking" } else { "caution" }.into();
            object["hurts"] = finding.hurts.iter().map(|party| party.names().0).collect::<Value>();
            format!("{object}\n")
        };
        self.findings.iter().map(line).collect()
    }

    pub(super) fn summary(&self) -> String {
        let breaking = self.findings.iter().filter(|(it, _)| it.rule.is_breaking).count();
        let count = |count, noun| match count {
            0 => format!("no {noun}s"),
            1 => format!("1 {noun}"),
            _ => format!("{count} {noun}s"),
        };
        let cautions = self.findings.len() - breaking;
        format!("{}, {}", count(breaking, "breaking change"), count(cautions, "caution"))
    }
}

/// Who is hurt, as a clause.
fn consequence(finding: &Finding) -> String {
    let parties: Vec<_> = finding.hurts.iter().map(|party| party.names().1).collect();
    let verb = if finding.rule.is_breaking { "breaks" } else { "can hurt" };
    match parties.split_last() {
        Some((last, rest)) if !rest.is_empty() => {
            format!("this {verb} {} and {last}", rest.join(", "))
        }
        _ => format!("this {verb} {}", parties.concat()),
    }
}
