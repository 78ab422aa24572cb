//! The guarantees that one play breaks, and when.

use super::subject::Subject;
use crate::model::{Clause, Finding, FindingKind, Problem, Synthesis};
use boundsynth_data::Lasso;
use boundsynth_data::ltl::{Syntax, Unary, Words};

/// More would bury the first.
const MAX_BROKEN: usize = 5;

/// For a play that the system loses. The earliest break comes first.
pub fn broken_guarantees(question: &Synthesis, problem: &Problem, play: &Lasso) -> Vec<Finding> {
    let subject = Subject::new(question, problem);
    let words = problem.property.words;
    if !play.satisfies_over(words, &boundsynth_data::Ltl::constant(true)) {
        let message = "the machine does not end the play, or does not keep it ended";
        return vec![Finding::new(FindingKind::Broken, message)];
    }
    let with_step = |clause| Some((breaking_step(clause, play, words)?, clause));
    let mut broken = Vec::from_iter(subject.guarantees().iter().filter_map(with_step));
    broken.sort_by_key(|&(step, _)| step);
    let finding = |(step, clause): (usize, &Clause)| {
        let message =
            format!("the machine does not do what this guarantee asks from step {step} on:");
        Finding {
            step: Some(step),
            ..Finding::new(FindingKind::Broken, message).about([subject.source(clause)])
        }
    };
    broken.into_iter().take(MAX_BROKEN).map(finding).collect()
}

/// The first step, from 1, at which what the clause asks there does not come true.
pub fn breaking_step(clause: &Clause, play: &Lasso, words: Words) -> Option<usize> {
    let demand = clause.demand();
    if play.satisfies_over(words, &demand) {
        return None;
    }
    let mut body = &demand;
    while let Syntax::Unary(Unary::Always, inner) = body.syntax() {
        body = inner;
    }
    Some(1 + play.first_failure(words, body)?)
}
