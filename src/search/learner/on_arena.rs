//! Learning with the game's arena as the oracle, for specifications whose counting functions are too
//! many.
//!
//! Each state of the draft has one state of the arena. So two nodes of the prefix tree merge only if
//! the specification cannot tell their histories apart, which is more cautious than the paper. Holes
//! lead back into the draft where they can, and otherwise into the winning strategy.

use super::folding::{FUTILE, Folding};
use crate::model::Phase;
use crate::runtime::Context;
use crate::search::task::Task;
use boundsynth_automata::prefix_tree::PrefixTree;
use boundsynth_automata::reduction;
use boundsynth_data::budget::{Stop, Work};
use boundsynth_data::machine::Edge;
use boundsynth_data::{Bdd, Machine, budget};
use boundsynth_games::{Method, OpenState, State, WinningRegion};
use rustc_hash::FxHashMap;
use std::rc::Rc;

/// Whether the system can win from a state of the arena while it follows the examples below some
/// nodes.
struct ArenaOracle<'a> {
    region: &'a WinningRegion<'a>,
    tree: &'a PrefixTree,
    known: FxHashMap<(State, Vec<usize>), bool>,
}

impl ArenaOracle<'_> {
    /// The moves on these inputs after which it can. Those that lead on in the tree come in parts with
    /// one successor each, in the tree and in the arena.
    fn good_moves(&mut self, state: &State, nodes: &[usize], inputs: Bdd) -> Vec<Bdd> {
        budget::checkpoint();
        let steps = self.region.steps_from(state);
        let mut parts = Vec::new();
        for (letters, children) in self
            .tree
            .successors(nodes, self.region.winning_moves(state) & inputs)
        {
            if children.is_empty() {
                parts.push(letters);
                continue;
            }
            for (letters, next) in steps.successors(letters) {
                if self.wins(next, children.clone()) {
                    parts.push(letters);
                }
            }
        }
        parts
    }

    fn wins(&mut self, state: State, nodes: Vec<usize>) -> bool {
        let position = (state, nodes);
        if let Some(&known) = self.known.get(&position) {
            return known;
        }
        let wins = self.can_complete(&position.0, &position.1, Bdd::FALSE);
        self.known.insert(position, wins);
        wins
    }

    fn can_complete(&mut self, state: &State, nodes: &[usize], given: Bdd) -> bool {
        let role = self.region.role();
        role.can_force(given | Bdd::any(self.good_moves(state, nodes, !role.domain(given))))
    }
}

struct ArenaDraft<'a> {
    oracle: ArenaOracle<'a>,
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

/// A machine for the task, whose only hints are these examples, unless they cannot be followed.
/// It gives up past the allowance, which does not count the game itself.
pub fn learn_on_arena(
    context: &Context,
    task: &Task,
    method: Method,
    tree: &PrefixTree,
    treatment: Treatment,
    allowance: Work,
) -> Option<(Machine, Treatment)> {
    context.progress("game", "following the examples");
    context.timed(Phase::Game, || {
        let region = WinningRegion::new(method, &task.goal, task.alphabet)?;
        let attempt = |treatment| {
            budget::attempt(allowance, || {
                Some((grow(&region, tree, treatment)?, treatment))
            })
        };
        let mut grown = attempt(treatment);
        if was_futile(&grown) {
            grown = attempt(Treatment::Memorized);
        }
        let (machine, treatment) = grown.unwrap_or_else(|_| {
            budget::give_up("the examples lead to too many states of the arena")
        })?;
        let machine = match treatment {
            Treatment::Merged => reduction::compacted(&machine, task.alphabet),
            Treatment::Memorized => machine.determinized(task.alphabet),
        };
        Some((task.relabelled(machine), treatment))
    })
}

fn grow(region: &WinningRegion, tree: &PrefixTree, treatment: Treatment) -> Option<Machine> {
    let (role, start) = (region.role(), region.start());
    let mut draft = ArenaDraft {
        oracle: ArenaOracle {
            region,
            tree,
            known: FxHashMap::default(),
        },
        folding: Folding::new(tree),
        colours: vec![region.colours(&start)],
        positions: vec![start.clone()],
        treatment,
    };
    if !draft.oracle.wins(start, vec![0]) {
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
        let region = self.oracle.region;
        let role = region.role();
        let own = &self.folding.states[state];
        let given = own.moves();
        let parts = self
            .oracle
            .good_moves(&self.positions[state], &own.nodes, !role.domain(given));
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
            oracle,
            folding,
            positions,
            colours,
            treatment,
        } = self;
        folding.try_edge(from, edge, |states, changed| {
            let edges = states.iter().map(|state| &state.edges[..]);
            // A tree has no cycle.
            (*treatment == Treatment::Memorized
                || !oracle.region.has_lost_cycle(edges.zip(&*colours)))
                && changed.into_iter().all(|number| {
                    oracle.can_complete(
                        &positions[number],
                        &states[number].nodes,
                        states[number].moves(),
                    )
                })
        })
    }

    /// The state, with as much of its hole as can be led to states that the examples made.
    fn led_back(&mut self, state: usize) -> OpenState {
        let region = self.oracle.region;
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
