//! ω-automata as a specification gives them: perhaps nondeterministic, with any acceptance
//! condition.

use super::acceptance::{Acceptance, Mark};
use crate::{Bdd, budget};
use std::sync::Arc;

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Edge {
    pub guard: Bdd,
    pub target: usize,
    /// In increasing order, each once.
    pub marks: Vec<Mark>,
}

crate::shareable!(Edge { guard; target, marks });

/// It accepts a word if some infinite run on it meets the condition. A run that has no edge to take
/// rejects.
#[derive(Clone, Debug)]
pub struct OmegaAutomaton {
    pub edges: Arc<Vec<Vec<Edge>>>,
    pub start: usize,
    pub acceptance: Acceptance,
    is_deterministic: bool,
}

crate::shareable!(OmegaAutomaton { edges; start, acceptance, is_deterministic });

impl OmegaAutomaton {
    pub fn new(edges: Vec<Vec<Edge>>, start: usize, acceptance: Acceptance) -> OmegaAutomaton {
        let is_deterministic = edges.iter().all(|edges| have_disjoint_guards(edges));
        OmegaAutomaton {
            edges: Arc::new(edges),
            start,
            acceptance,
            is_deterministic,
        }
    }

    /// For edges that are known to be deterministic, which saves the test.
    pub fn deterministic(
        edges: Vec<Vec<Edge>>,
        start: usize,
        acceptance: Acceptance,
    ) -> OmegaAutomaton {
        OmegaAutomaton {
            edges: Arc::new(edges),
            start,
            acceptance,
            is_deterministic: true,
        }
    }

    pub fn states(&self) -> usize {
        self.edges.len()
    }

    /// Whether no state has two edges for one letter.
    pub fn is_deterministic(&self) -> bool {
        self.is_deterministic
    }

    pub fn guards(&self) -> impl Iterator<Item = Bdd> {
        self.edges.iter().flatten().map(|edge| edge.guard)
    }

    /// A number above every mark on an edge or in the condition.
    pub fn mark_count(&self) -> Mark {
        let on_edges = self
            .edges
            .iter()
            .flatten()
            .filter_map(|edge| edge.marks.last().copied());
        let in_condition = self
            .acceptance
            .atoms()
            .into_iter()
            .filter_map(|atom| match atom {
                Acceptance::Inf(mark) | Acceptance::Fin(mark) => Some(*mark),
                _ => None,
            });
        on_edges
            .chain(in_condition)
            .max()
            .map_or(0, |greatest| greatest + 1)
    }

    /// The same automaton over other letters. Disjoint guards must stay disjoint.
    pub fn with_guards(&self, change: impl Fn(Bdd) -> Bdd) -> OmegaAutomaton {
        let mut changed = self.clone();
        for edge in Arc::make_mut(&mut changed.edges).iter_mut().flatten() {
            edge.guard = change(edge.guard);
        }
        changed
    }

    pub fn starting_at(&self, start: usize) -> OmegaAutomaton {
        OmegaAutomaton {
            start,
            ..self.clone()
        }
    }
}

fn have_disjoint_guards(edges: &[Edge]) -> bool {
    budget::checkpoint();
    let mut earlier = Bdd::FALSE;
    edges.iter().all(|edge| {
        let is_new = !earlier.meets(edge.guard);
        earlier |= edge.guard;
        is_new
    })
}
