//! Example traces, and their prefix tree. Steps stay guards, so a partial input is one edge.

use crate::graph::{self, Numbering};
use crate::{Bdd, Buchi, Parity, budget};
use rustc_hash::FxHashMap;

#[derive(Clone, Debug)]
pub struct Trace {
    /// On every input in the first guard, the output is in the second.
    pub steps: Vec<(Bdd, Bdd)>,
    /// Otherwise no play may start with these steps.
    pub wanted: bool,
    pub line: usize,
}

#[derive(Clone)]
pub struct Node {
    /// The guards may overlap; a play follows all edges that fit.
    pub children: Vec<(Bdd, usize)>,
    pub forbidden: Bdd,
    /// The inputs for which a wanted trace shows an answer.
    pub shown: Bdd,
}

/// Its root is node 0.
pub struct PrefixTree {
    pub nodes: Vec<Node>,
}

impl PrefixTree {
    pub fn new(traces: &[Trace]) -> PrefixTree {
        let leaf = Node { children: Vec::new(), forbidden: Bdd::FALSE, shown: Bdd::FALSE };
        let (mut nodes, mut children) = (vec![leaf.clone()], FxHashMap::default());
        for trace in traces {
            budget::checkpoint();
            let mut at = 0;
            for (step, &(inputs, outputs)) in trace.steps.iter().enumerate() {
                let last = step + 1 == trace.steps.len();
                if trace.wanted {
                    nodes[at].forbidden |= inputs & !outputs;
                    nodes[at].shown |= inputs;
                } else if last {
                    nodes[at].forbidden |= inputs & outputs;
                }
                if !last {
                    at = *children.entry((at, inputs & outputs)).or_insert_with(|| {
                        let child = nodes.len();
                        nodes[at].children.push((inputs & outputs, child));
                        nodes.push(leaf.clone());
                        child
                    });
                }
            }
        }
        PrefixTree { nodes }
    }

    /// The join of a guard over these nodes.
    pub fn joined(&self, nodes: &[usize], guard: impl Fn(&Node) -> Bdd) -> Bdd {
        let distinct: Numbering<Bdd> = nodes.iter().map(|&node| guard(&self.nodes[node])).collect();
        Bdd::any(distinct.iter().copied())
    }

    /// Splits `letters`, without those that a node forbids, by the nodes that follow.
    pub fn successors(&self, nodes: &[usize], letters: Bdd) -> Vec<(Bdd, Vec<usize>)> {
        let (mut guards, mut children) = (Numbering::default(), Vec::new());
        for &(guard, child) in nodes.iter().flat_map(|&node| &self.nodes[node].children) {
            let group = guards.number(guard);
            children.resize(guards.len(), Vec::new());
            children[group].push(child);
        }
        let allowed = letters & !self.joined(nodes, |node| node.forbidden);
        let gather = |(guard, groups): (Bdd, Vec<usize>)| {
            let mut nodes: Vec<usize> = groups.into_iter().flat_map(|group| children[group].iter().copied()).collect();
            nodes.sort_unstable();
            (guard, nodes)
        };
        graph::overlaps(allowed, &guards).into_iter().map(gather).collect()
    }

    /// The words that break no trace.
    pub fn automaton(&self) -> Parity {
        Parity::safety(Numbering::starting_with(vec![0]).explore(|nodes, sets| {
            budget::within(sets.len(), crate::buchi::MAX_STATES, "states to follow all traces at once");
            self.successors(&nodes, Bdd::TRUE).into_iter().map(|(guard, next)| (guard, sets.number(next))).collect()
        }))
    }

    /// The words that break a trace.
    pub fn violations(&self) -> Buchi {
        Buchi::explore([Some(0)], |node: Option<usize>| match node.map(|node| &self.nodes[node]) {
            Some(node) => node
                .children
                .iter()
                .map(|&(guard, child)| (guard, Some(child), false))
                .chain([(node.forbidden, None, false)])
                .collect(),
            None => vec![(Bdd::TRUE, None, true)],
        })
    }
}
