//! Chooses the method for each mix of bounds and hints.

use crate::model::wording::counted;
use crate::model::{Argument, Bounds, Evidence, Problem};
use crate::runtime::Context;
use crate::search::engines::{Outcome, Task};
use crate::search::learning::{self, Treatment};
use crate::search::{coverability, nm_realizability, p_realizability, realizability};
use boundsynth_automata::game::Wanted;
use boundsynth_automata::prefix_tree::PrefixTree;
use boundsynth_data::Player;
use boundsynth_data::budget::{self, Work};

/// Examples that leave many inputs open are better followed on BDDs than state by state.
const LEARNING: Work = Work::millis(2500);

/// Whether one machine of the seeker beats all opponents, each side within its bound.
pub fn seek(
    context: &Context,
    problem: &Problem,
    task: &Task,
    bounds: Bounds,
    wanted: Wanted,
) -> Outcome {
    let obstacle = coverability::obstacle(context, problem, task, bounds);
    if let Some(argument) = obstacle.or_else(|| too_many_given_states(task, bounds)) {
        return Outcome::lost_by(argument);
    }
    let seeker = bounds.seeker();
    match (bounds.states[seeker], bounds.states[seeker.opponent()]) {
        (Some(states), opponent_states) => {
            nm_realizability::within_bound(context, task, seeker, states, opponent_states)
        }
        (None, Some(size)) => {
            nm_realizability::against_bounded_opponents(context, task, seeker, size, wanted)
        }
        (None, None) => {
            let by_plan = || Some(Outcome::Won(Some(p_realizability::by_plan(context, task)?)));
            if let Some(outcome) = by_plan().or_else(|| by_completion(context, problem, task)) {
                // A completion need not cover the language, but if there is none, no other machine
                // will do either.
                if !outcome.is_won() || task.hints.cover.is_none() {
                    return outcome;
                }
            }
            match &task.hints.cover {
                Some(cover) => {
                    coverability::covering_machine(context, problem, task, cover, wanted)
                }
                None if wanted == Wanted::Strategy && has_only_examples(task) => {
                    following_examples(context, task)
                }
                None => realizability::decide(context, task, seeker, wanted),
            }
        }
    }
}

fn has_only_examples(task: &Task) -> bool {
    !task.hints.is_empty() && !task.hints.constrain_structure()
}

/// The learner gives a smaller machine than a game whose arena has the prefix tree in it. Only that
/// game has a counter-strategy, though.
fn following_examples(context: &Context, task: &Task) -> Outcome {
    let by_game = |task: &Task, on_winner: &dyn Fn(Player)| {
        let learn = || {
            learning::learn_on_arena(
                context,
                task,
                &PrefixTree::new(&task.hints.traces),
                Treatment::Merged,
                LEARNING,
            )
        };
        match budget::attempt(Work::UNLIMITED, learn) {
            Ok(Some((machine, _))) => Some(Outcome::Won(Some(machine))),
            _ => realizability::by_game(context, task, Player::System, Wanted::Strategy, on_winner),
        }
    };
    realizability::race(context, task, by_game, |machine| {
        Outcome::of_winner(Player::System, machine.player, Some(machine))
    })
}

/// `None` unless there is a partial machine whose holes can be filled one by one.
pub fn by_completion(context: &Context, problem: &Problem, task: &Task) -> Option<Outcome> {
    let partial = task
        .hints
        .partial
        .as_ref()
        .filter(|partial| partial.is_decided(task.alphabet))?;
    Some(p_realizability::complete(context, problem, task, partial))
}

/// The proof is the count itself.
fn too_many_given_states(task: &Task, bounds: Bounds) -> Option<Argument> {
    let given = task.hints.partial.as_ref()?.states();
    (given > bounds.states.system?).then(|| Argument {
        reason: format!(
            "the partial machine already has {}",
            counted(given, "state")
        ),
        evidence: Evidence::Proof,
    })
}
