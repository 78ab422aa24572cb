//! A machine of a given size under constraints that compose: automata to avoid, fixed edges, and
//! plays to have.
//!
//! Input classes and constraints can be added in any order, between calls of the solver. A table that
//! lacks input classes says nothing of their letters, so if it is unsatisfiable, then so is the whole
//! problem. Only a play to have is sought among the present classes, so for that they must be complete.

use crate::annotation::Annotation;
use crate::constraints::{Encoder, Lit, Model};
use crate::encoding::Encoding;
use crate::machine_table::MachineTable;
use crate::witness_paths::witness_paths;
use boundsynth_automata::Buchi;
use boundsynth_automata::possibility::{Points, PossibilityAutomata};
use boundsynth_data::graph::Numbering;
use boundsynth_data::machine::joined;
use boundsynth_data::{Bdd, Labelling, Machine, Role};
use boundsynth_games::History;
use std::borrow::Cow;

/// Bounded synthesis (Finkbeiner and Schewe). The bound is the number of states.
pub struct BoundedSynthesis<'a> {
    pub role: Role<'a>,
    pub labelling: Labelling,
    /// The machine starts with the states and edges of this one.
    pub partial: Option<&'a Machine>,
    /// No play may be accepted by one of these.
    pub avoided: Vec<&'a Buchi>,
    /// Each of these is avoided if a variable of its own holds. It comes with the name of what it breaks.
    pub avoided_on_request: Vec<(&'a str, &'a Buchi)>,
    pub possibilities: &'a [PossibilityAutomata],
    /// No guard of the partial machine, or of an automaton now or later, may split one of these.
    pub input_classes: Vec<Bdd>,
    /// If there is one, it orders the states. Its letters must be in input classes.
    pub fooling_set: &'a [History],
}

/// One table, with an annotation for each automaton that it must avoid.
pub struct AnnotatedTable<'a> {
    pub table: MachineTable<'a>,
    partial: Option<&'a Machine>,
    annotations: Vec<Annotation<'a>>,
}

/// What a model's annotation allows on the letters that have no input class.
pub enum Generalization {
    /// A permissive machine that keeps the annotation on all letters, and so wins.
    Machine(Machine),
    /// The annotation has no answer to these letters, so they need input classes.
    Unanswered(Vec<Bdd>),
}

impl<'a> Encoding for BoundedSynthesis<'a> {
    type Variables = AnnotatedTable<'a>;
    type Solution = Machine;

    fn sought(&self, states: usize) -> String {
        format!(
            "a winning {} of at most {states} states",
            self.role.player.name()
        )
    }

    fn encode(&self, encoder: &mut Encoder, states: usize) -> AnnotatedTable<'a> {
        let fixed = self.partial.map_or(1, Machine::states);
        let mut annotated = AnnotatedTable {
            table: MachineTable::new(encoder, self.role, self.labelling, states),
            partial: self.partial.filter(|_| fixed <= states),
            annotations: Vec::new(),
        };
        encoder.require(&[], &[Lit::constant(fixed <= states)]);
        for &letters in &self.input_classes {
            annotated.add_letters(encoder, letters);
        }
        if self.fooling_set.is_empty() {
            annotated.table.break_symmetry(encoder, fixed);
        } else {
            annotated
                .table
                .order_along(encoder, fixed, self.fooling_set);
        }
        for &violations in &self.avoided {
            annotated.avoid(encoder, Cow::Borrowed(violations));
        }
        for possibility in self.possibilities {
            match &possibility.points {
                None => annotated.exhibit(encoder, &possibility.witnesses),
                Some(points) => annotated.exhibit_from(encoder, points, &possibility.witnesses),
            }
        }
        for &(name, violations) in &self.avoided_on_request {
            encoder.describe(format_args!("whether the machine must keep {name}"));
            let is_requested = encoder.boolean();
            annotated.annotate(encoder, Cow::Borrowed(violations), is_requested);
        }
        annotated
    }

    fn decode(&self, annotated: &AnnotatedTable, model: &Model) -> Option<Machine> {
        Some(annotated.with_names(annotated.table.decode(model)))
    }
}

impl<'a> AnnotatedTable<'a> {
    /// Adds an input class, with all constraints so far on it.
    pub fn add_letters(&mut self, encoder: &mut Encoder, letters: Bdd) {
        let input_class = self.table.add_input_class(encoder, letters);
        if let Some(partial) = self.partial {
            self.keep_edges(encoder, partial, input_class);
        }
        for annotation in &mut self.annotations {
            annotation.constrain(encoder, &mut self.table, input_class);
        }
    }

    /// next(s, i) = s′ ∧ moves(i, out(s, i)), for each edge s → s′ of the partial machine that
    /// reads i.
    fn keep_edges(&mut self, encoder: &mut Encoder, partial: &Machine, input_class: usize) {
        let read = self.table.input_classes[input_class].sample;
        for (state, edges) in partial.edges.iter().enumerate() {
            if let Some(edge) = edges.iter().find(|edge| edge.moves.meets(read)) {
                encoder.require(
                    &[],
                    &[self.table.input_classes[input_class].transitions[state].next[edge.target]],
                );
                self.table.guards(input_class, state).require(
                    encoder,
                    Lit::TRUE,
                    edge.moves.given(read),
                );
            }
        }
    }

