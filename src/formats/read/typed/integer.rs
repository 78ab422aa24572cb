//! Integers as ripple-carry circuits. Each result gets as many bits as its range needs, so nothing
//! overflows.

use super::gates;
use crate::model::limits;
use boundsynth_data::Ltl;

/// The `offset`, plus the number that the bits spell.
#[derive(Clone)]
pub struct Integer {
    offset: i128,
    /// The least significant one comes first.
    bits: Vec<Ltl>,
    least: i128,
    greatest: i128,
}

fn bit_of(number: i128, place: usize) -> Ltl {
    Ltl::constant(number >> place & 1 == 1)
}

fn width_of(number: i128) -> usize {
    (128 - number.leading_zeros()) as usize
}

impl From<i64> for Integer {
    fn from(value: i64) -> Integer {
        Integer::of_constant(value.into())
    }
}

impl Integer {
    fn of_constant(value: i128) -> Integer {
        Integer {
            offset: value,
            bits: Vec::new(),
            least: value,
            greatest: value,
        }
    }

    /// The bits come with the most significant one first. What they spell past the greatest value
    /// stands for that.
    pub fn of_signal(least: i64, greatest: i64, bits: &[Ltl]) -> Integer {
        let last = i128::from(greatest) - i128::from(least);
        let mut bits = Vec::from_iter(bits.iter().rev().cloned());
        let mut is_spare = Ltl::constant(false);
        for (place, bit) in bits.iter().enumerate() {
            is_spare = gates::majority(&gates::not(&bit_of(last, place)), bit, &is_spare);
        }
        // Above the highest zero of the last number, a spare one has ones too.
        let changed = (0..bits.len())
            .rposition(|place| last >> place & 1 == 0)
            .map_or(0, |place| place + 1);
        for (place, bit) in bits[..changed].iter_mut().enumerate() {
            *bit = match last >> place & 1 {
                1 => gates::or(bit, &is_spare),
                _ => gates::and(bit, &gates::not(&is_spare)),
            };
        }
        Integer {
            offset: least.into(),
            bits,
            least: least.into(),
            greatest: greatest.into(),
        }
    }

    /// Each condition excludes the others, and one holds. There is at least one.
    pub fn of_cases(cases: &[(Ltl, Integer)]) -> Integer {
        let each = || cases.iter().map(|(_, own)| own);
        let offset = each().map(|own| own.offset).min().unwrap_or(0);
        let least = each().map(|own| own.least).min().unwrap_or(0);
        let greatest = each().map(|own| own.greatest).max().unwrap_or(0);
        let rebased = Vec::from_iter(
            cases
                .iter()
                .map(|(condition, own)| (condition, own.with_offset(offset))),
        );
        let bit = |place| {
            gates::any(
                rebased
                    .iter()
                    .map(|(condition, own)| gates::and(condition, &own.bit(place))),
            )
        };
        Integer {
            offset,
            bits: (0..width_of(greatest - offset)).map(bit).collect(),
            least,
            greatest,
        }
    }

    pub fn constant(&self) -> Option<i64> {
        (self.least == self.greatest).then_some(self.least as i64)
    }

    pub fn range(&self) -> std::ops::RangeInclusive<i64> {
        self.least as i64..=self.greatest as i64
    }

    pub fn formulas(&self) -> &[Ltl] {
        &self.bits
    }

    pub fn map(&self, change: impl Fn(&Ltl) -> Ltl) -> Integer {
        Integer {
            bits: self.bits.iter().map(change).collect(),
            ..*self
        }
    }

    fn bit(&self, place: usize) -> Ltl {
        self.bits
            .get(place)
            .cloned()
            .unwrap_or_else(|| Ltl::constant(false))
    }

    fn within_limit(self) -> Result<Integer, String> {
        let limit = i128::from(limits::INTEGER);
        match [self.least, self.greatest, self.offset / 1024]
            .iter()
            .all(|own| own.abs() <= limit)
        {
            true => Ok(self),
            false => Err(format!("an integer may pass the limit of {limit}")),
        }
    }

    /// The same values, over a lower offset.
    fn with_offset(&self, offset: i128) -> Integer {
        let difference = self.offset - offset;
        let bits = (0..width_of(difference))
            .map(|place| bit_of(difference, place))
            .collect();
        self.plus(&Integer {
            offset: -difference,
            bits,
            least: 0,
            greatest: 0,
        })
    }

