//! The explicit encoding of bounded synthesis: a table with a transition for each state and input class.
//!
//! ```text
//! ∃ annotation, next(s, i), out(s, i):  ⋀ over s and i: the annotation is closed under the step from s on i
//! ```
//!
//! Input classes can be added between calls of the solver. A table that lacks some says nothing of their letters, so
//! if it is unsatisfiable, then so is the whole problem. Only a play to have is sought among the present classes, so
//! for that they must be complete.

use crate::annotation::Annotation;
use crate::bounded_synthesis::{Annotated, Requirements};
use crate::constraints::{Encoder, Model};
use crate::encoding::Encoding;
use crate::machine_table::MachineTable;
use crate::transitions::{Step, Transitions};
use boundsynth_data::{Bdd, Machine, tuning};
use boundsynth_games::History;

pub struct Explicit<'a> {
    pub requirements: Requirements<'a>,
    /// No guard of the partial machine, or of an automaton now or later, may split one of these.
    pub input_classes: Vec<Bdd>,
    /// If there is one, it orders the states. Its letters must be in input classes.
    pub fooling_set: &'a [History],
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
        if !self.fooling_set.is_empty() {
            table.order_along(encoder, fixed, self.fooling_set);
        } else {
            table.break_symmetry(encoder, fixed);
            if self.input_classes.len() <= tuning::padded_classes() && self.can_pad() {
                table.use_all_states(encoder, fixed);
            }
        }
        requirements.impose(encoder, table)
    }

    fn decode(&self, annotated: &AnnotatedTable, model: &Model) -> Option<Machine> {
        Some(annotated.machine(model))
    }
}

impl Explicit<'_> {
    /// Whether the input classes have all letters, and some transition is not the partial machine's.
    fn can_pad(&self) -> bool {
        let Requirements { role, partial, .. } = self.requirements;
        let has_hole = |partial: &Machine| {
            (0..partial.states()).any(|state| role.domain(partial.moves(state)) != Bdd::TRUE)
        };
        Bdd::any(self.input_classes.iter().copied()) == Bdd::TRUE && partial.is_none_or(has_hole)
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
    use crate::testing::on_cases;
    use boundsynth_automata::Goal;
    use boundsynth_checker::lost_play;
    use boundsynth_data::Machine;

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
