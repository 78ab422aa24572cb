//! Natural numbers: linear terms where the sink has integers, and otherwise bits with adders and comparators.

use super::{Encoder, Lit, Model};
use num_bigint::{BigInt, BigUint};
use serde::{Deserialize, Serialize};
use std::collections::BTreeMap;

/// Ranks up to this bound are unary, which propagates better; above it the clauses grow too many.
const MAX_UNARY: usize = 12;

#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Int {
    /// Coefficients with the numbers of their variables, and a constant.
    Linear(Vec<(u64, u32)>, BigUint),
    /// The least significant first.
    Bits(Vec<Lit>),
    /// As many hold as the number is large, from the first on.
    Unary(Vec<Lit>),
}

/// The sum of the coefficients times their variables is at least the bound.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Inequality {
    pub terms: Vec<(i64, u32)>,
    pub bound: BigInt,
}

impl Inequality {
    pub fn holds(&self, model: &Model) -> bool {
        self.terms.iter().map(|&(factor, number)| BigInt::from(model.variable(number)) * factor).sum::<BigInt>()
            >= self.bound
    }
}

impl Model {
    fn variable(&self, number: u32) -> BigUint {
        self.integers.get(number as usize).cloned().unwrap_or_default()
    }

    pub fn value(&self, int: &Int) -> BigUint {
        match int {
            Int::Linear(terms, constant) => {
                terms.iter().map(|&(factor, number)| self.variable(number) * factor).sum::<BigUint>() + constant
            }
            Int::Unary(steps) => steps.iter().filter(|&&step| self.holds(step)).count().into(),
            Int::Bits(bits) => {
                let mut value = BigUint::ZERO;
                bits.iter().zip(0..).for_each(|(&bit, place)| value.set_bit(place, self.holds(bit)));
                value
            }
        }
    }
}

fn at(bits: &[Lit], place: usize) -> Lit {
    bits.get(place).copied().unwrap_or(Lit::FALSE)
}