    fn plus(&self, other: &Integer) -> Integer {
        let (offset, greatest) = (self.offset + other.offset, self.greatest + other.greatest);
        let mut carry = Ltl::constant(false);
        let bit = |place| {
            let (left, right) = (self.bit(place), other.bit(place));
            let sum = gates::xor(&gates::xor(&left, &right), &carry);
            carry = gates::majority(&left, &right, &carry);
            sum
        };
        Integer {
            offset,
            bits: (0..width_of(greatest - offset)).map(bit).collect(),
            least: self.least + other.least,
            greatest,
        }
    }

    /// Halving keeps the circuit shallow.
    fn balanced_sum(terms: &[Integer]) -> Integer {
        match terms {
            [] => Integer::from(0),
            [only] => only.clone(),
            _ => {
                let (first, second) = terms.split_at(terms.len() / 2);
                Integer::balanced_sum(first).plus(&Integer::balanced_sum(second))
            }
        }
    }

    pub fn sum(terms: &[Integer]) -> Result<Integer, String> {
        Integer::balanced_sum(terms).within_limit()
    }

    /// The complement of the bits spells their greatest number less their own.
    pub fn negated(&self) -> Integer {
        Integer {
            offset: -self.offset - ((1 << self.bits.len()) - 1),
            bits: self.bits.iter().map(gates::not).collect(),
            least: -self.greatest,
            greatest: -self.least,
        }
    }

    fn doubled(&self, times: usize) -> Integer {
        let zeros = std::iter::repeat_n(Ltl::constant(false), times);
        Integer {
            offset: self.offset << times,
            bits: zeros.chain(self.bits.iter().cloned()).collect(),
            least: self.least << times,
            greatest: self.greatest << times,
        }
    }

    fn scaled(&self, factor: i128) -> Integer {
        let own = if factor < 0 {
            self.negated()
        } else {
            self.clone()
        };
        let places = (0..width_of(factor.abs())).filter(|place| factor.abs() >> place & 1 == 1);
        Integer::balanced_sum(&Vec::from_iter(places.map(|place| own.doubled(place))))
    }

    /// Long multiplication.
    pub fn times(&self, other: &Integer) -> Result<Integer, String> {
        if self.bits.len() > other.bits.len() {
            return other.times(self);
        }
        let corners =
            [self.least, self.greatest].map(|own| [own * other.least, own * other.greatest]);
        let (least, greatest) = (
            corners.as_flattened().iter().min(),
            corners.as_flattened().iter().max(),
        );
        let range = Integer {
            least: *least.unwrap_or(&0),
            greatest: *greatest.unwrap_or(&0),
            ..Integer::from(0)
        }
        .within_limit()?;
        let row = |(place, bit): (usize, &Ltl)| {
            Integer::of_cases(&[
                (bit.clone(), other.doubled(place)),
                (gates::not(bit), 0.into()),
            ])
        };
        let rows = self
            .bits
            .iter()
            .enumerate()
            .map(row)
            .chain([other.scaled(self.offset)]);
        Integer::balanced_sum(&Vec::from_iter(rows))
            .known_to_lie_in(range.least, range.greatest)
            .within_limit()
    }

    fn known_to_lie_in(mut self, least: i128, greatest: i128) -> Integer {
        (self.least, self.greatest) = (self.least.max(least), self.greatest.min(greatest));
        self.bits.truncate(width_of(self.greatest - self.offset));
        self
    }

    /// The quotient, rounded down, and the remainder, which is never negative.
    pub fn divided_by(&self, divisor: &Integer) -> Result<[Integer; 2], String> {
        if divisor.least < 1 {
            return Err("a divisor must be positive".into());
        }
        let cases = |own: i128| {
            if own.count_ones() == 1 {
                1
            } else {
                2 + (self.greatest - self.least) / own
            }
        };
        let (mut parts, mut count) = ([Vec::new(), Vec::new()], 0);
        for own in divisor.least..=divisor.greatest {
            count += cases(own);
            if count > limits::CASES as i128 {
                return Err(format!(
                    "the division passes the limit of {} cases",
                    limits::CASES
                ));
            }
            let is_divisor = divisor.equals(&Integer::of_constant(own));
            for (cases, result) in parts.iter_mut().zip(self.divided_by_constant(own)) {
                cases.push((is_divisor.clone(), result));
            }
        }
        Ok(parts.map(|cases| Integer::of_cases(&cases)))
    }

