//! Circuits to start from that are a small machine under some state encoding.

use crate::backend::Refutation;
use crate::runtime::Context;
use crate::search::sat::Synthesizer;
use crate::search::task::Task;
use boundsynth_automata::reduction::{self, Order};
use boundsynth_circuits::{EncodedMachine, Monitor, Rewirer, StateCodes, Stimulus};
use boundsynth_data::budget::{self, Work};
use boundsynth_data::circuit::Circuit;
use boundsynth_data::{Controller, Machine, Player, tuning};
use boundsynth_games::{MonitoredCircuit, SolvedGoal, Wanted};

pub struct MachineStarts<'a, 't> {
    task: &'t Task<'t>,
    monitor: &'a Monitor,
    machine: Option<Machine>,
    scale: Work,
    random: fastrand::Rng,
}

impl<'a, 't> MachineStarts<'a, 't> {
    /// Finds a machine unless one is given, and makes it small.
    pub fn new(
        context: &Context,
        task: &'t Task,
        player: Player,
        start: &'a MonitoredCircuit,
        machine: Option<Machine>,
        scale: Work,
    ) -> Self {
        let monitor = &start.monitor;
        let by_game = || {
            SolvedGoal::new(
                task.suited_method(),
                &task.hinted_goal(),
                task.alphabet,
                Wanted::Strategy,
            )
            .machine()
        };
        let by_listing = || {
            let controller = Controller {
                player,
                circuit: start.circuit.clone(),
            };
            reduction::compacted(
                &controller.machine(task.alphabet, usize::MAX),
                task.alphabet,
            )
        };
        let walked = || budget::attempt(scale / 10, by_game).ok();
        let mut machine = machine
            .or_else(walked)
            .or_else(|| budget::attempt(scale / 10, by_listing).ok());
        _ = budget::attempt(scale / 4, || {
            let mut synthesizer = Synthesizer::new(context, task, player, None);
            if let Some(large) = machine.clone().filter(|_| task.hints.is_empty()) {
                machine = Some(synthesizer.redirected(large, Order::EarliestFirst, scale / 8));
            }
            let fewer = machine.as_ref().map(|machine| machine.states() - 1);
            if fewer != Some(0)
                && let Ok(small) = synthesizer.grow(fewer, Refutation::Incidental)
            {
                machine = Some(small);
            }
        });
        MachineStarts {
            task,
            monitor,
            machine: machine.filter(|machine| machine.states() <= tuning::start_states()),
            scale,
            random: fastrand::Rng::with_seed(0),
        }
    }

    /// The search that has come furthest among some encodings. `offer` hears of each result.
    pub fn most_promising(
        &mut self,
        mut stimuli: Vec<Stimulus>,
        offer: impl Fn(Circuit),
    ) -> Option<Rewirer<'a>> {
        let machine = self.machine.as_ref()?;
        let mut circuits = Vec::new();
        _ = budget::attempt(self.scale / 10, || {
            for codes in StateCodes::some(machine, tuning::start_encodings(), &mut self.random) {
                let encoded =
                    EncodedMachine::new(machine, self.task.alphabet, &codes, Work::UNLIMITED);
                circuits.push(self.monitor.with_pins(encoded.circuit()));
            }
        });
        circuits.sort_by_key(Circuit::size);
        let mut best: Option<Rewirer> = None;
        _ = budget::attempt(self.scale / 5, || {
            for circuit in circuits.iter().take(tuning::rewired_starts()) {
                let mut rewirer =
                    Rewirer::new(self.monitor, circuit, stimuli.clone(), self.random.u64(..));
                // A counter-strategy may beat another part of the goal than the monitor watches.
                if !rewirer.starts_winning() {
                    return;
                }
                offer(circuit.clone());
                rewirer.run((self.scale / 40).min(Work::millis(1) * circuit.size()));
                offer(rewirer.best());
                stimuli = rewirer.stimuli().to_vec();
                if best
                    .as_ref()
                    .is_none_or(|best| rewirer.size() < best.size())
                {
                    best = Some(rewirer);
                }
            }
        });
        best
    }
}
