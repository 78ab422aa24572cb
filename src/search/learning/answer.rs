//! From what the engines have learned to a checked decision.

use super::generalization;
use crate::model::{Confirmation, Decision, Error, Problem, Result, Verdict, Witness};
use crate::runtime::Context;
use crate::search::engines::state_merging::{Learning, MAX_COUNT};
use crate::search::outcome::Ground;
use crate::search::task::{Form, Task};
use crate::search::{engines, verification};
use boundsynth_automata::prefix_tree::PrefixTree;
use boundsynth_data::{Machine, Player, budget};

const NOTHING_SHOWN: &str = "no trace shows what to do, so `learn` fell back on plain synthesis";

/// A checked machine that follows the examples, or the examples that are at fault.
pub fn learn(context: &Context, problem: &Problem) -> Result<Decision> {
    require_only_examples(problem)?;
    if problem.hints.traces.iter().all(|trace| !trace.wanted) {
        context.add_notes(&[NOTHING_SHOWN.into()]);
    }
    let task = Task::new(context, problem, Form::Machine);
    let machine = match engines::learn(context, &task) {
        Some(Learning::Learned(machine, note)) => {
            context.add_notes(&Vec::from_iter(note.map(String::from)));
            machine
        }
        Some(Learning::Conflict(reason)) => {
            context.announce(Verdict::Unrealizable);
            let confirmation = confirm_conflict(context, &task);
            return Ok(Decision::because(Verdict::Unrealizable, reason).resting_on(confirmation));
        }
        None => budget::give_up(format!("it takes counters above {MAX_COUNT}")),
    };
    context.announce(Verdict::Realizable);
    let machine = task.relabelled(machine.determinized(&problem.alphabet));
    let confirmation = verification::verify(context, problem, &machine, None);
    let decision = if context.options.witness {
        marked(problem, machine)
    } else {
        Decision::new(Verdict::Realizable, Witness::None)
    };
    Ok(decision.resting_on(confirmation))
}

/// The machine with what the examples show in each of its states.
fn marked(problem: &Problem, machine: Machine) -> Decision {
    let traces = &problem.hints.traces;
    let tree = PrefixTree::new(traces);
    let nodes = tree.nodes_along(&machine);
    let notes = generalization::notes(
        &machine,
        problem.alphabet.role(Player::System),
        traces,
        &tree,
        &nodes,
    );
    let shown_inputs = nodes
        .iter()
        .map(|nodes| tree.joined(nodes, |node| node.shown))
        .collect();
    let decision = Decision::new(
        Verdict::Realizable,
        Witness::Learned {
            machine,
            shown_inputs,
        },
    );
    notes.into_iter().fold(decision, Decision::noting)
}

/// The environment can then make every system break the specification or an example.
fn confirm_conflict(context: &Context, task: &Task) -> Confirmation {
    verification::if_affordable(context, || {
        match engines::decide(context, &task.side_question(Form::Machine)).ground {
            Ground::Machine(machine) if machine.player == Player::Environment => {
                verification::verify(context, task.problem, &machine, None)
            }
            _ => verification::refuse("the examples can be followed"),
        }
    })
}

fn require_only_examples(problem: &Problem) -> Result<()> {
    if problem.bounds.any_is_finite()
        || problem.bounds.weak
        || problem.minimize
        || problem.hints.constrain_structure()
    {
        return Err(Error::usage(
            "learning takes no bounds and no other hints; `synth --examples` combines them",
        ));
    }
    if !problem.has_examples {
        return Err(Error::usage(
            "there is nothing to learn from: give --examples FILE, or a file of SynthLearn",
        ));
    }
    if problem.hints.traces.is_empty() {
        log::warn!("there are no traces, so the machine comes from the specification alone");
    }
    Ok(())
}
