//! Finds the traces, and the steps in them, that cannot be followed together.

use super::{Outcome, Problem, unbounded};
use crate::job::Context;
use boundsynth_automata::Player;
use boundsynth_automata::examples::Trace;

/// Traces are first tried in blocks of this many, since most conflicts involve few.
const BLOCK: usize = 64;

/// The least count up to `greatest` for which `fails` holds, given that it does for `greatest`.
fn least_failing(greatest: usize, fails: impl Fn(usize) -> bool) -> usize {
    let (mut low, mut high) = (0, greatest);
    while low < high {
        let middle = (low + (high - low) / 2).min(2 * low + 1);
        if fails(middle) { high = middle } else { low = middle + 1 }
    }
    high
}

/// A set of the traces that still fails, from which none can be left out and none cut shorter.
fn culprits(mut rest: &[Trace], fails: &dyn Fn(&[Trace]) -> bool) -> Vec<Trace> {
    let mut needed: Vec<Trace> = Vec::new();
    while let Some(last) = least_failing(rest.len(), |count| fails(&[&rest[..count], &needed].concat())).checked_sub(1)
    {
        needed.insert(0, rest[last].clone());
        rest = &rest[..last];
    }
    for at in 0..needed.len() {
        let cut = |steps: usize| {
            let mut traces = needed.clone();
            traces[at].steps.truncate(steps);
            traces
        };
        if needed[at].wanted {
            needed = cut(least_failing(needed[at].steps.len(), |steps| fails(&cut(steps))));
        }
    }
    needed
}

/// Why no machine meets the goal and follows the traces; `None` if one does.
pub fn explain_examples(context: &Context, problem: &Problem) -> Option<String> {
    let fails = |traces: &[Trace]| {
        matches!(
            unbounded::decide(
                context,
                &Problem { traces: traces.to_vec(), ..problem.with_goal(problem.goal.clone()) },
                Player::System,
                false
            ),
            Outcome::Lost(..)
        )
    };
    if fails(&[]) {
        return Some("the specification is unrealizable even without the examples".into());
    }
    let contradict = |traces: &[Trace]| !crate::learn::are_consistent(traces, &problem.alphabet);
    let (blamed, verdict) = if contradict(&problem.traces) {
        (culprits(&problem.traces, &contradict), "the examples contradict each other")
    } else {
        let blocks = problem.traces.chunks(BLOCK).filter(|_| problem.traces.len() > BLOCK);
        let failing = blocks.chain([&problem.traces[..]]).find(|traces| fails(traces))?;
        (culprits(failing, &fails), "no machine meets the specification and follows these examples")
    };
    let places: Vec<String> =
        blamed.iter().map(|trace| format!("line {}, step {}", trace.line, trace.steps.len())).collect();
    Some(format!("{verdict}: {}", places.join("; ")))
}
