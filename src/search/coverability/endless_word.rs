//! The "no" that no finite depth shows: by König's lemma, a tree has a branch for each infinite word
//! whose prefixes it covers.

use super::instance::Constrained;
use crate::model::wording::spelled;
use crate::model::{Argument, BranchSpec, Evidence, Problem};
use crate::runtime::Context;
use crate::search::verification;
use boundsynth_automata::cover::{EndlessWord, unacceptable_word};
use boundsynth_automata::{Goal, Parity};
use boundsynth_data::cover::OutputLanguage;
use boundsynth_data::{Bdd, Player};

/// The argument, once the checker has found that no inputs make the word acceptable. The problem
/// says what each branch of a tree, or each play of a machine, must be like.
pub fn explain_endless_word(
    context: &Context,
    problem: &Problem,
    first_inputs: Bdd,
    word: &EndlessWord,
    cover: &OutputLanguage,
) -> Argument {
    let outputs = Vec::from_iter(word.labels.iter().map(|&label| cover.outputs[label]));
    let plays = verification::plays_writing(first_inputs, &outputs, word.loop_start);
    let evidence = verification::if_affordable(context, Evidence::Lasso, || {
        verification::require_endless_word(word, &cover.language);
        let property = verification::property_for(Player::Environment, problem);
        verification::require_winning(context, &plays, &property, &problem.alphabet);
        true
    });
    let (stem, cycle) = word.labels.split_at(word.loop_start);
    let mut spelling = format!("{} for ever", spelled(&cover.language, cycle));
    if !stem.is_empty() {
        spelling = format!("{} and then {spelling}", spelled(&cover.language, stem));
    }
    let reason = format!(
        "the language has every prefix of {spelling}, so by König's lemma some branch \
         is that word, and it breaks the specification{} whatever the inputs are",
        verification::hints_involved(problem, &plays)
    );
    Argument { reason, evidence }
}

/// For a tree, whose root has a given direction.
pub fn refute_by_endless_word(
    context: &Context,
    Constrained { problem, spec, .. }: &Constrained,
) -> Option<Argument> {
    let BranchSpec {
        alphabet,
        property,
        labels,
        root_input,
    } = spec;
    let cover = OutputLanguage {
        language: problem.language.clone(),
        outputs: labels.clone(),
    };
    let from_root = Parity::safety([vec![(*root_input, 1)], vec![(Bdd::TRUE, 1)]]);
    let good_plays = Goal::new(property, alphabet)
        .and([from_root])
        .violations(Player::Environment);
    let word = unacceptable_word(&good_plays, &cover)?;
    let branches = Problem::plain(alphabet.clone(), property.clone());
    Some(explain_endless_word(
        context,
        &branches,
        *root_input,
        &word,
        &cover,
    ))
}
