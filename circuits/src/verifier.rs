//! Model checks candidates against the monitor, on BDDs that last from one to the next.

use crate::monitor::Monitor;
use crate::simulation::Stimulus;
use boundsynth_data::Var;
use boundsynth_data::bdd::{Path, Region, Relation, Space, StateVariable, order_around};
use boundsynth_data::circuit::Circuit;

/// The variables are the monitor's inputs and latches, then the candidate's latches, and last the
/// next values of both.
pub struct Verifier<'a> {
    monitor: &'a Monitor,
    space: Space,
    /// The monitor's own steps.
    steps: Relation,
    latches: Vec<StateVariable>,
    initial: Region,
    lost: Region,
    unsettled: Region,
    losing_cycles: Vec<LosingCycle>,
}

/// A cycle of allowed edges, with one of each recurring set.
struct LosingCycle {
    allowed: Region,
    recurring: Vec<Region>,
}

impl<'a> Verifier<'a> {
    /// For candidates with as many latches as the model. Each latch is placed by what it reads there.
    pub fn new(monitor: &'a Monitor, model: &Circuit) -> Self {
        let watcher = &monitor.circuit;
        let first_latch = (watcher.inputs + watcher.latches()) as Var;
        let end = first_latch + model.latches() as Var;
        let var_of = |leaf: usize| match leaf.checked_sub(model.inputs) {
            Some(latch) => first_latch + latch as Var,
            None => leaf as Var,
        };
        let driven = (model.inputs as Var..watcher.inputs as Var).chain(first_latch..end);
        let group = |(sink, own)| {
            model
                .support(sink)
                .into_iter()
                .map(var_of)
                .chain([own])
                .collect()
        };
        let groups: Vec<Vec<Var>> = model.sinks().zip(driven).map(group).collect();
        let mut space = Space::new(order_around(&monitor.order, end as usize, &groups));
        let present = watcher.inputs as Var..end;
        let next = space.add_variables(&Vec::from_iter(present.clone().map(Some)));
        let mut state = Vec::from_iter(
            present
                .clone()
                .zip(next)
                .map(|(now, next)| StateVariable { now, next }),
        );
        let latches = state.split_off(watcher.latches());

        let leaves = Vec::from_iter((0..first_latch).map(|var| space.literal(var, true)));
        let step = watcher.step(&mut space, leaves);
        let parts = state
            .iter()
            .zip(&step.next)
            .map(|(bit, next)| space.literal(bit.next, true).iff(next))
            .collect();
        let colour = |number: Var| step.outputs[Monitor::FIRST_COLOUR + number as usize].clone();
        let losing_cycle = |case: &Vec<(Var, bool)>| {
            let with = |value: bool| {
                Vec::from_iter(
                    case.iter()
                        .filter(|&&(_, recurs)| recurs == value)
                        .map(|&(own, _)| colour(own)),
                )
            };
            let mut recurring = with(true);
            if recurring.is_empty() {
                recurring.push(space.constant(true));
            }
            LosingCycle {
                allowed: space.any(&with(false)).complement(),
                recurring,
            }
        };
        let verifier = Verifier {
            monitor,
            steps: Relation::new(&space, state, parts),
            latches,
            initial: space.cube(present.map(|var| (var, false))),
            lost: step.outputs[Monitor::LOST].clone(),
            unsettled: step.outputs[Monitor::SETTLED].complement(),
            losing_cycles: monitor.losing_cases.iter().map(losing_cycle).collect(),
            space,
        };
        verifier.space.reorder_for(&verifier.parts_of(model));
        verifier
    }

    /// Inputs on which the circuit loses.
    pub fn counterexample(&self, circuit: &Circuit) -> Option<Stimulus> {
        let relation = self.steps.extended(&self.latches, self.parts_of(circuit));
        let everything = self.space.constant(true);
        let rings = relation.rings(&self.initial, &everything, &self.unsettled, &self.lost);
        if rings.last()?.meets(&self.lost) {
            let mut stimulus = self.inputs_of(relation.path_to(&rings, &self.lost));
            // The monitor rules on a state in the step that leaves it.
            stimulus.steps.push(vec![false; circuit.inputs]);
            return Some(stimulus);
        }
        let reachable = self.space.any(&rings);
        self.losing_cycles.iter().find_map(|cycle| {
            let states = cycle.states_behind(&relation, &reachable)?;
            Some(self.inputs_of(relation.lasso(&rings, &states, &cycle.allowed, &cycle.recurring)))
        })
    }

    /// Each output and next value is what the circuit computes.
    fn parts_of(&self, circuit: &Circuit) -> Vec<Region> {
        let reads = self.monitor.reads() as Var;
        let literal = |var: Var| self.space.literal(var, true);
        let leaves = (0..reads).chain(self.latches.iter().map(|latch| latch.now));
        let step = circuit.step(&mut self.space.clone(), leaves.map(literal));
        let driven = (reads..self.monitor.circuit.inputs as Var)
            .chain(self.latches.iter().map(|latch| latch.next));
        let parts = driven
            .zip(step.outputs.iter().chain(&step.next))
            .map(|(var, value)| literal(var).iff(value));
        parts.collect()
    }

    fn inputs_of(
        &self,
        Path {
            mut edges,
            loop_start,
        }: Path,
    ) -> Stimulus {
        for values in &mut edges {
            values.truncate(self.monitor.reads());
        }
        Stimulus {
            steps: edges,
            loop_start,
        }
    }
}

impl LosingCycle {
    /// The states that such cycles lead to, if there are any (Emerson and Lei).
    fn states_behind(&self, relation: &Relation, reachable: &Region) -> Option<Region> {
        let mut states = reachable.clone();
        loop {
            let before = states.clone();
            for edges in &self.recurring {
                let targets = relation.image(&states.and(&self.allowed).and(edges));
                states = relation.reachable(&targets, &self.allowed, &states);
                if states.is_empty() {
                    return None;
                }
            }
            if states == before {
                return Some(states);
            }
        }
    }
}
