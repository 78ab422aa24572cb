//! The annotation of bounded synthesis (Finkbeiner and Schewe, *Bounded synthesis*).
//!
//! A machine wins exactly if its product with the Büchi automaton of the violations has no
//! reachable accepting cycle. For each automaton state q and machine state s, the variable
//! reached(q, s) holds at least if that pair is reachable, and the number rank(q, s) leaves no room
//! for such a cycle:
//!
//! ```text
//! reached(q, 0)                                                   for each initial q
//! reached(q, s) ∧ guard(q → q′)(i, out(s, i)) ∧ next(s, i) = s′
//!     ⇒  reached(q′, s′) ∧ rank(q′, s′) ▷ rank(q, s)
//! ```
//!
//! where ▷ is > on an accepting edge and ≥ elsewhere. A cycle stays in one component of the
//! automaton, so only the components with an accepting edge have ranks, and an edge between
//! components compares none.
//!
//! Each cycle of the machine has a *step back*, to a state that is not a later one. So in a
//! component whose edges all accept, ranks need rise only on those steps. If few states can step
//! back, that takes far fewer ranks.

mod dead_ends;
mod paths;
mod steps;

use crate::constraints::{Block, Comparison, Encoder, Int, Lit, Model};
use crate::machine_table::MachineTable;
use boundsynth_automata::Buchi;
use boundsynth_automata::buchi::Edge;
use boundsynth_data::{Bdd, graph};
use dead_ends::DeadEnds;
use num_bigint::BigUint;
use paths::Paths;
use rustc_hash::{FxHashMap, FxHashSet};
use std::borrow::Cow;
use steps::{Causes, Deferred};

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Pair {
    automaton: usize,
    machine: usize,
}

/// What an edge of the automaton implies for the pair that it leads to.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Effect {
    /// Its target accepts everything, so the edge may not be taken.
    Forbidden,
    Reached,
    /// The pair is reached, and its rank compares so with that of the pair that the edge leaves.
    Ranked {
        source: usize,
        comparison: Comparison,
    },
}

/// The variables reached(q, s) and rank(q, s), for one automaton and one table.
pub struct Annotation<'a> {
    /// Its place among the annotations of one machine, for the names of its variables.
    pub number: usize,
    pub violations: Cow<'a, Buchi>,
    component: Vec<usize>,
    /// The components whose ranks rise only on steps back.
    counting_steps_back: FxHashSet<usize>,
    /// By automaton state, then machine state. It is false for an automaton state that accepts
    /// everything.
    pub reached: Vec<Vec<Lit>>,
    /// Likewise; empty outside the components that have an accepting edge.
    pub ranks: Vec<Vec<Int>>,
    paths: Paths,
    dead_ends: DeadEnds,
    /// Where these variables are quantified.
    block: Block,
    /// The results of [`Annotation::ranked_step`], which all input classes share.
    ranked_steps: FxHashMap<(Pair, Pair, Comparison), Lit>,
    /// For edges that are forbidden or not, as their sources and guards.
    shared_causes: FxHashMap<(bool, Vec<(usize, Bdd)>), Causes>,
    deferred: Option<Vec<Deferred>>,
}

impl<'a> Annotation<'a> {
    /// Makes the variables for the table's states, and requires reached(q, 0) for each
    /// initial q if the condition holds.
    pub fn new(
        encoder: &mut Encoder,
        number: usize,
        violations: Cow<'a, Buchi>,
        table: &MachineTable,
        condition: Lit,
    ) -> Self {
        let (states, component) = (table.states, violations.components());
        let counting_steps_back = match table.stepping_back < states {
            true => all_accepting(&violations, &component),
            false => FxHashSet::default(),
        };
        let accepting_sources =
            graph::marked_sources(&component, |state| violations.marked_targets(state));
        let mut reached = Vec::new();
        let mut ranks = Vec::new();
        let mut paths = Paths::default();
        let is_source = |state: usize| {
            let mut edges = violations.marked_targets(state);
            edges.any(|(target, accepting)| accepting && component[target] == component[state])
        };
        for state in 0..violations.states() {
            if violations.accepts_everything(state) {
                reached.push(vec![Lit::FALSE; states]);
                ranks.push(Vec::new());
                continue;
            }
            reached.push(encoder.booleans(states));
            // A path without an accepting cycle takes an accepting edge from each pair at most
            // once.
            let rising = if counting_steps_back.contains(&component[state]) {
                table.stepping_back
            } else {
                states
            };
            let greatest = accepting_sources[component[state]] * rising;
            ranks.push(if greatest == 0 {
                Vec::new()
            } else if rising == states && encoder.prefers_paths(greatest) {
                paths.add(
                    encoder,
                    state,
                    component[state],
                    is_source(state),
                    states,
                    greatest,
                )
            } else {
                (0..states).map(|_| encoder.rank(greatest)).collect()
            });
            encoder.name(format_args!("reached({number},{state})"), &reached[state]);
            for (machine, rank) in ranks[state].iter().enumerate() {
                encoder.name_number(format_args!("rank({number},{state},{machine})"), rank);
            }
        }
        for &initial in &violations.initial {
            encoder.require(&[condition], &[reached[initial][0]]);
        }
        Annotation {
            number,
            dead_ends: DeadEnds::new(encoder, &violations, &reached),
            violations,
            component,
            counting_steps_back,
            reached,
            ranks,
            paths,
            block: encoder.block(),
            ranked_steps: FxHashMap::default(),
            shared_causes: FxHashMap::default(),
            deferred: None,
        }
    }

