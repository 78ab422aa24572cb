//! Finds the traces, and the steps in them, that cannot be followed together.

use super::relaxed_game::Decide;
use crate::model::Hints;
use crate::runtime::Context;
use crate::search::minimal_set::{least_failing, minimal_failing};
use crate::search::task::{Form, Task};
use boundsynth_automata::Buchi;
use boundsynth_automata::prefix_tree::PrefixTree;
use boundsynth_data::{Alphabet, Player, Trace, tuning};
use boundsynth_learning::state_merging::CountingOracle;

/// Why no machine meets the goal and follows the traces; `None` if one does.
pub fn find(context: &Context, task: &Task, decide: Decide) -> Option<String> {
    let are_unrealizable = |traces: &[Trace]| {
        let hints = Hints {
            traces: traces.to_vec(),
            ..Hints::default()
        };
        let with_these = Task {
            hints: &hints,
            ..task.side_question(Form::Verdict)
        };
        decide(context, &with_these).winner == Player::Environment
    };
    if are_unrealizable(&[]) {
        return Some("the specification is unrealizable even without the examples".into());
    }
    let traces = &task.hints.traces[..];
    let contradict = |traces: &[Trace]| !are_consistent(traces, task.alphabet);
    let (conflict, cause) = if contradict(traces) {
        (
            minimal_conflict(traces, &contradict),
            "the examples contradict each other",
        )
    } else {
        let blocks = traces
            .chunks(tuning::trace_block())
            .filter(|_| traces.len() > tuning::trace_block());
        let failing = blocks
            .chain([traces])
            .find(|traces| are_unrealizable(traces))?;
        (
            minimal_conflict(failing, &are_unrealizable),
            "no machine meets the specification and follows these examples",
        )
    };
    let place = |trace: &Trace| {
        format!(
            "{}, step {}",
            trace.place(trace.steps.len().saturating_sub(1)),
            trace.steps.len()
        )
    };
    Some(format!(
        "{cause}: {}",
        conflict.iter().map(place).collect::<Vec<_>>().join("; ")
    ))
}

/// Whether some machine follows all the traces, whatever the specification.
fn are_consistent(traces: &[Trace], alphabet: &Alphabet) -> bool {
    let no_violations = Buchi::default();
    CountingOracle::new(
        &no_violations,
        &PrefixTree::new(traces),
        alphabet.role(Player::System),
        0,
    )
    .can_start()
}

/// A set of the traces that still fails, from which none can be left out and none cut shorter.
fn minimal_conflict(candidates: &[Trace], fails: &dyn Fn(&[Trace]) -> bool) -> Vec<Trace> {
    let mut needed = minimal_failing(candidates, fails);
    // A shorter wanted trace demands less. A shorter forbidden one would demand more, so it stays
    // whole.
    for place in 0..needed.len() {
        let cut_to = |steps: usize| {
            let mut traces = needed.clone();
            traces[place].steps.truncate(steps);
            traces
        };
        if needed[place].wanted {
            needed = cut_to(least_failing(needed[place].steps.len(), |steps| {
                fails(&cut_to(steps))
            }));
        }
    }
    needed
}
