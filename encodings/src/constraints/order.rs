//! Small numbers in the order encoding: the kth literal says that the number is at least k.

use super::encoder::Encoder;
use super::model::{Int, Lit, at};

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

    /// At most so many of the literals hold, by a counter that stops one above that (Sinz, *Towards an optimal CNF encoding
    /// of Boolean cardinality constraints*).
    pub fn at_most(&mut self, literals: &[Lit], greatest: usize) {
        let mut count = Vec::new();
        for &literal in literals {
            count = self.totalizer(&count, &[literal]);
            self.require(&[reaches(&count, greatest + 1)], &[]);
            count.truncate(greatest);
        }
    }

    /// One node of a totalizer (Bailleux and Boufkhad, *Efficient CNF encoding of Boolean cardinality
    /// constraints*):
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
