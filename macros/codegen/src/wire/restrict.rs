//! The `restrict` option.

use dtdl_model::{Diagnostic, Model, Property, Span};

use super::contents::{Carrier, Element};
use crate::codes;
use crate::options::{Allowed, Candidates, Restriction};
use crate::report::Report;

/// For each Property, what its writes may do.
pub(super) fn allowed(
    model: &Model,
    properties: &[Element<'_, Property>],
    items: &[Restriction],
    interface: Span,
    report: &mut Report,
) -> Vec<Allowed> {
    let mut restrictions = vec![Allowed::default(); properties.len()];
    let candidates = Candidates::new(
        "Property",
        "the Interface",
        interface,
        properties.iter().map(Element::selector),
    );
    for (index, item) in candidates.resolve(items, |item| &item.selector, report) {
        let (property, allowed) = (&properties[index], item.inner.0);
        let (problem, help) = if !Carrier::of_property(model, property).meta.has("Fragmented") {
            (
                "is not Fragmented",
                "only a Fragmented Property has entries to insert, update and delete",
            )
        } else if !property.item.writable {
            ("is read-only", "remove the restriction, or add \"writable\": true")
        } else if !(allowed.insert || allowed.update || allowed.delete) {
            ("would allow no change at all", "remove \"writable\" from the Property instead")
        } else if allowed == Allowed::default() {
            (
                "is not restricted by this",
                "add `insert = false`, `update = false` or `delete = false`",
            )
        } else {
            restrictions[index] = allowed;
            continue;
        };
        let fault =
            Diagnostic::new(codes::BAD_RESTRICTION, format!("`{}` {problem}", item.selector.text));
        report.option(item.selector.span, fault.at(property.meta.head()).help(help));
    }
    restrictions
}
