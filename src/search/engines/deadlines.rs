//! Solves the game in which what is due within a long window only has to come some time.
//!
//! That goal is weaker, so an environment that beats it beats the true one. And a controller for it
//! hurries to each answer without counting, so it often keeps the deadlines too.

use crate::model::Phase;
use crate::runtime::Context;
use crate::search::extraction;
use crate::search::outcome::Outcome;
use crate::search::task::Task;
use boundsynth_data::Player;
use boundsynth_games::{Method, SolvedGoal, Wanted};

pub fn solve(context: &Context, task: &Task) -> Option<Outcome> {
    let (goal, alphabet) = (task.hinted_goal(), task.alphabet);
    let weaker = goal.without_deadlines()?;
    let game = context.timed(Phase::Game, || {
        SolvedGoal::new(Method::EmersonLei, &weaker, alphabet, Wanted::Strategy)
    });
    if game.winner == Player::Environment {
        return extraction::from_game(context, task, &game);
    }
    if task.hints.constrain_structure() {
        return None;
    }
    let machine = context.timed(Phase::Game, || task.relabelled(game.machine()));
    let late_play = context.timed(Phase::Game, || goal.violation_by(&machine, alphabet));
    late_play
        .is_none()
        .then(|| extraction::within_bound(task, machine))?
}
