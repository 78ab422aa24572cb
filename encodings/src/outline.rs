//! A machine from a model that does not give its transition function.
//!
//! An annotation proves every machine winning whose steps stay within it. So with the annotation fixed, the
//! constraints say which letters each step may have, and BDDs list those for all letters at once.

use crate::annotation::Annotation;
use crate::constraints::{Int, Lit, Model};
use crate::machine_table::{restored_guards, valuation};
use crate::transitions::Sample;
use boundsynth_automata::Buchi;
use boundsynth_automata::buchi::Edge;
use boundsynth_data::bdd::{ListedNode, NodeList};
use boundsynth_data::graph::Numbering;
use boundsynth_data::machine::joined;
use boundsynth_data::{Bdd, Machine, Role, Var};
use serde::{Deserialize, Serialize};

/// All that constrains a machine's steps, once the variables have values.
pub struct Outline<'s, 'a> {
    pub(crate) role: Role<'a>,
    pub(crate) states: usize,
    pub(crate) labels: &'s [Vec<Lit>],
    pub(crate) samples: &'s [Sample],
    pub(crate) annotations: &'s [Annotation<'a>],
    pub(crate) partial: Option<&'a Machine>,
}

/// Read letters to which a model has no answer.
pub struct Unanswered(pub Vec<Bdd>);

impl Outline<'_, '_> {
    pub(crate) fn with_names(&self, machine: Machine) -> Machine {
        let names = self.partial.map(|partial| partial.names.clone());
        Machine {
            names: names.unwrap_or_default(),
            ..machine
        }
    }

    /// The permissive machine with all steps that the model allows.
    pub fn generalize(&self, model: &Model) -> Result<Machine, Unanswered> {
        let role = self.role;
        let mut allowed = self.allowed_steps(model);
        let unanswered = |row: &[Bdd]| !role.domain(Bdd::any(row.iter().copied()));
        let gaps = allowed
            .iter()
            .map(|row| unanswered(row))
            .filter(|letters| !letters.is_false());
        let letters: Numbering<Bdd> = gaps.map(|letters| role.reads.lightest(letters)).collect();

        // A state that lacks an answer does no harm if the others can do without it.
        let mut is_stuck = vec![false; self.states];
        while let Some(state) = (0..allowed.len())
            .find(|&state| !is_stuck[state] && !unanswered(&allowed[state]).is_false())
        {
            is_stuck[state] = true;
            for row in &mut allowed {
                row[state] = Bdd::FALSE;
            }
        }
        let needed_states = self.partial.map_or(1, Machine::states);
        if is_stuck[..needed_states].contains(&true) {
            let letters = letters.iter().map(|&letter| role.reads.aliases(letter));
            return Err(Unanswered(letters.collect()));
        }
        let edges = allowed
            .into_iter()
            .map(|row| joined(row.into_iter().enumerate()));
        Ok(self.with_names(Machine::new(role.player, edges.collect())))
    }

    /// For each two states, the moves from the first to the second that fit the labels, the annotations, the
    /// partial machine and the samples.
    fn allowed_steps(&self, model: &Model) -> Vec<Vec<Bdd>> {
        let Outline { role, states, .. } = *self;
        let label = |state, next| {
            let bits = self.labels.get(if role.first { state } else { next });
            bits.map_or(Bdd::TRUE, |bits: &Vec<Lit>| {
                valuation(&role.writes.vars, model, bits)
            })
        };
        let mut allowed: Vec<Vec<Bdd>> = (0..states)
            .map(|state| (0..states).map(|next| label(state, next)).collect())
            .collect();
        for annotation in self.annotations {
            let limits = annotation
                .allowed_steps(model, states)
                .into_iter()
                .flatten();
            for (moves, limit) in allowed.iter_mut().flatten().zip(limits) {
                *moves &= limit;
            }
        }
        let mut fix_edge = |state: usize, given: Bdd, target: usize| {
            let other_letters = !role.domain(given);
            for (next, moves) in allowed[state].iter_mut().enumerate() {
                *moves &= other_letters | given & Bdd::constant(next == target);
            }
        };
        for (state, edges) in self
            .partial
            .iter()
            .flat_map(|partial| &partial.edges)
            .enumerate()
        {
            for edge in edges {
                fix_edge(state, edge.moves, edge.target);
            }
        }
        for sample in self
            .samples
            .iter()
            .filter(|sample| model.holds(sample.is_taken))
        {
            let read = role
                .reads
                .aliases(valuation(&role.reads.vars, model, &sample.read));
            let written = valuation(&role.writes.vars, model, &sample.transition.written);
            fix_edge(
                sample.state,
                read & written,
                sample.transition.target(model),
            );
        }
        allowed
    }

