//! Whether the specification alone rules some plays out, or only together with hints.

use crate::model::{Hints, Problem};
use boundsynth_checker::{self as checker, Checker, play_with};
use boundsynth_data::budget::{self};
use boundsynth_data::{Lasso, Machine, Trace, tuning};

/// The words that follow "the specification" in a reason, for plays that all break it or a hint.
pub fn hints_involved(problem: &Problem, plays: &Machine) -> &'static str {
    let (traces, partial) = (&problem.hints.traces, &problem.hints.partial);
    let suffice = |traces: &[Trace], partial: &Option<Machine>| {
        let hints = Hints {
            traces: traces.to_vec(),
            partial: partial.clone(),
            ..Hints::default()
        };
        let property = Checker {
            hints: &hints,
            ..problem.checker()
        }
        .hinted_property();
        budget::attempt(tuning::clearing_hint(), || {
            play_with(plays, &property, &problem.alphabet).is_none()
        }) == Ok(true)
    };
    match (traces.is_empty(), partial.is_none()) {
        (true, true) => "",
        _ if suffice(&[], &None) => "",
        (_, true) => " together with the examples",
        (true, _) => " together with the partial machine",
        _ if suffice(traces, &None) => " together with the examples",
        _ if suffice(&[], partial) => " together with the partial machine",
        _ => " together with the examples and the partial machine",
    }
}

/// The trace that the play breaks, if it meets the specification.
pub fn only_broken_trace<'a>(problem: &'a Problem, play: &Lasso) -> Option<&'a Trace> {
    let traces = &problem.hints.traces;
    let broken = checker::broken_trace(&play.machine(), traces)?;
    checker::meets(play, &problem.property).then(|| &traces[broken.trace])
}

/// Whether the play meets the specification, and keeps to the traces and the partial machine.
pub fn keeps_to(problem: &Problem, play: &Lasso) -> bool {
    checker::meets(play, &problem.checker().hinted_property())
}
