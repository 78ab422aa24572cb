//! Solves the game for the goal, with what the hints demand of each play.

use crate::model::Phase;
use crate::runtime::Context;
use crate::search::extraction;
use crate::search::outcome::Outcome;
use crate::search::task::Task;
use boundsynth_data::budget;
use boundsynth_games::{Method, SolvedGoal};

pub fn solve(method: Method, context: &Context, task: &Task) -> Option<Outcome> {
    let solved = |search| {
        context.progress(search, "solving");
        let solve = || SolvedGoal::new(method, &task.hinted_goal(), task.alphabet, task.wanted());
        let game = context.timed(Phase::Game, solve);
        context.progress(search, format!("the {} wins", game.winner.name()));
        game
    };
    let further_games = &task.news.further_games;
    if method == task.suited_method() {
        let game = solved("game");
        further_games.cancel();
        extraction::from_game(context, task, &game)
    } else {
        budget::also_under(further_games, || {
            extraction::from_game(context, task, &solved("further game"))
        })
    }
}
