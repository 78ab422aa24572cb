//! A formula as a list of its subformulas, for an encoder that judges one lasso by it.

use super::nnf::{Formula, Formulas, Shape};
use boundsynth_data::Bdd;
use boundsynth_data::graph::Numbering;

/// Operands go by their places in the list.
pub enum Subformula {
    Guard(Bdd),
    And(Vec<usize>),
    Or(Vec<usize>),
    Next(usize),
    Until(usize, usize),
    Release(usize, usize),
}

/// In negation normal form. The whole formula comes first.
pub struct FlatFormula {
    pub subformulas: Vec<Subformula>,
}

impl Formulas {
    /// `None` if the formula reads a latch.
    pub fn flattened(&self, formula: Formula) -> Option<FlatFormula> {
        let subformulas = Numbering::starting_with(formula).explore(|formula, found| {
            let mut place = |operand: &Formula| found.number(*operand);
            Some(match self.shape(formula) {
                Shape::Latch(..) => return None,
                Shape::Guard(guard) => Subformula::Guard(guard),
                Shape::And(parts) => Subformula::And(parts.iter().map(place).collect()),
                Shape::Or(parts) => Subformula::Or(parts.iter().map(place).collect()),
                Shape::Next(only) => Subformula::Next(place(&only)),
                Shape::Until(left, right) => Subformula::Until(place(&left), place(&right)),
                Shape::Release(left, right) => Subformula::Release(place(&left), place(&right)),
            })
        });
        Some(FlatFormula {
            subformulas: subformulas.into_iter().collect::<Option<_>>()?,
        })
    }
}
