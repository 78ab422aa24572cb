//! Bounded synthesis: asks the solver for a machine of a given size, or of growing sizes.

use super::formulation::{Formulation, Simplification};
use super::refinement::{Counterexamples, Refinement};
use crate::backend::{Load, Refutation, Session, chosen_encoding};
use crate::model::wording::counted;
use crate::model::{Confirmation, MachineEncoding, limits};
use crate::runtime::Context;
use crate::search::task::Task;
use boundsynth_automata::{Buchi, reduction};
use boundsynth_data::budget::{self, Stop};
use boundsynth_data::{Bdd, Machine, Player, tuning};

/// The search for one player's machine, at any sizes in any order.
pub struct Synthesizer<'a> {
    context: &'a Context,
    formulation: Formulation<'a>,
    counterexamples: Counterexamples,
}

impl<'a> Synthesizer<'a> {
    /// Looks for machines of `player` that beat all opponents of at most so many states.
    pub fn new(
        context: &'a Context,
        task: &'a Task<'a>,
        player: Player,
        opponent_states: Option<usize>,
    ) -> Self {
        let formulation = Formulation::new(
            context,
            task,
            player,
            opponent_states,
            Simplification::WhereSound,
        );
        let input_classes = formulation.first_input_classes().into_iter().collect();
        Synthesizer {
            context,
            formulation,
            counterexamples: Counterexamples {
                input_classes,
                ..Counterexamples::default()
            },
        }
    }

    pub fn violations(&self) -> &Buchi {
        self.formulation.violations()
    }

    /// After a search that found nothing, each machine of that size loses to one of these.
    pub fn opponents(&self) -> &[Machine] {
        &self.counterexamples.opponents
    }

    /// A number of states that each winning machine has, by a game and with no proof. From now on the
    /// histories behind it order the states, which lets the solver prove as much.
    pub fn find_fooling_set(&mut self) -> usize {
        self.formulation.find_fooling_set();
        let input_classes = &mut self.counterexamples.input_classes;
        for &letter in self.formulation.fooling_set.iter().flatten() {
            if !input_classes
                .iter()
                .any(|input_class| input_class.meets(letter))
            {
                input_classes.number(self.formulation.role.reads.aliases(letter));
            }
        }
        self.formulation.fooling_set.len()
    }

    /// Tries growing sizes up to the bound, since a small machine is found much sooner. Without a
    /// bound, it ends only with a machine or by giving up.
    /// `at_bound` says what it means if the bound too has no machine.
    pub fn grow(
        &mut self,
        bound: Option<usize>,
        at_bound: Refutation,
    ) -> Result<Machine, Confirmation> {
        let greatest = bound.unwrap_or(limits::BOUND);
        let given = self.formulation.partial().map_or(1, Machine::states);
        let mut states = given.max(self.formulation.fooling_set.len());
        while states < greatest {
            if let Ok(machine) = self.solve(states, Refutation::Incidental) {
                return Ok(machine);
            }
            states += states.div_ceil(3);
        }
        let machine = self.solve(greatest, at_bound);
        if machine.is_err() && bound.is_none() {
            budget::give_up(format!("it takes more than {greatest} states"));
        }
        machine
    }

    /// An output-deterministic machine of at most so many states, or what the checker has
    /// confirmed of the refutation.
    pub fn solve(
        &mut self,
        states: usize,
        refutation: Refutation,
    ) -> Result<Machine, Confirmation> {
        let (context, task) = (self.context, self.formulation.task);
        context.progress(
            self.formulation.role.player.name(),
            counted(states, "state"),
        );
        let machine = match chosen_encoding(&context.options) {
            MachineEncoding::InputSymbolic => self.solve_symbolic(
                MachineEncoding::InputSymbolic,
                Load::Quantifiers,
                states,
                refutation,
            ),
            MachineEncoding::Functions => self.solve_symbolic(
                MachineEncoding::Functions,
                Load::Functions,
                states,
                refutation,
            ),
            _ => self.solve_explicit(states, refutation),
        }?;
        Ok(task.relabelled(reduction::without_bisimilar(&machine)))
    }

    fn refine(
        &mut self,
        mut session: Session<'a>,
        encoding: MachineEncoding,
        states: usize,
    ) -> Result<Machine, Confirmation> {
        Refinement::new(
            &mut session,
            &self.formulation,
            &mut self.counterexamples,
            encoding,
            states,
        )
        .run(&mut session)
    }

    /// The checker takes proofs only for clauses, so a refutation that must be certified is repeated on those.
    fn solve_symbolic(
        &mut self,
        encoding: MachineEncoding,
        load: Load,
        states: usize,
        refutation: Refutation,
    ) -> Result<Machine, Confirmation> {
        let session = Session::for_load(self.context, Refutation::Incidental, load);
        let found = self.refine(session, encoding, states);
        if found.is_ok() || refutation != Refutation::Decisive || !self.context.options.certify {
            return found;
        }
        self.solve_explicit(states, Refutation::Repeated)?;
        Stop::Failed("the solver called a satisfiable formula unsatisfiable".into()).raise()
    }

    fn solve_explicit(
        &mut self,
        states: usize,
        refutation: Refutation,
    ) -> Result<Machine, Confirmation> {
        let (formulation, input_classes) =
            (&self.formulation, &mut self.counterexamples.input_classes);
        let is_opposed = formulation.opponent_states.is_some();
        if formulation.needs_witnesses() && !is_opposed {
            *input_classes = formulation
                .complete_input_classes(states)
                .into_iter()
                .collect();
        }
        let load = if is_opposed && formulation.lassos_for(states).is_none() {
            Load::ManyEasyCalls
        } else {
            Load::FewHardCalls
        };
        let mut session = Session::for_load(self.context, refutation, load);
        let comparisons =
            || input_classes.len() * states * states * formulation.violations().guards().count();
        if !is_opposed
            && Bdd::any(input_classes.iter().copied()) == Bdd::TRUE
            && comparisons() <= tuning::few_comparisons()
        {
            session.prefer_order();
        }
        self.refine(session, MachineEncoding::Explicit, states)
    }
}
