//! Machines of any size that meet a goal and cover a language.

use super::endless_word::explain_endless_word;
use crate::model::Problem;
use crate::runtime::{Context, RaceResult};
use crate::search::engines::games;
use crate::search::engines::{Outcome, Task};
use crate::search::realizability;
use boundsynth_automata::cover::{EndlessWord, unacceptable_word};
use boundsynth_automata::game::Wanted;
use boundsynth_data::bdd::{HasGuards, Shareable};
use boundsynth_data::cover::OutputLanguage;
use boundsynth_data::{Bdd, Player};

#[derive(Clone)]
enum Found {
    Outcome(Outcome),
    Unacceptable(EndlessWord),
}

impl HasGuards for Found {
    fn each_guard(&mut self, visit: &mut dyn FnMut(&mut Bdd)) {
        if let Found::Outcome(outcome) = self {
            outcome.each_guard(visit);
        }
    }
}

// SAFETY: it holds an outcome, which is shareable, or numbers.
unsafe impl Shareable for Found {}

impl RaceResult for Found {
    fn is_yes(&self) -> bool {
        matches!(self, Found::Outcome(outcome) if outcome.is_won())
    }
}

/// Games race bounded synthesis. Each is incomplete, so this may never end.
pub fn covering_machine(
    context: &Context,
    problem: &Problem,
    task: &Task,
    cover: &OutputLanguage,
    wanted: Wanted,
) -> Outcome {
    let by_games = |task: &Task, on_winner: &dyn Fn(Player)| {
        if let Some(loss) = realizability::by_game(context, task, Player::System, wanted, on_winner)
        {
            return Some(Found::Outcome(loss));
        }
        let covering = games::covering(context, task);
        covering
            .map(|machine| Found::Outcome(Outcome::Won(Some(machine))))
            .or_else(|| {
                context.progress(
                    "game",
                    "looking for an infinite word that cannot be written",
                );
                let good_plays = task.hinted_goal().violations(Player::Environment);
                unacceptable_word(&good_plays, task.hints.cover.as_ref()?).map(Found::Unacceptable)
            })
    };
    let found = realizability::race(context, task, by_games, |machine| {
        Found::Outcome(Outcome::of_winner(
            Player::System,
            machine.player,
            Some(machine),
        ))
    });
    match found {
        Found::Outcome(outcome) => outcome,
        Found::Unacceptable(word) => Outcome::lost_by(explain_endless_word(
            context,
            problem,
            Bdd::TRUE,
            &word,
            cover,
        )),
    }
}
