//! The improvers of a circuit: one starts from the game's strategy, and one from small machines.
//!
//! Each rewires its start, and takes over the other's circuit if that is much better. The monitor
//! vouches for each step, so the checker is asked only now and then.

use super::anytime::{Candidate, Checked, Clock, Improver, Optimizer, Report};
use super::machine_starts::MachineStarts;
use crate::model::wording::counted;
use crate::runtime::Context;
use crate::search::effort::CircuitEffort;
use crate::search::task::Task;
use crate::search::verification;
use boundsynth_circuits::{Rewirer, Stimulus};
use boundsynth_data::bdd::Portable;
use boundsynth_data::budget::{self, Work};
use boundsynth_data::circuit::Circuit;
use boundsynth_data::{Alphabet, Controller, Machine, Player, tuning};
use boundsynth_games::MonitoredCircuit;

impl Candidate for Controller {
    fn size(&self) -> usize {
        self.circuit.size()
    }
}

/// The smallest checked circuit. A winning `machine` may be known too.
pub fn small_circuit(
    context: &Context,
    task: &Task,
    player: Player,
    start: &MonitoredCircuit,
    machine: Option<Machine>,
    report: Report<Controller>,
) -> Checked<Controller> {
    context.clear_progress();
    context.progress("circuit", counted(start.circuit.gates.len(), "gate"));
    let first = Controller {
        player,
        circuit: start.circuit.clone(),
    }
    .within_domains(task.alphabet);
    let check = |task: &Task, controller: &Controller| {
        verification::verify_circuit(context, task.problem, controller)
    };
    let optimizer = &Optimizer::new(first, None, &check, report);
    let effort = CircuitEffort::new(&context.options, player);
    let count = if effort.total > Work::NONE { 2 } else { 0 };
    let rewiring = Rewiring {
        context,
        alphabet: task.alphabet,
        optimizer,
        player,
        start,
        effort,
    };
    let machine = Portable::pack(machine);
    let from_machines: Improver =
        &|task, clock| rewiring.of_machines(task, machine.unpack(), clock);
    let from_strategy: Improver = &|task, clock| rewiring.of_strategy(task, clock);
    optimizer
        .run(
            context,
            task,
            &[from_machines, from_strategy][..count],
            true,
        )
        .0
}

struct Rewiring<'a> {
    context: &'a Context,
    alphabet: &'a Alphabet,
    optimizer: &'a Optimizer<'a, Controller>,
    player: Player,
    start: &'a MonitoredCircuit,
    effort: CircuitEffort,
}

impl<'a> Rewiring<'a> {
    fn offer(&self, circuit: Circuit) {
        self.optimizer.offer(
            Controller {
                player: self.player,
                circuit,
            }
            .within_domains(self.alphabet),
        );
    }

    /// `Some` if nothing more can be gained.
    fn ending(&self) -> Option<()> {
        (self.optimizer.best_size() == 0).then_some(())
    }

    /// The allowance holds only once there is a checked circuit to give.
    fn work_left(&self, clock: Clock) -> Work {
        match self.ending() {
            Some(()) => Work::NONE,
            None if self.optimizer.has_checked() => clock.left_of(self.effort.total),
            None => Work::UNLIMITED,
        }
    }

    /// `None` if no work is left. One step on large BDDs may take many times what was foreseen.
    fn within_allowance<T>(&self, clock: Clock, work: impl FnOnce() -> T) -> Option<T> {
        let left = Some(self.work_left(clock)).filter(|&left| left > Work::NONE)?;
        budget::attempt(left + tuning::rewiring_stretch(), work).ok()
    }

    fn rewirer(&self, circuit: &Circuit, stimuli: Vec<Stimulus>, seed: u64) -> Rewirer<'a> {
        Rewirer::new(&self.start.monitor, circuit, stimuli, seed)
    }

    fn of_strategy(&self, task: &Task, clock: Clock) -> Option<()> {
        self.restart(task, clock, |stimuli, seed| {
            self.rewirer(&self.start.circuit, stimuli, seed)
        })
    }

    fn of_machines(&self, task: &Task, machine: Option<Machine>, clock: Clock) -> Option<()> {
        if self.work_left(clock) == Work::NONE {
            return self.ending();
        }
        let (scale, offer) = (self.effort.scale, |circuit| self.offer(circuit));
        let mut starts =
            MachineStarts::new(self.context, task, self.player, self.start, machine, scale);
        let mut first = starts.most_promising(Vec::new(), offer);
        self.restart(task, clock, |stimuli, seed| {
            let from_machine = first
                .take()
                .or_else(|| starts.most_promising(stimuli.clone(), offer));
            from_machine.unwrap_or_else(|| {
                self.rewirer(&self.optimizer.best().circuit, stimuli, seed + (1 << 32))
            })
        })
    }

    /// Pursues one start after another, each with the stimuli of the last and a seed of its own.
    fn restart(
        &self,
        task: &Task,
        clock: Clock,
        mut next: impl FnMut(Vec<Stimulus>, u64) -> Rewirer<'a>,
    ) -> Option<()> {
        let (mut stimuli, mut fruitless) = (Vec::new(), 0);
        for seed in 0.. {
            let before = self.optimizer.best_size();
            let Some(rewirer) = self.within_allowance(clock, || next(stimuli, seed)) else {
                break;
            };
            stimuli = self.pursue(task, clock, rewirer);
            fruitless = if self.optimizer.best_size() < before {
                0
            } else {
                fruitless + 1
            };
            if fruitless >= self.effort.fruitless_starts {
                break;
            }
        }
        self.ending()
    }

    fn pursue(&self, task: &Task, clock: Clock, mut rewirer: Rewirer<'a>) -> Vec<Stimulus> {
        let (mut last_check, mut checked_size) = (budget::spent(), rewirer.size());
        let mut takeover = budget::spent() + self.effort.scale / 3;
        while !rewirer.is_exhausted()
            && self
                .within_allowance(clock, || rewirer.run(tuning::rewiring_stretch()))
                .is_some()
        {
            self.offer(rewirer.best());
            let best = self.optimizer.best_size();
            self.context
                .progress("circuit", format!("{best} latches and gates"));
            let price = self.optimizer.price_of_check();
            if (budget::spent() - last_check) / tuning::rewiring_per_check() >= price
                && best < checked_size
            {
                checked_size = best;
                _ = budget::attempt(tuning::interim_check() + price * 3, || {
                    self.optimizer.check_best(task);
                });
                last_check = budget::spent();
            }
            if budget::spent() >= takeover && 3 * best < 2 * rewirer.size() {
                rewirer = self.rewirer(
                    &self.optimizer.best().circuit,
                    rewirer.stimuli().to_vec(),
                    rewirer.size() as u64,
                );
                takeover = budget::spent() + self.effort.scale / 3;
            }
        }
        self.offer(rewirer.best());
        rewirer.stimuli().to_vec()
    }
}
