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
    let guarantees = subject.guarantees().iter().filter_map(|clause| {
        Some((
            breaking_step(clause, play, words)?,
            "guarantee",
            subject.source(clause),
        ))
    });
    let preferences = problem.kept.iter().filter_map(|wish| {
        let step = breaking_step(&Clause::of_preference(wish), play, words)?;
        Some((
            step,
            "preference, which can be kept,",
            subject.source_of_wish("prefer", wish),
        ))
    });
    let mut broken = Vec::from_iter(guarantees.chain(preferences));
    broken.sort_by_key(|&(step, ..)| step);
    let finding = |(step, kind, source)| {
        let message = format!("the machine does not do what this {kind} asks from step {step} on:");
        Finding {
            step: Some(step),
            ..Finding::new(FindingKind::Broken, message).about([source])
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
