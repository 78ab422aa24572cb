//! The assumptions, guarantees and hints one by one as automata, by which a page judges its user's
//! play.

use super::subject::Subject;
use crate::formats::write::picture::Rule;
use crate::model::{Problem, Synthesis};
use boundsynth_automata::possibility::plays_with;
use boundsynth_checker::{Checker, following};
use boundsynth_data::budget::{self, Work};
use boundsynth_data::ltl::Words;
use boundsynth_data::{Ltl, Property, tuning};

/// Those that take too long to translate have no automaton.
pub fn rules(question: &Synthesis, problem: &Problem) -> Vec<Rule> {
    let (subject, alphabet) = (Subject::new(question, problem), &problem.alphabet);
    let mut parts = Vec::new();
    if problem.property.words != Words::Infinite {
        parts.push((
            "the rule that `alive` holds at first, and then fails for good".into(),
            false,
            subject.property(Ltl::constant(true)),
        ));
    }
    for clause in subject.assumptions.iter().chain(subject.guarantees()) {
        parts.push((
            subject.source(clause).to_string(),
            clause.section.is_assumption(),
            subject.property(clause.demand()),
        ));
    }
    let automata = Property::anything().and(problem.property.automata.iter().cloned());
    parts.extend(
        subject
            .source_of_automaton()
            .map(|source| (source.to_string(), false, automata)),
    );
    if !problem.hints.traces.is_empty() {
        let (property, hints) = (
            &Property::anything(),
            &crate::model::Hints {
                partial: None,
                ..problem.hints.clone()
            },
        );
        parts.push((
            "the examples".into(),
            false,
            Checker {
                property,
                hints,
                ..problem.checker()
            }
            .hinted_property(),
        ));
    }
    let partial = problem
        .hints
        .partial
        .as_ref()
        .map(|partial| Property::anything().and([following(partial, alphabet)]));
    parts.extend(partial.map(|property| ("the partial machine".into(), false, property)));

    let end = budget::spent() + tuning::page_rules();
    let rule = |(text, is_assumption, property): (String, bool, Property)| {
        let left = if budget::spent() < end {
            (end - budget::spent()) / 2
        } else {
            Work::NONE
        };
        Rule {
            text,
            is_assumption,
            automaton: budget::attempt(left, || plays_with(&property, alphabet).trimmed()).ok(),
        }
    };
    parts.into_iter().map(rule).collect()
}
