//! Trees, and the certificates that one exists or that none does.

use super::refusal::refuse;
use crate::formats::write::guards::GuardPrinter;
use crate::model::BranchSpec;
use crate::model::wording::spelled;
use boundsynth_automata::cover::Arena;
use boundsynth_checker as checker;
use boundsynth_data::cover::{CrowdedWord, Group, Language, Shortage, Tree};
use num_bigint::BigUint;

pub fn require_shortage(language: &Language, branching: usize, shortage: &Shortage) {
    if !checker::is_shortage(language, branching, shortage) {
        refuse("the nodes do not run out");
    }
}

pub fn require_crowded(language: &Language, arena: &Arena, crowded: &CrowdedWord) {
    let step = |state, direction, label| arena.step(state, direction, label);
    let directions = arena.directions.len();
    let is_crowded = |root| checker::is_crowded(language, directions, crowded, root, &step);
    if !arena.root.is_some_and(is_crowded) {
        refuse("the nodes do not run out in the open directions");
    }
}

pub fn require_distribution(language: &Language, branching: usize, weights: &[BigUint]) {
    if !checker::is_weight_distribution(language, branching, weights) {
        refuse("the weights break a condition");
    }
}

pub fn require_ranking(language: &Language, arena: &Arena, groups: &[Group]) {
    let step = |state, direction, label| arena.step(state, direction, label);
    if !arena
        .root
        .is_some_and(|root| checker::is_weight_ranking(language, groups, root, &step))
    {
        refuse("the weights break a condition");
    }
}

pub fn require_covering(tree: &Tree, directions: usize, language: &Language) {
    if let Some(state) = checker::incomplete_state(tree, directions) {
        refuse(format!(
            "state {state} of the tree has not one child in each direction"
        ));
    }
    if let Some(word) = checker::word_missing_from_tree(tree, language) {
        refuse(format!(
            "the tree lacks the word {}",
            spelled(language, &word)
        ));
    }
}

/// Every branch of the tree must meet the specification. The arena only says which letters its
/// numbers stand for.
pub fn require_obeying(tree: &Tree, spec: &BranchSpec, arena: &Arena) {
    let root_direction = spec.alphabet.inputs.number(spec.root_input);
    let letters = checker::TreeLetters {
        directions: &arena.directions,
        labels: &arena.labels,
        root_direction,
    };
    if !letters.has_all_inputs(&spec.alphabet) {
        refuse("the directions of the tree are not the inputs");
    }
    if let Some(branch) = checker::lost_branch(tree, &letters, &spec.property, &spec.alphabet) {
        refuse(GuardPrinter::new(&spec.alphabet).lasso(&branch));
    }
}
