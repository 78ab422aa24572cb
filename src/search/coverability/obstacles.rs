//! Quick proofs that no machine of any size produces a language.

use super::endless_word::explain_endless_word;
use super::shortage::explain_shortage;
use crate::model::wording::spelled;
use crate::model::{Argument, Bounds, Evidence, Problem};
use crate::runtime::Context;
use crate::search::engines::Task;
use crate::search::verification;
use boundsynth_automata::cover::{EndlessWord, unacceptable_word};
use boundsynth_automata::cover::{LeastWeights, least_weights, missing_word};
use boundsynth_data::budget::{self, Work};
use boundsynth_data::cover::OutputLanguage;
use boundsynth_data::{Alphabet, Bdd, Player};

/// How long to look for a word that the goal forbids, and for an infinite one.
const SEARCHING: Work = Work::millis(300);
const DETERMINIZING: Work = Work::millis(50);

pub fn obstacle(
    context: &Context,
    problem: &Problem,
    task: &Task,
    bounds: Bounds,
) -> Option<Argument> {
    let cover = problem.hints.cover.as_ref()?;
    // A bounded environment may never bring the machine to produce a forbidden word, so then that
    // proves nothing.
    let meets_all_inputs = bounds.states.environment.is_none();
    too_few_inputs(task.alphabet, cover).or_else(|| {
        if meets_all_inputs {
            forbidden_word(context, problem, task, cover)
        } else {
            None
        }
    })
}

/// The words may outnumber the sequences of inputs.
fn too_few_inputs(alphabet: &Alphabet, cover: &OutputLanguage) -> Option<Argument> {
    // Labels that overlap can share a node, so counting proves nothing.
    if !are_disjoint(&cover.outputs) {
        return None;
    }
    // A second mover already branches before its first letter, which the tree's root stands above.
    let moves_second = alphabet.first == Player::Environment;
    let words = if moves_second {
        cover.language.below_new_root().determinized()?
    } else {
        cover.language.determinized()?
    };
    let branching = alphabet.inputs.count().min(cover.outputs.len());
    match least_weights(&words, branching) {
        LeastWeights::Impossible(shortage) => Some(explain_shortage(
            &words,
            branching,
            &shortage,
            usize::from(moves_second),
        )),
        LeastWeights::Found(_) | LeastWeights::Undecided => None,
    }
}

fn are_disjoint(guards: &[Bdd]) -> bool {
    let joined = guards.iter().try_fold(Bdd::FALSE, |earlier, &guard| {
        (!earlier.meets(guard)).then(|| earlier | guard)
    });
    joined.is_some()
}

/// A word of the language that no play of the goal writes.
enum Forbidden {
    Finite(Vec<usize>),
    Infinite(EndlessWord),
}

/// No play of the goal may start with some word, or go on with one for ever.
fn forbidden_word(
    context: &Context,
    problem: &Problem,
    task: &Task,
    cover: &OutputLanguage,
) -> Option<Argument> {
    let search = || {
        let good_plays = task.hinted_goal().violations(Player::Environment);
        missing_word(&good_plays, cover)
            .map(Forbidden::Finite)
            .or_else(|| {
                let word = budget::attempt(DETERMINIZING, || unacceptable_word(&good_plays, cover));
                word.unwrap_or_default().map(Forbidden::Infinite)
            })
    };
    let word = match budget::attempt(SEARCHING, search).unwrap_or_default()? {
        Forbidden::Finite(word) => word,
        Forbidden::Infinite(word) => {
            return Some(explain_endless_word(
                context,
                problem,
                Bdd::TRUE,
                &word,
                cover,
            ));
        }
    };
    let outputs = Vec::from_iter(word.iter().map(|&label| cover.outputs[label]));
    let plays = verification::plays_starting_with(&outputs);
    let evidence = verification::if_affordable(context, Evidence::Proof, || {
        let property = verification::property_for(Player::Environment, problem);
        verification::require_winning(context, &plays, &property, &problem.alphabet);
        true
    });
    let reason = format!(
        "no play that meets the specification{} starts with the word {}",
        verification::hints_involved(problem, &plays),
        spelled(&cover.language, &word)
    );
    Some(Argument { reason, evidence })
}
