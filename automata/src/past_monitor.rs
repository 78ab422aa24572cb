//! Latches that remember what a formula needs to know about the past.

use crate::Buchi;
use crate::buchi::Edge;
use boundsynth_data::graph::{self, Numbering};
use boundsynth_data::{Bdd, Var, budget};
use std::collections::BTreeSet;

#[derive(Clone, Copy, Debug)]
pub struct Latch {
    pub initial: bool,
    /// Its value in the next step, over the signals and the latches.
    pub next: Bdd,
}

boundsynth_data::shareable!(Latch { next; initial });

/// The latches are the variables from `first` on, right after the signals. No player writes them:
/// their values follow from the play so far.
#[derive(Clone, Debug)]
pub struct PastMonitor {
    pub first: Var,
    pub latches: Vec<Latch>,
}

boundsynth_data::shareable!(PastMonitor { latches; first });

/// The values of some latches, in the order of their variables.
pub type Memory = Vec<(Var, bool)>;

impl PastMonitor {
    /// The number of signals and latches.
    pub fn width(&self) -> Var {
        self.first + self.latches.len() as Var
    }

    pub fn latch(&self, var: Var) -> Latch {
        self.latches[(var - self.first) as usize]
    }

    /// These variables, and all on which the latches among them depend.
    pub fn cone(&self, vars: impl IntoIterator<Item = Var>) -> Vec<Var> {
        let mut cone: Numbering<Var> = vars.into_iter().collect();
        if !self.latches.is_empty() {
            cone.explore(|var, cone| {
                if var >= self.first {
                    cone.extend(self.latch(var).next.support());
                }
            });
        }
        cone.into_items()
    }

    /// The latches of the cone, in order.
    pub fn latches_behind(&self, vars: impl IntoIterator<Item = Var>) -> Vec<Var> {
        let mut latches = self.cone(vars.into_iter().filter(|&var| var >= self.first));
        latches.retain(|&var| var >= self.first);
        latches.sort_unstable();
        latches
    }

    /// Guards over the signals that tell apart all the letters that the latches tell apart.
    pub fn guards(&self) -> impl Iterator<Item = Bdd> {
        let parts = self
            .latches
            .iter()
            .flat_map(|latch| latch.next.split_at(self.first));
        parts.map(|(letters, _)| letters)
    }

    pub fn initial_memory(&self, latches: &[Var]) -> Memory {
        latches
            .iter()
            .map(|&var| (var, self.latch(var).initial))
            .collect()
    }

    /// Splits the letters that `guard` allows under this memory by the next values of the `kept`
    /// latches. The memory must hold every latch that those and the guard depend on.
    pub fn steps(&self, memory: &Memory, guard: Bdd, kept: &[Var]) -> Vec<(Bdd, Memory)> {
        let values = Bdd::cube(memory.iter().copied());
        let next: Vec<Bdd> = kept
            .iter()
            .map(|&var| self.latch(var).next.given(values))
            .collect();
        let with_memory = |(letters, set): (Bdd, Vec<usize>)| {
            let memory = kept
                .iter()
                .enumerate()
                .map(|(place, &var)| (var, set.binary_search(&place).is_ok()));
            (letters, memory.collect())
        };
        graph::overlaps(guard.given(values), &next)
            .into_iter()
            .map(with_memory)
            .collect()
    }

    /// The product with an automaton whose guards read the latches, which is an automaton over the
    /// signals alone. Each state remembers only the latches that can still matter to it.
    pub fn resolve(&self, automaton: Buchi) -> Buchi {
        if self.latches.is_empty() {
            return automaton;
        }
        let needed = self.needed_latches(&automaton);
        let initial = automaton
            .initial
            .iter()
            .map(|&state| (state, self.initial_memory(&needed[state])));
        let product = Buchi::explore(initial, |(state, memory)| {
            let mut edges = Vec::new();
            for edge in &automaton.edges[state] {
                for (letters, next) in self.steps(&memory, edge.guard, &needed[edge.target]) {
                    edges.push(Edge {
                        guard: letters,
                        ..edge.to((edge.target, next))
                    });
                }
            }
            edges
        });
        product.reduced()
    }

    /// For each state, the latches behind the guards that a run from it can meet.
    fn needed_latches(&self, automaton: &Buchi) -> Vec<Vec<Var>> {
        let mut needed = vec![Vec::new(); automaton.states()];
        // A component comes after all that it leads to.
        for states in graph::members(&automaton.components()) {
            budget::checkpoint();
            let edges = || states.iter().flat_map(|&state| &automaton.edges[state]);
            let mut read = BTreeSet::from_iter(Bdd::joint_support(edges().map(|edge| edge.guard)));
            read.extend(edges().flat_map(|edge| &needed[edge.target]));
            let latches = self.latches_behind(read);
            for state in states {
                needed[state] = latches.clone();
            }
        }
        needed
    }

    /// Adds copies of the latches in the memory, which start with its values, and returns the
    /// renaming.
    pub fn add_copies(
        &mut self,
        original: &PastMonitor,
        memory: &Memory,
    ) -> impl Fn(Var) -> Var + use<> {
        let first = self.width();
        let latches = Vec::from_iter(memory.iter().map(|&(var, _)| var));
        let copy_of = move |var: Var| {
            latches
                .binary_search(&var)
                .map_or(var, |place| first + place as Var)
        };
        for &(var, initial) in memory {
            let next = original
                .latch(var)
                .next
                .compose(|var| Bdd::var(copy_of(var)));
            self.latches.push(Latch { initial, next });
        }
        copy_of
    }
}
