//! The prefix tree of the examples, folded into a machine that grows edge by edge.

use boundsynth_automata::prefix_tree::PrefixTree;
use boundsynth_data::machine::{self, Edge};
use boundsynth_data::{Bdd, Role, budget, tuning};
use rustc_hash::FxHashSet;
use std::collections::VecDeque;

#[derive(Default)]
pub struct State {
    pub edges: Vec<Edge>,
    /// The nodes of the tree that were merged into it.
    pub nodes: Vec<usize>,
    /// The inputs for which one of those shows an answer.
    pub shown: Bdd,
}

impl State {
    pub fn moves(&self) -> Bdd {
        Bdd::any(self.edges.iter().map(|edge| edge.moves))
    }
}

pub struct Folding<'a> {
    pub tree: &'a PrefixTree,
    pub states: Vec<State>,
    /// Each state with each of its nodes.
    placed: FxHashSet<(usize, usize)>,
    /// The steps of all trials so far.
    effort: usize,
    /// How many states have a node of the tree.
    example_states: usize,
}

/// Why merging is given up then.
pub const FUTILE: &str = "no small machine explains the examples";

/// A node that a trial has added to a state, and what the state showed before.
struct Placement {
    state: usize,
    shown_before: Bdd,
}

impl<'a> Folding<'a> {
    pub fn new(tree: &'a PrefixTree) -> Self {
        let root = State {
            edges: Vec::new(),
            nodes: vec![0],
            shown: tree.nodes[0].shown,
        };
        Folding {
            tree,
            states: vec![root],
            placed: FxHashSet::from_iter([(0, 0)]),
            effort: 0,
            example_states: 1,
        }
    }

    /// Returns its number.
    pub fn add_state(&mut self) -> usize {
        budget::within(self.states.len(), machine::MAX_STATES, "machine states");
        self.states.push(State::default());
        self.states.len() - 1
    }

    /// Gives up with [`FUTILE`] if further merging is not worth its time.
    pub fn require_promise(&self) {
        if self.example_states > tuning::many_example_states()
            && self.effort > tuning::merging_steps_per_node() * self.tree.nodes.len()
        {
            budget::give_up(FUTILE);
        }
    }

    /// The first state, from this one on, that lacks an edge for some of its wanted inputs, with those. States are made
    /// breadth first, so the shortest example comes first, as in the paper.
    pub fn first_hole(
        &self,
        from: usize,
        role: Role,
        wanted: impl Fn(&State) -> Bdd,
    ) -> Option<(usize, Bdd)> {
        let holes = self.states[from..]
            .iter()
            .map(|state| wanted(state) & !role.domain(state.moves()));
        (from..).zip(holes).find(|(_, inputs)| !inputs.is_false())
    }

    /// Adds the edge and folds the subtrees behind it, unless an edge then breaks an example or
    /// `is_realizable` objects. That gets the states with a new edge or new nodes.
    pub fn try_edge(
        &mut self,
        from: usize,
        edge: Edge,
        is_realizable: impl FnOnce(&[State], Vec<usize>) -> bool,
    ) -> bool {
        self.states[from].edges.push(edge);
        let mut placements = Vec::new();
        let is_new_target = self.states[edge.target].nodes.is_empty();
        self.effort += 1;
        if self.spread_nodes(from, edge, &mut placements) {
            let mut changed = Vec::from_iter(
                placements
                    .iter()
                    .map(|placement| placement.state)
                    .chain([from]),
            );
            changed.sort_unstable();
            changed.dedup();
            if is_realizable(&self.states, changed) {
                self.example_states += usize::from(is_new_target && !placements.is_empty());
                return true;
            }
        }
        self.states[from].edges.pop();
        for Placement {
            state,
            shown_before,
        } in placements.into_iter().rev()
        {
            let node = self.states[state].nodes.pop().expect("it was placed there");
            self.placed.remove(&(state, node));
            self.states[state].shown = shown_before;
        }
        false
    }

    /// False if an edge breaks an example.
    fn spread_nodes(&mut self, from: usize, edge: Edge, placements: &mut Vec<Placement>) -> bool {
        let nodes = &self.tree.nodes;
        let mut todo =
            VecDeque::from_iter(self.states[from].nodes.iter().map(|&node| (node, edge)));
        while let Some((node, edge)) = todo.pop_front() {
            self.effort += 1;
            if edge.moves.meets(nodes[node].forbidden) {
                return false;
            }
            for &(guard, child) in &nodes[node].children {
                if guard.meets(edge.moves) && self.placed.insert((edge.target, child)) {
                    let target = &mut self.states[edge.target];
                    placements.push(Placement {
                        state: edge.target,
                        shown_before: target.shown,
                    });
                    target.nodes.push(child);
                    target.shown |= nodes[child].shown;
                    todo.extend(target.edges.iter().map(|&next| (child, next)));
                }
            }
        }
        true
    }

    /// The nodes that follow those of the state on these moves.
    pub fn children(&self, state: usize, moves: Bdd) -> impl Iterator<Item = usize> {
        let children = self.states[state]
            .nodes
            .iter()
            .flat_map(|&node| &self.tree.nodes[node].children);
        children
            .filter(move |(guard, _)| guard.meets(moves))
            .map(|&(_, child)| child)
    }
}
