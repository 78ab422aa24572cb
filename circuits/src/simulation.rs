//! Runs many variants of a circuit before the monitor at once, each in one bit of the machine's words.

use crate::change::{Change, Replacement};
use crate::monitor::Monitor;
use boundsynth_data::budget::{self, Work};
use boundsynth_data::circuit::{Circuit, Wire};
use boundsynth_data::tuning;
use std::array::from_fn;

pub const WORDS: usize = 4;
pub const LANES: usize = 64 * WORDS;

/// One bit for each variant.
pub type Lanes = [u64; WORDS];

/// The price of one node in one step.
const NODE: Work = Work::nanos(3);

/// Inputs for a circuit: a finite run, or a lasso.
#[derive(Clone)]
pub struct Stimulus {
    pub steps: Vec<Vec<bool>>,
    pub loop_start: Option<usize>,
}

impl Stimulus {
    pub fn defeats(&self, circuit: &Circuit, monitor: &Monitor) -> bool {
        Simulation::new(circuit, monitor, &[]).losers(self, spread(true)) != spread(false)
    }
}

/// The value of an input, for all lanes or for each.
pub trait Input: Copy {
    fn lanes(self) -> Lanes;
}

impl Input for bool {
    fn lanes(self) -> Lanes {
        spread(self)
    }
}

impl Input for Lanes {
    fn lanes(self) -> Lanes {
        self
    }
}

/// A change in some lanes of one word.
#[derive(Clone, Copy)]
pub struct Trial {
    pub change: Change,
    pub word: usize,
    pub lanes: u64,
}

#[derive(Clone)]
pub struct State {
    pub latches: Vec<Lanes>,
    pub monitor: Vec<Lanes>,
    /// For each trial, its new latch if it has one.
    added: Vec<u64>,
}

/// A circuit with trials, in some state.
pub struct Simulation<'a> {
    circuit: &'a Circuit,
    monitor: &'a Monitor,
    /// Sorted by site.
    trials: &'a [Trial],
    sinks: Vec<Wire>,
    pub state: State,
    /// Of the last step: each site of the circuit, and each node of the monitor.
    pub values: Vec<Lanes>,
    watched: Vec<Lanes>,
}

pub fn spread(value: bool) -> Lanes {
    [u64::from(value).wrapping_neg(); WORDS]
}

#[inline]
pub fn read<const N: usize>(values: &[[u64; N]], wire: Wire) -> [u64; N] {
    values[wire.node()].map(|word| word ^ wire.sign_mask())
}

#[inline]
pub fn both<const N: usize>(left: [u64; N], right: [u64; N]) -> [u64; N] {
    from_fn(|word| left[word] & right[word])
}

#[inline]
pub fn either<const N: usize>(left: [u64; N], right: [u64; N]) -> [u64; N] {
    from_fn(|word| left[word] | right[word])
}

#[inline]
pub fn without<const N: usize>(left: [u64; N], right: [u64; N]) -> [u64; N] {
    from_fn(|word| left[word] & !right[word])
}

#[inline]
pub fn differing<const N: usize>(left: [u64; N], right: [u64; N]) -> [u64; N] {
    from_fn(|word| left[word] ^ right[word])
}

pub fn has_lane(lanes: &Lanes, lane: usize) -> bool {
    lanes[lane / 64] >> (lane % 64) & 1 == 1
}

/// The lanes whose play has no verdict yet, and those that have lost.
struct Standing {
    open: Lanes,
    lost: Lanes,
}

impl Standing {
    fn close(&mut self, decided: Lanes, lost: Lanes) {
        self.lost = either(self.lost, both(self.open, lost));
        self.open = without(self.open, decided);
    }

    fn is_final(&self) -> bool {
        self.open == spread(false)
    }
}

impl<'a> Simulation<'a> {
    pub fn new(circuit: &'a Circuit, monitor: &'a Monitor, trials: &'a [Trial]) -> Self {
        let sinks = Vec::from_iter(circuit.sinks());
        Simulation {
            circuit,
            monitor,
            trials,
            state: State {
                latches: vec![spread(false); circuit.latches()],
                monitor: vec![spread(false); monitor.circuit.latches()],
                added: vec![0; trials.len()],
            },
            values: vec![spread(false); circuit.nodes() + sinks.len()],
            watched: vec![spread(false); monitor.circuit.nodes()],
            sinks,
        }
    }

    fn reset(&mut self) {
        self.state.latches.fill(spread(false));
        self.state.monitor.fill(spread(false));
        self.state.added.fill(0);
    }

    /// An output of the monitor in the last step.
    pub fn ruling(&self, output: usize) -> Lanes {
        read(&self.watched, self.monitor.circuit.outputs[output])
    }

    pub fn step(&mut self, inputs: impl Iterator<Item = Lanes>) {
        budget::spend(NODE * (self.values.len() + self.watched.len() + 2 * self.trials.len()));
        for (value, input) in self.values[1..].iter_mut().zip(inputs) {
            *value = input;
        }
        self.step_circuit();
        self.step_monitor();
    }

