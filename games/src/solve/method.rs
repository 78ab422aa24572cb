//! The ways to build and solve a game.

use super::layers;
use super::strategy::{Ranking, Victory, Wanted};
use super::zielonka::{self, Extent};
use crate::arena::decompose::{Objective, decompose};
use crate::arena::invariants::Delaying;
use crate::arena::symbolic::Arena;
use boundsynth_automata::Goal;
use boundsynth_data::ltl::Syntax;
use boundsynth_data::{Alphabet, Player};

/// Each is exact, and each is the fastest on some specifications.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Method {
    /// Zielonka's algorithm on automata for all parts but the wide invariants. It remembers least, so its
    /// machines are small.
    EmersonLei,
    /// All invariants share latches for the last values of the signals. The arena is solved on its reachable
    /// states, with the invariants as a transition relation.
    TransitionRelation,
    /// An attractor, for a formula over finite words.
    Reachability,
    /// A parity game on the listed states of a deterministic automaton.
    Explicit,
}

impl Method {
    /// The method that is made for goals of this kind. All others but `Reachability` apply too.
    pub fn suited_to(goal: &Goal) -> Method {
        match goal.automata.is_empty() {
            true if goal.alive().is_some() => Method::Reachability,
            false if *goal.formula.syntax() == Syntax::Constant(true) => Method::Explicit,
            _ => Method::EmersonLei,
        }
    }

    /// The winner of an arena that was built for this method, and their ranking.
    pub(crate) fn ranking(self, arena: &Arena) -> (Player, Ranking) {
        if self == Method::TransitionRelation {
            return layers::ranking(arena);
        }
        let division = zielonka::divide(arena, arena, Extent::InitialState, Wanted::Ranking);
        let winner = division.winner(arena);
        (winner, division.into_ranking(winner))
    }

    /// Solves a game over infinite words on BDDs. The strategy is over the arena that comes with it.
    pub(crate) fn solve_on_bdds<'a>(
        self,
        objective: Objective,
        alphabet: &'a Alphabet,
        extent: Extent,
        wanted: Wanted,
    ) -> (Arena<'a>, Victory) {
        let delaying = match self {
            Method::TransitionRelation => Delaying::AllInvariants,
            _ => Delaying::WideInvariants,
        };
        let (latches, condition) = decompose(objective, delaying);
        self.solve_arena(Arena::new(&latches, &condition, alphabet), extent, wanted)
    }

    /// The same for an arena that was built for this method.
    pub(crate) fn solve_arena(
        self,
        arena: Arena,
        extent: Extent,
        wanted: Wanted,
    ) -> (Arena, Victory) {
        if self == Method::TransitionRelation {
            (
                arena.without_sticky_latches(),
                layers::solve(&arena, extent, wanted),
            )
        } else {
            let victory = zielonka::solve_by(&arena, &arena, extent, wanted);
            (arena, victory)
        }
    }
}
