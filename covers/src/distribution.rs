//! The tree of a weight distribution (Chatterjee and Piterman, *Coverability*, Section 3).

use crate::unfolding::{LabelledNode, Node, Unfolding};
use boundsynth_data::cover::Language;
use num_bigint::BigUint;

/// A word that leads to state s has w(s) nodes. Their children are numbered in a row, and shared
/// out among the successors of s in order; those that are left over are filler. The class of a node
/// is its state.
pub struct Distribution<'a> {
    pub language: &'a Language,
    pub branching: usize,
    pub weights: &'a [BigUint],
}

impl Distribution<'_> {
    fn covering(&self, state: usize, index: BigUint) -> LabelledNode {
        LabelledNode {
            label: self.language.label[state],
            node: Node::Covering {
                class: state,
                index,
            },
        }
    }
}

impl Unfolding for Distribution<'_> {
    fn directions(&self) -> usize {
        self.branching
    }

    fn root(&self) -> LabelledNode {
        self.covering(0, BigUint::ZERO)
    }

    fn child(&self, node: &Node, direction: usize) -> LabelledNode {
        if let Node::Covering {
            class: state,
            index,
        } = node
        {
            let mut number = index * self.branching + direction;
            for &next in &self.language.next[*state] {
                if number < self.weights[next] {
                    return self.covering(next, number);
                }
                number -= &self.weights[next];
            }
        }
        LabelledNode {
            label: self.language.label[0],
            node: Node::Filler { state: 0 },
        }
    }

    fn name(&self, node: &Node) -> String {
        match node {
            Node::Covering {
                class: state,
                index,
            } => format!("{}.{index}", self.language.names[*state]),
            Node::Filler { .. } => "filler".into(),
        }
    }

    fn covering_states(&self) -> BigUint {
        self.weights.iter().sum()
    }
}