    fn step_circuit(&mut self) {
        let Simulation {
            circuit,
            values,
            state,
            ..
        } = self;
        values[circuit.first_latch()..circuit.first_gate()].copy_from_slice(&state.latches);
        let (first_gate, nodes) = (circuit.first_gate(), circuit.nodes());
        let mut done = first_gate;
        let mut evaluate_up_to = |values: &mut [Lanes], end: usize| {
            for site in done..end.min(nodes) {
                let [left, right] = circuit.gates[site - first_gate];
                values[site] = both(read(values, left), read(values, right));
            }
            for site in done.max(nodes)..end {
                values[site] = read(values, self.sinks[site - nodes]);
            }
            done = done.max(end);
        };
        for (trial, &added) in self.trials.iter().zip(&state.added) {
            let site = trial.change.site;
            evaluate_up_to(values, site + 1);
            let word = |wire: Wire| values[wire.node()][trial.word] ^ wire.sign_mask();
            let sign = |is_negated: bool| u64::from(is_negated).wrapping_neg();
            let new = match trial.change.by {
                Replacement::Wire(wire) => word(wire),
                Replacement::Gate {
                    operands: [left, right],
                    is_negated,
                } => word(left) & word(right) ^ sign(is_negated),
                Replacement::Latch { is_negated, .. } => added ^ sign(is_negated),
            };
            let old = &mut values[site][trial.word];
            *old ^= (*old ^ new) & trial.lanes;
        }
        evaluate_up_to(values, nodes + self.sinks.len());
        state
            .latches
            .copy_from_slice(&values[nodes + circuit.outputs.len()..]);
        for (trial, added) in self.trials.iter().zip(&mut state.added) {
            if let Replacement::Latch { next, .. } = trial.change.by {
                *added = (values[next.node()][trial.word] ^ next.sign_mask()) & trial.lanes;
            }
        }
    }

    fn step_monitor(&mut self) {
        let (monitor, watched) = (&self.monitor.circuit, &mut self.watched);
        let written = &self.values[self.circuit.nodes()..][..self.circuit.outputs.len()];
        let leaves = self.values[1..=self.circuit.inputs]
            .iter()
            .chain(written)
            .chain(&self.state.monitor);
        for (value, leaf) in watched[1..].iter_mut().zip(leaves) {
            *value = *leaf;
        }
        for (node, &[left, right]) in (monitor.first_gate()..).zip(&monitor.gates) {
            watched[node] = both(read(watched, left), read(watched, right));
        }
        for (latch, &next) in self.state.monitor.iter_mut().zip(&monitor.next) {
            *latch = read(watched, next);
        }
    }

    /// Those of the lanes that are seen to lose. A lane whose state does not come back in time is
    /// not among them.
    pub fn losers(&mut self, stimulus: &Stimulus, lanes: Lanes) -> Lanes {
        self.losers_on(&stimulus.steps, stimulus.loop_start, lanes)
    }

    /// Likewise, where each lane may have inputs of its own.
    pub fn losers_on<V: Input>(
        &mut self,
        steps: &[Vec<V>],
        loop_start: Option<usize>,
        lanes: Lanes,
    ) -> Lanes {
        self.reset();
        let mut standing = Standing {
            open: lanes,
            lost: spread(false),
        };
        let (stem, cycle) = steps.split_at(loop_start.unwrap_or(steps.len()));
        self.play(stem, &mut standing, &mut []);
        if cycle.is_empty() {
            return standing.lost;
        }
        // As in Brent's cycle detection, the state to come back to moves on at each power of two.
        let mut earlier = self.state.clone();
        let mut seen = vec![spread(false); self.monitor.colours()];
        for pass in 1..=tuning::loop_passes().max(tuning::loop_steps() / cycle.len()) {
            self.play(cycle, &mut standing, &mut seen);
            let repeating = self.lanes_in(&earlier);
            standing.close(repeating, both(repeating, self.losing_with(&seen)));
            if standing.is_final() {
                break;
            }
            if pass.is_power_of_two() {
                earlier.clone_from(&self.state);
                seen.fill(spread(false));
            }
        }
        standing.lost
    }

    fn play<V: Input>(
        &mut self,
        steps: &[Vec<V>],
        standing: &mut Standing,
        seen_colours: &mut [Lanes],
    ) {
        for inputs in steps {
            if standing.is_final() {
                return;
            }
            self.step(inputs.iter().copied().map(V::lanes));
            let lost = self.ruling(Monitor::LOST);
            standing.close(either(lost, self.ruling(Monitor::SETTLED)), lost);
            for (colour, seen) in seen_colours.iter_mut().enumerate() {
                *seen = either(*seen, self.ruling(Monitor::FIRST_COLOUR + colour));
            }
        }
    }

    fn lanes_in(&self, other: &State) -> Lanes {
        let pairs = self
            .state
            .latches
            .iter()
            .zip(&other.latches)
            .chain(self.state.monitor.iter().zip(&other.monitor));
        let mut different = pairs.fold(spread(false), |so_far, (&own, &theirs)| {
            either(so_far, differing(own, theirs))
        });
        for (trial, (own, theirs)) in self
            .trials
            .iter()
            .zip(self.state.added.iter().zip(&other.added))
        {
            different[trial.word] |= own ^ theirs;
        }
        without(spread(true), different)
    }

    fn losing_with(&self, recurring: &[Lanes]) -> Lanes {
        let mut losing = spread(false);
        for case in &self.monitor.losing_cases {
            budget::count(NODE * case.len());
            let literals = case
                .iter()
                .map(|&(colour, recurs)| differing(recurring[colour as usize], spread(!recurs)));
            losing = either(losing, literals.fold(spread(true), both));
        }
        losing
    }
}
