//! Histories of which no two can lead a winning machine to one state. Their number is a lower bound
//! on its size, as that of a fooling set is for an automaton.
//!
//! The outputs along a history are the machine's choice, so a history stands for all states of the
//! arena that it may lead to (`histories`). Two are incompatible if on some continuation no outputs
//! win after both (`separation`). A fooling set is a clique of such pairs (`clique`).

mod clique;
mod histories;
mod separation;
#[cfg(test)]
mod tests;

use crate::arena::decompose::decompose;
use crate::arena::invariants::Delaying;
use crate::arena::symbolic::{Arena, Rules};
use crate::knowledge::OpponentKind;
use crate::solve::strategy::Wanted;
use crate::solve::zielonka::{self, Extent};
use boundsynth_automata::Goal;
use boundsynth_data::bdd::Region;
use boundsynth_data::lower_bound::FoolingSet;
use boundsynth_data::{Alphabet, Bdd, Player, tuning};
use histories::Histories;
use separation::Separator;
use std::ops::ControlFlow;

/// Reports ever larger fooling sets, from more and more histories. They hold against these
/// `environments`, or against all.
pub fn fooling_sets(
    goal: &Goal,
    alphabet: &Alphabet,
    environments: Option<OpponentKind>,
    mut report: impl FnMut(FoolingSet) -> ControlFlow<()>,
) -> ControlFlow<()> {
    // A signal that one player always wants one way is so on each single play, and whatever the
    // bounds are.
    let (goal, constants) = goal.without_one_sided_signals(alphabet);
    let inputs = constants.exists(alphabet.outputs.cube()) & alphabet.inputs.proper();
    let (latches, condition) = decompose((&goal).into(), Delaying::WideInvariants);
    let arena = &Arena::new(&latches, &condition, alphabet);
    let all_signals = arena.signals.system.and(&arena.signals.environment);
    let alive = lost_alone(arena, &all_signals, Bdd::TRUE).complement();
    if !arena.has_start(&alive) {
        return ControlFlow::Continue(());
    }
    let mut separator = Separator::new(arena, &alive, inputs, environments);
    let mut largest = 1;
    let mut try_with = |separator: &mut Separator, histories: &Histories| {
        let Some(set) = separator.fooling_set(histories, largest) else {
            return ControlFlow::Continue(());
        };
        largest = set.histories.len();
        report(set)
    };
    // The cheaper means come first, since the caller may stop at any time.
    let mut histories = Histories::new(arena, &alive, inputs, false);
    for count in [tuning::fooling_histories() / 8, tuning::fooling_histories()] {
        histories.extend_to(count);
        try_with(&mut separator, &histories)?;
    }
    separator.allow_stems();
    try_with(&mut separator, &histories)?;
    let mut with_waits = Histories::new(arena, &alive, inputs, true);
    with_waits.extend_to(tuning::fooling_histories());
    try_with(&mut separator, &with_waits)
}

/// The states from which the system loses, though it alone chooses the signals of the cube, among
/// some `letters`. All other signals keep one value for ever, and so are variables of the result.
fn lost_alone(arena: &Arena, chosen: &Region, letters: Bdd) -> Region {
    let rules = OnePlayer {
        arena,
        chosen,
        letters: arena.space.import(letters),
    };
    let division = zielonka::divide(arena, &rules, Extent::AllStates, Wanted::Winner);
    division.won.environment
}

struct OnePlayer<'a> {
    arena: &'a Arena<'a>,
    chosen: &'a Region,
    letters: Region,
}

impl Rules for OnePlayer<'_> {
    fn has_start(&self, _: &Region) -> bool {
        unreachable!("the game is solved for all states")
    }

    /// A signal stands for itself after an edge, which keeps it constant.
    fn edges_into(&self, states: &Region) -> Region {
        self.arena.edges_into(states)
    }

    fn forcing(&self, player: Player, edges: &Region) -> Region {
        let can_take = |edges: &Region| edges.and_exists(&self.letters, self.chosen);
        match player {
            Player::System => can_take(edges),
            Player::Environment => can_take(&edges.complement()).complement(),
        }
    }
}
