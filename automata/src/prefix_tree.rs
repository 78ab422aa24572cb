//! The prefix tree of example traces. Steps stay guards, so a partial input is one edge.

use crate::buchi::Edge;
use crate::{Buchi, Parity};
use boundsynth_data::Machine;
use boundsynth_data::graph::{self, Numbering};
use boundsynth_data::{Bdd, Trace, TraceStep, budget};
use rustc_hash::FxHashMap;

/// The traces that agree on some first steps.
#[derive(Clone)]
pub struct Node {
    /// The guards may overlap; a play follows all edges that fit.
    pub children: Vec<(Bdd, usize)>,
    /// The letters that break a trace here.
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
        let leaf = Node {
            children: Vec::new(),
            forbidden: Bdd::FALSE,
            shown: Bdd::FALSE,
        };
        let mut nodes = vec![leaf.clone()];
        let mut children = FxHashMap::default();
        for trace in traces {
            budget::checkpoint();
            let mut at = 0;
            for (step, &TraceStep { inputs, outputs }) in trace.steps.iter().enumerate() {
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
        let mut guards = Numbering::default();
        let mut children = Vec::new();
        for &(guard, child) in nodes.iter().flat_map(|&node| &self.nodes[node].children) {
            let group = guards.number(guard);
            children.resize(guards.len(), Vec::new());
            children[group].push(child);
        }
        let allowed = letters & !self.joined(nodes, |node| node.forbidden);
        let gather = |(guard, groups): (Bdd, Vec<usize>)| {
            let mut nodes: Vec<usize> = groups
                .into_iter()
                .flat_map(|group| children[group].iter().copied())
                .collect();
            nodes.sort_unstable();
            (guard, nodes)
        };
        graph::overlaps(allowed, &guards)
            .into_iter()
            .map(gather)
            .collect()
    }

    /// For each state of the machine, the nodes that some history leads to together with it.
    pub fn nodes_along(&self, machine: &Machine) -> Vec<Vec<usize>> {
        let mut nodes = vec![Vec::new(); machine.states()];
        Numbering::starting_with((0, 0)).explore(|(state, node): (usize, usize), found| {
            nodes[state].push(node);
            let steps = graph::pairs(&machine.edges[state], &self.nodes[node].children);
            let common = steps.filter(|(edge, (guard, _))| edge.moves.meets(*guard));
            found.extend(common.map(|(edge, &(_, child))| (edge.target, child)));
        });
        nodes
    }

    /// The words that break no trace.
    pub fn automaton(&self) -> Parity {
        Parity::safety(Numbering::starting_with(vec![0]).explore(|nodes, sets| {
            budget::within(
                sets.len(),
                crate::parity::MAX_STATES,
                "states to follow all traces at once",
            );
            self.successors(&nodes, Bdd::TRUE)
                .into_iter()
                .map(|(guard, next)| (guard, sets.number(next)))
                .collect()
        }))
    }

    /// The words that break a trace.
    pub fn violations(&self) -> Buchi {
        // The state `None` follows a forbidden letter.
        Buchi::explore([Some(0)], |node: Option<usize>| {
            let Some(node) = node.map(|node| &self.nodes[node]) else {
                return vec![Edge::accepting_loop(None)];
            };
            let edge = |guard, target| Edge {
                guard,
                target,
                accepting: false,
            };
            let onward = node
                .children
                .iter()
                .map(|&(guard, child)| edge(guard, Some(child)));
            onward.chain([edge(node.forbidden, None)]).collect()
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use boundsynth_data::{Lasso, OmegaAutomaton};

    fn random_trace(random: &mut fastrand::Rng) -> Trace {
        let length = random.usize(1..4);
        let mut guard = |var| {
            if random.u8(..4) == 0 {
                Bdd::TRUE
            } else {
                Bdd::literal(var, random.bool())
            }
        };
        let steps = (0..length)
            .map(|_| TraceStep {
                inputs: guard(0),
                outputs: guard(1),
            })
            .collect();
        Trace {
            steps,
            wanted: random.bool(),
            line: 1,
            origin: None,
        }
    }

    #[test]
    fn the_tree_and_the_checker_agree_on_which_words_break_a_trace() {
        let mut random = fastrand::Rng::with_seed(1);
        let mut respecting_words = 0;
        for round in 0..1000 {
            let traces: Vec<Trace> = (0..1 + round % 4)
                .map(|_| random_trace(&mut random))
                .collect();
            let tree = PrefixTree::new(&traces);
            for _ in 0..8 {
                let word = Lasso::random(&mut random, 2);
                let respects = boundsynth_checker::broken_trace(&word.machine(), &traces).is_none();
                for automaton in [
                    OmegaAutomaton::from(&tree.automaton()),
                    boundsynth_checker::respecting(&traces),
                ] {
                    assert_eq!(
                        boundsynth_checker::meets(&word, &automaton.into()),
                        respects,
                        "{traces:?} {word:?}"
                    );
                }
                assert_eq!(
                    tree.violations().along(&word.machine()).states() == 0,
                    respects
                );
                respecting_words += usize::from(respects);
            }
        }
        assert!(
            (2000..6000).contains(&respecting_words),
            "{respecting_words}"
        );
    }
}
