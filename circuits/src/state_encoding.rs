//! A machine as a circuit, with a code for each state.

use crate::functions::Chooser;
use crate::gates::Functions;
use crate::monitor::{Blindness, Monitor};
use boundsynth_data::bdd::Space;
use boundsynth_data::budget::Work;
use boundsynth_data::circuit::Circuit;
use boundsynth_data::graph::Numbering;
use boundsynth_data::machine::Edge;
use boundsynth_data::{Alphabet, Machine, Var, tuning};

/// For each state, the latches that are set. The initial state has none.
#[derive(Clone, PartialEq, Eq, Hash)]
pub struct StateCodes {
    latches: usize,
    codes: Vec<u64>,
}

impl StateCodes {
    /// Each state's own number.
    pub fn binary(states: usize) -> StateCodes {
        StateCodes {
            latches: states.next_power_of_two().ilog2() as usize,
            codes: (0..states as u64).collect(),
        }
    }

    /// Codes that suit different machines, and then random ones with the fewest latches.
    pub fn some(machine: &Machine, count: usize, random: &mut fastrand::Rng) -> Vec<StateCodes> {
        let states = machine.states();
        let binary = StateCodes::binary(states);
        let ranks = depth_first_ranks(machine);
        let by_rank = |latches: usize, code: &dyn Fn(u64) -> u64| StateCodes {
            latches,
            codes: ranks.iter().map(|&rank| code(rank)).collect(),
        };
        let mut all = Numbering::starting_with(binary.clone());
        all.number(by_rank(binary.latches, &|rank| rank));
        all.number(by_rank(binary.latches, &|rank| rank ^ rank >> 1));
        if states <= tuning::sparse_code_states() {
            // A ring of states needs hardly a gate as one moving token, or as a Johnson counter.
            all.number(by_rank(states - 1, &|rank| 1 << rank >> 1));
            let half = states.div_ceil(2);
            let ones = |count: u64| (1 << count) - 1;
            all.number(by_rank(half, &|rank| {
                ones(rank.min(half as u64)) ^ ones(rank.saturating_sub(half as u64))
            }));
        }
        for _ in all.len()..count {
            let mut codes = Vec::from_iter(0..1 << binary.latches);
            random.shuffle(&mut codes[1..]);
            codes.truncate(states);
            all.number(StateCodes { codes, ..binary });
        }
        all.into_items()
    }
}

/// The place of each state in a depth-first walk, along which most steps go to the next one.
fn depth_first_ranks(machine: &Machine) -> Vec<u64> {
    let mut visited = Numbering::default();
    let mut todo = Vec::from_iter((0..machine.states()).rev());
    while let Some(state) = todo.pop() {
        if visited.find(&state).is_none() {
            visited.number(state);
            todo.extend(machine.edges[state].iter().rev().map(|edge| edge.target));
        }
    }
    (0..machine.states())
        .map(|state| visited.number(state) as u64)
        .collect()
}

/// The logic between the latches of a machine. Its last inputs are the present state, and its last
/// outputs the next.
pub struct EncodedMachine {
    pub logic: Circuit,
    latches: usize,
    /// Whether the latches hold the code of a state.
    is_state: Circuit,
    blindness: Blindness,
}

impl EncodedMachine {
    /// The machine must be output-deterministic. Codes that no state has are free, and `effort`
    /// goes into using that freedom.
    pub fn new(machine: &Machine, alphabet: &Alphabet, codes: &StateCodes, effort: Work) -> Self {
        let role = alphabet.role(machine.player);
        let width = alphabet.width();
        let [present, next] = [0, 1].map(|half| {
            Vec::from_iter((width + half * codes.latches as Var..).take(codes.latches))
        });
        let space = Space::new([present.clone(), Vec::from_iter(0..width), next.clone()].concat());
        let code = |state: usize, vars: &[Var]| {
            space.cube(
                vars.iter()
                    .enumerate()
                    .map(|(bit, &var)| (var, codes.codes[state] >> bit & 1 == 1)),
            )
        };
        let taking = |edge: &Edge| space.import(edge.moves).and(&code(edge.target, &next));
        let leaving = |(state, edges): (usize, &Vec<Edge>)| {
            code(state, &present).and(&space.any(&Vec::from_iter(edges.iter().map(taking))))
        };
        let moves = space.any(&Vec::from_iter(
            machine.edges.iter().enumerate().map(leaving),
        ));
        let is_state = space.any(&Vec::from_iter(
            (0..machine.states()).map(|state| code(state, &present)),
        ));

        let inputs = [&role.reads.vars[..], &present].concat();
        let output_vars = [&role.writes.vars[..], &next].concat();
        let outputs =
            Chooser::new(&space, inputs.iter().copied(), effort).outputs(moves, &output_vars);
        let circuit_of = |output_vars, outputs| {
            Functions {
                inputs: &inputs,
                output_vars,
                outputs,
                latches: Vec::new(),
            }
            .circuit(&space, effort > Work::NONE)
        };
        EncodedMachine {
            logic: circuit_of(&output_vars, outputs),
            latches: codes.latches,
            is_state: circuit_of(&[Var::MAX], vec![is_state]),
            blindness: Blindness::of(role),
        }
    }

    /// The monitor of all logic that gives the same machine.
    pub fn monitor(&self) -> Monitor {
        Monitor::of_equivalence(&self.logic, &self.is_state, self.blindness)
    }

    pub fn circuit(&self) -> Circuit {
        let mut outputs = self.logic.outputs.clone();
        Circuit {
            inputs: self.logic.inputs - self.latches,
            next: outputs.split_off(outputs.len() - self.latches),
            gates: self.logic.gates.clone(),
            outputs,
        }
    }
}
