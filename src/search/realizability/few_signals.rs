//! Games in which one player keeps most of their signals constant. What they win so, they win; and
//! the constants often leave only a small part of a large specification.

use crate::model::wording::counted;
use crate::runtime::Context;
use crate::search::engines::Task;
use crate::search::engines::games;
use boundsynth_automata::game::Wanted;
use boundsynth_data::budget::{self, Work};
use boundsynth_data::{Bdd, Machine, Player};

/// For each of the games.
const TRYING: Work = Work::millis(250);

#[derive(Clone, Copy)]
struct Restriction {
    /// So many of the player's signals stay free, from the first that the specification mentions.
    free: usize,
    value_of_others: bool,
}

const RESTRICTIONS: [Restriction; 5] = [
    Restriction {
        free: 0,
        value_of_others: false,
    },
    Restriction {
        free: 0,
        value_of_others: true,
    },
    Restriction {
        free: 2,
        value_of_others: false,
    },
    Restriction {
        free: 3,
        value_of_others: false,
    },
    Restriction {
        free: 5,
        value_of_others: false,
    },
];

/// A winning machine of either player. The task must be a plain formula without hints.
pub fn winning_machine(context: &Context, task: &Task) -> Option<Machine> {
    RESTRICTIONS.into_iter().find_map(|restriction| {
        [Player::Environment, Player::System]
            .into_iter()
            .find_map(|player| {
                budget::attempt(TRYING, || wins_with(context, task, player, restriction)).ok()?
            })
    })
}

fn wins_with(
    context: &Context,
    task: &Task,
    player: Player,
    restriction: Restriction,
) -> Option<Machine> {
    let mut signals = task.alphabet.written_by(player).vars.clone();
    if signals.len() <= 2 * restriction.free {
        return None;
    }
    signals.sort_unstable();
    let constants = signals[restriction.free..]
        .iter()
        .map(|&var| (var, restriction.value_of_others));
    let constants = Bdd::cube(constants);
    log::debug!(
        "the {} plays with {}",
        player.name(),
        counted(restriction.free, "signal")
    );
    let restricted = task.with_goal(task.goal.with_constants(constants));
    let result = games::solve_task(&context.silent(), &restricted, Wanted::Strategy, |winner| {
        winner == player
    });
    Some(task.relabelled(result.machine?.writing(constants).decided(task.alphabet)))
}