    pub fn layout(&self) -> Layout {
        let mut list = NodeList::default();
        let mut stored = |annotation: &Annotation| {
            let mut edges = |edges: &Vec<Edge>| {
                Vec::from_iter(
                    edges
                        .iter()
                        .map(|edge| (list.add(edge.guard), edge.target, edge.accepting)),
                )
            };
            StoredAnnotation {
                edges: annotation.violations.edges.iter().map(&mut edges).collect(),
                reached: annotation.reached.clone(),
                ranks: annotation.ranks.clone(),
            }
        };
        Layout {
            annotations: self.annotations.iter().map(&mut stored).collect(),
            signals: signals(self.role),
            nodes: list.nodes,
            states: self.states,
            labels: self.labels.to_vec(),
            samples: self.samples.to_vec(),
        }
    }
}

fn signals(role: Role) -> Vec<Var> {
    [&role.reads.vars[..], &role.writes.vars].concat()
}

/// What an exported file must keep to decode a model. It has the automata, since a later release may translate the
/// specification differently.
#[derive(Serialize, Deserialize)]
pub struct Layout {
    /// The variable that each read and then each written signal had.
    signals: Vec<Var>,
    nodes: Vec<ListedNode>,
    states: usize,
    labels: Vec<Vec<Lit>>,
    samples: Vec<Sample>,
    annotations: Vec<StoredAnnotation>,
}

#[derive(Serialize, Deserialize)]
struct StoredAnnotation {
    /// By source: the guard as a reference into the nodes, the target, and whether the edge accepts.
    edges: Vec<Vec<(u32, usize, bool)>>,
    reached: Vec<Vec<Lit>>,
    ranks: Vec<Vec<Int>>,
}

impl StoredAnnotation {
    fn restored<'a>(&self, guards: &[Bdd], states: usize) -> Option<Annotation<'a>> {
        let edge = |&(guard, target, accepting): &(u32, usize, bool)| {
            Some(Edge {
                guard: *guards.get(guard as usize)?,
                target,
                accepting,
            })
        };
        let edges = self
            .edges
            .iter()
            .map(|edges| edges.iter().map(edge).collect());
        let violations = Buchi {
            initial: Vec::new(),
            edges: edges.collect::<Option<_>>()?,
        };
        Annotation::restored(violations, self.reached.clone(), self.ranks.clone(), states)
    }
}

impl Layout {
    /// `None` if the layout does not fit the role, the bound on the states, or the partial machine.
    pub fn decode(
        &self,
        role: Role,
        states: usize,
        partial: Option<&Machine>,
        model: &Model,
    ) -> Option<Result<Machine, Unanswered>> {
        let guards = restored_guards(&self.nodes, &self.signals, &signals(role))?;
        let annotations = self
            .annotations
            .iter()
            .map(|own| own.restored(&guards, states));
        let outline = Outline {
            role,
            states,
            labels: &self.labels,
            samples: &self.samples,
            annotations: &annotations.collect::<Option<Vec<_>>>()?,
            partial,
        };
        let fits = self.states == states
            && partial.map_or(1, Machine::states) <= states
            && self.samples.iter().all(|sample| sample.state < states);
        fits.then(|| outline.generalize(model))
    }
}
