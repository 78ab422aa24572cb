//! Whether a "yes" says nothing, since the assumptions fail anyway.

use super::side_questions::{SideQuestions, is_satisfiable, play_with};
use super::subject::{Subject, demand_of};
use crate::model::wording::spelled;
use crate::model::{Clause, Decision, Finding, FindingKind, Problem, Synthesis, Verdict};
use crate::search::minimal_set::minimal_failing;
use boundsynth_automata::Buchi;
use boundsynth_automata::possibility::plays_with;
use boundsynth_checker::circuit_play;
use boundsynth_covers::missing_word;
use boundsynth_data::budget::{self, Budget, Work};
use boundsynth_data::{Property, tuning};

/// For `synth`. It is silent unless the checker shows, within the allowance, that no play of the
/// strategy keeps the assumptions.
pub fn warning(question: &Synthesis, problem: &Problem, decision: &Decision) -> Option<Finding> {
    if decision.verdict != Verdict::Realizable {
        return None;
    }
    let work = tuning::least_vacuity().max(Budget::current().spent() / tuning::vacuity_parts());
    let subject = Subject::new(question, problem);
    of_strategy(&subject, decision, work).or_else(|| of_cover(&subject, decision))
}

/// The finding if the machine writes a word of the language only on plays that break the
/// assumptions.
pub fn of_cover(subject: &Subject, decision: &Decision) -> Option<Finding> {
    let (Some(cover), [machine]) = (&subject.problem.hints.cover, decision.witness.machines())
    else {
        return None;
    };
    let search = || {
        let assumed = subject.property(demand_of(&subject.assumptions));
        let fair_plays = plays_with(&assumed, &subject.problem.alphabet);
        missing_word(
            &Buchi::of_plays(machine).intersection(&fair_plays).trimmed(),
            cover,
        )
    };
    let word = spelled(
        &cover.language,
        &budget::attempt(tuning::naming_vacuity(), search).ok()??,
    );
    let message = format!(
        "the cover is vacuous: only plays that break these assumptions write the word {word}; --keep-assumptions rules that out:"
    );
    Some(Finding::new(FindingKind::Vacuous, message).about(subject.sources(&subject.assumptions)))
}

/// The finding if the assumptions are unsatisfiable, or the decision's strategy breaks them.
pub fn of_strategy(subject: &Subject, decision: &Decision, work: Work) -> Option<Finding> {
    let alphabet = &subject.problem.alphabet;
    let can_keep =
        |property: &Property, work| match (decision.witness.machines(), &decision.controller) {
            ([machine], _) => {
                play_with(machine, property, alphabet, work).map(|play| play.is_some())
            }
            (_, Some(controller)) => budget::attempt(work, || {
                circuit_play(controller, property, alphabet).is_some()
            })
            .ok(),
            _ => None,
        };
    let assumed = |clauses: &[Clause]| subject.property(demand_of(clauses));
    if can_keep(&assumed(&subject.assumptions), work)? {
        return None;
    }
    let contradict = |clauses: &[Clause]| {
        is_satisfiable(&assumed(clauses), alphabet, tuning::naming_vacuity() / 4) == Some(false)
    };
    Some(if contradict(&subject.assumptions) {
        let message = "the result is vacuous, since no play keeps these assumptions:";
        naming(subject, message, tuning::naming_vacuity(), contradict)
    } else {
        let message = "the result is vacuous: the machine wins only because none of its plays keeps these assumptions:";
        naming(subject, message, tuning::naming_vacuity(), |clauses| {
            can_keep(&assumed(clauses), tuning::naming_vacuity()) == Some(false)
        })
    })
}

/// The finding if some machine, perhaps another, makes every environment break the assumptions.
pub fn of_specification(
    side_questions: &SideQuestions,
    subject: &Subject,
    work: Work,
) -> Option<Finding> {
    let can_break = |clauses: &[Clause]| {
        side_questions.is_realizable(&subject.sabotage(clauses), work) == Some(true)
    };
    let message = "the specification may have vacuous solutions, since the system can make the environment break these assumptions:";
    can_break(&subject.assumptions).then(|| naming(subject, message, work, can_break))
}

fn naming(
    subject: &Subject,
    message: &str,
    work: Work,
    fail: impl Fn(&[Clause]) -> bool,
) -> Finding {
    let fewest = budget::attempt(work, || minimal_failing(&subject.assumptions, fail));
    Finding::new(FindingKind::Vacuous, message)
        .about(subject.sources(fewest.as_ref().unwrap_or(&subject.assumptions)))
}
