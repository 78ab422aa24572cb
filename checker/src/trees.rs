//! Judges trees, and the certificates that one exists or that none does.

use crate::cover::{
    TreeLetters, incomplete_state, is_weight_distribution, lost_branch, word_missing_from_tree,
};
use crate::crowding::is_crowded;
use crate::evidence::{Confirmation, Evidence};
use crate::shortage::is_shortage;
use crate::strategies::Checker;
use boundsynth_data::cover::{CrowdedWord, Language, Shortage, Tree, TreeStep};
use num_bigint::BigUint;

const PROOF: Confirmation = Confirmation(Evidence::Proof);

/// A language that a tree with so many directions is to cover.
pub struct TreeChecker<'a> {
    pub language: &'a Language,
    pub directions: usize,
}

impl TreeChecker<'_> {
    /// The nodes run out as the shortage says.
    pub fn shortage(&self, shortage: &Shortage) -> Option<Confirmation> {
        is_shortage(self.language, self.directions, shortage).then_some(PROOF)
    }

    /// They run out in the directions that `step` leaves open, starting from the automaton state `root`.
    pub fn crowding(
        &self,
        crowded: &CrowdedWord,
        root: usize,
        step: &impl Fn(usize, usize, usize) -> Option<TreeStep>,
    ) -> Option<Confirmation> {
        is_crowded(self.language, self.directions, crowded, root, step).then_some(PROOF)
    }

    pub fn distribution(&self, weights: &[BigUint]) -> Option<Confirmation> {
        is_weight_distribution(self.language, self.directions, weights).then_some(PROOF)
    }

    /// The tree has every word. With a specification, each of its branches meets that. The error says
    /// what is wrong.
    pub fn tree(
        &self,
        tree: &Tree,
        branches: Option<(Checker, TreeLetters)>,
    ) -> Result<Confirmation, String> {
        if let Some(state) = incomplete_state(tree, self.directions) {
            return Err(format!(
                "state {state} of the tree has not one child in each direction"
            ));
        }
        if let Some(word) = word_missing_from_tree(tree, self.language) {
            return Err(format!("the tree lacks the word {word:?}"));
        }
        if let Some((
            Checker {
                alphabet, property, ..
            },
            letters,
        )) = branches
        {
            if !letters.has_all_inputs(alphabet) {
                return Err("the directions of the tree are not the inputs".into());
            }
            if let Some(branch) = lost_branch(tree, &letters, property, alphabet) {
                return Err(format!("the branch {branch:?} breaks the specification"));
            }
        }
        Ok(Confirmation(Evidence::Machine))
    }
}
