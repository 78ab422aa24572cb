//! Refutes possibilities by the checker's games, in which the system must name a witness when it is
//! asked for one. The games for few possibilities come first, since they are small and give the
//! plainest reason.

use super::relaxed_game::{Decide, refutation};
use crate::model::{Argument, Hints, Problem};
use crate::runtime::Context;
use crate::search::outcome::Outcome;
use crate::search::task::{Form, Task};
use crate::search::verification::witnessing;
use boundsynth_checker::WitnessGame;
use boundsynth_data::Player;

/// `decide` plays one game.
pub fn solve(context: &Context, task: &Task, decide: Decide) -> Option<Outcome> {
    let aside = &context.aside(context.options.clone());
    let (checker, all) = (task.problem.checker(), &task.hints.possibilities);
    let hints = &Hints::default();
    let without_wishes = Task {
        hints,
        goal: task.hinted_goal(),
        ..task.side_question(Form::Verdict)
    };
    if decide(aside, &without_wishes).winner == Player::Environment {
        return None;
    }
    let refuted = |game: WitnessGame, places: &[usize]| {
        context.progress("no witness", &all[places[0]].wish.text);
        let problem = &Problem::plain(game.directions.alphabet, game.property);
        let confirmation = refutation(aside, problem, decide)?;
        Some(
            Argument {
                reason: reason(task, places),
                confirmation,
            }
            .into(),
        )
    };
    let asked = |once: Option<usize>, always: &[usize]| {
        refuted(
            checker.asking_game(once, always),
            &[once.as_slice(), always].concat(),
        )
    };
    let alone = |place: usize| match all[place].is_always {
        true => asked(None, &[place]),
        false => asked(Some(place), &[]),
    };
    let (always, once): (Vec<usize>, Vec<usize>) =
        (0..all.len()).partition(|&place| all[place].is_always);
    let together = || match (once.len(), always.len()) {
        (_, 0) | (0, 1) => None,
        (0, _) => asked(None, &always),
        _ => once.iter().find_map(|&place| asked(Some(place), &always)),
    };
    let apart = || (once.len() > 1).then(|| refuted(checker.announcing_game(&once), &once))?;
    (0..all.len())
        .find_map(alone)
        .or_else(together)
        .or_else(apart)
}

fn reason(task: &Task, places: &[usize]) -> String {
    let hints = task.hints;
    let machine = format!(
        "machine that meets the specification{}",
        if hints.constrain_plays() {
            " and the hints"
        } else {
            ""
        }
    );
    match *places {
        [only] if hints.possibilities[only].is_always => {
            format!(
                "every {machine} can be led to a point from which no continuation {}",
                witnessing(hints, only)
            )
        }
        [only] => format!("no {machine} has a play that {}", witnessing(hints, only)),
        _ => {
            let quoted = places
                .iter()
                .map(|&place| format!("`{}`", hints.possibilities[place].wish.text));
            format!(
                "no {machine} can do all of {}",
                Vec::from_iter(quoted).join(", ")
            )
        }
    }
}
