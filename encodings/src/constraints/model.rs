//! Variables, and the values that a solver gives them.

use num_bigint::BigUint;
use serde::{Deserialize, Serialize};

/// A literal as DIMACS numbers it. Variable 1 is always true.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub struct Lit(pub i32);

impl Lit {
    pub const TRUE: Lit = Lit(1);
    pub const FALSE: Lit = Lit(-1);

    pub fn constant(value: bool) -> Lit {
        if value { Lit::TRUE } else { Lit::FALSE }
    }

    pub fn variable(self) -> usize {
        self.dimacs().unsigned_abs() as usize
    }

    pub fn is_positive(self) -> bool {
        self.dimacs() > 0
    }

    /// The variable's number, negative for a negated one.
    pub fn dimacs(self) -> i32 {
        self.0
    }
}

impl std::ops::Not for Lit {
    type Output = Lit;

    fn not(self) -> Lit {
        Lit(self.dimacs().wrapping_neg())
    }
}

/// The literal of a number at a place, or false past the end.
pub(super) fn at(literals: &[Lit], place: usize) -> Lit {
    literals.get(place).copied().unwrap_or(Lit::FALSE)
}

/// A natural number.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Int {
    /// Coefficients with the numbers of their variables, and a constant.
    Linear(Vec<(u64, u32)>, BigUint),
    /// The least significant first.
    Bits(Vec<Lit>),
    /// As many hold as the number is large. Wherever it is added or compared, they are the first
    /// ones.
    Unary(Vec<Lit>),
}

/// Values by variable number; those that are left out are false or zero.
#[derive(Clone, Debug, Default)]
pub struct Model {
    pub booleans: Vec<bool>,
    pub integers: Vec<BigUint>,
}

impl Model {
    pub fn holds(&self, literal: Lit) -> bool {
        self.booleans
            .get(literal.variable())
            .copied()
            .unwrap_or(false)
            == literal.is_positive()
    }

    pub(super) fn variable(&self, number: u32) -> BigUint {
        self.integers
            .get(number as usize)
            .cloned()
            .unwrap_or_default()
    }

    pub fn value(&self, int: &Int) -> BigUint {
        match int {
            Int::Linear(terms, constant) => {
                terms
                    .iter()
                    .map(|&(factor, number)| self.variable(number) * factor)
                    .sum::<BigUint>()
                    + constant
            }
            Int::Unary(steps) => steps
                .iter()
                .filter(|&&step| self.holds(step))
                .count()
                .into(),
            Int::Bits(bits) => {
                let mut value = BigUint::ZERO;
                for (&bit, place) in bits.iter().zip(0..) {
                    value.set_bit(place, self.holds(bit));
                }
                value
            }
        }
    }
}
