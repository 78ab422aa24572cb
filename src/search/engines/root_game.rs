//! The root's letter alone may leave no way to meet the specification.

use crate::model::Argument;
use crate::runtime::Context;
use crate::search::cover_task::{CoverTask, Coverage};
use crate::search::verification::{self, required};
use boundsynth_automata::{Goal, reduction};
use boundsynth_data::{Machine, Player};
use boundsynth_games::{Method, SolvedGame, Wanted};

/// The certificate is a counter-strategy, which in any tree picks out a branch that fails.
pub fn solve(context: &Context, task: &CoverTask) -> Option<Coverage> {
    let spec = task.branches?.spec;
    let confirmation = verification::if_affordable(context, || {
        let alphabet = &spec.alphabet;
        let root_letter = spec.root_letter(task.language);
        let goal = Goal::new(&spec.property, alphabet).starting_with(root_letter, alphabet);
        let game = SolvedGame::new(
            Method::suited_to(&goal),
            (&goal).into(),
            alphabet,
            Wanted::Strategy,
        );
        let counter_strategy = reduction::compacted(&game.machine(), alphabet);
        // It can only win by starting with the root's direction.
        let edges = |state: usize| counter_strategy.edges[state].iter();
        let after_root = edges(0)
            .find(|edge| edge.moves.meets(root_letter))
            .map_or(0, |edge| edge.target);
        let counter_strategy = Machine::explore(Player::Environment, [after_root], |state| {
            edges(state).map(|edge| (edge.moves, edge.target)).collect()
        });
        let result = spec
            .as_problem()
            .checker()
            .lost_root(root_letter, &counter_strategy);
        required(result, "the system wins after the root's letter")
    });
    let reason = "no tree is left at depth 0: after the root's letter, the system \
        cannot keep to the specification";
    Some(Coverage::NoTree(Argument {
        reason: reason.into(),
        confirmation,
    }))
}
