//! Compares two wires, from their topics down to their values.
//!
//! Every rule asks what becomes of a payload that one version writes and the other reads, in both
//! directions. The [`Leg`] that the payload travels on then tells who is hurt.

mod contents;
mod enums;
mod exchanges;
mod interval;
mod members;
mod names;
mod numbers;
mod payloads;
mod records;
mod refinements;
mod slots;
mod topics;
mod values;

use std::collections::{HashSet, VecDeque};

use dtdl_codegen::RustNames;
use dtdl_codegen::wire::Wire;
use dtdl_model::{ComplexId, Span};

use super::finding::{Finding, Findings, Leg};
use super::pair::Pair;
use contents::{Catalog, Class};
use values::Values;

/// One version of an Interface.
pub(super) struct Version<'m> {
    wire: Wire<'m>,
    names: RustNames,
    contents: Catalog<'m>,
}

impl<'m> Version<'m> {
    pub(super) fn new(wire: Wire<'m>, names: RustNames) -> Self {
        Self { contents: Catalog::new(&wire.contents), wire, names }
    }

    /// The Interface, which is the place of whatever it lacks or takes from an option.
    fn head(&self) -> Span {
        self.wire.interface.meta.head()
    }
}

/// All that decides how two values are compared, besides their shapes.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
struct Route {
    leg: Leg,
    /// Whether it is in Avro, and not JSON.
    is_positional: bool,
    /// Whether each version, as the reader, refuses a number outside its range.
    enforces_limits: Pair<bool>,
}

struct Comparison<'a, 'm> {
    versions: Pair<&'a Version<'m>>,
    findings: Findings,
    /// A queue in place of recursion, since schemas can nest without limit.
    pending: VecDeque<Values<'m>>,
    /// The schemas that were compared. One may be shared, or contain itself.
    seen: HashSet<(Pair<ComplexId>, Route)>,
}

pub(super) fn compare(versions: Pair<&Version<'_>>) -> Vec<Finding> {
    let mut comparison = Comparison {
        versions,
        findings: Findings::default(),
        pending: VecDeque::new(),
        seen: HashSet::new(),
    };
    comparison.module_name();
    for class in Class::ALL {
        comparison.exchanges(class);
        comparison.content_names(class);
    }
    comparison.findings.into_sorted()
}

/// "is now" or "is no longer".
fn is_now(holds: bool) -> &'static str {
    if holds { "is now" } else { "is no longer" }
}
