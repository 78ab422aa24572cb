//! Makes Büchi automata smaller: useless states, bisimulation, and direct simulation (Somenzi and
//! Bloem, *Efficient Büchi automata from LTL formulae*).

use super::automaton::{Buchi, Edge};
use crate::bisimulation::{self, MarkedEdge, Quotient};
use boundsynth_data::{Bdd, budget, graph, tuning};

impl Buchi {
    /// An automaton for the same words, with as few states as cheap means find.
    pub fn reduced(&self) -> Buchi {
        let merged = self.trimmed().without_bisimilar();
        let small = merged.edges.iter().map(Vec::len).sum::<usize>() <= tuning::simulated_edges();
        if small {
            merged.without_simulated().trimmed()
        } else {
            merged
        }
    }

    /// Keeps the states that lead to an accepting cycle, and acceptance only on edges that lie on a
    /// cycle.
    pub fn trimmed(&self) -> Buchi {
        let (component, useful) =
            graph::reaching_marked_cycles(self.states(), |state| self.marked_targets(state));
        let recurs = |state: usize, edge: &Edge| {
            edge.accepting && component[edge.target] == component[state]
        };
        Buchi::explore(
            self.initial.iter().copied().filter(|&state| useful[state]),
            |state| {
                let kept = self.edges[state].iter().filter(|edge| useful[edge.target]);
                kept.map(|edge| Edge {
                    accepting: recurs(state, edge),
                    ..*edge
                })
                .collect()
            },
        )
    }

    fn without_bisimilar(&self) -> Buchi {
        let marked = |edge: &Edge| MarkedEdge {
            guard: edge.guard,
            target: edge.target,
            mark: edge.accepting,
        };
        let Quotient { leader, edges } = bisimulation::quotient(self.states(), 0, |state| {
            self.edges[state].iter().map(marked)
        });
        let unmarked = |edge: &MarkedEdge<bool>| Edge {
            guard: edge.guard,
            target: edge.target,
            accepting: edge.mark,
        };
        let initial = self.initial.iter().map(|&state| leader[state]);
        Buchi::explore(initial, |state| edges[state].iter().map(unmarked).collect())
    }

    /// `result[a][b]` says that state `b` can answer every edge of `a`, forever.
    fn simulation(&self) -> Vec<Vec<bool>> {
        let size = self.states();
        let mut below = vec![vec![true; size]; size];
        loop {
            let mut changed = false;
            for weak in (0..size).rev() {
                budget::checkpoint();
                for strong in
                    (0..size).filter(|&strong| strong != weak && !self.accepts_everything(strong))
                {
                    let answered = |edge: &Edge| {
                        let answers = self.edges[strong]
                            .iter()
                            .filter(|answer| at_least(&below, answer, edge));
                        answers
                            .fold(edge.guard, |rest, answer| rest & !answer.guard)
                            .is_false()
                    };
                    if below[weak][strong] && !self.edges[weak].iter().all(answered) {
                        below[weak][strong] = false;
                        changed = true;
                    }
                }
            }
            if !changed {
                return below;
            }
        }
    }

    /// Merges states that simulate each other, and drops the letters of an edge that a better edge
    /// also has.
    fn without_simulated(&self) -> Buchi {
        let below = self.simulation();
        let states = 0..self.states();
        let leader = |state: usize| {
            let peers = states
                .clone()
                .filter(|&other| below[state][other] && below[other][state]);
            peers
                .min_by_key(|&peer| !self.accepts_everything(peer))
                .unwrap_or(state)
        };
        let leaders: Vec<usize> = states.clone().map(leader).collect();
        let is_outdone = |state: usize| {
            self.initial
                .iter()
                .any(|&other| below[state][other] && !below[other][state])
        };
        let initial = self
            .initial
            .iter()
            .filter(|&&state| !is_outdone(state))
            .map(|&state| leaders[state]);
        Buchi::explore(initial, |state| {
            let edges = &self.edges[state];
            let pruned = |edge: &Edge| {
                let better = edges.iter().filter(|other| {
                    at_least(&below, other, edge) && !at_least(&below, edge, other)
                });
                let guard = edge.guard & !Bdd::any(better.map(|other| other.guard));
                Edge {
                    guard,
                    ..edge.to(leaders[edge.target])
                }
            };
            edges.iter().map(pruned).collect()
        })
    }
}

/// Whether the strong edge is as good as the weak one, letters aside.
fn at_least(below: &[Vec<bool>], strong: &Edge, weak: &Edge) -> bool {
    below[weak.target][strong.target] && strong.accepting >= weak.accepting
}
