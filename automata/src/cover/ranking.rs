//! Weight-rankings with memory: groups of tree nodes, counted by automaton state, and the flows between them.

use super::{Arena, Language, Node, Unfolding};
use num_bigint::BigUint;
use num_traits::{One, Zero};
use std::collections::BTreeMap;

/// So many nodes in automaton state `from` give their child in `direction` to `group`.
#[derive(Clone, Debug)]
pub struct Flow {
    pub from: usize,
    pub direction: usize,
    pub group: usize,
    pub amount: BigUint,
}

/// The nodes that together cover what follows one word.
#[derive(Clone, Debug)]
pub struct Group {
    pub state: usize,
    pub slot: usize,
    /// For each automaton state with nodes, their number and their rank.
    pub nodes: BTreeMap<usize, (BigUint, BigUint)>,
    pub flows: Vec<Flow>,
}

/// The root is the one node of group 0.
pub struct Ranking<'a> {
    pub language: &'a Language,
    pub arena: &'a Arena,
    pub groups: Vec<Group>,
}

impl Ranking<'_> {
    fn label(&self, group: usize) -> usize {
        self.language.label[self.groups[group].state]
    }

    fn step(&self, flow: &Flow) -> Option<(usize, bool)> {
        self.arena.step(flow.from, flow.direction, self.label(flow.group))
    }

    fn covering(&self, group: usize, state: usize, index: BigUint) -> (usize, Node) {
        (self.label(group), Node::Covering(group * self.arena.automaton.states() + state, index))
    }

    /// The group and the automaton state of a covering class.
    fn split(&self, class: usize) -> (&Group, usize) {
        (&self.groups[class / self.arena.automaton.states()], class % self.arena.automaton.states())
    }

    fn is_valid_group(&self, group: &Group) -> bool {
        let mut given: BTreeMap<(usize, usize), BigUint> = BTreeMap::new();
        let mut received: BTreeMap<usize, BTreeMap<usize, BigUint>> = BTreeMap::new();
        for flow in &group.flows {
            let Some((to, accepting)) = self.step(flow) else { return false };
            let (Some(source), Some(target)) = (group.nodes.get(&flow.from), self.groups[flow.group].nodes.get(&to))
            else {
                return false;
            };
            *received.entry(flow.group).or_default().entry(to).or_default() += &flow.amount;
            let given = given.entry((flow.from, flow.direction)).or_default();
            *given += &flow.amount;
            if *given > source.0 || !accepting && source.1 <= target.1 {
                return false;
            }
        }
        let fills = |(&target, amounts): (&usize, &BTreeMap<usize, BigUint>)| {
            amounts.iter().eq(self.groups[target].nodes.iter().map(|(state, nodes)| (state, &nodes.0)))
        };
        let served = |&next: &usize| received.keys().any(|&target| self.groups[target].state == next);
        group.nodes.values().all(|nodes| !nodes.0.is_zero())
            && received.iter().all(fills)
            && self.language.next[group.state].iter().all(served)
    }
}

impl Unfolding for Ranking<'_> {
    fn directions(&self) -> usize {
        self.arena.directions.len()
    }

    fn root(&self) -> (usize, Node) {
        self.covering(0, self.arena.root.unwrap_or(0), BigUint::zero())
    }

    fn child(&self, node: &Node, direction: usize) -> (usize, Node) {
        let state = match node {
            Node::Filler(state) => *state,
            Node::Covering(class, index) => {
                let ((group, state), mut index) = (self.split(*class), index.clone());
                for (at, flow) in
                    group.flows.iter().enumerate().filter(|(_, flow)| (flow.from, flow.direction) == (state, direction))
                {
                    if index < flow.amount {
                        let target = |flow: &Flow| (flow.group, self.step(flow).map_or(0, |step| step.0));
                        let before = group.flows[..at].iter().filter(|other| target(other) == target(flow));
                        return self.covering(
                            flow.group,
                            target(flow).1,
                            index + before.map(|other| &other.amount).sum::<BigUint>(),
                        );
                    }
                    index -= &flow.amount;
                }
                state
            }
        };
        let label = self.arena.strategy[state].as_ref().map_or(0, |labels| labels[direction]);
        (label, Node::Filler(self.arena.step(state, direction, label).map_or(state, |step| step.0)))
    }

    fn name(&self, node: &Node) -> String {
        match node {
            Node::Filler(state) => format!("filler.{state}"),
            Node::Covering(class, index) => {
                let (group, state) = self.split(*class);
                format!("{}.{}.{state}.{index}", self.language.names[group.state], group.slot)
            }
        }
    }

    fn covering_states(&self) -> BigUint {
        self.groups.iter().flat_map(|group| group.nodes.values()).map(|nodes| &nodes.0).sum()
    }

    fn is_valid(&self) -> bool {
        let root = self.groups[0].nodes.iter().map(|(&state, nodes)| (Some(state), nodes.0.is_one()));
        self.groups[0].state == 0
            && root.eq([(self.arena.root, true)])
            && self.groups.iter().all(|group| self.is_valid_group(group))
    }
}
