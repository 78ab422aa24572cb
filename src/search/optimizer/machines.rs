//! The improvers of a machine.
//!
//! Both first redirect its edges, each in its own order, which works at sizes beyond the solver. Then
//! one asks the solver for sizes from below, which raises the lower bound, and the other from above.

use super::anytime::{Candidate, Checked, Clock, Improver, Optimizer, Report};
use crate::backend::Refutation;
use crate::model::Confirmation;
use crate::runtime::Context;
use crate::search::effort::{Aim, MachineEffort};
use crate::search::sat::Synthesizer;
use crate::search::task::Task;
use crate::search::verification;
use boundsynth_automata::reduction::{self, Order};
use boundsynth_data::bdd::Portable;
use boundsynth_data::budget::{self, Stop};
use boundsynth_data::{Machine, Player, tuning};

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
    let lower_bound = known_lower_bound(context, task, player, &effort);
    let check = |task: &Task, machine: &Machine| {
        verification::verify(context, task.problem, machine, task.opponent_states(player))
    };
    let optimizer = &Optimizer::new(machine.clone(), lower_bound, &check, report);
    if states <= tuning::checked_first().max(lower_bound.0) {
        optimizer.check_best(task);
    }
    let original = Portable::pack(machine);
    let shrinking = Shrinking {
        context,
        optimizer,
        original,
        effort,
    };
    let below: Improver = &|task, clock| shrinking.improve(task, Side::Below, clock);
    let above: Improver = &|task, clock| shrinking.improve(task, Side::Above, clock);
    context.clear_progress();
    // The least open size is for the improver from below.
    let improvers = if shrinking.is_done() {
        0
    } else {
        optimizer.open_sizes().len().min(2)
    };
    optimizer.run(context, task, &[below, above][..improvers], false)
}

/// The states of a partial machine must all stay. A fooling set counts where no proof is due.
fn known_lower_bound(
    context: &Context,
    task: &Task,
    player: Player,
    effort: &MachineEffort,
) -> (usize, Confirmation) {
    let (given, confirmation) = task.problem.checker().given_states(player);
    let may_trust = player == Player::System
        && effort.refutation == Refutation::Incidental
        && context.options.may_trust_game();
    match task.news.fooling_set.get() {
        Some(&states) if may_trust && states > given => (states, Confirmation::TRUSTED),
        _ => (given, confirmation),
    }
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
    effort: MachineEffort,
}

impl Shrinking<'_> {
    fn is_done(&self) -> bool {
        self.optimizer.has_checked() && self.effort.aim == Aim::AnyChecked
            || self.optimizer.open_sizes().is_empty()
    }

    /// `None` if the solver's allowance is used up.
    fn within_allowance<T>(&self, clock: Clock, work: impl FnOnce() -> T) -> Option<T> {
        match budget::attempt(clock.left_of(self.effort.solving), work) {
            Ok(result) => Some(result),
            Err(Stop::Cancelled) => None,
            Err(stop) => stop.raise(),
        }
    }

    fn improve(&self, task: &Task, side: Side, clock: Clock) -> Option<()> {
        if self.is_done() {
            return Some(());
        }
        let original = self.original.unpack();
        let (player, states) = (original.player, original.states());
        let opponent_states = task.opponent_states(player);
        let synthesizer = &mut Synthesizer::new(self.context, task, player, opponent_states);
        // Redirecting keeps the goal against all opponents, and nothing else.
        if task.hints.is_empty() && opponent_states.is_none() {
            let order = match side {
                Side::Below => Order::EarliestFirst,
                Side::Above => Order::LatestFirst,
            };
            let violations = synthesizer.violations();
            let allowance = clock.left_of(self.effort.redirecting);
            let smaller = task.relabelled(reduction::redirected(
                original, violations, order, allowance,
            ));
            if smaller.states() < states.min(self.optimizer.best_size()) {
                self.optimizer.offer(smaller);
                self.optimizer.check_best(task);
            }
        }
        let size_matters = self.effort.aim == Aim::Least || task.bounds.states.system.is_some();
        if size_matters && player == Player::System && opponent_states.is_none() {
            let quickly = || self.close_gap(task, synthesizer, side);
            if let Ok(ending) = budget::attempt(tuning::before_fooling_set() * 2, quickly) {
                return ending;
            }
            self.within_allowance(clock, || self.leap(task, synthesizer, side))?;
        }
        self.within_allowance(clock, || self.close_gap(task, synthesizer, side))?
    }

    /// Raises the lower bound to the size of a fooling set: by the solver's proof if that comes soon, and
    /// otherwise on the game's word.
    fn leap(&self, task: &Task, synthesizer: &mut Synthesizer, side: Side) {
        let too_few = synthesizer.find_fooling_set().saturating_sub(1);
        if side == Side::Above || too_few < self.optimizer.open_sizes().start {
            return;
        }
        let mut prove = || self.decide_size(task, synthesizer, too_few);
        if !self.context.options.may_trust_game() {
            prove();
        } else if self.effort.refutation == Refutation::Incidental
            || too_few > tuning::states_from_above()
            || budget::attempt(tuning::proving_fooling_set() / 2, prove).is_err()
        {
            self.optimizer
                .rule_out(task, too_few, Confirmation::TRUSTED);
        }
    }

    fn close_gap(&self, task: &Task, synthesizer: &mut Synthesizer, side: Side) -> Option<()> {
        while !self.is_done() {
            let open = self.optimizer.open_sizes();
            let from_above = (open.end - open.len().div_ceil(tuning::parts_of_gap()))
                .min(tuning::states_from_above());
            let size = match side {
                Side::Below => open.start,
                Side::Above => Some(from_above).filter(|&size| size > open.start)?,
            };
            self.decide_size(task, synthesizer, size);
        }
        Some(())
    }

    fn decide_size(&self, task: &Task, synthesizer: &mut Synthesizer, size: usize) {
        match synthesizer.solve(size, self.effort.refutation) {
            Ok(machine) => {
                self.optimizer.offer(machine);
                self.optimizer.check_best(task);
            }
            Err(confirmation) => {
                let (_, bound) = task.bounds.by_quantifier();
                verification::verify_opponents(task.problem, synthesizer.opponents(), bound);
                self.optimizer.rule_out(task, size, confirmation);
            }
        }
    }
}
