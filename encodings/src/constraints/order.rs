//! Small numbers in the order encoding: the kth literal says that the number is at least k.

use super::encoder::Encoder;
use super::model::{Int, Lit, at};
use std::collections::BTreeMap;

/// Whether the number is at least so large.
fn reaches(steps: &[Lit], value: usize) -> Lit {
    match value.checked_sub(1) {
        None => Lit::TRUE,
        Some(place) => at(steps, place),
    }
}

impl Encoder<'_> {
    pub(super) fn unary(&mut self, greatest: usize) -> Vec<Lit> {
        let steps = self.booleans(greatest);
        for pair in steps.windows(2) {
            self.require(&[pair[1]], &[pair[0]]);
        }
        steps
    }

    /// At most so many of the literals hold, by a counter that stops one above that (Sinz, *Towards
    /// an optimal CNF encoding of Boolean cardinality constraints*).
    pub fn at_most(&mut self, literals: &[Lit], greatest: usize) {
        let mut count = Vec::new();
        for &literal in literals {
            count = self.totalizer(&count, &[literal]);
            self.require(&[reaches(&count, greatest + 1)], &[]);
            count.truncate(greatest);
        }
    }

    /// The weights of the literals that hold add up to at most so much, by a generalized totalizer
    /// (Joshi, Martins and Manquinho, *Generalized totalizer encoding for pseudo-Boolean
    /// constraints*).
    pub fn weighted_at_most(&mut self, terms: &[(Lit, u64)], greatest: u64) {
        self.partial_sums(terms, greatest);
    }

    /// For each sum of some weights, a literal that holds if their literals do. A sum above the
    /// greatest is forbidden.
    fn partial_sums(&mut self, terms: &[(Lit, u64)], greatest: u64) -> BTreeMap<u64, Lit> {
        let mut sums = BTreeMap::from([(0, Lit::TRUE)]);
        match *terms {
            [] => {}
            [(literal, weight)] if weight > greatest => self.require(&[literal], &[]),
            [(literal, weight)] => _ = sums.entry(weight).or_insert(literal),
            _ => {
                let (left, right) = terms.split_at(terms.len() / 2);
                let [left, right] = [left, right].map(|half| self.partial_sums(half, greatest));
                for (&first, &first_holds) in &left {
                    for (&second, &second_holds) in &right {
                        let reached = match first.saturating_add(second) {
                            sum if sum > greatest => Lit::FALSE,
                            sum => *sums.entry(sum).or_insert_with(|| self.boolean()),
                        };
                        self.require(&[first_holds, second_holds], &[reached]);
                    }
                }
            }
        }
        sums
    }

    /// One node of a totalizer (Bailleux and Boufkhad, *Efficient CNF encoding of Boolean
    /// cardinality constraints*):
    ///
    /// ```text
    /// left ≥ i ∧ right ≥ j  ⇒  sum ≥ i + j
    /// left ≤ i ∧ right ≤ j  ⇒  sum ≤ i + j
    /// ```
    pub(super) fn totalizer(&mut self, left: &[Lit], right: &[Lit]) -> Vec<Lit> {
        let sum = self.booleans(left.len() + right.len());
        for i in 0..=left.len() {
            for j in 0..=right.len() {
                self.require(
                    &[reaches(left, i), reaches(right, j)],
                    &[reaches(&sum, i + j)],
                );
                self.require(
                    &[reaches(&sum, i + j + 1)],
                    &[reaches(left, i + 1), reaches(right, j + 1)],
                );
            }
        }
        sum
    }

    /// The number in binary, for where it meets a large one.
    pub(super) fn bits_of(&mut self, int: &Int) -> Vec<Lit> {
        let steps = match int {
            Int::Bits(bits) => return bits.clone(),
            Int::Unary(steps) if steps.len() <= 1 => return steps.clone(),
            Int::Unary(steps) => steps,
            Int::Linear(..) => unreachable!("a sink with integers has no others"),
        };
        let bits = self.booleans(steps.len().ilog2() as usize + 1);
        for value in 0..=steps.len() {
            let is_exactly = [reaches(steps, value), !reaches(steps, value + 1)];
            for (place, &bit) in bits.iter().enumerate() {
                self.require(
                    &is_exactly,
                    &[if value >> place & 1 == 1 { bit } else { !bit }],
                );
            }
        }
        bits
    }
}
