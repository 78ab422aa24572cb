//! Games in which one player keeps most of their signals constant. What they win so, they win; and
//! the constants often leave only a small part of a large specification.

use crate::model::Phase;
use crate::runtime::Context;
use crate::search::extraction;
use crate::search::outcome::Outcome;
use crate::search::task::Task;
use boundsynth_data::{Bdd, Player, budget, tuning};
use boundsynth_games::{Method, SolvedGoal};

/// How many of the player's signals stay free, from the first that the specification mentions, and the
/// value of the others.
const RESTRICTIONS: [(usize, bool); 5] =
    [(0, false), (0, true), (2, false), (3, false), (5, false)];

pub fn solve(context: &Context, task: &Task) -> Option<Outcome> {
    RESTRICTIONS.into_iter().find_map(|(free, value)| {
        [Player::Environment, Player::System]
            .into_iter()
            .find_map(|player| {
                let solve = || context.timed(Phase::Game, || won_game(task, player, free, value));
                let game = budget::attempt(tuning::restricted_game(), solve).ok()??;
                extraction::from_game(context, task, &game)
            })
    })
}

fn won_game<'a>(
    task: &Task<'a>,
    player: Player,
    free: usize,
    value: bool,
) -> Option<SolvedGoal<'a>> {
    let mut signals = task.alphabet.written_by(player).vars.clone();
    if signals.len() <= 2 * free {
        return None;
    }
    signals.sort_unstable();
    let constants = Bdd::cube(signals[free..].iter().map(|&var| (var, value)));
    let goal = task.goal.with_constants(constants);
    let mut game = SolvedGoal::new(Method::EmersonLei, &goal, task.alphabet, task.wanted());
    // These values replace whatever the game has chosen for signals that it did not see.
    game.constants = game.constants.exists(Bdd::of_vars(&signals[free..])) & constants;
    (game.winner == player).then_some(game)
}
