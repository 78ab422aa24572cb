//! Least weights where the specification closes some directions to some successors.
//!
//! Each set T of the successors of s must find its children in the directions N(T) that are open to
//! one of them, and by Hall's theorem that is enough:
//!
//! ```text
//! |N(T)| · w(s) ≥ Σ w(s′)      over s′ in T
//! ```
//!
//! As with [`least_weights`](super::least_weights), raising weights from 1 stays below every solution.

use crate::transport::{Amounts, Demand, transport};
use boundsynth_data::cover::Bottleneck;
use boundsynth_data::{budget, graph};
use num_bigint::BigUint;
use num_traits::One;
use std::collections::BTreeSet;

/// An edge, with the directions that are open to it. There is at least one.
pub struct Branch {
    pub target: usize,
    pub directions: Vec<usize>,
}

/// A graph whose node 0 is the root.
pub struct DirectedLanguage {
    pub branches: Vec<Vec<Branch>>,
    pub directions: usize,
    /// Of each node from the root.
    pub distances: Vec<usize>,
}

/// A node needs more weight than its depth has tree nodes.
pub struct Overflow {
    pub node: usize,
    pub needed: BigUint,
    pub available: BigUint,
    pub raises: Vec<Bottleneck>,
}

impl DirectedLanguage {
    /// On a cycle it may take exponentially many raises, so it needs a budget.
    pub fn least_weights(&self) -> Result<Vec<BigUint>, Overflow> {
        let mut weights = vec![BigUint::one(); self.branches.len()];
        let mut raises = Vec::new();
        let targets = |node: usize| self.branches[node].iter().map(|branch| branch.target);
        // A component comes after all that it leads to, so the weights of those are final.
        for members in graph::members(&graph::components(weights.len(), targets)) {
            let mut has_risen = true;
            while std::mem::take(&mut has_risen) {
                for &node in &members {
                    while let Err(crowded) = self.shares(node, &weights) {
                        weights[node] = self.needed_by(node, &crowded, &weights);
                        has_risen = true;
                        let successors = crowded.iter().map(|&at| self.branches[node][at].target);
                        raises.push(Bottleneck {
                            state: node,
                            successors: successors.collect(),
                        });
                        if let Some(available) = self.available_below(node, &weights[node]) {
                            return Err(Overflow {
                                node,
                                needed: weights.swap_remove(node),
                                available,
                                raises,
                            });
                        }
                    }
                }
            }
        }
        Ok(weights)
    }

    /// The children that each branch of the node gets, or branches that its weight is too small for.
    pub fn shares(&self, node: usize, weights: &[BigUint]) -> Result<Amounts, Vec<usize>> {
        budget::spend(budget::Work::nanos(200) * (1 + weights[node].bits() as usize / 64));
        let demands = self.branches[node].iter().map(|branch| Demand {
            amount: &weights[branch.target],
            directions: &branch.directions,
        });
        transport(&Vec::from_iter(demands), self.directions, &weights[node])
    }

    fn needed_by(&self, node: usize, crowded: &[usize], weights: &[BigUint]) -> BigUint {
        let branches = || crowded.iter().map(|&place| &self.branches[node][place]);
        let open = BTreeSet::from_iter(branches().flat_map(|branch| &branch.directions)).len();
        let children: BigUint = branches().map(|branch| &weights[branch.target]).sum();
        (children + (open - 1)) / open
    }

    /// The tree nodes at the node's depth, if they are fewer than the weight.
    fn available_below(&self, node: usize, weight: &BigUint) -> Option<BigUint> {
        let depth = self.distances[node];
        if weight.bits() <= depth as u64 * u64::from(self.directions.ilog2()) {
            return None;
        }
        let available = BigUint::from(self.directions).pow(depth as u32);
        (available < *weight).then_some(available)
    }
}
