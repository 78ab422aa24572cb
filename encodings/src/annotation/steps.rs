//! The clauses that close an annotation under the steps of the product.

use super::{Annotation, Effect, Pair};
use crate::constraints::{Comparison, Encoder, GuardLiterals, Lit, Model};
use crate::machine_table::{MachineTable, valuation};
use boundsynth_automata::buchi::Edge;
use boundsynth_data::{Bdd, Labelling};
use rustc_hash::FxHashMap;

/// An edge of the automaton on the read letters of one input class.
#[derive(Clone)]
struct Transition {
    source: usize,
    /// Over the written letter.
    guard: Bdd,
    target: usize,
    effect: Effect,
}

/// Transitions with one target and effect, whose clauses for these machine states are not yet
/// written.
pub(super) struct Deferred {
    input_class: usize,
    alike: Vec<Transition>,
    states: Vec<usize>,
}

/// By machine state, a conjunction that holds if one of some edges is taken.
pub(super) type Causes = FxHashMap<usize, Vec<Lit>>;

impl Annotation<'_> {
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

    /// From now on, the clauses for an edge and a state wait until a model lets that state write a
    /// letter of the edge. If there are many labels and each state can have few, most never come.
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
        // A first mover writes the same on all letters, so input classes with the same edges share
        // their causes.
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
