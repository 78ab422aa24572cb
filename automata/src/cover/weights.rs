//! Weight distributions: how many tree nodes each word needs, so that all its continuations find room.

use super::{Language, Node, Unfolding};
use crate::{budget, graph};
use num_bigint::BigUint;
use num_traits::{One, Zero};
use std::collections::VecDeque;

/// A proof that no tree covers the language: the shortest word to `state` has too few nodes.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Shortage {
    pub state: usize,
    /// At least so many are needed; `None` if no number is enough.
    pub needed: Option<BigUint>,
    pub available: BigUint,
}

/// Raises weights from 1 until they suffice, one component at a time. Gives up after about `effort` raises for each
/// state, since it can take exponentially many.
pub fn least_weights(language: &Language, branching: usize, effort: usize) -> Option<Result<Vec<BigUint>, Shortage>> {
    let size = language.states();
    let component = graph::components(size, |state| language.next[state].iter().copied());
    let mut predecessors = vec![Vec::new(); size];
    for (state, next) in language.next.iter().enumerate() {
        next.iter()
            .filter(|&&next| component[next] == component[state])
            .for_each(|&next| predecessors[next].push(state));
    }
    let distance = language.distances();
    let available = |state: usize| BigUint::from(branching).pow(distance[state] as u32);
    let (mut weights, mut earlier) = (vec![BigUint::one(); size], vec![BigUint::one(); size]);
    let (mut queued, mut steps_left) = (vec![true; size], effort.saturating_mul(size.max(10_000)));
    for members in graph::members(&component) {
        let mut queue: VecDeque<usize> = members.iter().rev().copied().collect();
        let mut steps = 0usize;
        while let Some(state) = queue.pop_front() {
            (queued[state], steps, steps_left) = (false, steps + 1, steps_left.checked_sub(1)?);
            let needed = (language.next[state].iter().map(|&next| &weights[next]).sum::<BigUint>() + (branching - 1))
                / branching;
            if needed > weights[state] {
                // The power is long, so it is computed only where the lengths alone do not settle the comparison.
                if needed.bits() > distance[state] as u64 * u64::from(branching.ilog2()) && needed > available(state) {
                    return Some(Err(Shortage { state, needed: Some(needed), available: available(state) }));
                }
                weights[state] = needed;
                queue.extend(
                    predecessors[state].iter().filter(|&&before| !std::mem::replace(&mut queued[before], true)),
                );
            }
            if steps.is_multiple_of(members.len()) && !queue.is_empty() {
                budget::checkpoint();
                let growth = |state: usize| &weights[state] - &earlier[state];
                let inner = |state: usize| {
                    language.next[state]
                        .iter()
                        .filter(|&&next| component[next] == component[members[0]])
                        .map(|&next| growth(next))
                        .sum::<BigUint>()
                };
                // If the growth since an earlier moment pays for itself, the same raises repeat for ever.
                if let Some(&state) = members.iter().find(|&&state| !growth(state).is_zero())
                    && members.iter().all(|&state| inner(state) >= growth(state) * branching)
                {
                    return Some(Err(Shortage { state, needed: None, available: available(state) }));
                }
                if (steps / members.len()).is_power_of_two() {
                    members.iter().for_each(|&state| earlier[state] = weights[state].clone());
                }
            }
        }
    }
    Some(Ok(weights))
}

/// The tree whose nodes for a state share out their children among its successors, in order.
pub struct Distribution<'a> {
    pub language: &'a Language,
    pub branching: usize,
    pub weights: Vec<BigUint>,
}

impl Unfolding for Distribution<'_> {
    fn directions(&self) -> usize {
        self.branching
    }

    fn root(&self) -> (usize, Node) {
        (self.language.label[0], Node::Covering(0, BigUint::zero()))
    }

    fn child(&self, node: &Node, direction: usize) -> (usize, Node) {
        if let Node::Covering(state, index) = node {
            let mut number = index * self.branching + direction;
            for &next in &self.language.next[*state] {
                if number < self.weights[next] {
                    return (self.language.label[next], Node::Covering(next, number));
                }
                number -= &self.weights[next];
            }
        }
        (self.language.label[0], Node::Filler(0))
    }

    fn name(&self, node: &Node) -> String {
        match node {
            Node::Covering(state, index) => format!("{}.{index}", self.language.names[*state]),
            Node::Filler(_) => "filler".into(),
        }
    }

    fn covering_states(&self) -> BigUint {
        self.weights.iter().sum()
    }

    fn is_valid(&self) -> bool {
        let suffices = |(next, weight): (&Vec<usize>, &BigUint)| {
            !weight.is_zero() && weight * self.branching >= next.iter().map(|&next| &self.weights[next]).sum()
        };
        self.weights.len() == self.language.states()
            && self.weights[0].is_one()
            && self.language.next.iter().zip(&self.weights).all(suffices)
    }
}
