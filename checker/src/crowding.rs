//! Recounts the nodes that a word needs where the specification closes directions to its
//! continuations.
//!
//! A direction is *open* from state s to its successor s′ if, after some word to s, it keeps the
//! automaton winning on the label of s′. The nodes of a word have one child each in a direction, so a
//! set T of successors with N(T) open directions needs Σ n(s′) / |N(T)| of them.

use crate::shortage::{is_deterministic, state_after};
use boundsynth_data::budget;
use boundsynth_data::cover::{Bottleneck, CrowdedWord, Language, TreeStep};
use num_bigint::BigUint;
use num_traits::One;
use std::collections::{BTreeMap, BTreeSet};

/// By a state and its successor.
type OpenDirections = BTreeMap<(usize, usize), BTreeSet<usize>>;

/// Whether the count proves that no tree covers the language and stays in the winning states of the
/// automaton. That is given as for [`is_weight_ranking`](crate::is_weight_ranking).
pub fn is_crowded(
    language: &Language,
    directions: usize,
    crowded: &CrowdedWord,
    root: usize,
    step: &impl Fn(usize, usize, usize) -> Option<TreeStep>,
) -> bool {
    let Some(last) = state_after(language, &crowded.word).filter(|_| is_deterministic(language))
    else {
        return false;
    };
    let open = open_directions(language, directions, root, step);
    let mut weights = vec![BigUint::one(); language.states()];
    for bottleneck in &crowded.raises {
        let Some(needed) = needed_at(bottleneck, &open, &weights) else {
            return false;
        };
        let weight = &mut weights[bottleneck.state];
        *weight = needed.max(weight.clone());
    }
    crowded.available == BigUint::from(directions).pow(crowded.word.len() as u32 - 1)
        && crowded.available < crowded.needed
        && crowded.needed <= weights[last]
}

fn open_directions(
    language: &Language,
    directions: usize,
    root: usize,
    step: &impl Fn(usize, usize, usize) -> Option<TreeStep>,
) -> OpenDirections {
    let mut open = OpenDirections::new();
    let mut seen = BTreeSet::from([(0, root)]);
    let mut todo = vec![(0, root)];
    while let Some((state, automaton_state)) = todo.pop() {
        budget::checkpoint();
        for &next in &language.next[state] {
            for direction in 0..directions {
                if let Some(taken) = step(automaton_state, direction, language.label[next]) {
                    open.entry((state, next)).or_default().insert(direction);
                    if seen.insert((next, taken.target)) {
                        todo.push((next, taken.target));
                    }
                }
            }
        }
    }
    open
}

/// `None` unless they are successors with an open direction.
fn needed_at(
    bottleneck: &Bottleneck,
    open: &OpenDirections,
    weights: &[BigUint],
) -> Option<BigUint> {
    budget::checkpoint();
    let mut directions = BTreeSet::<usize>::new();
    let mut children = BigUint::ZERO;
    for &next in BTreeSet::from_iter(&bottleneck.successors) {
        directions.extend(open.get(&(bottleneck.state, next))?);
        children += &weights[next];
    }
    Some((children + directions.len().checked_sub(1)?) / directions.len())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_crowd_counts_only_with_its_own_successors_and_all_their_directions() {
        let language = Language {
            label: vec![0, 1, 2],
            next: vec![vec![1, 2], vec![], vec![]],
            ..Language::default()
        };
        let confirms = |successors: &[usize], open_directions: usize| {
            let crowded = CrowdedWord {
                word: vec![0],
                available: 1u8.into(),
                needed: 2u8.into(),
                raises: vec![Bottleneck {
                    state: 0,
                    successors: successors.to_vec(),
                }],
            };
            let step = |target, direction, _| {
                (direction < open_directions).then_some(TreeStep {
                    target,
                    priority: 2,
                })
            };
            is_crowded(&language, 3, &crowded, 0, &step)
        };
        assert!(confirms(&[1, 2], 1));
        assert!(!confirms(&[1, 2], 2));
        for wrong in [&[1, 1][..], &[0, 1], &[]] {
            assert!(!confirms(wrong, 1), "{wrong:?}");
        }
    }
}