    /// No play over the letters that have input classes is accepted by `violations`.
    pub fn avoid(&mut self, encoder: &mut Encoder, violations: Cow<'a, Buchi>) {
        self.annotate(encoder, violations, Lit::TRUE);
    }

    fn annotate(
        &mut self,
        encoder: &mut Encoder,
        violations: Cow<'a, Buchi>,
        condition: Lit,
    ) -> &Annotation<'a> {
        let mut annotation = Annotation::new(encoder, violations, self.table.states, condition);
        for input_class in 0..self.table.input_classes.len() {
            annotation.constrain(encoder, &mut self.table, input_class);
        }
        self.annotations.push(annotation);
        &self.annotations[self.annotations.len() - 1]
    }

    /// Some play over the present input classes is accepted.
    pub fn exhibit(&mut self, encoder: &mut Encoder, witnesses: &Buchi) {
        let starts = witness_paths(encoder, &mut self.table, witnesses);
        let from_start = witnesses.initial.iter().map(|&initial| starts[initial][0]);
        encoder.require(&[], &Vec::from_iter(from_start));
    }

    /// From each point a witness starts, or the annotation shows that no continuation is accepted:
    ///
    /// ```text
    /// reached(k, s)  ⇒  starts(k, s) ∨ reached(classes + k, s)          for each class k of points
    /// ```
    fn exhibit_from(&mut self, encoder: &mut Encoder, points: &'a Points, witnesses: &Buchi) {
        let starts = witness_paths(encoder, &mut self.table, witnesses);
        let annotation = self.annotate(encoder, Cow::Borrowed(&points.continuations), Lit::TRUE);
        for (class, starts) in starts.iter().enumerate().take(points.classes) {
            let is_dead = annotation.reached_with(points.classes + class);
            for (state, &is_reached) in annotation.reached_with(class).iter().enumerate() {
                encoder.require(&[is_reached], &[starts[state], is_dead[state]]);
            }
        }
    }

    fn with_names(&self, machine: Machine) -> Machine {
        Machine {
            names: self
                .partial
                .map(|partial| partial.names.clone())
                .unwrap_or_default(),
            ..machine
        }
    }

    /// Forgets the model's table and keeps its annotation, which proves every machine winning that
    /// stays within it.
    pub fn generalize(&self, model: &Model) -> Generalization {
        let role = self.table.role;
        let mut allowed = self.allowed_steps(model);
        let unanswered = |row: &[Bdd]| !role.domain(Bdd::any(row.iter().copied()));
        let gaps = allowed
            .iter()
            .map(|row| unanswered(row))
            .filter(|letters| !letters.is_false());
        let samples: Numbering<Bdd> = gaps.map(|letters| role.reads.lightest(letters)).collect();

        // A state that lacks an answer does no harm if the others can do without it.
        let mut is_stuck = vec![false; self.table.states];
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
            return Generalization::Unanswered(
                samples
                    .iter()
                    .map(|&letter| role.reads.aliases(letter))
                    .collect(),
            );
        }
        let edges = allowed
            .into_iter()
            .map(|row| joined(row.into_iter().enumerate()))
            .collect();
        Generalization::Machine(self.with_names(Machine::new(role.player, edges)))
    }

    /// For each two states, the moves from the first to the second that fit the labels, the
    /// annotations and the partial machine.
    fn allowed_steps(&self, model: &Model) -> Vec<Vec<Bdd>> {
        let MachineTable { role, states, .. } = self.table;
        let label = |state, next| {
            self.table
                .label(model, if role.first { state } else { next })
        };
        let mut allowed: Vec<Vec<Bdd>> = (0..states)
            .map(|state| (0..states).map(|next| label(state, next)).collect())
            .collect();
        for annotation in &self.annotations {
            let limits = annotation
                .allowed_steps(model, states)
                .into_iter()
                .flatten();
            for (moves, limit) in allowed.iter_mut().flatten().zip(limits) {
                *moves &= limit;
            }
        }
        for (row, given) in allowed
            .iter_mut()
            .zip(self.partial.iter().flat_map(|partial| &partial.edges))
        {
            for edge in given {
                let other_letters = !role.domain(edge.moves);
                for (next, moves) in row.iter_mut().enumerate() {
                    *moves &= if next == edge.target {
                        other_letters | edge.moves
                    } else {
                        other_letters
                    };
                }
            }
        }
        allowed
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::{on_cases, solve};
    use boundsynth_automata::Goal;
    use boundsynth_checker::lost_play;

    #[test]
    fn a_machine_is_found_exactly_if_one_wins() {
        on_cases(400, |case| {
            let violations = Goal::new(&case.property, &case.alphabet).violations(case.player);
            let role = case.alphabet.role(case.player);
            let encoding = BoundedSynthesis {
                role,
                labelling: case.labelling(case.player),
                partial: None,
                avoided: vec![&violations],
                input_classes: role.reads.letters(2),
                fooling_set: &[],
                avoided_on_request: Vec::new(),
                possibilities: &[],
            };
            let wins =
                |machine: &Machine| lost_play(machine, &case.property, &case.alphabet).is_none();
            case.compare(solve(&encoding, case.states), wins)
        });
    }
}
