//! Solves a formula of GR(1) by its own fixpoint.

use crate::model::Phase;
use crate::runtime::Context;
use crate::search::outcome::{Ground, Outcome};
use crate::search::task::{Form, Task};
use crate::search::{extraction, verification};
use boundsynth_games::{Gr1, Scope, SolvedGr1, Wanted};

pub fn solve(scope: Scope, context: &Context, task: &Task) -> Option<Outcome> {
    let goal = task.hinted_goal();
    let formula = Gr1::of(&goal, task.alphabet)?;
    context.progress("GR(1) game", "solving");
    let game = context.timed(Phase::Game, || {
        SolvedGr1::new(&formula, task.alphabet, scope, task.wanted())
    });
    let (winner, problem) = (game.winner, task.problem);
    context.progress("GR(1) game", format!("the {} wins", winner.name()));
    if !extraction::bears_on(context, task, winner) {
        return None;
    }
    if task.wanted() == Wanted::Winner {
        return Some(Outcome {
            winner,
            ground: Ground::Unextracted,
        });
    }
    // A strategy that is not shown need not become a circuit, whose check would be a fixpoint
    // again.
    let is_only_checked =
        task.form == Form::Circuit && !context.options.witness && task.is_whole_question;
    if is_only_checked && task.hints.is_empty() && problem.kept.is_empty() {
        let confirmation = context.timed(Phase::Checking, || {
            problem.checker().ranking(&game.ranking())
        });
        return Some(Outcome {
            winner,
            ground: Ground::Ranking(verification::required(
                confirmation,
                "the ranking does not win",
            )),
        });
    }
    extraction::from_game(
        context,
        task,
        &context.timed(Phase::Game, || game.into_solved_goal(&goal)),
    )
}
