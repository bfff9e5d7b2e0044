//! Finds the references between schemas that lie on a cycle.

use std::collections::{BTreeMap, HashMap, HashSet};
use std::hash::Hash;

/// The strongly connected components of a graph.
#[derive(Debug)]
pub(super) struct Cycles<N>(HashMap<N, N>);

impl<N: Copy + Ord + Hash> Cycles<N> {
    /// Kosaraju's algorithm, without recursion: a model may chain any number of schemas.
    pub(super) fn new(edges: impl IntoIterator<Item = (N, N)>) -> Self {
        let (mut forward, mut backward) =
            (BTreeMap::<N, Vec<N>>::new(), HashMap::<N, Vec<N>>::new());
        for (from, to) in edges {
            forward.entry(from).or_default().push(to);
            backward.entry(to).or_default().push(from);
        }

        let (mut finished, mut seen) = (Vec::new(), HashSet::new());
        let mut stack: Vec<_> = forward.keys().map(|&node| (node, false)).collect();
        while let Some((node, is_leaving)) = stack.pop() {
            if is_leaving {
                finished.push(node);
            } else if seen.insert(node) {
                stack.push((node, true));
                stack.extend(forward.get(&node).into_iter().flatten().map(|&next| (next, false)));
            }
        }

        let mut leaders = HashMap::new();
        for &leader in finished.iter().rev() {
            let mut stack = vec![leader];
            while let Some(node) = stack.pop() {
                leaders.entry(node).or_insert_with(|| {
                    stack.extend(backward.get(&node).into_iter().flatten());
                    leader
                });
            }
        }
        Self(leaders)
    }

    /// Whether the graph's edge `from` → `to` lies on a cycle.
    pub(super) fn contains(&self, from: N, to: N) -> bool {
        self.0.get(&from).is_some_and(|leader| self.0.get(&to) == Some(leader))
    }
}

#[cfg(test)]
mod tests {
    use super::Cycles;

    #[test]
    fn only_edges_that_lead_back_are_cyclic() {
        let edges = [(0, 1), (1, 2), (2, 1), (2, 3), (3, 3), (0, 4), (4, 3), (5, 0)];
        let cycles = Cycles::new(edges);
        let cyclic: Vec<_> =
            edges.into_iter().filter(|&(from, to)| cycles.contains(from, to)).collect();
        assert_eq!(cyclic, [(1, 2), (2, 1), (3, 3)]);
    }

    #[test]
    fn a_long_ring_needs_no_deep_stack() {
        let cycles = Cycles::new((0..50_000).map(|node| (node, (node + 1) % 50_000)));
        assert!(cycles.contains(49_999, 0));
    }
}