    /// The annotation with these variables, unless they do not fit the automaton and so many
    /// states.
    pub fn restored(
        violations: Buchi,
        reached: Vec<Vec<Lit>>,
        ranks: Vec<Vec<Int>>,
        states: usize,
    ) -> Option<Self> {
        let size = violations.states();
        let has_shape = reached.len() == size
            && ranks.len() == size
            && reached.iter().all(|row| row.len() == states)
            && violations
                .edges
                .iter()
                .flatten()
                .all(|edge| edge.target < size);
        let annotation = has_shape.then(|| Annotation {
            number: 0,
            dead_ends: DeadEnds::default(),
            component: violations.components(),
            counting_steps_back: FxHashSet::default(),
            violations: Cow::Owned(violations),
            reached,
            ranks,
            paths: Paths::default(),
            block: Block::Outer,
            ranked_steps: FxHashMap::default(),
            shared_causes: FxHashMap::default(),
            deferred: None,
        })?;
        let has_ranks = |(source, edge, effect): (usize, &Edge, Effect)| {
            !matches!(effect, Effect::Ranked { .. })
                || [source, edge.target]
                    .iter()
                    .all(|&end| annotation.ranks[end].len() == states)
        };
        let has_all_ranks = annotation.edges().all(has_ranks);
        has_all_ranks.then_some(annotation)
    }

    /// Each edge with its source, but for those of states that are never reached.
    pub fn edges(&self) -> impl Iterator<Item = (usize, &Edge, Effect)> {
        let sources = (0..self.violations.states()).filter(|&source| !self.is_sink(source));
        sources.flat_map(move |source| {
            let edges = self.violations.edges[source].iter();
            edges.map(move |edge| (source, edge, self.effect(source, edge)))
        })
    }

    fn reached(&self, pair: Pair) -> Lit {
        self.reached[pair.automaton][pair.machine]
    }

    pub fn is_sink(&self, automaton_state: usize) -> bool {
        self.reached[automaton_state][0] == Lit::FALSE
    }

    fn effect(&self, source: usize, edge: &Edge) -> Effect {
        if self.is_sink(edge.target) {
            Effect::Forbidden
        } else if self.component[source] == self.component[edge.target]
            && !self.ranks[source].is_empty()
        {
            Effect::Ranked {
                source,
                comparison: if edge.accepting {
                    Comparison::Above
                } else {
                    Comparison::AtLeast
                },
            }
        } else {
            Effect::Reached
        }
    }

    /// How the ranks must compare on this step of the machine, if the automaton's edge alone asks
    /// for `comparison`.
    fn on_step(&self, comparison: Comparison, from: Pair, next: usize) -> Comparison {
        if next > from.machine
            && self
                .counting_steps_back
                .contains(&self.component[from.automaton])
        {
            Comparison::AtLeast
        } else {
            comparison
        }
    }

    /// For each two machine states, the letters on which a step from the first to the second keeps
    /// the model's annotation valid. This reads the constraint above with the annotation fixed and
    /// the letter free.
    pub fn allowed_steps(&self, model: &Model, states: usize) -> Vec<Vec<Bdd>> {
        let values = |ranks: &Vec<Int>| ranks.iter().map(|rank| model.value(rank)).collect();
        let ranks: Vec<Vec<BigUint>> = self.ranks.iter().map(values).collect();
        let allowed = |state: usize, next: usize| {
            let mut forbidden = Vec::new();
            for source in (0..self.violations.states())
                .filter(|&source| !self.is_sink(source) && model.holds(self.reached[source][state]))
            {
                for edge in &self.violations.edges[source] {
                    let is_in_order = match self.effect(source, edge) {
                        Effect::Ranked { comparison, .. } => {
                            let from = Pair {
                                automaton: source,
                                machine: state,
                            };
                            self.on_step(comparison, from, next)
                                .holds(&ranks[edge.target][next], &ranks[source][state])
                        }
                        _ => true,
                    };
                    if !(model.holds(self.reached[edge.target][next]) && is_in_order) {
                        forbidden.push(edge.guard);
                    }
                }
            }
            !Bdd::any(forbidden)
        };
        (0..states)
            .map(|state| (0..states).map(|next| allowed(state, next)).collect())
            .collect()
    }
}

/// The components in which each edge accepts.
fn all_accepting(automaton: &Buchi, component: &[usize]) -> FxHashSet<usize> {
    let mut components = FxHashSet::from_iter(component.iter().copied());
    for (edges, own) in automaton.edges.iter().zip(component) {
        if edges
            .iter()
            .any(|edge| !edge.accepting && component[edge.target] == *own)
        {
            components.remove(own);
        }
    }
    components
}
