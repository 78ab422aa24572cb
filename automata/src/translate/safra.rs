//! Determinizes Büchi automata with Safra's trees, named compactly so that the result has a parity
//! condition (Piterman, *From nondeterministic Büchi and Streett automata to deterministic parity
//! automata*).

use crate::buchi::Edge;
use crate::parity::Step;
use crate::{Buchi, Parity};
use boundsynth_data::graph::{self, Numbering};
use boundsynth_data::{Bdd, budget};
use std::cmp::Reverse;
use std::collections::BTreeMap;

const MAX_TREES: usize = 1_000_000;

/// A node holds the runs that have taken an accepting edge since they last were its parent's own.
/// Nodes are numbered by age, so node 0 is the root and a parent comes before its children.
#[derive(Clone, PartialEq, Eq, Hash)]
struct Tree {
    /// The root is its own parent.
    parents: Vec<usize>,
    /// Each state that some run is in, with the deepest node that holds it.
    states: BTreeMap<usize, usize>,
}

pub fn determinize(automaton: &Buchi) -> Parity {
    let root = Tree::of_runs(automaton.initial.iter().copied());
    let steps = Numbering::starting_with(root).explore(|tree, trees| {
        budget::within(
            trees.len(),
            MAX_TREES,
            "states to make the automaton deterministic",
        );
        let edges: Vec<(usize, &Edge)> = tree
            .states
            .iter()
            .flat_map(|(&state, &node)| automaton.edges[state].iter().map(move |edge| (node, edge)))
            .collect();
        let guards: Vec<Bdd> = edges.iter().map(|(_, edge)| edge.guard).collect();
        let mut steps = Vec::new();
        for (guard, taken) in graph::overlaps(Bdd::any(guards.iter().copied()), &guards) {
            let grown = tree.after(taken.into_iter().map(|place| edges[place]));
            let (next, priority) = grown.pruned(tree.parents.len(), automaton.states());
            // Once one run is sure to accept, the others no longer matter.
            let certain = next
                .states
                .keys()
                .find(|&&state| automaton.accepts_everything(state));
            let next = certain.map_or(next.clone(), |&state| Tree::of_runs([state]));
            steps.push(Step {
                guard,
                target: trees.number(next),
                priority,
            });
        }
        steps
    });
    Parity::completed(steps, 0).reduced()
}

impl Tree {
    fn of_runs(states: impl IntoIterator<Item = usize>) -> Tree {
        Tree {
            parents: vec![0],
            states: states.into_iter().map(|state| (state, 0)).collect(),
        }
    }

    /// Moves the runs along these edges, each given with the node of its source. A run that takes
    /// an accepting edge goes into a new child. Where runs meet, the one in the older branch
    /// survives, and within a branch the deeper.
    fn after<'a>(&self, edges: impl Iterator<Item = (usize, &'a Edge)>) -> Tree {
        let old = self.parents.len();
        let parents = self.parents.iter().copied().chain(0..old).collect();
        let mut next = Tree {
            parents,
            states: BTreeMap::new(),
        };
        for (node, edge) in edges {
            let node = if edge.accepting { old + node } else { node };
            if next
                .states
                .get(&edge.target)
                .is_none_or(|&other| next.rank(node) > next.rank(other))
            {
                next.states.insert(edge.target, node);
            }
        }
        next
    }

    /// The node and its ancestors, up to the root.
    fn ancestry(&self, node: usize) -> impl Iterator<Item = usize> {
        std::iter::successors(Some(node), |&node| (node > 0).then(|| self.parents[node]))
    }

    /// Greater for older branches, and for descendants.
    fn rank(&self, node: usize) -> Vec<Reverse<usize>> {
        let mut path: Vec<_> = self.ancestry(node).map(Reverse).collect();
        path.reverse();
        path
    }

    /// Removes empty nodes, and the descendants of each node whose runs have all accepted anew. The
    /// oldest of the `old` nodes to which either happens gives the priority: even if it has
    /// accepted, odd if it is empty.
    fn pruned(mut self, old: usize, automaton_states: usize) -> (Tree, u32) {
        let mut has_own_run = vec![false; self.parents.len()];
        let mut has_any_run = vec![false; self.parents.len()];
        for &node in self.states.values() {
            has_own_run[node] = true;
            for ancestor in self.ancestry(node) {
                has_any_run[ancestor] = true;
            }
        }
        let priority = (0..old).find(|&node| !has_own_run[node]).map_or(1, |node| {
            2 * (automaton_states - node) as u32 + u32::from(!has_any_run[node])
        });

        let keeper = |node: usize| {
            self.ancestry(node)
                .filter(|&node| !has_own_run[node])
                .last()
                .unwrap_or(node)
        };
        let is_kept = |&node: &usize| has_any_run[node] && keeper(node) == node;
        let kept: Vec<usize> = (0..self.parents.len()).filter(is_kept).collect();
        let renumbered = |node: usize| kept.partition_point(|&other| other < node);
        self.states = self
            .states
            .iter()
            .map(|(&state, &node)| (state, renumbered(keeper(node))))
            .collect();
        self.parents = kept
            .iter()
            .map(|&node| renumbered(self.parents[node]))
            .collect();
        (self, priority)
    }
}
