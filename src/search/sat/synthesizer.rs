//! Bounded synthesis: asks the solver for a machine of a given size, or of growing sizes.

use super::formulation::{Formulation, Simplification};
use super::refinement::{Counterexamples, Refinement};
use super::repair::repair;
use crate::backend::{Load, Refutation, Session, chosen_encoding};
use crate::model::wording::counted;
use crate::model::{Confirmation, MachineEncoding, limits};
use crate::runtime::Context;
use crate::search::task::Task;
use boundsynth_automata::reduction::{self, Order};
use boundsynth_data::budget::{self, Stop, Work};
use boundsynth_data::{Bdd, Machine, Player};
use std::ops::ControlFlow;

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

    /// A winning machine with fewer states, if redirecting the edges of this one gives one.
    pub fn redirected(&self, machine: Machine, order: Order, allowance: Work) -> Machine {
        let formulation = &self.formulation;
        let adapted = formulation.adapted(machine);
        reduction::redirected(adapted, formulation.violations(), order, allowance)
    }

    /// After a search that found nothing, each machine of that size loses to one of these.
    pub fn opponents(&self) -> &[Machine] {
        &self.counterexamples.opponents
    }

    /// Takes the order of the largest fooling set so far, unless that fixes few of so many states.
    fn take_order(&mut self, states: usize) {
        let formulation = &mut self.formulation;
        let order = formulation.task.news.sizes[formulation.role.player].order();
        formulation.order = order
            .filter(|order| states < 2 * order.histories.len() && order.histories.len() > 2)
            .filter(|_| formulation.hidden == Bdd::TRUE);
        let input_classes = &mut self.counterexamples.input_classes;
        for step in formulation
            .order
            .iter()
            .flat_map(|order| &order.histories)
            .flatten()
        {
            if !input_classes.iter().any(|class| class.meets(step.letter)) {
                input_classes.number(formulation.role.reads.aliases(step.letter));
            }
        }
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
        let sizes = &self.formulation.task.news.sizes[self.formulation.role.player];
        let mut states = self.formulation.partial().map_or(1, Machine::states);
        loop {
            let likely = sizes.order().map_or(0, |order| order.histories.len());
            states = states.max(sizes.lower_bound().0).max(likely).min(greatest);
            let refutation = if states == greatest {
                at_bound
            } else {
                Refutation::Incidental
            };
            match sizes.call(states, || self.solve(states, refutation)) {
                None => {}
                Some(Err(_)) if states < greatest => states += states.div_ceil(3),
                Some(Err(_)) if bound.is_none() => {
                    budget::give_up(format!("it takes more than {greatest} states"))
                }
                Some(ending) => return ending,
            }
        }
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
        self.take_order(states);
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

    /// Looks for smaller machines near this one, where a table alone says all that they must do.
    pub fn repair(&self, machine: &Machine, mut offer: impl FnMut(Machine) -> ControlFlow<()>) {
        let (formulation, task) = (&self.formulation, self.formulation.task);
        if formulation.opponent_states.is_none()
            && !task.hints.constrain_structure()
            && chosen_encoding(&self.context.options) == MachineEncoding::Explicit
        {
            let reduced = |smaller| task.relabelled(reduction::without_bisimilar(&smaller));
            repair(self.context, formulation, machine, |smaller| {
                offer(reduced(smaller))
            });
        }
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

    /// The checker takes proofs only for clauses, so a refutation that must be certified is
    /// repeated on those.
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
        let session = Session::for_load(self.context, refutation, load);
        self.refine(session, MachineEncoding::Explicit, states)
    }
}