    fn divided_by_constant(&self, divisor: i128) -> [Integer; 2] {
        let (least, greatest) = (
            self.least.div_euclid(divisor),
            self.greatest.div_euclid(divisor),
        );
        if divisor.count_ones() == 1 && least < greatest {
            let offset = self.offset.div_euclid(divisor);
            let mut low = self.with_offset(offset * divisor).bits;
            let high = low.split_off(divisor.ilog2() as usize);
            return [
                Integer {
                    offset,
                    bits: high,
                    least,
                    greatest,
                },
                Integer {
                    offset: 0,
                    bits: low,
                    least: 0,
                    greatest: divisor - 1,
                },
            ];
        }
        let is_below = |quotient: i128| self.is_less(&Integer::of_constant(quotient * divisor));
        let case = |own: i128| {
            (
                gates::and(&gates::not(&is_below(own)), &is_below(own + 1)),
                Integer::of_constant(own),
            )
        };
        let quotient = Integer::of_cases(&Vec::from_iter((least..=greatest).map(case)));
        let remainder = self
            .plus(&quotient.scaled(-divisor))
            .known_to_lie_in(0, divisor - 1);
        [quotient, remainder]
    }

    /// The bits of both over one offset, from the least significant ones up.
    fn aligned(&self, other: &Integer) -> impl Iterator<Item = [Ltl; 2]> {
        let both = [self, other].map(|own| own.with_offset(self.offset.min(other.offset)));
        (0..both[0].bits.len().max(both[1].bits.len()))
            .map(move |place| both.each_ref().map(|own| own.bit(place)))
    }

    pub fn is_less(&self, other: &Integer) -> Ltl {
        if self.greatest < other.least || self.least >= other.greatest {
            return Ltl::constant(self.greatest < other.least);
        }
        self.aligned(other)
            .fold(Ltl::constant(false), |by_lower_bits, [own, others]| {
                gates::majority(&gates::not(&own), &others, &by_lower_bits)
            })
    }

    pub fn equals(&self, other: &Integer) -> Ltl {
        if self.greatest < other.least || other.greatest < self.least {
            return Ltl::constant(false);
        }
        if self.constant().and(other.constant()).is_some() {
            return Ltl::constant(true);
        }
        gates::all(
            self.aligned(other)
                .map(|[own, others]| gates::iff(&own, &others)),
        )
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use boundsynth_data::field::Field;
    use boundsynth_data::{Bdd, Var};

    /// A term over two signals of three bits, with its value for each pair of numbers that they
    /// spell.
    fn term(
        random: &mut fastrand::Rng,
        depth: usize,
        ranges: [(i64, i64); 2],
    ) -> (Integer, Vec<i64>) {
        if depth == 0 {
            let signal = random.usize(..3);
            let Some(&(least, greatest)) = ranges.get(signal) else {
                let value = random.i64(-4..9);
                return (value.into(), vec![value; 64]);
            };
            let bits = Vec::from_iter((0..3).map(|bit| Ltl::signal(3 * signal as Var + bit)));
            let value = |both: i64| greatest.min(least + (both >> (3 - 3 * signal) & 7));
            return (
                Integer::of_signal(least, greatest, &bits),
                (0..64).map(value).collect(),
            );
        }
        let [(left, lefts), (right, rights)] =
            [depth - 1, random.usize(..depth)].map(|own| term(random, own, ranges));
        let (result, operation): (_, fn(i64, i64) -> i64) = match random.u8(..5) {
            0 => (left.times(&right), |a, b| a * b),
            1 if right.least > 0 => (left.divided_by(&right).map(|[own, _]| own), i64::div_euclid),
            2 if right.least > 0 => (left.divided_by(&right).map(|[_, own]| own), i64::rem_euclid),
            3 => (Integer::sum(&[left, right]), |a, b| a + b),
            _ => (Integer::sum(&[left, right.negated()]), |a, b| a - b),
        };
        (
            result.unwrap(),
            lefts
                .into_iter()
                .zip(rights)
                .map(|(a, b)| operation(a, b))
                .collect(),
        )
    }

    #[test]
    fn comparisons_of_terms_agree_with_arithmetic() {
        let random = &mut fastrand::Rng::with_seed(1);
        let both = Field {
            vars: &[0, 1, 2, 3, 4, 5],
            count: 64,
        };
        for _ in 0..1500 {
            let ranges = [(); 2].map(|()| {
                let least = random.i64(-3..4);
                (least, least + random.i64(4..8))
            });
            let [(left, lefts), (right, rights)] = [2, 1].map(|depth| term(random, depth, ranges));
            let holding = |test: fn(&i64, &i64) -> bool| {
                Bdd::any(
                    (0..64)
                        .filter(|&at| test(&lefts[at], &rights[at]))
                        .map(|at| both.code(at)),
                )
            };
            assert_eq!(left.is_less(&right).to_guard(), Some(holding(i64::lt)));
            assert_eq!(left.equals(&right).to_guard(), Some(holding(i64::eq)));
            assert!(lefts.iter().all(|value| left.range().contains(value)));
        }
    }
}
