//! The rules that span several elements.
//!
//! Each pass takes the graph as it is, with faulty values left out, so that one fault hides no
//! other.

mod co_types;
mod instance;
mod link;
mod routes;
mod siblings;
mod structure;
mod walk;

pub(crate) use link::{Elsewhere, link};

use crate::Diagnostic;
use crate::graph::Graph;

/// Checks a graph whose references are linked.
pub(crate) fn check(graph: &Graph, faults: &mut Vec<Diagnostic>) {
    let inheritance = structure::check(graph, faults);
    siblings::check(graph, &inheritance, faults);
    co_types::check(graph, faults);
    instance::check(graph, faults);
}
