//! Recounts the nodes that a word needs, to confirm that no tree covers a language.
//!
//! Let n(s) be the fewest nodes from which the continuations of state s can be covered. Successors
//! have different labels, so they share no child: k · n(s) ≥ Σ n(s′) with k directions. Weights that
//! start at 1 and are raised only as far as that demands therefore stay at or below n.

use boundsynth_data::budget;
use boundsynth_data::cover::{Language, Need, Shortage};
use num_bigint::BigUint;
use num_traits::{One, Zero};
use rustc_hash::FxHashSet;

/// Whether the shortage proves that no tree with so many directions covers the language.
pub fn is_shortage(language: &Language, branching: usize, shortage: &Shortage) -> bool {
    let Some(state) = state_after(language, &shortage.word).filter(|_| is_deterministic(language))
    else {
        return false;
    };
    let mut weights = vec![BigUint::one(); language.states()];
    let mut raise_all = |states: &[u32]| {
        for &state in states {
            raise(language, branching, &mut weights, state as usize);
        }
        weights.clone()
    };
    let depth = shortage.word.len() as u32 - 1;
    let is_counted_right = shortage.available == BigUint::from(branching).pow(depth);
    is_counted_right
        && match shortage.needed {
            Need::AtLeast(ref needed) => {
                raise_all(&shortage.raises)[state] >= *needed && *needed > shortage.available
            }
            Need::Unbounded { repeating_from } => {
                let (once, repeated) = shortage.raises.split_at(repeating_from);
                let before = raise_all(once);
                let after = raise_all(repeated);
                let growth: Vec<BigUint> = after
                    .iter()
                    .zip(before)
                    .map(|(new, old)| new - old)
                    .collect();
                !growth[state].is_zero() && sustains_itself(language, branching, &growth)
            }
        }
}

pub fn is_deterministic(language: &Language) -> bool {
    language.next.iter().all(|successors| {
        let labels: FxHashSet<usize> = successors
            .iter()
            .map(|&next| language.label[next])
            .collect();
        labels.len() == successors.len()
    })
}

pub fn state_after(language: &Language, word: &[usize]) -> Option<usize> {
    let rest = word.strip_prefix(&language.label[..1])?;
    rest.iter().try_fold(0, |state: usize, &label| {
        let mut successors = language.next[state].iter().copied();
        successors.find(|&next| language.label[next] == label)
    })
}

fn demand(language: &Language, weights: &[BigUint], state: usize) -> BigUint {
    budget::checkpoint();
    language.next[state]
        .iter()
        .map(|&next| &weights[next])
        .sum()
}

fn raise(language: &Language, branching: usize, weights: &mut [BigUint], state: usize) {
    let needed = (demand(language, weights, state) + branching - 1u8) / branching;
    if needed > weights[state] {
        weights[state] = needed;
    }
}

/// If Σ g(s′) ≥ k · g(s) everywhere, then a raise on weights that are greater by g gives weights
/// that are greater by at least g. So the raises that have added g add it again each time.
fn sustains_itself(language: &Language, branching: usize, growth: &[BigUint]) -> bool {
    (0..language.states())
        .all(|state| demand(language, growth, state) >= &growth[state] * branching)
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The words that start with `a` and go on with any of three letters, or of two after `c`.
    fn language() -> Language {
        Language {
            label: vec![0, 1, 2],
            next: vec![vec![0, 1, 2], vec![0, 1, 2], vec![0, 1]],
            ..Language::default()
        }
    }

    #[test]
    fn each_part_of_a_shortage_is_recounted() {
        let right = Shortage {
            word: vec![0, 1],
            available: 2u8.into(),
            needed: Need::AtLeast(3u8.into()),
            raises: vec![1, 0, 1],
        };
        assert!(is_shortage(&language(), 2, &right));
        assert!(!is_shortage(&language(), 3, &right));
        let changes: [fn(&mut Shortage); 5] = [
            |wrong| wrong.word = vec![1, 1],
            |wrong| wrong.word.push(1),
            |wrong| wrong.raises.truncate(2),
            |wrong| wrong.needed = Need::AtLeast(2u8.into()),
            |wrong| wrong.needed = Need::Unbounded { repeating_from: 2 },
        ];
        for change in changes {
            let mut wrong = right.clone();
            change(&mut wrong);
            assert!(!is_shortage(&language(), 2, &wrong), "{wrong:?}");
        }
    }
}