impl Encoder<'_> {
    /// A number below two to the power of `bits`.
    pub fn integer(&mut self, bits: usize) -> Int {
        if !self.sink.has_integers() {
            return Int::Bits(self.booleans(bits));
        }
        let variable = Int::Linear(vec![(1, self.size.integers)], BigUint::ZERO);
        self.sink.declare_integer(self.size.integers);
        self.size.integers += 1;
        self.require_at_least(&[], &variable, &self.constant(0u8));
        self.require_above(&[], &self.constant(BigUint::from(1u8) << bits), &variable);
        variable
    }

    /// A number that can reach `greatest`, only to be compared with others of that bound.
    pub fn rank(&mut self, greatest: usize) -> Int {
        if greatest > MAX_UNARY || self.sink.has_integers() {
            return self.integer((greatest + 1).next_power_of_two().ilog2() as usize);
        }
        let steps = self.booleans(greatest);
        steps.windows(2).for_each(|pair| self.require(&[pair[1]], &[pair[0]]));
        Int::Unary(steps)
    }

    pub fn constant(&self, value: impl Into<BigUint>) -> Int {
        let value = value.into();
        match self.sink.has_integers() {
            true => Int::Linear(Vec::new(), value),
            false => Int::Bits((0..value.bits()).map(|place| Lit::constant(value.bit(place))).collect()),
        }
    }

    /// Adds in a balanced tree, so the sum is only as wide as it must be.
    pub fn sum(&mut self, parts: &[&Int]) -> Int {
        let (left, right) = match parts {
            [] => return self.constant(0u8),
            [only] => return (*only).clone(),
            _ => parts.split_at(parts.len() / 2),
        };
        match (self.sum(left), self.sum(right)) {
            (Int::Linear(left, a), Int::Linear(right, b)) => Int::Linear([left, right].concat(), a + b),
            (Int::Bits(left), Int::Bits(right)) => {
                let (mut bits, mut carry) = (Vec::new(), Lit::FALSE);
                for place in 0..left.len().max(right.len()) {
                    let bit;
                    (bit, carry) = self.full_adder([at(&left, place), at(&right, place), carry]);
                    bits.push(bit);
                }
                bits.extend(Some(carry).filter(|&carry| carry != Lit::FALSE));
                Int::Bits(bits)
            }
            _ => unreachable!("ranks are not added"),
        }
    }

    fn full_adder(&mut self, inputs: [Lit; 3]) -> (Lit, Lit) {
        if inputs.iter().filter(|&&input| input != Lit::FALSE).count() <= 1 {
            return (inputs.into_iter().find(|&input| input != Lit::FALSE).unwrap_or(Lit::FALSE), Lit::FALSE);
        }
        let (bit, carry) = (self.boolean(), self.boolean());
        for row in 0..8u32 {
            let case = [0, 1, 2].map(|place| if row >> place & 1 == 1 { inputs[place] } else { !inputs[place] });
            self.require(&case, &[if row.count_ones() % 2 == 1 { bit } else { !bit }]);
        }
        for (first, second) in [(0, 1), (0, 2), (1, 2)] {
            self.require(&[inputs[first], inputs[second]], &[carry]);
            self.require(&[carry], &[inputs[first], inputs[second]]);
        }
        for input in inputs {
            self.require(&[input], &[bit, carry]);
            self.require(&[bit, carry], &[input]);
        }
        (bit, carry)
    }

    pub fn times(&mut self, int: &Int, factor: u64) -> Int {
        match int {
            Int::Linear(terms, constant) => {
                Int::Linear(terms.iter().map(|term| (term.0 * factor, term.1)).collect(), constant * factor)
            }
            Int::Bits(bits) => {
                let places = (0..64).filter(|place| factor >> place & 1 == 1);
                let shifted: Vec<Int> =
                    places.map(|place| Int::Bits([&vec![Lit::FALSE; place][..], bits].concat())).collect();
                self.sum(&shifted.iter().collect::<Vec<_>>())
            }
            Int::Unary(_) => unreachable!("ranks are not multiplied"),
        }
    }

    pub fn require_at_least(&mut self, conditions: &[Lit], left: &Int, right: &Int) {
        self.require_order(conditions, left, right, false);
    }

    pub fn require_above(&mut self, conditions: &[Lit], left: &Int, right: &Int) {
        self.require_order(conditions, left, right, true);
    }

    pub fn require_equal(&mut self, condition: Lit, left: &Int, right: &Int) {
        for (left, right) in [(left, right), (right, left)] {
            match (left, right) {
                (Int::Bits(left), Int::Bits(right)) => {
                    (0..left.len()).for_each(|place| self.require(&[condition, left[place]], &[at(right, place)]));
                }
                _ => self.require_at_least(&[condition], left, right),
            }
        }
    }

    pub fn require_order(&mut self, conditions: &[Lit], left: &Int, right: &Int, strict: bool) {
        let with = |more: &[Lit]| [conditions, more].concat();
        match (left, right) {
            (Int::Linear(left, a), Int::Linear(right, b)) => {
                let mut factors = BTreeMap::<u32, i64>::new();
                for (terms, sign) in [(left, 1), (right, -1)] {
                    terms
                        .iter()
                        .for_each(|&(factor, number)| *factors.entry(number).or_default() += sign * factor as i64);
                }
                let terms: Vec<_> =
                    factors.into_iter().filter(|term| term.1 != 0).map(|(number, factor)| (factor, number)).collect();
                let bound = BigInt::from(b.clone()) - BigInt::from(a.clone()) + u8::from(strict);
                if terms.is_empty() {
                    self.require(conditions, &[Lit::constant(bound <= BigInt::ZERO)]);
                } else if self.gather(conditions, &[]) {
                    self.sink.inequality(&self.buffer, &Inequality { terms, bound });
                }
            }
            (Int::Unary(left), Int::Unary(right)) => {
                if strict {
                    self.require(conditions, &[at(left, 0)]);
                }
                for (place, &step) in right.iter().enumerate() {
                    self.require(&with(&[step]), &[at(left, place + usize::from(strict))]);
                }
            }
            (Int::Bits(left), Int::Bits(right)) => {
                // `tied` holds while the higher bits are equal.
                let mut tied = conditions.to_vec();
                for place in (0..left.len().max(right.len())).rev() {
                    let (a, b) = (at(left, place), at(right, place));
                    let still = if place == 0 { Lit::constant(!strict) } else { self.boolean() };
                    [[a, !b], [a, still], [!b, still]].iter().for_each(|either| self.require(&tied, either));
                    tied = vec![still];
                }
                if left.is_empty() && right.is_empty() && strict {
                    self.require(conditions, &[]);
                }
            }
            _ => unreachable!("only numbers of one kind are compared"),
        }
    }
}
