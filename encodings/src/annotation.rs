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
//! Each cycle of the machine has a *step back*, to a state that is not a later one. So in a component whose edges all
//! accept, ranks need rise only on those steps. If few states can step back, that takes far fewer ranks.

use crate::constraints::{Block, Comparison, GuardLiterals};
use crate::constraints::{Encoder, Int, Lit, Model};
use crate::dead_ends::DeadEnds;
use crate::machine_table::{MachineTable, valuation};
use crate::paths::Paths;
use boundsynth_automata::Buchi;
use boundsynth_automata::buchi::Edge;
use boundsynth_data::{Bdd, Labelling, graph};
use num_bigint::BigUint;
use rustc_hash::{FxHashMap, FxHashSet};
use std::borrow::Cow;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) struct Pair {
    pub automaton: usize,
    pub machine: usize,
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

/// An edge of the automaton on the read letters of one input class.
#[derive(Clone)]
struct Transition {
    source: usize,
    /// Over the written letter.
    guard: Bdd,
    target: usize,
    effect: Effect,
}

/// Transitions with one target and effect, whose clauses for these machine states are not yet written.
struct Deferred {
    input_class: usize,
    alike: Vec<Transition>,
    states: Vec<usize>,
}

/// By machine state, a conjunction that holds if one of some edges is taken.
type Causes = FxHashMap<usize, Vec<Lit>>;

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

    /// The annotation with these variables, unless they do not fit the automaton and so many states.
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

    /// How the ranks must compare on this step of the machine, if the automaton's edge alone asks for `comparison`.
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

    /// Closes the annotation under the edges on one input class's letters.
    pub fn constrain(
        &mut self,
        encoder: &mut Encoder,
        table: &mut MachineTable,
        input_class: usize,
    ) {
        self.dead_ends.constrain(encoder, table, input_class);
        let mut transitions = self.transitions(table.input_classes[input_class].sample);
        // Those with one target and effect share their clauses for the machine's next state.
        let key = |transition: &Transition| (transition.target, transition.effect);
        transitions.sort_by_key(key);
        for alike in transitions.chunk_by(|first, second| key(first) == key(second)) {
            match &mut self.deferred {
                Some(deferred) if alike[0].effect != Effect::Forbidden => deferred.push(Deferred {
                    input_class,
                    alike: alike.to_vec(),
                    states: (0..table.states).collect(),
                }),
                _ => self.close_under(encoder, table, input_class, alike, 0..table.states),
            }
        }
    }

    /// From now on, the clauses for an edge and a state wait until a model lets that state write a letter of the edge. If
    /// there are many labels and each state can have few, most never come.
    pub fn defer(&mut self) {
        self.deferred = Some(Vec::new());
    }

    /// Adds the clauses that the model has made due. If there are none, it is a model of them all.
    pub fn catch_up(
        &mut self,
        encoder: &mut Encoder,
        table: &mut MachineTable,
        model: &Model,
    ) -> bool {
        let Some(mut deferred) = self.deferred.take() else {
            return false;
        };
        let (mut has_added, mut letters) = (false, FxHashMap::default());
        for Deferred {
            input_class,
            alike,
            states,
        } in &mut deferred
        {
            let guard = Bdd::any(alike.iter().map(|own| own.guard));
            let is_due = |state: &mut usize| {
                let bits = &table.input_classes[*input_class].transitions[*state].written;
                let written = letters.entry((*input_class, *state));
                written
                    .or_insert_with(|| valuation(&table.role.writes.vars, model, bits))
                    .meets(guard)
            };
            let due = Vec::from_iter(states.extract_if(.., is_due));
            has_added |= !due.is_empty();
            self.close_under(encoder, table, *input_class, alike, due.into_iter());
        }
        self.deferred = Some(deferred);
        has_added
    }

    /// The clauses for transitions with one target and effect, from these states.
    fn close_under(
        &mut self,
        encoder: &mut Encoder,
        table: &mut MachineTable,
        input_class: usize,
        alike: &[Transition],
        states: impl Iterator<Item = usize>,
    ) {
        // A first mover writes the same on all letters, so input classes with the same edges share their causes.
        let is_forbidden = alike[0].effect == Effect::Forbidden;
        let edges = (
            is_forbidden,
            Vec::from_iter(alike.iter().map(|own| (own.source, own.guard))),
        );
        let mut known = self.shared_causes.remove(&edges).unwrap_or_default();
        for state in states {
            let cause = known.entry(state).or_insert_with(|| {
                let causes = self.causes(encoder, table.guards(input_class, state), state, alike);
                match is_forbidden {
                    true => forbidden(encoder, &causes),
                    false => one_cause(encoder, causes, table.states),
                }
            });
            if !is_forbidden {
                let next = &table.input_classes[input_class].transitions[state].next;
                self.propagate(encoder, cause, &alike[0], state, next);
            }
        }
        if table.labelling == Labelling::Source {
            self.shared_causes.insert(edges, known);
        }
    }

    fn transitions(&self, read: Bdd) -> Vec<Transition> {
        let transition = |(source, edge, effect): (usize, &Edge, Effect)| Transition {
            source,
            guard: edge.guard.given(read),
            target: edge.target,
            effect,
        };
        let all = self.edges().map(transition);
        all.filter(|own| !own.guard.is_false()).collect()
    }

    /// For each transition, the conjunction guard(q → q′)(out(s, i)) ∧ reached(q, s).
    fn causes(
        &self,
        encoder: &mut Encoder,
        written: &mut GuardLiterals,
        state: usize,
        transitions: &[Transition],
    ) -> Vec<Vec<Lit>> {
        let cause = |transition: &Transition| {
            let mut conjuncts = written.conditions(encoder, transition.guard);
            conjuncts.push(self.reached(Pair {
                automaton: transition.source,
                machine: state,
            }));
            conjuncts
        };
        transitions.iter().map(cause).collect()
    }

    /// cause ∧ next(s, i) = s′  ⇒  the transition's effect on (q′, s′), for each cause and each s′.
    fn propagate(
        &mut self,
        encoder: &mut Encoder,
        cause: &[Lit],
        transition: &Transition,
        state: usize,
        next: &[Lit],
    ) {
        for (machine, &goes_there) in next.iter().enumerate() {
            let to = Pair {
                automaton: transition.target,
                machine,
            };
            let effect = match transition.effect {
                Effect::Ranked { source, comparison } => self.ranked_step(
                    encoder,
                    Pair {
                        automaton: source,
                        machine: state,
                    },
                    to,
                    comparison,
                ),
                _ => self.reached(to),
            };
            encoder.require(cause, &[!goes_there, effect]);
        }
    }

    /// A literal that implies reached(to) ∧ rank(to) ▷ rank(from).
    fn ranked_step(
        &mut self,
        encoder: &mut Encoder,
        from: Pair,
        to: Pair,
        comparison: Comparison,
    ) -> Lit {
        if from == to {
            return Lit::constant(comparison == Comparison::AtLeast);
        }
        let (is_reached, comparison) =
            (self.reached(to), self.on_step(comparison, from, to.machine));
        let rank = |pair: Pair| &self.ranks[pair.automaton][pair.machine];
        *self
            .ranked_steps
            .entry((from, to, comparison))
            .or_insert_with(|| {
                // It depends on no letter.
                encoder.in_block(self.block, |encoder| {
                    let step = encoder.boolean();
                    encoder.require(&[step], &[is_reached]);
                    if self.paths.has(from) {
                        self.paths.extend(encoder, step, from, to, comparison);
                    } else {
                        encoder.require_comparison(&[step], rank(to), comparison, rank(from));
                    }
                    step
                })
            })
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

/// ¬cause, for each cause. What is left is a conjunction that never holds.
fn forbidden(encoder: &mut Encoder, causes: &[Vec<Lit>]) -> Vec<Lit> {
    for cause in causes {
        encoder.require(cause, &[]);
    }
    vec![Lit::FALSE]
}

/// A conjunction that each of the causes implies. It will be repeated for each of so many states,
/// so it is one new variable unless the only cause is short enough as it is.
fn one_cause(encoder: &mut Encoder, mut causes: Vec<Vec<Lit>>, states: usize) -> Vec<Lit> {
    if causes.len() == 1 && (causes[0].len() <= 1 || states <= 2) {
        return causes.remove(0);
    }
    let is_taken = encoder.boolean();
    for cause in &causes {
        encoder.require(cause, &[is_taken]);
    }
    vec![is_taken]
}
