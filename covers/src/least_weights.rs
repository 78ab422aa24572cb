//! The least weight distribution, by fixpoint iteration.
//!
//! With k directions, the weights must have w(s) ≥ 1 and k · w(s) ≥ Σ w(s′) over the successors of
//! s. That is monotone, so raising weights from 1 stays below every solution. A word of d + 1
//! letters has at most k^d nodes, so a weight that passes that for the shortest word to its state
//! proves that there is no solution with w(initial) = 1.

use boundsynth_data::cover::{Language, Need, Shortage};
use boundsynth_data::{budget, graph, tuning};
use num_bigint::BigUint;
use num_traits::{One, Zero};
use std::collections::VecDeque;

/// How the iteration ends. It is undecided if it has run out of raises.
pub enum LeastWeights {
    Found(Vec<BigUint>),
    Impossible(Shortage),
    Undecided,
}

/// The language must be determinized.
pub fn least_weights(language: &Language, branching: usize) -> LeastWeights {
    let mut iteration = Iteration::new(language, branching);
    // A component comes after all that it leads to, so the weights of those are final.
    for members in graph::members(&iteration.component) {
        if let Some(ending) = iteration.settle(&members) {
            return ending;
        }
    }
    LeastWeights::Found(iteration.weights)
}

struct Iteration<'a> {
    language: &'a Language,
    branching: usize,
    component: Vec<usize>,
    /// Those in the same component.
    predecessors: Vec<Vec<usize>>,
    distances: Vec<usize>,
    weights: Vec<BigUint>,
    /// The weights at an earlier moment, to notice a growth that repeats.
    earlier: Vec<BigUint>,
    is_queued: Vec<bool>,
    raises_left: usize,
    /// The states whose weights have grown, in order.
    raises: Vec<u32>,
}

impl<'a> Iteration<'a> {
    fn new(language: &'a Language, branching: usize) -> Self {
        let size = language.states();
        let component = graph::components(size, |state| language.next[state].iter().copied());
        let mut predecessors = vec![Vec::new(); size];
        for (state, successors) in language.next.iter().enumerate() {
            for &next in successors
                .iter()
                .filter(|&&next| component[next] == component[state])
            {
                predecessors[next].push(state);
            }
        }
        Iteration {
            language,
            branching,
            component,
            predecessors,
            distances: language.distances(),
            weights: vec![BigUint::one(); size],
            earlier: vec![BigUint::one(); size],
            is_queued: vec![true; size],
            raises: Vec::new(),
            raises_left: tuning::raises_per_state()
                .saturating_mul(size.max(tuning::least_raised_states())),
        }
    }

    /// Raises the weights of one component until they suffice. It returns a result if the whole
    /// iteration ends here.
    fn settle(&mut self, members: &[usize]) -> Option<LeastWeights> {
        let mut queue: VecDeque<usize> = members.iter().rev().copied().collect();
        let mut steps = 0usize;
        let mut repeating_from = self.raises.len();
        while let Some(state) = queue.pop_front() {
            if self.raises_left == 0 {
                return Some(LeastWeights::Undecided);
            }
            self.raises_left -= 1;
            steps += 1;
            if let Err(shortage) = self.raise(state, &mut queue) {
                return Some(LeastWeights::Impossible(shortage));
            }
            if steps.is_multiple_of(members.len()) && !queue.is_empty() {
                budget::checkpoint();
                if let Some(state) = self.growing_for_ever(members) {
                    let shortage = self.shortage(state, Need::Unbounded { repeating_from });
                    return Some(LeastWeights::Impossible(shortage));
                }
                // As in Brent's cycle detection, the moment to compare with moves on at each power
                // of two.
                if (steps / members.len()).is_power_of_two() {
                    repeating_from = self.raises.len();
                    for &member in members {
                        self.earlier[member] = self.weights[member].clone();
                    }
                }
            }
        }
        None
    }

    /// Makes the state's weight suffice for its successors, and queues the states that may then
    /// fall short.
    fn raise(&mut self, state: usize, queue: &mut VecDeque<usize>) -> Result<(), Shortage> {
        self.is_queued[state] = false;
        let children: BigUint = self.language.next[state]
            .iter()
            .map(|&next| &self.weights[next])
            .sum();
        let needed = (children + (self.branching - 1)) / self.branching;
        if needed <= self.weights[state] {
            return Ok(());
        }
        self.raises.push(state as u32);
        // The power is long, so it is computed only where the lengths alone do not settle the
        // comparison.
        let surely_available_bits =
            self.distances[state] as u64 * u64::from(self.branching.ilog2());
        if needed.bits() > surely_available_bits && needed > self.available(state) {
            return Err(self.shortage(state, Need::AtLeast(needed)));
        }
        self.weights[state] = needed;
        for &before in &self.predecessors[state] {
            if !std::mem::replace(&mut self.is_queued[before], true) {
                queue.push_back(before);
            }
        }
        Ok(())
    }

    fn shortage(&mut self, state: usize, needed: Need) -> Shortage {
        Shortage {
            word: self.language.word_to(state),
            available: self.available(state),
            needed,
            raises: std::mem::take(&mut self.raises),
        }
    }

    /// The nodes at the depth of the shortest word to the state.
    fn available(&self, state: usize) -> BigUint {
        BigUint::from(self.branching).pow(self.distances[state] as u32)
    }

    /// A state whose weight has no bound. If the growth g since the earlier moment has
    /// Σ g(s′) ≥ k · g(s) throughout the component, then it forces the same raises again, and so on
    /// for ever.
    fn growing_for_ever(&self, members: &[usize]) -> Option<usize> {
        let growth = |state: usize| &self.weights[state] - &self.earlier[state];
        let repeats = |&state: &usize| {
            let inner = self.language.next[state]
                .iter()
                .filter(|&&next| self.component[next] == self.component[state]);
            inner.map(|&next| growth(next)).sum::<BigUint>() >= growth(state) * self.branching
        };
        let grown = members
            .iter()
            .copied()
            .find(|&state| !growth(state).is_zero())?;
        members.iter().all(repeats).then_some(grown)
    }
}
