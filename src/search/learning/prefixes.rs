//! Learns from the first steps of long traces.
//!
//! The learners' time grows faster than the number of steps, and a long log mostly repeats what its
//! start shows. So they get prefixes of doubling length, until a machine follows the whole traces.

use crate::model::Hints;
use crate::runtime::Context;
use crate::search::engines;
use crate::search::outcome::Learning;
use crate::search::task::{Form, Task};
use boundsynth_data::{Trace, tuning};

pub fn learn(context: &Context, task: &Task) -> Option<Learning> {
    let traces = &task.hints.traces;
    let longest = traces.iter().map(|trace| trace.steps.len()).max();
    let mut steps = tuning::first_learned_steps();
    while longest.is_some_and(|longest| longest > 2 * steps) {
        let hints = &Hints {
            traces: prefixes(traces, steps),
            ..task.hints.clone()
        };
        let shorter = Task {
            hints,
            ..task.side_question(Form::Machine)
        };
        let Some(Learning::Learned(learned)) = engines::learn(context, &shorter) else {
            break;
        };
        let machine = learned.machine.determinized(task.alphabet);
        if task.problem.checker().machine(&machine, None, None).is_ok() {
            return Some(Learning::Learned(learned));
        }
        steps *= 2;
    }
    engines::learn(context, task)
}

/// A prefix of a forbidden trace would forbid more, so a long one is left out.
fn prefixes(traces: &[Trace], steps: usize) -> Vec<Trace> {
    let kept = traces
        .iter()
        .filter(|trace| trace.wanted || trace.steps.len() <= steps);
    Vec::from_iter(kept.map(|trace| Trace {
        steps: trace.steps.iter().take(steps).copied().collect(),
        origin: trace.origin.clone(),
        ..*trace
    }))
}
