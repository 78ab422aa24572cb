//! Learning with the game's arena as the oracle, for specifications whose counting functions are too
//! many.
//!
//! Each state of the draft has one state of the arena. So two nodes of the prefix tree merge only if
//! the specification cannot tell their histories apart, which is more cautious than the paper. Holes
//! lead back into the draft where they can, and otherwise into the winning strategy.

use super::folding::{FUTILE, Folding};
use crate::shield::{Position, Shield};
use boundsynth_automata::prefix_tree::PrefixTree;
use boundsynth_automata::reduction;
use boundsynth_data::budget::{Stop, Work};
use boundsynth_data::machine::Edge;
use boundsynth_data::{Alphabet, Bdd, Machine, budget};
use boundsynth_games::{OpenState, State, WinningRegion};
use std::rc::Rc;

struct ArenaDraft<'a> {
    shield: Shield<'a>,
    folding: Folding<'a>,
    /// By state of the draft: that of the arena, and its colours.
    positions: Vec<State>,
    colours: Vec<Rc<[Bdd]>>,
    treatment: Treatment,
}

/// What becomes of the examples.
#[derive(Clone, Copy, PartialEq)]
pub enum Treatment {
    Merged,
    /// Each step gets a state of its own, which takes linear time.
    Memorized,
}

/// Whether the work was given up since merging did not pay.
pub fn was_futile<T>(result: &Result<T, Stop>) -> bool {
    matches!(result, Err(Stop::GaveUp(reason)) if reason == FUTILE)
}

/// A machine that follows the examples, unless none does. It gives up past the allowance.
pub fn on_arena(
    region: &WinningRegion,
    alphabet: &Alphabet,
    tree: &PrefixTree,
    treatment: Treatment,
    allowance: Work,
) -> Option<(Machine, Treatment)> {
    let attempt = |treatment| {
        budget::attempt(allowance, || {
            Some((grow(region, tree, treatment)?, treatment))
        })
    };
    let mut grown = attempt(treatment);
    if was_futile(&grown) {
        grown = attempt(Treatment::Memorized);
    }
    let (machine, treatment) = grown
        .unwrap_or_else(|_| budget::give_up("the examples lead to too many states of the arena"))?;
    let machine = match treatment {
        Treatment::Merged => reduction::compacted(&machine, alphabet),
        Treatment::Memorized => machine.determinized(alphabet),
    };
    Some((machine, treatment))
}

fn grow(region: &WinningRegion, tree: &PrefixTree, treatment: Treatment) -> Option<Machine> {
    let (role, start) = (region.role(), region.start());
    let mut draft = ArenaDraft {
        shield: Shield::new(region, tree, false),
        folding: Folding::new(tree),
        colours: vec![region.colours(&start)],
        positions: vec![start],
        treatment,
    };
    if !draft.shield.wins(draft.shield.start()) {
        return None;
    }
    // A forbidden trace shows no answer, but it too goes on in the tree.
    let going_on = |nodes: &[usize]| {
        role.domain(tree.joined(nodes, |node| {
            Bdd::any(node.children.iter().map(|&(guard, _)| guard))
        }))
    };
    let mut first_open = 0;
    while let Some((state, inputs)) = draft.folding.first_hole(first_open, role, |state| {
        state.shown | going_on(&state.nodes)
    }) {
        match treatment {
            Treatment::Merged => draft.folding.require_promise(),
            // Only a merge brings new examples to an earlier state.
            Treatment::Memorized => first_open = state,
        }
        draft.follow_examples(state, inputs);
    }
    let states = Vec::from_iter((0..draft.positions.len()).map(|state| draft.led_back(state)));
    Some(region.completed(&states))
}

impl ArenaDraft<'_> {
    fn merge_targets(&self) -> std::ops::Range<usize> {
        match self.treatment {
            Treatment::Merged => 0..self.positions.len(),
            Treatment::Memorized => 0..0,
        }
    }

    /// Adds an edge for the least of these inputs and all like it.
    fn follow_examples(&mut self, state: usize, inputs: Bdd) {
        let region = self.shield.region;
        let role = region.role();
        let own = &self.folding.states[state];
        let given = own.moves();
        let position = Position {
            state: self.positions[state].clone(),
            nodes: own.nodes.clone(),
        };
        let parts = self.shield.safe_parts(&position, !role.domain(given));
        let input = role.reads.pick(inputs);
        let output = role
            .writes
            .pick(role.playable(given | Bdd::any(parts.iter().copied())) & input);
        let steps = region.steps_from(&self.positions[state]);
        let next = steps.after(input & output);
        let part = Bdd::any(parts.into_iter().find(|part| part.meets(input & output)));
        let moves = steps.leading_to(&next, part & inputs & output);

        for target in self.merge_targets() {
            if self.positions[target] == next && self.try_edge(state, Edge { moves, target }) {
                return;
            }
        }
        let target = self.folding.add_state();
        self.colours.push(region.colours(&next));
        self.positions.push(next);
        if moves.is_false() || !self.try_edge(state, Edge { moves, target }) {
            budget::internal_error("a realizable draft has a hole that cannot be filled");
        }
    }

    fn try_edge(&mut self, from: usize, edge: Edge) -> bool {
        let ArenaDraft {
            shield,
            folding,
            positions,
            colours,
            treatment,
        } = self;
        folding.try_edge(from, edge, |states, changed| {
            let edges = states.iter().map(|state| &state.edges[..]);
            // A tree has no cycle.
            (*treatment == Treatment::Memorized
                || !shield.region.has_lost_cycle(edges.zip(&*colours)))
                && changed.into_iter().all(|number| {
                    let position = Position {
                        state: positions[number].clone(),
                        nodes: states[number].nodes.clone(),
                    };
                    shield.can_complete(&position, states[number].moves())
                })
        })
    }

    /// The state, with as much of its hole as can be led to states that the examples made.
    fn led_back(&mut self, state: usize) -> OpenState {
        let region = self.shield.region;
        let role = region.role();
        let own = &self.folding.states[state];
        let mut open = OpenState {
            states: vec![self.positions[state].clone()],
            edges: own.edges.clone(),
            permitted: !self.folding.tree.joined(&own.nodes, |node| node.forbidden),
        };
        let steps = region.steps_from(&self.positions[state]);
        let mut ways_out = region.ways_out(&open);
        if role.first {
            open.permitted = role.writes.pick(ways_out);
            ways_out &= open.permitted & !role.domain(own.moves());
        }
        for target in self.merge_targets() {
            let moves = role.least_answers(steps.leading_to(&self.positions[target], ways_out));
            if !moves.is_false() && self.try_edge(state, Edge { moves, target }) {
                open.edges.push(Edge { moves, target });
                ways_out &= !role.domain(moves);
            }
        }
        open
    }
}
