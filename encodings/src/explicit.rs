//! The explicit encoding of bounded synthesis: a table with a transition for each state and input
//! class.
//!
//! ```text
//! ∃ annotation, next(s, i), out(s, i):
//!     ⋀ over s and i: the annotation is closed under the step from s on i
//! ```
//!
//! Input classes can be added between calls of the solver. A table that lacks some says nothing of
//! their letters, so if it is unsatisfiable, then so is the whole problem. Only a play to have is
//! sought among the present classes, so for that they must be complete.

use crate::annotation::Annotation;
use crate::bounded_synthesis::{Annotated, Requirements};
use crate::constraints::{Encoder, Lit, Model};
use crate::encoding::Encoding;
use crate::machine_table::{HistoryOrder, MachineTable};
use crate::transitions::{Step, Transitions};
use boundsynth_automata::Buchi;
use boundsynth_data::{Bdd, Machine, tuning};
use std::borrow::Cow;

pub struct Explicit<'a> {
    pub requirements: Requirements<'a>,
    /// No guard of the partial machine, or of an automaton now or later, may split one of these.
    pub input_classes: Vec<Bdd>,
    /// If there is one, it orders the states. Its letters must be in input classes.
    pub order: Option<&'a HistoryOrder>,
}

pub type AnnotatedTable<'a> = Annotated<'a, MachineTable<'a>>;

impl<'a> Encoding for Explicit<'a> {
    type Variables = AnnotatedTable<'a>;
    type Solution = Machine;

    fn sought(&self, states: usize) -> String {
        self.requirements.sought(states)
    }

    fn encode(&self, encoder: &mut Encoder, states: usize) -> AnnotatedTable<'a> {
        let requirements = &self.requirements;
        let mut table =
            MachineTable::new(encoder, requirements.role, requirements.labelling, states);
        for &letters in &self.input_classes {
            table.add_input_class(encoder, letters);
        }
        let fixed = requirements.fixed_states();
        if let Some(order) = self.order {
            table.order_along(encoder, fixed, order);
        } else {
            table.break_symmetry(encoder, fixed);
            if self.input_classes.len() <= tuning::padded_classes() {
                table.use_all_states(encoder, requirements.partial);
            }
        }
        requirements.impose(encoder, table)
    }

    fn decode(&self, annotated: &AnnotatedTable, model: &Model) -> Option<Machine> {
        Some(annotated.machine(model))
    }
}

impl AnnotatedTable<'_> {
    /// Adds an input class, with all constraints so far on it.
    pub fn add_letters(&mut self, encoder: &mut Encoder, letters: Bdd) {
        let table = &mut self.transitions;
        let input_class = table.add_input_class(encoder, letters);
        if let Some(partial) = self.partial {
            table.keep_edges(encoder, partial, input_class);
        }
        for annotation in &mut self.annotations {
            annotation.constrain(encoder, table, input_class);
        }
    }

    /// No play is accepted by `violations`, as far as [`Self::catch_up`] has written the clauses
    /// for that.
    pub fn avoid_lazily(&mut self, encoder: &mut Encoder, violations: Buchi) {
        let (number, table) = (self.annotations.len(), &mut self.transitions);
        let mut annotation =
            Annotation::new(encoder, number, Cow::Owned(violations), table, Lit::TRUE);
        annotation.defer();
        table.close(encoder, &mut annotation);
        self.annotations.push(annotation);
    }

    /// Whether the model has made clauses due, which are now added.
    pub fn catch_up(&mut self, encoder: &mut Encoder, model: &Model) -> bool {
        let mut has_added = false;
        for annotation in &mut self.annotations {
            has_added |= annotation.catch_up(encoder, &mut self.transitions, model);
        }
        has_added
    }

    /// The table as it is in the model.
    pub fn machine(&self, model: &Model) -> Machine {
        self.outline().with_names(self.transitions.decode(model))
    }
}

