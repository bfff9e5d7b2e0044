//! The `open_enums` option.

use std::collections::HashSet;

use dtdl_model::{ComplexId, ComplexKind, Diagnostic, Span};

use super::Types;
use crate::codes;
use crate::options::Selection;
use crate::report::Report;
use crate::wire::Format;

impl Types<'_> {
    /// Which of the schemas `ids` are Enums that take unknown values.
    pub(super) fn open_enums(
        &self,
        ids: &[ComplexId],
        selection: &Selection,
        format: Format,
        interface: Span,
        report: &mut Report,
    ) -> HashSet<ComplexId> {
        let is_enum = |id: ComplexId| matches!(self.model[id].kind, ComplexKind::Enum(_));
        let enums: Vec<_> = ids
            .iter()
            .copied()
            .filter(|&id| is_enum(id) && self.identities[&id].replacement.is_none())
            .collect();
        let open: Vec<_> = match &selection.listed {
            Some(listed) => {
                let found =
                    self.resolve("Enum", &enums, listed, |selector| selector, interface, report);
                found.into_iter().map(|(id, selector)| (id, selector.span)).collect()
            }
            None if enums.is_empty() => {
                let fault = Diagnostic::new(codes::NO_MATCH, "the Interface has no Enum");
                report.option(selection.span, fault.at(interface).help("remove `open_enums`"));
                Vec::new()
            }
            None => enums.iter().map(|&id| (id, selection.span)).collect(),
        };
        if let Some(&(id, span)) = open.first().filter(|_| format == Format::Avro) {
            let message =
                format!("Avro cannot carry an unknown value of `{}`", self.identities[&id].name);
            let help = "Avro sends a value's position in the model, not the value; remove `open_enums`, or use JSON";
            report.option(
                span,
                Diagnostic::new(codes::CLOSED_FORMAT, message)
                    .at(self.model[id].meta.head())
                    .help(help),
            );
        }
        open.into_iter().map(|(id, _)| id).collect()
    }
}
