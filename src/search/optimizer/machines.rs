//! The improvers of a machine.
//!
//! Both first redirect its edges, each in its own order, which works at sizes beyond the solver.
//! Then one asks the solver for sizes from below, which raises the lower bound, and the other from
//! above. Where the least size is wanted, a third looks for lower bounds that need no solver.

use super::anytime::{Candidate, Checked, Clock, Improver, Optimizer, Report};
use crate::runtime::Context;
use crate::search::effort::{Aim, MachineEffort};
use crate::search::engines::lower_bounds;
use crate::search::open_sizes::OpenSizes;
use crate::search::sat::Synthesizer;
use crate::search::task::Task;
use crate::search::verification;
use boundsynth_automata::reduction::Order;
use boundsynth_data::bdd::Portable;
use boundsynth_data::budget::{self, Stop, Work};
use boundsynth_data::{Machine, Player, tuning};
use std::ops::ControlFlow;

impl Candidate for Machine {
    fn size(&self) -> usize {
        self.states()
    }
}

/// The smallest checked machine, and what has kept it from its lower bound, if that was not time.
pub fn small_machine(
    context: &Context,
    task: &Task,
    machine: Machine,
    report: Report<Machine>,
) -> (Checked<Machine>, Option<String>) {
    let (player, states) = (machine.player, machine.states());
    let effort = MachineEffort::new(&context.options, player, task.problem.minimize);
    let sizes = &task.news.sizes[player];
    let (given, confirmation) = task.problem.checker().given_states(player);
    sizes.raise(given, confirmation);
    let report: Report<Machine> = &|task, checked| {
        if effort.aim == Aim::Least {
            let (least, most) = (checked.lower_bound.0, checked.witness.states());
            context.progress("minimum", format!("between {least} and {most} states"));
        }
        report(task, checked);
    };
    let check = |task: &Task, machine: &Machine| {
        verification::verify(context, task.problem, machine, task.opponent_states(player))
    };
    context.clear_progress();
    let optimizer = &Optimizer::new(machine.clone(), Some(sizes), &check, report);
    if states <= tuning::checked_first().max(sizes.lower_bound().0) {
        optimizer.check_best(task);
    }
    let original = Portable::pack(machine);
    let shrinking = Shrinking {
        context,
        optimizer,
        original,
        effort: &effort,
        sizes,
    };
    let below: Improver = &|task, clock| shrinking.improve(task, Side::Below, clock);
    let above: Improver = &|task, clock| shrinking.improve(task, Side::Above, clock);
    let by_arguments: Improver = &|task, _| shrinking.raise_lower_bound(task);
    // The least open size is for the improver from below.
    let mut improvers = Vec::from_iter(
        [below, above]
            .into_iter()
            .take(optimizer.open_sizes().len()),
    );
    if effort.aim == Aim::Least && player == Player::System {
        improvers.insert(improvers.len().min(1), by_arguments);
    }
    if shrinking.is_done() {
        improvers.clear();
    }
    optimizer.run(context, task, &improvers, false)
}

/// From where an improver approaches the least size.
#[derive(Clone, Copy, PartialEq)]
enum Side {
    Below,
    Above,
}

struct Shrinking<'a> {
    context: &'a Context,
    optimizer: &'a Optimizer<'a, Machine>,
    original: Portable<Machine>,
    effort: &'a MachineEffort,
    sizes: &'a OpenSizes,
}

/// `None` if the allowance is used up.
fn within<T>(allowance: Work, work: impl FnOnce() -> T) -> Option<T> {
    match budget::attempt(allowance, work) {
        Ok(result) => Some(result),
        Err(Stop::Cancelled) => None,
        Err(stop) => stop.raise(),
    }
}

impl Shrinking<'_> {
    fn is_done(&self) -> bool {
        self.optimizer.has_checked() && self.effort.aim == Aim::AnyChecked
            || self.optimizer.open_sizes().is_empty()
    }

    fn improve(&self, task: &Task, side: Side, clock: Clock) -> Option<()> {
        if self.is_done() {
            return Some(());
        }
        let original = self.original.unpack();
        let (player, states) = (original.player, original.states());
        let opponent_states = task.opponent_states(player);
        // The automaton may take far longer than the game that has found the machine.
        let translate = || Synthesizer::new(self.context, task, player, opponent_states);
        let synthesizer = &mut within(
            clock.left_of(self.effort.solving.max(self.effort.redirecting)),
            translate,
        )?;
        // Redirecting keeps the goal against all opponents, and nothing else.
        if task.hints.is_empty() && opponent_states.is_none() {
            let order = match side {
                Side::Below => Order::EarliestFirst,
                Side::Above => Order::LatestFirst,
            };

            let allowance = clock.left_of(self.effort.redirecting);
            let smaller = task.relabelled(synthesizer.redirected(original, order, allowance));
            if smaller.states() < states.min(self.optimizer.best_size()) {
                self.optimizer.offer(smaller);
                self.optimizer.check_best(task);
            }
        }
        if side == Side::Above && self.effort.aim == Aim::Least && !self.is_done() {
            synthesizer.repair(&self.optimizer.best(), |smaller| {
                self.optimizer.offer(smaller);
                self.optimizer.check_best(task);
                match self.is_done() {
                    true => ControlFlow::Break(()),
                    false => ControlFlow::Continue(()),
                }
            });
        }
        within(clock.left_of(self.effort.solving), || {
            self.close_gap(task, synthesizer, side)
        })?
    }

    fn raise_lower_bound(&self, task: &Task) -> Option<()> {
        let is_enough = &mut |_, _| {
            self.optimizer.report_again(task);
            self.is_done()
        };
        if !task.hints.traces.is_empty()
            && self.context.options.uses_games()
            && let Some(machine) = lower_bounds::raise_by_examples(self.context, task, is_enough)
        {
            self.optimizer.offer(machine);
            self.optimizer.check_best(task);
        }
        if !self.is_done() {
            lower_bounds::raise_by_fooling_sets(self.context, task, is_enough);
        }
        self.is_done().then_some(())
    }

    fn close_gap(&self, task: &Task, synthesizer: &mut Synthesizer, side: Side) -> Option<()> {
        while !self.is_done() {
            let open = self.optimizer.open_sizes();
            let from_above = (open.end - open.len().div_ceil(tuning::parts_of_gap()))
                .min(tuning::states_from_above());
            // A named solver proves the bound of a fooling set itself, and need not refute each
            // size below.
            let likely = self.sizes.order().map_or(1, |order| order.histories.len());
            let size = match side {
                Side::Below => (likely.min(open.end) - 1).max(open.start),
                Side::Above => Some(from_above).filter(|&size| size > open.start)?,
            };
            self.decide_size(task, synthesizer, size);
        }
        Some(())
    }

    fn decide_size(&self, task: &Task, synthesizer: &mut Synthesizer, size: usize) {
        match self
            .sizes
            .call(size, || synthesizer.solve(size, self.effort.refutation))
        {
            None => {}
            Some(Ok(machine)) => {
                self.optimizer.offer(machine);
                self.optimizer.check_best(task);
            }
            Some(Err(confirmation)) => {
                let (_, bound) = task.bounds.by_quantifier();
                verification::verify_opponents(task.problem, synthesizer.opponents(), bound);
                self.sizes.raise(size + 1, confirmation);
                self.optimizer.report_again(task);
            }
        }
    }
}
