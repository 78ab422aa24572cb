//! A ranking as functions for the winner's signals, which the checker can hold against that ranking.

use crate::arena::symbolic::{Arena, Rules};
use crate::extract::relation::StrategyRelation;
use crate::solve::strategy::{Case, Ranking, SymbolicStrategy, Turn};
use boundsynth_circuits::functions::{Chooser, LatchFunction};
use boundsynth_data::bdd::Region;
use boundsynth_data::certificate::{Colour, Layer, Trap};
use boundsynth_data::{Player, Var, budget, tuning};
use std::rc::Rc;

#[derive(Default)]
pub struct Functions {
    /// For each signal that the winner writes.
    pub signals: Vec<Region>,
    pub counters: Vec<LatchFunction>,
    /// For each ranking, the children before their parent, the states in which it is its turn.
    pub turns: Vec<Region>,
}

impl Functions {
    pub fn new(arena: &Arena, winner: Player, ranking: &Ranking) -> Functions {
        let (space, role) = (&arena.space, arena.alphabet.role(winner));
        space.keep_order();
        let [everything, nothing] = [true, false].map(|value| space.constant(value));
        let strategy = descending(arena, ranking, &everything, &everything, &nothing);
        let StrategyRelation {
            moves,
            counters,
            bits,
        } = StrategyRelation::new(&strategy, space);
        let winning = space.any(&Vec::from_iter(
            ranking.0.iter().map(|own| own.states.clone()),
        ));
        let mut moves = moves.and(&winning);
        if role.first {
            moves = moves
                .complement()
                .exists(&arena.signals[winner.opponent()])
                .complement();
        }
        let mut chooser = Chooser::new(
            space,
            0..arena.alphabet.width(),
            tuning::choosing_by_ranking(),
        );
        let mut turns = Vec::new();
        add_turns(ranking, everything, &bits, arena, &mut turns);
        Functions {
            signals: chooser.outputs(moves, &role.writes.vars),
            counters,
            turns,
        }
    }
}

/// Adds the turns within the ranking, and then its own. A counter past the last turn stands for the
/// last.
fn add_turns(
    ranking: &Ranking,
    own: Region,
    counters: &[Vec<Var>],
    arena: &Arena,
    turns: &mut Vec<Region>,
) {
    for Trap { targets, .. } in ranking.0.iter().flat_map(|layer| &layer.trap) {
        let inner_counters = &counters[usize::from(targets.len() > 1)..];
        let mut rest = arena.space.constant(true);
        for (number, target) in targets.iter().enumerate() {
            let turn = match number + 1 == targets.len() {
                true => rest.clone(),
                false => arena.space.cube(
                    (0..)
                        .zip(&counters[0])
                        .map(|(bit, &var)| (var, number >> bit & 1 == 1)),
                ),
            };
            rest = rest.without(&turn);
            add_turns(&target.ranking, turn, inner_counters, arena, turns);
        }
    }
    turns.push(own);
}

/// The edges that a ranking allows `within` a trap, in which these edges are `allowed`, and those are
/// `enough`.
fn descending(
    arena: &Arena,
    ranking: &Ranking,
    within: &Region,
    allowed: &Region,
    enough: &Region,
) -> SymbolicStrategy {
    budget::checkpoint();
    let mut enough = enough.clone();
    let case = |Layer { states, trap }: &Layer<Region, Ranking>| {
        let states = states.and(within);
        let arriving = allowed.and(&arena.edges_into(&states.given(within)));
        let strategy = match trap {
            None => SymbolicStrategy::Moves(enough.clone()),
            Some(trap) => in_trap(arena, trap, &states, &arriving, &enough),
        };
        enough = enough.or(&arriving);
        Case {
            states,
            strategy: Rc::new(strategy),
        }
    };
    SymbolicStrategy::Cases(ranking.0.iter().map(case).collect())
}

fn in_trap(
    arena: &Arena,
    trap: &Trap<Ranking>,
    states: &Region,
    arriving: &Region,
    enough: &Region,
) -> SymbolicStrategy {
    let missing =
        (0..arena.colours.len() as Colour).filter(|colour| !trap.colours.contains(colour));
    let allowed = arriving.without(&arena.edges_with(missing));
    if trap.targets.is_empty() {
        return SymbolicStrategy::Moves(enough.or(&allowed));
    }
    let turns = trap.targets.iter().map(|target| {
        let ending_edges = arena.edges_with(target.colours.iter().copied());
        let enough = enough.or(&allowed.and(&ending_edges));
        Turn {
            strategy: descending(arena, &target.ranking, states, &allowed, &enough),
            ending_edges,
        }
    });
    SymbolicStrategy::Turns(turns.collect())
}
