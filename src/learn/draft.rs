//! The growing machine: state merging (Algorithm 1) and lazy completion (Algorithm 2) as one way to fill a hole.
//!
//! Each state carries the nodes of the prefix tree that were merged into it, and the greatest counting function that
//! reaches it (Lemma 5). The draft can be completed exactly if every state can fill its holes from there.

use super::oracle::Oracle;
use boundsynth_automata::counting_function::Counts;
use boundsynth_automata::machine::{self, Edge, joined};
use boundsynth_automata::{Bdd, Machine, Player, budget};
use rustc_hash::FxHashSet;

#[derive(Default)]
struct State {
    edges: Vec<Edge>,
    counts: Counts,
    nodes: Vec<usize>,
    /// The inputs for which one of its nodes shows an answer.
    shown: Bdd,
}

impl State {
    fn moves(&self) -> Bdd {
        Bdd::any(self.edges.iter().map(|edge| edge.moves))
    }
}

struct Draft<'a> {
    oracle: Oracle<'a>,
    states: Vec<State>,
    placed: FxHashSet<(usize, usize)>,
}

/// The machine, and for each state the inputs whose edges come from examples.
pub fn grow(oracle: Oracle) -> (Machine, Vec<Bdd>) {
    let (role, root) = (
        oracle.role,
        State { counts: oracle.game.start(), nodes: vec![0], shown: oracle.tree.nodes[0].shown, edges: Vec::new() },
    );
    let mut draft = Draft { oracle, states: vec![root], placed: FxHashSet::from_iter([(0, 0)]) };
    loop {
        budget::within(draft.states.len(), machine::MAX_STATES, "machine states");
        // States are made breadth first, so this is the paper's order: the shortest example first, completion last.
        let holes = |wanted: fn(&State) -> Bdd| {
            let holes = draft.states.iter().map(|state| wanted(state) & !role.domain(state.moves()));
            holes.enumerate().find(|(_, inputs)| !inputs.is_false())
        };
        let Some((state, inputs)) = holes(|state| state.shown).or_else(|| holes(|_| Bdd::TRUE)) else { break };
        draft.fill(state, inputs);
    }
    let edges =
        draft.states.iter().map(|state| joined(state.edges.iter().map(|edge| (edge.target, edge.moves)))).collect();
    let learned = draft.states.iter().map(|state| state.shown).collect();
    (Machine::new(Player::System, edges), learned)
}

impl Draft<'_> {
    /// Adds an edge for the least of these inputs and all like it: to a state with a minimal counting function where
    /// that keeps the draft realizable (Section 5.1), and otherwise to a new state.
    fn fill(&mut self, state: usize, inputs: Bdd) {
        let role = self.oracle.role;
        let (own, input) = (&self.states[state], role.reads.pick(inputs));
        let given = own.moves();
        let mut options =
            self.oracle.options(&own.counts, &own.nodes, if role.first { !role.domain(given) } else { inputs });
        options.retain(|(letters, counts, nodes)| {
            !role.first && !letters.meets(input) || self.oracle.wins(counts, nodes.clone())
        });
        let allowed =
            if role.first { role.playable(given | Bdd::any(options.iter().map(|option| option.0))) } else { Bdd::TRUE };
        let alike = options.iter().fold(inputs, |alike, option| alike & role.alike(option.0, input));
        let usable = options
            .iter()
            .map(|(letters, counts, _)| (*letters & allowed & input, counts))
            .filter(|option| !option.0.is_false());
        let mut answers: Vec<(u64, Bdd)> =
            usable.map(|(letters, counts)| (counts.weight(), role.writes.pick(letters))).collect();
        let raised = |output: Bdd| output.path(false).into_iter().filter(|literal| literal.1).count();
        answers.sort_by_key(|&(weight, output)| (weight, raised(output), output.path(false)));
        let mut targets: Vec<usize> = (0..self.states.len()).collect();
        targets.sort_by_key(|&target| self.states[target].counts.weight());
        for target in targets.into_iter().chain([self.states.len()]) {
            if target == self.states.len() {
                self.states.push(State::default());
            }
            if answers.iter().any(|&(_, output)| self.try_edge(state, Edge { moves: alike & output, target })) {
                return;
            }
        }
        budget::give_up("internal error, please report it: a realizable draft has a hole that cannot be filled");
    }

    /// Adds the edge if the draft stays realizable.
    fn try_edge(&mut self, from: usize, edge: Edge) -> bool {
        let before: Vec<_> =
            self.states.iter().map(|state| (state.counts.clone(), state.nodes.len(), state.shown)).collect();
        self.states[from].edges.push(edge);
        let realizable = self.spread_nodes(from, edge) && self.spread_counts(from) && {
            let changed = |&(at, state): &(usize, &State)| {
                at == from || state.counts != before[at].0 || state.nodes.len() != before[at].1
            };
            let mut changed = self.states.iter().enumerate().filter(changed);
            changed.all(|(_, state)| self.oracle.can_complete(&state.counts, &state.nodes, state.moves()))
        };
        if !realizable {
            self.states[from].edges.pop();
            for (at, (state, (counts, nodes, shown))) in self.states.iter_mut().zip(before).enumerate() {
                state.nodes.drain(nodes..).for_each(|node| _ = self.placed.remove(&(at, node)));
                (state.counts, state.shown) = (counts, shown);
            }
        }
        realizable
    }

    /// Folds the subtrees behind a new edge into the draft; false if an edge then breaks an example.
    fn spread_nodes(&mut self, from: usize, edge: Edge) -> bool {
        let tree = self.oracle.tree;
        let mut todo: std::collections::VecDeque<(usize, Edge)> =
            self.states[from].nodes.iter().map(|&node| (node, edge)).collect();
        while let Some((node, edge)) = todo.pop_front() {
            if edge.moves.meets(tree.nodes[node].forbidden) {
                return false;
            }
            for &(_, child) in tree.nodes[node].children.iter().filter(|child| child.0.meets(edge.moves)) {
                if self.placed.insert((edge.target, child)) {
                    let target = &mut self.states[edge.target];
                    target.nodes.push(child);
                    target.shown |= tree.nodes[child].shown;
                    todo.extend(target.edges.iter().map(|&next| (child, next)));
                }
            }
        }
        true
    }

    /// Raises the counting functions to their least fixpoint; false if a counter overflows.
    fn spread_counts(&mut self, from: usize) -> bool {
        let mut todo = vec![from];
        while let Some(state) = todo.pop() {
            for edge in self.states[state].edges.clone() {
                let Some(next) = self.oracle.game.after(&self.states[state].counts, edge.moves) else { return false };
                let target = &mut self.states[edge.target].counts;
                if !next.is_below(target) {
                    *target = target.join(&next);
                    todo.push(edge.target);
                }
            }
        }
        true
    }
}
