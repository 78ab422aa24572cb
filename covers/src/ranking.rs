//! The tree of a weight-ranking (Chatterjee and Piterman, *Coverability*, Section 4).

use crate::tree_arena::TreeArena;
use crate::unfolding::{LabelledNode, Node, Unfolding};
use boundsynth_data::cover::{Flow, Group, Language};
use num_bigint::BigUint;

/// In each direction, the flows take the children of a group's nodes in order. Children outside all
/// flows are filler, which follows the arena's winning strategy. The class of a node is its group
/// with its automaton state.
pub struct Ranking<'a> {
    pub language: &'a Language,
    pub arena: &'a TreeArena,
    pub groups: &'a [Group],
}

impl Ranking<'_> {
    fn label(&self, group: usize) -> usize {
        self.language.label[self.groups[group].state]
    }

    fn covering(&self, group: usize, automaton_state: usize, index: BigUint) -> LabelledNode {
        let class = group * self.arena.states() + automaton_state;
        LabelledNode {
            label: self.label(group),
            node: Node::Covering { class, index },
        }
    }

    /// The group and the automaton state of a class.
    fn split(&self, class: usize) -> (&Group, usize) {
        (
            &self.groups[class / self.arena.states()],
            class % self.arena.states(),
        )
    }

    /// The group and the automaton state of the children that a flow gives.
    fn destination(&self, flow: &Flow) -> (usize, usize) {
        let transition = self
            .arena
            .step(flow.from, flow.direction, self.label(flow.group));
        (
            flow.group,
            transition.map_or(0, |transition| transition.target),
        )
    }

    /// The child of a covering node, if a flow takes it. In its class it comes after those of the
    /// earlier flows.
    fn covering_child(
        &self,
        class: usize,
        mut index: BigUint,
        direction: usize,
    ) -> Option<LabelledNode> {
        let (group, state) = self.split(class);
        for (place, flow) in group.flows.iter().enumerate() {
            if flow.from != state || flow.direction != direction {
                continue;
            }
            if index < flow.amount {
                let (receiver, target) = self.destination(flow);
                let earlier = group.flows[..place]
                    .iter()
                    .filter(|other| self.destination(other) == (receiver, target));
                let taken: BigUint = earlier.map(|other| &other.amount).sum();
                return Some(self.covering(receiver, target, taken + index));
            }
            index -= &flow.amount;
        }
        None
    }

    fn filler_child(&self, state: usize, direction: usize) -> LabelledNode {
        let label = self.arena.winning_label(state, direction).unwrap_or(0);
        let state = self
            .arena
            .step(state, direction, label)
            .map_or(state, |transition| transition.target);
        LabelledNode {
            label,
            node: Node::Filler { state },
        }
    }
}

impl Unfolding for Ranking<'_> {
    fn directions(&self) -> usize {
        self.arena.directions.len()
    }

    fn root(&self) -> LabelledNode {
        self.covering(0, self.arena.root.unwrap_or(0), BigUint::ZERO)
    }

    fn child(&self, node: &Node, direction: usize) -> LabelledNode {
        match node {
            Node::Filler { state } => self.filler_child(*state, direction),
            Node::Covering { class, index } => self
                .covering_child(*class, index.clone(), direction)
                .unwrap_or_else(|| {
                    let (_, state) = self.split(*class);
                    self.filler_child(state, direction)
                }),
        }
    }

    fn name(&self, node: &Node) -> String {
        match node {
            Node::Filler { state } => format!("filler.{state}"),
            Node::Covering { class, index } => {
                let (group, state) = self.split(*class);
                format!(
                    "{}.{}.{state}.{index}",
                    self.language.names[group.state], group.slot
                )
            }
        }
    }

    fn covering_states(&self) -> BigUint {
        self.groups
            .iter()
            .flat_map(|group| group.nodes.values())
            .map(|nodes| &nodes.weight)
            .sum()
    }
}
