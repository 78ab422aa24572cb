//! From what the engines have learned to a checked decision.

use super::{guesses, prefixes};
use crate::model::{Confirmation, Decision, Error, Hints, Problem, Result, Verdict, Witness};
use crate::runtime::Context;
use crate::search::outcome::{Ground, Learned, Learning};
use crate::search::task::{Form, Task};
use crate::search::{engines, synthesis, verification};
use boundsynth_checker::Behaviour;
use boundsynth_data::Player;

const NOT_LEARNED: &str = "no learner found a machine, so `learn` fell back on plain synthesis, which follows the \
    examples but does not generalize them";
const NOTHING_SHOWN: &str = "no trace shows what to do, so `learn` fell back on plain synthesis";

/// A checked machine that follows the examples, or the examples that are at fault.
pub fn learn(context: &Context, problem: &Problem) -> Decision {
    if problem.hints.traces.iter().all(|trace| !trace.wanted) && problem.hints.partial.is_none() {
        context.add_notes(&[NOTHING_SHOWN.into()]);
    }
    let task = Task::new(context, problem, Form::Machine);
    // The learners' rules and games read all inputs.
    if problem.minimize || problem.alphabet.hides_inputs() {
        return by_synthesis(context, &task);
    }
    let mut learned = match prefixes::learn(context, &task) {
        Some(Learning::Learned(learned)) => learned,
        Some(Learning::Conflict(reason)) => {
            context.announce(Verdict::Unrealizable);
            let confirmation = confirm_conflict(context, &task);
            return Decision::because(Verdict::Unrealizable, reason).resting_on(confirmation);
        }
        None => return by_synthesis(context, &task),
    };
    // Splitting states by their labels may undo the partial machine.
    if problem.hints.partial.is_some() && problem.state_labelled {
        return by_synthesis(context, &task);
    }
    learned.machine = task.relabelled(learned.machine.determinized(&problem.alphabet));
    if !task.is_able(&learned.machine) {
        return by_synthesis(context, &task);
    }
    context.add_notes(&Vec::from_iter(learned.note.map(String::from)));
    context.announce(Verdict::Realizable);
    let confirmation = verification::verify(context, problem, &learned.machine, None);
    let mut decision = Decision::new(Verdict::Realizable, Witness::None).resting_on(confirmation);
    decision.possibilities =
        verification::shown_possibilities(problem, Behaviour::Machine(&learned.machine));
    match context.options.witness {
        true => guesses::marked(context, &task, decision, &learned),
        false => decision,
    }
}

/// The least machine is one way to generalize. This also decides whether a partial machine can be
/// completed, of which the learners find only a "yes".
fn by_synthesis(context: &Context, task: &Task) -> Decision {
    let decision = synthesis::synthesize(context, task.problem);
    let (Witness::Machine(machine), Verdict::Realizable) = (&decision.witness, decision.verdict)
    else {
        return decision;
    };
    let learned = Learned::table(machine.clone(), None);
    let decision = if task.problem.minimize {
        decision
    } else {
        decision.noting(NOT_LEARNED)
    };
    guesses::marked(context, task, decision, &learned)
}

/// The environment can then make every system break the specification or an example.
fn confirm_conflict(context: &Context, task: &Task) -> Confirmation {
    verification::if_affordable(context, || {
        let hints = &Hints {
            traces: task.hints.traces.clone(),
            ..Hints::default()
        };
        match engines::decide(
            context,
            &Task {
                hints,
                ..task.side_question(Form::Machine)
            },
        )
        .ground
        {
            Ground::Machine(machine) if machine.player == Player::Environment => {
                verification::verify(context, task.problem, &machine, None)
            }
            _ => verification::refuse("the examples can be followed"),
        }
    })
}

pub fn require_only_examples(problem: &Problem) -> Result<()> {
    if problem.bounds.any_is_finite()
        || problem.bounds.weak
        || problem.near.is_some()
        || problem.hints.cover.is_some()
    {
        return Err(Error::usage(
            "learning takes no bounds, no old machine and no language to cover; `synth --examples` combines them",
        ));
    }
    if !problem.processes.is_empty() {
        return Err(Error::usage(
            "learning gives one machine; `synth --examples` goes with --process",
        ));
    }
    if !problem.has_examples && problem.hints.partial.is_none() {
        return Err(Error::usage(
            "there is nothing to learn from: give --examples FILE, or a file of SynthLearn",
        ));
    }
    if !problem.hints.constrain_plays() {
        log::warn!("there are no traces, so the machine comes from the specification alone");
    }
    Ok(())
}
