//! The `overrides` option.

use std::collections::BTreeSet;

use dtdl_model::{Diagnostic, Property, Span};
use proc_macro2::Ident;

use super::contents::Element;
use super::operation::Operation;
use super::types::Types;
use crate::codes;
use crate::options::Candidates;
use crate::options::Selection;
use crate::report::Report;
use crate::wire::Action;

/// A trait of the Maintainer's methods, each with the Store's as its default.
#[derive(Debug)]
pub(crate) struct Overrides {
    pub(crate) name: Ident,
    /// The indices of the Properties whose methods it has.
    properties: BTreeSet<usize>,
    has_writable: bool,
}

impl Overrides {
    /// Comes after all else that takes a type's name, since its own gives way.
    pub(crate) fn new(
        selection: &Selection,
        elements: &[Element<'_, Property>],
        interface: Span,
        types: &Types<'_>,
        report: &mut Report,
    ) -> Self {
        let properties: BTreeSet<_> = if let Some(listed) = &selection.listed {
            let names = elements.iter().map(|it| it.selector());
            let candidates = Candidates::new("Property", "the Interface", interface, names);
            let found = candidates.resolve(listed, |selector| selector, report);
            found.into_iter().map(|(index, _)| index).collect()
        } else {
            if elements.is_empty() {
                let fault = Diagnostic::new(codes::NO_MATCH, "the Interface has no Property");
                report.option(selection.span, fault.at(interface).help("remove `overrides`"));
            }
            (0..elements.len()).collect()
        };
        let has_writable = properties.iter().any(|&index| elements[index].item.writable);
        Self { properties, has_writable, ..Self::of_nothing(types) }
    }

    /// The trait with only its `store`, which `maintain` takes if there is no Maintainer.
    pub(crate) fn of_nothing(types: &Types<'_>) -> Self {
        let name = types.unused_name("Overrides");
        Self { name, properties: BTreeSet::new(), has_writable: false }
    }

    /// Whether it has the method for `operation` on that Property, or on all of them.
    pub(crate) fn has(&self, operation: &Operation, property: Option<usize>) -> bool {
        match property {
            Some(index) => self.properties.contains(&index),
            None if operation.action == Action::Read => !self.properties.is_empty(),
            None => self.has_writable,
        }
    }
}
