//! The depth of schemas that contain each other.
//!
//! One walk enters a cycle at one place, and so misses the routes that start elsewhere on it.

use super::walk::Edge;
use crate::graph::{ElementId, Graph};

/// Finding the longest route takes exponential time, so a model gets this many steps in all.
const MAX_STEPS: usize = 200_000;

pub(super) struct Routes {
    nodes: Vec<Node>,
    steps_left: usize,
}

#[derive(Clone, Default)]
struct Node {
    /// Empty unless the element leads to a cycle.
    edges: Vec<Edge>,
    /// Exact unless the element leads to a cycle.
    depth: usize,
    is_on_route: bool,
}

impl Routes {
    pub(super) fn new(graph: &Graph) -> Self {
        Self { nodes: vec![Node::default(); graph.elements.len()], steps_left: MAX_STEPS }
    }

    /// Notes an element, in the order of the walk.
    pub(super) fn add(&mut self, id: ElementId, depth: usize, edges: &[Edge]) {
        if edges.iter().any(|edge| edge.closes_cycle || !self.nodes[edge.to.0].edges.is_empty()) {
            self.nodes[id.0].edges = edges.to_vec();
        }
        self.nodes[id.0].depth = depth;
    }

    /// Whether a route from `id` has more than `levels` levels, which also bounds the recursion.
    /// A route ends where it meets itself.
    pub(super) fn exceed(&mut self, id: ElementId, levels: usize) -> bool {
        let node = &mut self.nodes[id.0];
        if node.edges.is_empty() {
            return node.depth > levels;
        }
        node.is_on_route = true;
        let mut is_exceeded = false;
        for position in 0..node.edges.len() {
            if is_exceeded || self.steps_left == 0 {
                break;
            }
            self.steps_left -= 1;
            let edge = self.nodes[id.0].edges[position];
            is_exceeded = levels.checked_sub(edge.levels()).is_none_or(|left| {
                !self.nodes[edge.to.0].is_on_route && self.exceed(edge.to.value, left)
            });
        }
        self.nodes[id.0].is_on_route = false;
        is_exceeded
    }
}
