//! Natural numbers: linear terms where the sink has integers, and otherwise bits with adders and
//! comparators, or if they are small the order encoding.

use super::encoder::Encoder;
use super::model::{Int, Lit, at};
use super::sink::Inequality;
use num_bigint::{BigInt, BigUint};
use std::collections::BTreeMap;

/// How one number must compare with another.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Comparison {
    AtLeast,
    Above,
}

impl Comparison {
    pub fn holds(self, left: &BigUint, right: &BigUint) -> bool {
        *left >= right + self.least_difference()
    }

    fn least_difference(self) -> u8 {
        u8::from(self == Comparison::Above)
    }
}

impl Encoder<'_> {
    /// A number below two to the power of `bits`.
    pub fn integer(&mut self, bits: usize) -> Int {
        let Some(sink) = self.sink.integers() else {
            let is_small = (1..=(self.unary_limits.weight + 1).ilog2() as usize).contains(&bits);
            return if is_small {
                Int::Unary(self.unary((1 << bits) - 1))
            } else {
                Int::Bits(self.booleans(bits))
            };
        };
        let variable = Int::Linear(vec![(1, self.size.integers)], BigUint::ZERO);
        sink.declare_integer(self.size.integers);
        self.size.integers += 1;
        self.require_at_least(&[], &variable, &self.constant(0u8));
        self.require_above(&[], &self.constant(BigUint::from(1u8) << bits), &variable);
        variable
    }

    /// A number that can reach `greatest`, only to be compared with others of that bound.
    pub fn rank(&mut self, greatest: usize) -> Int {
        if greatest > self.unary_limits.rank || self.has_integers {
            return self.integer((greatest + 1).next_power_of_two().ilog2() as usize);
        }
        Int::Unary(self.unary(greatest))
    }

    pub fn constant(&self, value: impl Into<BigUint>) -> Int {
        let value = value.into();
        if self.has_integers {
            Int::Linear(Vec::new(), value)
        } else if let Ok(small) = usize::try_from(&value)
            && small < self.unary_limits.weight
        {
            Int::Unary(vec![Lit::TRUE; small])
        } else {
            Int::Bits(
                (0..value.bits())
                    .map(|place| Lit::constant(value.bit(place)))
                    .collect(),
            )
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
            (Int::Linear(left, a), Int::Linear(right, b)) => {
                Int::Linear([left, right].concat(), a + b)
            }
            (Int::Unary(left), Int::Unary(right))
                if left.len() + right.len() <= self.unary_limits.sum =>
            {
                Int::Unary(self.totalizer(&left, &right))
            }
            (left, right) => {
                let [left, right] = [left, right].map(|int| self.bits_of(&int));
                Int::Bits(self.ripple_carry_adder(&left, &right))
            }
        }
    }

    fn ripple_carry_adder(&mut self, left: &[Lit], right: &[Lit]) -> Vec<Lit> {
        let mut bits = Vec::new();
        let mut carry = Lit::FALSE;
        for place in 0..left.len().max(right.len()) {
            let (bit, carry_out) = self.full_adder([at(left, place), at(right, place), carry]);
            bits.push(bit);
            carry = carry_out;
        }
        if carry != Lit::FALSE {
            bits.push(carry);
        }
        bits
    }

    /// bit ⇔ a ⊕ b ⊕ c, and carry ⇔ at least two of a, b and c.
    fn full_adder(&mut self, inputs: [Lit; 3]) -> (Lit, Lit) {
        let variable_inputs: Vec<Lit> = inputs
            .into_iter()
            .filter(|&input| input != Lit::FALSE)
            .collect();
        if variable_inputs.len() <= 1 {
            return (at(&variable_inputs, 0), Lit::FALSE);
        }
        let bit = self.boolean();
        let carry = self.boolean();
        for row in 0..8u32 {
            let case = [0, 1, 2].map(|place| {
                if row >> place & 1 == 1 {
                    inputs[place]
                } else {
                    !inputs[place]
                }
            });
            self.require(&case, &[if row.count_ones() % 2 == 1 { bit } else { !bit }]);
        }
        for (first, second) in [(0, 1), (0, 2), (1, 2)] {
            self.require(&[inputs[first], inputs[second]], &[carry]);
            self.require(&[carry], &[inputs[first], inputs[second]]);
        }
        // These follow from the above, but help propagation (Eén and Sörensson).
        for input in inputs {
            self.require(&[input], &[bit, carry]);
            self.require(&[bit, carry], &[input]);
        }
        (bit, carry)
    }

    /// Multiplies bits by shifting and adding.
    pub fn times(&mut self, int: &Int, factor: u64) -> Int {
        match int {
            Int::Linear(terms, constant) => Int::Linear(
                terms
                    .iter()
                    .map(|&(own, number)| (own * factor, number))
                    .collect(),
                constant * factor,
            ),
            Int::Bits(bits) => {
                let places = (0..64).filter(|place| factor >> place & 1 == 1);
                let shifted: Vec<Int> = places
                    .map(|place| Int::Bits([&vec![Lit::FALSE; place][..], bits].concat()))
                    .collect();
                self.sum(&shifted.iter().collect::<Vec<_>>())
            }
            Int::Unary(steps)
                if factor.saturating_mul(steps.len() as u64) <= self.unary_limits.sum as u64 =>
            {
                let repeated = |&step| std::iter::repeat_n(step, factor as usize);
                Int::Unary(steps.iter().flat_map(repeated).collect())
            }
            Int::Unary(_) => {
                let bits = Int::Bits(self.bits_of(int));
                self.times(&bits, factor)
            }
        }
    }

    /// conditions ⇒ left ≥ right
    pub fn require_at_least(&mut self, conditions: &[Lit], left: &Int, right: &Int) {
        self.require_comparison(conditions, left, Comparison::AtLeast, right);
    }

    /// conditions ⇒ left > right
    pub fn require_above(&mut self, conditions: &[Lit], left: &Int, right: &Int) {
        self.require_comparison(conditions, left, Comparison::Above, right);
    }

    /// condition ⇒ left = right
    pub fn require_equal(&mut self, condition: Lit, left: &Int, right: &Int) {
        for (left, right) in [(left, right), (right, left)] {
            let (Int::Bits(left), Int::Bits(right)) = (left, right) else {
                self.require_at_least(&[condition], left, right);
                continue;
            };
            for (place, &bit) in left.iter().enumerate() {
                self.require(&[condition, bit], &[at(right, place)]);
            }
        }
    }

    pub fn require_comparison(
        &mut self,
        conditions: &[Lit],
        left: &Int,
        comparison: Comparison,
        right: &Int,
    ) {
        match (left, right) {
            (Int::Linear(left, left_constant), Int::Linear(right, right_constant)) => {
                let constants =
                    BigInt::from(right_constant.clone()) - BigInt::from(left_constant.clone());
                let bound = constants + comparison.least_difference();
                self.require_inequality(
                    conditions,
                    Inequality {
                        terms: difference(left, right),
                        bound,
                    },
                );
            }
            (Int::Unary(left), Int::Unary(right)) => {
                self.compare_unary(conditions, left, comparison, right);
            }
            _ => {
                let [left, right] = [left, right].map(|int| self.bits_of(int));
                self.compare_bits(conditions, &left, comparison, &right);
            }
        }
    }

    fn require_inequality(&mut self, conditions: &[Lit], inequality: Inequality) {
        if inequality.terms.is_empty() {
            self.require(
                conditions,
                &[Lit::constant(inequality.bound <= BigInt::ZERO)],
            );
        } else if self.gather(conditions, &[]) {
            let sink = self
                .sink
                .integers()
                .expect("only such a sink has made the terms");
            sink.inequality(&self.buffer, &inequality);
        }
    }

    /// right ≥ k ⇒ left ≥ k for each k, or with a strict comparison left ≥ k + 1.
    fn compare_unary(
        &mut self,
        conditions: &[Lit],
        left: &[Lit],
        comparison: Comparison,
        right: &[Lit],
    ) {
        if comparison == Comparison::Above {
            self.require(conditions, &[at(left, 0)]);
        }
        for (place, &step) in right.iter().enumerate() {
            let needed = at(left, place + usize::from(comparison.least_difference()));
            self.require(&[conditions, &[step]].concat(), &[needed]);
        }
    }

    /// From the highest bit down: while the numbers are tied, the left bit is at least the right
    /// one, and if the two are equal the tie goes on. A tie after the last bit is allowed unless
    /// the comparison is strict.
    fn compare_bits(
        &mut self,
        conditions: &[Lit],
        left: &[Lit],
        comparison: Comparison,
        right: &[Lit],
    ) {
        let may_end_tied = Lit::constant(comparison == Comparison::AtLeast);
        let width = left.len().max(right.len());
        if width == 0 {
            self.require(conditions, &[may_end_tied]);
        }
        let mut is_tied = conditions.to_vec();
        for place in (0..width).rev() {
            let left_bit = at(left, place);
            let right_bit = at(right, place);
            let stays_tied = if place == 0 {
                may_end_tied
            } else {
                self.boolean()
            };
            self.require(&is_tied, &[left_bit, !right_bit]);
            self.require(&is_tied, &[left_bit, stays_tied]);
            self.require(&is_tied, &[!right_bit, stays_tied]);
            is_tied = vec![stays_tied];
        }
    }
}

/// The terms of left − right, by variable, without those that cancel.
fn difference(left: &[(u64, u32)], right: &[(u64, u32)]) -> Vec<(i64, u32)> {
    let mut factors = BTreeMap::<u32, i64>::new();
    for (terms, sign) in [(left, 1), (right, -1)] {
        for &(factor, number) in terms {
            *factors.entry(number).or_default() += sign * factor as i64;
        }
    }
    factors
        .into_iter()
        .filter(|&(_, factor)| factor != 0)
        .map(|(number, factor)| (factor, number))
        .collect()
}