impl<'a> Transitions<'a> for MachineTable<'a> {
    fn table(&self) -> &MachineTable<'a> {
        self
    }

    fn keep_edges(&mut self, encoder: &mut Encoder, partial: &Machine) {
        for input_class in 0..self.input_classes.len() {
            MachineTable::keep_edges(self, encoder, partial, input_class);
        }
    }

    fn close(&mut self, encoder: &mut Encoder, annotation: &mut Annotation) {
        for input_class in 0..self.input_classes.len() {
            annotation.constrain(encoder, self, input_class);
        }
    }

    /// One for each input class that the guard has a letter of.
    fn steps(&mut self, encoder: &mut Encoder, state: usize, guard: Bdd) -> Vec<Step> {
        let mut steps = Vec::new();
        for input_class in 0..self.input_classes.len() {
            let written = guard.given(self.input_classes[input_class].sample);
            if !written.is_false() {
                let is_taken = encoder.boolean();
                self.guards(input_class, state)
                    .require(encoder, is_taken, written);
                let next = self.input_classes[input_class].transitions[state]
                    .next
                    .clone();
                steps.push(Step { is_taken, next });
            }
        }
        steps
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::constraints::Constraints;
    use crate::testing::{model, on_cases, solve};
    use boundsynth_automata::Goal;
    use boundsynth_checker::lost_play;
    use boundsynth_data::machine::joined;
    use boundsynth_data::{Alphabet, Labelling, Ltl, Player, Property};

    #[test]
    fn without_inputs_a_machine_is_found_exactly_if_a_short_lasso_wins() {
        let alphabet = Alphabet::numbered(0, 1, Player::Environment);
        let (role, mut random) = (alphabet.role(Player::System), fastrand::Rng::with_seed(30));
        let mut counts = [0; 2];
        for round in 0..1000 {
            let property = Property::from(Ltl::random(&mut random, 1, 4 + round % 12));
            let violations = Goal::new(&property, &alphabet).violations(Player::System);
            let states = 1 + round % 4;
            let lasso = |(bits, back): (usize, usize)| {
                let next = |state: usize| if state + 1 < states { state + 1 } else { back };
                let edges = (0..states)
                    .map(|state| joined([(next(state), Bdd::literal(0, bits >> state & 1 == 1))]));
                Machine::new(Player::System, edges.collect())
            };
            let wins = |machine: &Machine| lost_play(machine, &property, &alphabet).is_none();
            let mut lassos =
                (0..states << states).map(|number| lasso((number / states, number % states)));
            let encoding = Explicit {
                requirements: Requirements {
                    avoided: vec![&violations],
                    ..Requirements::none(role, Labelling::Edge)
                },
                input_classes: vec![Bdd::TRUE],
                order: None,
            };
            let found = solve(&encoding, states);
            assert_eq!(
                found.is_some(),
                lassos.any(|machine| wins(&machine)),
                "{property:?}"
            );
            counts[usize::from(found.is_some())] += 1;
            assert!(found.is_none_or(|machine| wins(&machine)), "{property:?}");
        }
        assert!(counts.iter().all(|&count| count > 100), "{counts:?}");
    }

    #[test]
    fn clauses_that_wait_for_a_model_come_to_the_same() {
        on_cases(400, |case| {
            let violations = Goal::new(&case.property, &case.alphabet).violations(case.player);
            let requirements = case.requirements();
            let encoding = Explicit {
                input_classes: requirements.role.reads.letters(2),
                requirements,
                order: None,
            };
            let mut encoder = Constraints::new(Vec::new());
            let mut table = encoding.encode(&mut encoder, case.states);
            table.avoid_lazily(&mut encoder, violations);
            let found = loop {
                match model(&encoder.sink) {
                    Some(model) if table.catch_up(&mut encoder, &model) => {}
                    last => break last.map(|model| table.machine(&model)),
                }
            };
            case.compare(found, |machine| {
                lost_play(machine, &case.property, &case.alphabet).is_none()
            })
        });
    }

    #[test]
    fn a_machine_is_found_exactly_if_one_wins() {
        on_cases(400, |case| {
            let violations = Goal::new(&case.property, &case.alphabet).violations(case.player);
            let mut requirements = case.requirements();
            requirements.avoided = vec![&violations];
            let wins =
                |machine: &Machine| lost_play(machine, &case.property, &case.alphabet).is_none();
            case.compare_encodings(requirements, wins)
        });
    }
}
