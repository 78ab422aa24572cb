//! A part of bounded synthesis that needs no automaton: no cycle of the machine meets a fairness
//! condition that loses.
//!
//! A Büchi automaton waits for the recurring guards in turn, so its annotation has a copy of the
//! machine for each. Here they are looked for at once, in the components of the machine's own steps
//! on lasting letters:
//!
//! ```text
//! next(s, i) = t ∧ lasting(i, out(s, i))           ⇒  path(s, t), which is reflexive and
//! transitive path(t, s) for such a step, which has guard k    ⇒  sees(s, k) path(s, t) ∧ path(t,
//! s) ∧ sees(t, k)             ⇒  sees(s, k) ⋁ ¬sees(s, k)
//! over k
//! ```
//!
//! Every state is reached, which loses no behaviour on the letters of the table.

use crate::constraints::{Encoder, Lit, Model};
use crate::encoding::Encoding;
use crate::machine_table::MachineTable;
use boundsynth_automata::formula::Fairness;
use boundsynth_data::{Bdd, Labelling, Machine, Role};

/// The bound is the number of states.
pub struct FairCycles<'a> {
    pub role: Role<'a>,
    pub labelling: Labelling,
    /// One letter of each is read. They need not be all.
    pub input_classes: &'a [Bdd],
    pub avoided: &'a [Fairness],
}

impl<'a> Encoding for FairCycles<'a> {
    type Variables = MachineTable<'a>;
    type Solution = Machine;

    fn sought(&self, states: usize) -> String {
        format!("a machine of {states} states with no cycle that is lost by fairness")
    }

    fn encode(&self, encoder: &mut Encoder, states: usize) -> MachineTable<'a> {
        let mut table = MachineTable::new(encoder, self.role, self.labelling, states);
        for &letters in self.input_classes {
            table.add_input_class(encoder, letters);
        }
        table.order_by_first_mention(encoder, 1);
        table.reach_from_earlier(encoder, 1);
        for fairness in self.avoided {
            let components = Components::new(encoder, fairness, states);
            for input_class in 0..self.input_classes.len() {
                components.add_steps(encoder, &mut table, input_class);
            }
        }
        table
    }

    fn decode(&self, table: &MachineTable, model: &Model) -> Option<Machine> {
        Some(table.decode(model))
    }
}

/// The variables for one condition, by state.
struct Components<'a> {
    fairness: &'a Fairness,
    path: Vec<Vec<Lit>>,
    sees: Vec<Vec<Lit>>,
    /// Its recurring guards, or one that every step has.
    guards: Vec<Bdd>,
}

impl<'a> Components<'a> {
    fn new(encoder: &mut Encoder, fairness: &'a Fairness, states: usize) -> Self {
        let guards = if fairness.recurring.is_empty() {
            vec![Bdd::TRUE]
        } else {
            fairness.recurring.clone()
        };
        let row = |from: usize| {
            Vec::from_iter((0..states).map(|to| {
                if from == to {
                    Lit::TRUE
                } else {
                    encoder.boolean()
                }
            }))
        };
        let path = Vec::from_iter((0..states).map(row));
        let sees = Vec::from_iter((0..states).map(|_| encoder.booleans(guards.len())));
        for from in 0..states {
            encoder.require(&sees[from], &[]);
            for via in 0..states {
                for (&onward, &whole) in path[via].iter().zip(&path[from]) {
                    encoder.require(&[path[from][via], onward], &[whole]);
                }
                for (&own, &others) in sees[from].iter().zip(&sees[via]) {
                    encoder.require(&[path[from][via], path[via][from], others], &[own]);
                }
            }
        }
        Components {
            fairness,
            path,
            sees,
            guards,
        }
    }

    fn add_steps(&self, encoder: &mut Encoder, table: &mut MachineTable, input_class: usize) {
        let read = table.input_classes[input_class].sample;
        let lasting = self.fairness.lasting.given(read);
        for state in (0..table.states).filter(|_| !lasting.is_false()) {
            let next = table.input_classes[input_class].transitions[state]
                .next
                .clone();
            let written = table.guards(input_class, state);
            let (is_lasting, is_on_cycle) =
                (written.conditions(encoder, lasting), encoder.boolean());
            for (target, &goes_there) in next.iter().enumerate() {
                encoder.require(&is_lasting, &[!goes_there, self.path[state][target]]);
                encoder.require(
                    &is_lasting,
                    &[!goes_there, !self.path[target][state], is_on_cycle],
                );
            }
            for (guard, &sees) in self.guards.iter().zip(&self.sees[state]) {
                let has_guard = written.conditions(encoder, guard.given(read));
                encoder.require(&has_guard, &[!is_on_cycle, sees]);
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::{on_cases, solve};
    use boundsynth_automata::Goal;
    use boundsynth_checker::lost_play;
    use boundsynth_data::ltl::Unary;
    use boundsynth_data::{Ltl, Property};

    #[test]
    fn it_is_exact_for_fairness_and_loses_no_machine_for_other_formulas() {
        on_cases(400, |case| {
            let is_fairness = case.random.bool();
            if is_fairness {
                let mut atom = || {
                    let guard = Ltl::random(&mut case.random, 2, 3);
                    let guard = guard
                        .to_guard()
                        .map_or(Ltl::signal(case.random.u32(..2)), Ltl::from_guard);
                    guard
                        .unary(Unary::Eventually)
                        .unary(Unary::Always)
                        .with_value(case.random.bool())
                };
                let clauses = [(); 2].map(|()| Ltl::any([atom(), atom()]));
                case.property = Property::from(Ltl::all(clauses));
            }
            let lost = Goal::new(&case.property, &case.alphabet).flattened(case.player.opponent());
            let role = case.alphabet.role(case.player);
            let encoding = FairCycles {
                role,
                labelling: case.labelling(case.player),
                input_classes: &role.reads.letters(2),
                avoided: &lost.unwrap().sufficient_fairness(),
            };
            let wins =
                |machine: &Machine| lost_play(machine, &case.property, &case.alphabet).is_none();
            let found = solve(&encoding, case.states);
            if is_fairness || found.is_none() {
                return case.compare(found, wins);
            }
            true
        });
    }
}
