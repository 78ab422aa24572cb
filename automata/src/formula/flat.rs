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

/// Letters of which every model of a formula has one.
#[derive(Clone, Copy, PartialEq)]
pub struct Landmark {
    pub letters: Bdd,
    /// Whether it has one again and again.
    pub recurs: bool,
}

impl FlatFormula {
    /// They are disjoint, and as narrow as the formula's guards tell.
    pub fn landmarks(&self) -> Vec<Landmark> {
        let all = self.needed_guards();
        let is_narrowest = |own: &&Landmark| {
            let narrower = |other: &Landmark| other != *own && other.letters.implies(own.letters);
            !all.iter()
                .any(|other| narrower(other) && (other.recurs || other.letters != own.letters))
        };
        let (mut landmarks, mut taken) = (Vec::new(), Bdd::FALSE);
        for &landmark in all.iter().filter(is_narrowest) {
            if !taken.meets(landmark.letters) {
                taken |= landmark.letters;
                landmarks.push(landmark);
            }
        }
        landmarks
    }

    /// Follows the subformulas that hold at some step, or under a `G` at infinitely many.
    fn needed_guards(&self) -> Vec<Landmark> {
        let mut guards = Vec::new();
        Numbering::starting_with((0, false)).explore(|(place, recurs): (usize, bool), needed| {
            match self.subformulas[place] {
                Subformula::Guard(letters) => guards.push(Landmark { letters, recurs }),
                Subformula::And(ref parts) => {
                    needed.extend(parts.iter().map(|&part| (part, recurs)));
                }
                Subformula::Or(_) => {}
                Subformula::Next(part) | Subformula::Until(_, part) => {
                    needed.number((part, recurs));
                }
                Subformula::Release(until, part) => {
                    let is_for_ever =
                        matches!(self.subformulas[until], Subformula::Guard(Bdd::FALSE));
                    needed.extend([(part, recurs || is_for_ever)]);
                }
            }
        });
        guards
    }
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
