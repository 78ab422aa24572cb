//! A number in binary on some BDD variables: that of a letter, or of the value of a typed signal.

use crate::{Bdd, Var};
use std::ops::RangeInclusive;

/// The numbers from `count` up are *spare*, and stand for the last one. So every valuation has a
/// meaning, and no algorithm needs a domain constraint.
#[derive(Clone, Copy)]
pub struct Field<'a> {
    /// The most significant bit comes first.
    pub vars: &'a [Var],
    pub count: usize,
}

impl Field<'_> {
    /// The bits that so many numbers take.
    pub fn width_for(count: usize) -> usize {
        count.next_power_of_two().ilog2() as usize
    }

    pub fn has_spare_numbers(self) -> bool {
        self.count < 1 << self.vars.len()
    }

    pub fn cube(self) -> Bdd {
        Bdd::of_vars(self.vars)
    }

    /// From the least significant one up.
    pub fn bits(self, number: usize) -> impl Iterator<Item = (Var, bool)> {
        let places = self.vars.iter().rev().enumerate();
        places.map(move |(place, &var)| (var, number >> place & 1 == 1))
    }

    /// The one valuation that spells the number.
    pub fn code(self, number: usize) -> Bdd {
        Bdd::cube(self.bits(number))
    }

    fn spelling_at_most(self, number: usize) -> Bdd {
        self.bits(number)
            .fold(Bdd::TRUE, |lower_bits, (var, is_set)| match is_set {
                true => !Bdd::var(var) | lower_bits,
                false => !Bdd::var(var) & lower_bits,
            })
    }

    /// The valuations that spell no spare number.
    pub fn proper(self) -> Bdd {
        self.spelling_at_most(self.count - 1)
    }

    /// All valuations that stand for one of these numbers.
    pub fn among(self, numbers: RangeInclusive<usize>) -> Bdd {
        let (least, greatest) = numbers.into_inner();
        let below = least.checked_sub(1).map(|own| self.spelling_at_most(own));
        let within = (greatest + 1 < self.count).then(|| self.spelling_at_most(greatest));
        !below.unwrap_or(Bdd::FALSE) & within.unwrap_or(Bdd::TRUE)
    }

    /// The least number that a valuation in the guard stands for.
    pub fn least(self, mut guard: Bdd) -> usize {
        let spelled = self.vars.iter().fold(0, |number, &var| {
            let is_set = guard.implies(Bdd::var(var));
            guard &= Bdd::literal(var, is_set);
            number << 1 | usize::from(is_set)
        });
        spelled.min(self.count - 1)
    }

    /// The longest runs of numbers in a guard that is over these variables alone.
    pub fn intervals(self, guard: Bdd) -> impl Iterator<Item = RangeInclusive<usize>> {
        let mut rest = guard & self.proper();
        std::iter::from_fn(move || {
            let least = (!rest.is_false()).then(|| self.least(rest))?;
            let gaps = self.among(least..=self.count - 1) & self.proper() & !rest;
            let end = if gaps.is_false() {
                self.count
            } else {
                self.least(gaps)
            };
            rest &= !self.among(least..=end - 1);
            Some(least..=end - 1)
        })
    }

    /// The guard, which now reads each spare number like the last one.
    pub fn reading_spare_as_last(self, guard: Bdd) -> Bdd {
        self.proper()
            .ite(guard, guard.given(self.code(self.count - 1)))
    }

    /// The guard, with the last number in place of each spare one.
    pub fn with_last_for_spare(self, guard: Bdd) -> Bdd {
        let proper = self.proper();
        guard & proper | guard.and_exists(!proper, self.cube()) & self.code(self.count - 1)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn intervals_are_the_runs_of_a_set_in_any_order_of_the_variables() {
        let field = Field {
            vars: &[2, 0, 3, 1],
            count: 11,
        };
        for members in 0..1usize << field.count {
            let has = |number: &usize| members >> number & 1 == 1;
            let set = Bdd::any(
                (0..field.count)
                    .filter(has)
                    .map(|own| field.among(own..=own)),
            );
            let intervals = Vec::from_iter(field.intervals(set));
            assert!(
                intervals
                    .iter()
                    .cloned()
                    .flatten()
                    .eq((0..field.count).filter(has))
            );
            assert!(intervals.iter().all(|run| !has(&(run.end() + 1))));
            assert_eq!(
                field.reading_spare_as_last(field.with_last_for_spare(set)),
                set
            );
        }
    }
}
