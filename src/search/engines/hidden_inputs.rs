//! The engines for a system that cannot read some inputs, beside those of bounded synthesis, where
//! such an input is only a column that the table lacks.

use super::relaxed_game::{Decide, refutation};
use crate::model::{Argument, Confirmation, Phase, Problem};
use crate::runtime::Context;
use crate::search::outcome::{Ground, Outcome};
use crate::search::task::{Form, Task};
use crate::search::{extraction, verification};
use boundsynth_automata::{Goal, translate};
use boundsynth_data::{Bdd, Player, tuning};
use boundsynth_games::{Method, SolvedGoal, Wanted};

/// What beats every system that reads all inputs beats those that read fewer. A machine that reads
/// all may also do without the hidden ones, by acting as if they were constant.
pub fn with_full_information(context: &Context, task: &Task, decide: Decide) -> Option<Outcome> {
    let problem = &task.as_problem().hiding([]);
    let solved = |form| decide(context, &Task::of_side_problem(context, problem, form));
    let mut outcome = solved(task.form);
    if outcome.winner == Player::Environment {
        return Some(outcome);
    }
    if task.form == Form::Verdict
        && matches!(outcome.ground, Ground::Unextracted | Ground::Ranking(_))
    {
        outcome = solved(Form::Machine);
    }
    let Ground::Machine(machine) = outcome.ground else {
        return None;
    };
    let (goal, hidden) = (task.hinted_goal(), task.alphabet.hidden_vars().support());
    [true, false].into_iter().find_map(|value| {
        let blind = machine.assuming(Bdd::cube(hidden.iter().map(|&var| (var, value))));
        let wins = goal.violation_by(&blind, task.alphabet).is_none() && task.is_able(&blind);
        wins.then(|| blind.into())
    })
}

pub fn by_look_alike_plays(context: &Context, task: &Task, decide: Decide) -> Option<Outcome> {
    let aside = &context.aside(context.options.clone());
    let problem = task.as_problem();
    (2..=tuning::look_alike_plays()).find_map(|plays| {
        context.progress("look-alike plays", plays.to_string());
        let game = problem.checker().look_alikes(plays);
        let confirmation = refutation(aside, &Problem::plain(game.alphabet.clone(), game.property(plays)), decide)?;
        let reason = format!("the environment has {plays} plays that differ only in hidden inputs, and no outputs suit them all");
        Some(Argument { reason, confirmation }.into())
    })
}

/// The automaton of the lost plays guesses the hidden inputs. Made deterministic, it knows just what
/// the system can know (Kupferman and Vardi, *Synthesis with incomplete information*).
pub fn by_determinization(context: &Context, task: &Task) -> Option<Outcome> {
    let (alphabet, hidden) = (task.alphabet, task.alphabet.hidden_vars());
    context.progress("determinization", "translating");
    let won_plays = context.timed(Phase::Translation, || {
        let (goal, fixed) = task.hinted_goal().without_one_sided_signals(alphabet);
        (
            translate::determinize(&goal.violations(Player::System).projected(hidden)).negated(),
            fixed,
        )
    });
    let (goal, fixed) = (Goal::anything(alphabet).and([won_plays.0]), won_plays.1);
    let wanted = if context.options.needs_witness() {
        Wanted::Strategy
    } else {
        task.wanted()
    };
    let mut game = context.timed(Phase::Game, || {
        SolvedGoal::new(Method::Explicit, &goal, alphabet, wanted)
    });
    game.constants = fixed;
    if game.winner == Player::System {
        return extraction::from_game(context, task, &game);
    }
    // The hidden inputs that it needs may be those of no small environment.
    if task.bounds.states.environment.is_some() {
        return None;
    }
    let confirmation =
        verification::if_affordable_within(context, tuning::confirming_relaxed_game(), || {
            let environment = task.relabelled(game.machine());
            verification::required(
                task.as_problem().checker().lost_in_hindsight(&environment),
                "a play is won for all hidden inputs",
            )
        });
    let reason = "the environment can set the visible inputs so that, whatever the system does, some values of the hidden ones break the specification";
    let is_enough = confirmation != Confirmation::TRUSTED || !context.options.certify;
    is_enough.then(|| {
        Argument {
            reason: reason.into(),
            confirmation,
        }
        .into()
    })
}
