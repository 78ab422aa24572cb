//! The engines for a system that cannot read some inputs, beside those of bounded synthesis, where
//! such an input is only a column that the table lacks.

use super::relaxed_game::{Decide, lost, refutation};
use crate::model::{Argument, Confirmation, Phase, Problem};
use crate::runtime::Context;
use crate::search::outcome::Outcome;
use crate::search::task::Task;
use crate::search::{extraction, verification};
use boundsynth_automata::{Goal, translate};
use boundsynth_data::{Player, tuning};
use boundsynth_games::{Method, SolvedGoal, Wanted};

/// What beats every system that reads all inputs beats those that read fewer.
pub fn with_full_information(context: &Context, task: &Task, decide: Decide) -> Option<Outcome> {
    lost(context, &task.as_problem().hiding([]), task.form, decide)
}

/// A machine for a stronger goal that does not mention the hidden inputs.
pub fn at_worst(context: &Context, task: &Task) -> Option<Outcome> {
    let goal = task.goal.at_worst(&task.alphabet.hidden_vars().support())?;
    let solve = || SolvedGoal::new(Method::EmersonLei, &goal, task.alphabet, task.wanted());
    let game = context.timed(Phase::Game, solve);
    (game.winner == Player::System).then(|| extraction::from_game(context, task, &game))?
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

/// The automaton of the lost plays guesses the hidden inputs. Made deterministic, it knows just
/// what the system can know (Kupferman and Vardi, *Synthesis with incomplete information*).
pub fn by_determinization(context: &Context, task: &Task) -> Option<Outcome> {
    let (alphabet, hidden) = (task.alphabet, task.alphabet.hidden_vars());
    context.progress("determinization", "translating");
    let (goal, fixed) = task.hinted_goal().without_one_sided_signals(alphabet);
    let translate = || translate::determinize(&goal.violations(Player::System).projected(hidden));
    let lost_plays = context.timed(Phase::Translation, translate);
    let goal = Goal::anything(alphabet).and([lost_plays.negated()]);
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
