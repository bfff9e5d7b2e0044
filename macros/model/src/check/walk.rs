//! A depth-first walk that needs no recursion, since chains of references can be of any length.

use crate::Spanned;
use crate::graph::{ElementId, Graph};

/// A step from an element to one that a member of it holds.
#[derive(Clone, Copy)]
pub(super) struct Edge {
    pub(super) member: &'static str,
    pub(super) to: Spanned<ElementId>,
    /// Whether it leads back to an element on the path that led here.
    pub(super) closes_cycle: bool,
}

impl Edge {
    /// How many levels of nested schemas it adds.
    pub(super) fn levels(&self) -> usize {
        usize::from(matches!(self.member, "schema" | "elementSchema"))
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum State {
    New,
    Open,
    Done,
}

/// Calls `visit` once for each element with its edges, after every element that those edges lead
/// to without closing a cycle. Only the class's own members that `follow` accepts are edges.
pub(super) fn walk(
    graph: &Graph,
    follow: fn(&Graph, ElementId, &str) -> bool,
    mut visit: impl FnMut(ElementId, &[Edge]),
) {
    let edges_of = |id: ElementId| {
        let mut edges = Vec::new();
        for slot in &graph[id].slots {
            if slot.owner.is_none() && follow(graph, id, slot.rule.name) {
                let member = slot.rule.name;
                edges.extend(slot.elements().map(|to| Edge { member, to, closes_cycle: false }));
            }
        }
        edges
    };
    let mut states = vec![State::New; graph.elements.len()];
    let mut path: Vec<(ElementId, Vec<Edge>, usize)> = Vec::new();
    for root in graph.ids() {
        if states[root.0] == State::New {
            states[root.0] = State::Open;
            path.push((root, edges_of(root), 0));
        }
        while let Some((id, edges, next)) = path.last_mut() {
            let Some(edge) = edges.get_mut(*next) else {
                visit(*id, edges);
                states[id.0] = State::Done;
                path.pop();
                continue;
            };
            *next += 1;
            let to = edge.to.value;
            edge.closes_cycle = states[to.0] == State::Open;
            if states[to.0] == State::New {
                states[to.0] = State::Open;
                path.push((to, edges_of(to), 0));
            }
        }
    }
}
