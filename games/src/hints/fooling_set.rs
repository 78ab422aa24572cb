//! Histories that pairwise cannot share a state: a lower bound on the size of every machine, like a
//! fooling set for an automaton.
//!
//! A state that two histories share must win after both. So it is a winning strategy in the game on
//! two copies of the arena that read the same letters. The outputs along a history are the
//! machine's choice, so a history stands for all winning states that its inputs can lead to.

use crate::arena::state::State;
use crate::arena::symbolic::Arena;
use crate::hints::clique::large_clique;
use crate::hints::winning_region::WinningRegion;
use crate::solve::strategy::Wanted;
use crate::solve::zielonka::{self, Extent};
use boundsynth_data::bdd::Region;
use boundsynth_data::budget::Work;
use boundsynth_data::graph::Numbering;
use boundsynth_data::{Bdd, Var, budget, graph, tuning};
use std::collections::BTreeSet;

/// The price of looking a pair of states up.
const LOOKUP: Work = Work::nanos(200);

/// The inputs of some first steps, each a full valuation.
pub type History = Vec<Bdd>;

/// Histories, each with the numbers of the states that it may lead to. No two have the same.
struct Histories {
    inputs: Vec<History>,
    outcomes: Numbering<BTreeSet<usize>>,
    states: Numbering<State>,
}

impl WinningRegion<'_> {
    /// Histories that lead to different states in each winning machine, the shortest first.
    pub fn fooling_set(&self) -> Vec<History> {
        let Histories {
            inputs,
            outcomes,
            states,
        } = self.short_histories();
        let twins = twin_arena(&self.arena);
        let lost = zielonka::solve_by(&twins, &twins, Extent::AllStates, Wanted::Winner).lost;
        let is_lost = |(&first, &second): (&usize, &usize)| {
            budget::spend(LOOKUP);
            twins.holds_in(&lost, &[&states[first].0[..], &states[second].0].concat())
        };
        let outcomes = Vec::from_iter(
            outcomes
                .iter()
                .map(|states| Vec::from_iter(states.iter().copied())),
        );
        let row = |first: &Vec<usize>| {
            outcomes
                .iter()
                .map(|second| graph::pairs(first, second).all(is_lost))
                .collect()
        };
        let are_separated = Vec::from_iter(outcomes.iter().map(row));
        let clique = large_clique(&are_separated);
        clique
            .into_iter()
            .map(|history| inputs[history].clone())
            .collect()
    }

    fn short_histories(&self) -> Histories {
        let mut found = Histories {
            inputs: vec![Vec::new()],
            outcomes: Numbering::starting_with(BTreeSet::from([0])),
            states: Numbering::starting_with(self.start()),
        };
        let role = self.role();
        let mut extended = 0;
        while extended < found.inputs.len() && found.inputs.len() < tuning::fooling_histories() {
            let edges_of = |&state: &usize| {
                let state = &found.states[state];
                self.steps_from(state).successors(self.winning_moves(state))
            };
            let edges = Vec::from_iter(found.outcomes[extended].iter().flat_map(edges_of));
            let inputs = Vec::from_iter(edges.iter().map(|&(moves, _)| role.domain(moves)));
            let classes = graph::overlaps(Bdd::TRUE, &inputs);
            for (class, taken) in classes.into_iter().take(tuning::continuations()) {
                let targets = taken
                    .into_iter()
                    .map(|edge| found.states.number(edges[edge].1.clone()));
                let outcome: BTreeSet<usize> = targets.collect();
                if outcome.len() <= tuning::states_per_history()
                    && found.outcomes.number(outcome) == found.inputs.len()
                {
                    let history =
                        [&found.inputs[extended][..], &[role.reads.lightest(class)]].concat();
                    found.inputs.push(history);
                }
            }
            extended += 1;
        }
        found
    }
}

/// Two copies of the latches, which read the same signals. The system must win in both.
fn twin_arena<'a>(arena: &Arena<'a>) -> Arena<'a> {
    let (space, width) = (&arena.space, arena.alphabet.width());
    let latches = Vec::from_iter((width..arena.next.len() as Var).map(Some));
    let twins = space.add_variables(&latches);
    let renaming = Vec::from_iter((0..width).chain(twins).map(|var| space.literal(var, true)));
    let with_twins = |originals: &[Region], from: usize| {
        let twins = originals[from..]
            .iter()
            .map(|region| region.compose(&renaming));
        originals.iter().cloned().chain(twins).collect()
    };
    let colours = arena.colours.len() as Var;
    Arena {
        alphabet: arena.alphabet,
        space: space.clone(),
        next: with_twins(&arena.next, width as usize),
        initial: arena.initial.repeat(2),
        sticky_latches: Vec::new(),
        colours: with_twins(&arena.colours, 0),
        acceptance: arena.acceptance
            & arena
                .acceptance
                .compose(|colour| Bdd::var(colour + colours)),
        signals: arena.signals.clone(),
        cones: Default::default(),
    }
}
