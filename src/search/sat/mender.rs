//! Asks the solver for a machine that changes at most so many edges of an old one.

use super::formulation::{Formulation, Simplification};
use super::refinement::{Counterexamples, Refinement};
use crate::backend::{Refutation, Session};
use crate::model::{Confirmation, MachineEncoding, limits};
use crate::runtime::Context;
use crate::search::task::Task;
use boundsynth_data::machine::MAX_LETTERS;
use boundsynth_data::{Bdd, Machine, Player};
use boundsynth_encodings::machine_table::HistoryOrder;
use boundsynth_encodings::nearness::Nearness;

pub struct Mender<'a> {
    context: &'a Context,
    old: &'a Machine,
    formulation: Formulation<'a>,
    counterexamples: Counterexamples,
    most_states: usize,
}

impl<'a> Mender<'a> {
    pub fn new(context: &'a Context, task: &'a Task<'a>, old: &'a Machine) -> Self {
        let opponent_states = task.opponent_states(Player::System);
        let mut formulation = Formulation::new(
            context,
            task,
            Player::System,
            opponent_states,
            Simplification::Never,
        );
        // The states keep their numbers, so no order is put on them.
        formulation.order = Some(HistoryOrder::default());
        formulation.near = Some(Nearness {
            old,
            edges: 0,
            details: None,
        });
        Mender {
            context,
            old,
            formulation,
            counterexamples: Counterexamples::default(),
            most_states: task
                .bounds
                .states
                .system
                .unwrap_or(limits::BOUND)
                .max(old.states()),
        }
    }

    /// Letters that look alike to the goal and to the old machine can all be treated like the one
    /// that changes least.
    fn input_classes(&self, states: usize) -> Vec<Bdd> {
        match &self.formulation {
            own if own.opponent_states.is_some() => own.role.reads.letters(MAX_LETTERS),
            own if own.needs_witnesses() => own.complete_input_classes(states),
            own => own.all_classes(),
        }
    }

    /// A power of two of which the least number of changes is a multiple.
    pub fn unit(&self) -> u64 {
        let reads = self.formulation.role.reads;
        let sizes = self
            .input_classes(self.old.states() + 1)
            .into_iter()
            .map(|class| reads.count_in(class));
        1 << sizes.map(u64::trailing_zeros).min().unwrap_or(0)
    }

    /// From now on, no machine has more states.
    pub fn limit_states(&mut self, states: usize) {
        self.most_states = states;
    }

    /// A machine with at most so many changed edges and [details](Nearness::details). Each edge of
    /// a new state is a change, so only few sizes are in question. The least of them is tried
    /// first.
    pub fn within(
        &mut self,
        edges: u64,
        details: Option<u64>,
        refutation: Refutation,
    ) -> Result<Machine, Confirmation> {
        let letters = self.formulation.role.reads.count_in(Bdd::TRUE);
        let mut refutations = Vec::new();
        for (states, added) in (self.old.states()..=self.most_states).zip(0..=edges / letters) {
            self.formulation.near = Some(Nearness {
                old: self.old,
                edges: edges - added * letters,
                details,
            });
            self.counterexamples.input_classes = self.input_classes(states).into_iter().collect();
            let mut session = Session::with(self.context, refutation);
            let refinement = Refinement::new(
                &mut session,
                &self.formulation,
                &mut self.counterexamples,
                MachineEncoding::Explicit,
                states,
            );
            match refinement.run(&mut session) {
                Ok(machine) => return Ok(machine),
                Err(confirmation) => refutations.push(confirmation),
            }
        }
        Err(Confirmation::of_all(&refutations))
    }
}
