//! Lower bounds on the size of the system that need no solver. The checker confirms each, and then
//! it goes into the news of the task, where the solver's searches see it.

use crate::backend::Refutation;
use crate::model::wording::counted;
use crate::model::{Argument, Confirmation, Hints, Phase};
use crate::runtime::Context;
use crate::search::outcome::Outcome;
use crate::search::sat::Synthesizer;
use crate::search::task::{Form, Task};
use crate::search::verification::required;
use boundsynth_checker::{CaseChecker, Checker};
use boundsynth_data::lower_bound::FoolingSet;
use boundsynth_data::{Machine, Player, budget, tuning};
use boundsynth_encodings::machine_table::HistoryOrder;
use boundsynth_games::fooling_sets;
use boundsynth_learning::identification::Identification;
use std::ops::ControlFlow;

/// Hears of each bound that a search has proved, and says whether that is enough.
pub type Listener<'a> = &'a mut dyn FnMut(usize, Confirmation) -> bool;

pub fn by_fooling_set(context: &Context, task: &Task) -> Option<Outcome> {
    let reason = |least| {
        format!("there are {least} sequences of inputs of which no two can lead to one state")
    };
    past_the_bound(task, reason, |listener| {
        raise_by_fooling_sets(context, task, listener);
        None
    })
}

pub fn by_exact_merging(context: &Context, task: &Task) -> Option<Outcome> {
    let reason = |least| format!("it takes at least {least} states to follow the examples");
    past_the_bound(task, reason, |listener| {
        raise_by_examples(context, task, listener)
    })
}

/// The machine that the search finds, or a "no" once its lower bound passes the system's.
fn past_the_bound(
    task: &Task,
    reason: impl Fn(usize) -> String,
    search: impl FnOnce(Listener) -> Option<Machine>,
) -> Option<Outcome> {
    let mut argument = None;
    let machine = search(&mut |least, confirmation| {
        let is_past = task.bounds.states.system.is_some_and(|bound| least > bound);
        argument = is_past.then(|| Argument {
            reason: reason(least),
            confirmation,
        });
        is_past
    });
    machine.map(Outcome::from).or(argument.map(Outcome::from))
}

fn checker<'a>(task: &Task<'a>) -> Checker<'a> {
    Checker {
        hints: task.hints,
        ..task.problem.checker()
    }
}

/// A solver that is named is there to be tried, so it gets only the order of the
/// states, and proves the bound itself.
pub fn raise_by_fooling_sets(context: &Context, task: &Task, listener: Listener) {
    let (sizes, environments) = (&task.news.sizes.system, task.bounded_opponents());
    let report = |set: FoolingSet| {
        let (count, are_apart) = (set.histories.len(), context.options.uses_games());
        log::debug!(
            "a fooling set has {count} histories and {} continuations",
            set.separations.len()
        );
        let check = || checker(task).fooling_set(&set, environments.map(|kind| kind.size));
        let confirmation = are_apart.then(|| {
            required(
                context.timed(Phase::Checking, check),
                "it is no fooling set",
            )
        });
        let histories = set.histories;
        sizes.set_order(HistoryOrder {
            histories,
            are_apart,
        });
        if let Some(confirmation) = confirmation {
            sizes.raise(count, confirmation);
            if listener(count, confirmation) {
                return ControlFlow::Break(());
            }
        }
        ControlFlow::Continue(())
    };
    context.progress("lower bound", "looking for a fooling set");
    let search = || fooling_sets(&task.hinted_goal(), task.alphabet, environments, report);
    _ = context.timed(Phase::Game, || {
        budget::attempt(tuning::finding_fooling_set(), search)
    });
    context.end_progress("lower bound");
}

/// Raises the bound to the fewest states that follow the examples. It returns a machine of that
/// size for the whole task, if the solver can make one of what merging has found.
pub fn raise_by_examples(context: &Context, task: &Task, listener: Listener) -> Option<Machine> {
    let sizes = &task.news.sizes.system;
    let search = || {
        let mut tree = Identification::new(&task.hints.traces, task.alphabet.role(Player::System))?;
        loop {
            let (states, _) = sizes.lower_bound();
            if task
                .bounds
                .states
                .system
                .is_some_and(|bound| states > bound)
            {
                return None;
            }
            context.progress(
                "lower bound",
                format!("merging into {}", counted(states, "state")),
            );
            let mut cases = CaseChecker::new(checker(task), &tree.inputs, states);
            if let Some(merged) = tree.within(states, &mut |case| cases.hear(case)) {
                return Some((merged, states));
            }
            let confirmation = required(cases.confirmation(), "a case is open");
            sizes.raise(states + 1, confirmation);
            if listener(states + 1, confirmation) {
                return None;
            }
        }
    };
    let found = budget::attempt(tuning::exact_merging(), search);
    context.end_progress("lower bound");
    let (merged, states) = found
        .ok()?
        .filter(|_| task.hints.partial.is_none() && !task.alphabet.hides_inputs())?;
    let hints = &Hints {
        partial: Some(merged),
        ..task.hints.clone()
    };
    let completion = Task {
        hints,
        ..task.side_question(Form::Machine)
    };
    let mut synthesizer = Synthesizer::new(
        context,
        &completion,
        Player::System,
        task.opponent_states(Player::System),
    );
    synthesizer.solve(states, Refutation::Incidental).ok()
}
