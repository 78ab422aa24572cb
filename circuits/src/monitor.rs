//! What a circuit must do, as another circuit that watches it.

use boundsynth_data::bdd::Cube;
use boundsynth_data::circuit::{Builder, Circuit, Wire};
use boundsynth_data::graph::Numbering;
use boundsynth_data::{Role, Var};

/// A deterministic automaton that accepts the plays that one player wins.
#[derive(Clone)]
pub struct Monitor {
    /// It reads the player's inputs and then its outputs. Its own outputs are [`Monitor::LOST`],
    /// [`Monitor::SETTLED`], and the colours of the present edge.
    pub circuit: Circuit,
    /// The player loses if the colours that recur satisfy one of these.
    pub losing_cases: Vec<Cube>,
    /// Its inputs and latches, numbered together, in an order that suits BDDs.
    pub order: Vec<Var>,
    /// For each output of the player, the constant that it must be. The monitor does not watch those.
    pub pinned: Vec<Option<Wire>>,
    pub blindness: Blindness,
    /// Otherwise the circuit is the logic between given latches, and gets none of its own.
    pub allows_latches: bool,
}

/// So many of the first outputs may not be wired to so many of the first inputs, since the player
/// moves first.
#[derive(Clone, Copy, Default)]
pub struct Blindness {
    pub outputs: usize,
    pub inputs: usize,
}

impl Blindness {
    pub fn of(role: Role) -> Blindness {
        Blindness {
            outputs: if role.first {
                role.writes.vars.len()
            } else {
                0
            },
            inputs: role.reads.vars.len(),
        }
    }

    pub fn is_kept_by(self, circuit: &Circuit) -> bool {
        !circuit.reacts(self.outputs, self.inputs)
    }
}

impl Monitor {
    /// In the present state, the opponent can force a win.
    pub const LOST: usize = 0;
    /// From the present state, the player wins whatever anyone does.
    pub const SETTLED: usize = 1;
    pub const FIRST_COLOUR: usize = 2;

    /// The number of the player's inputs.
    pub fn reads(&self) -> usize {
        self.circuit.inputs - self.pinned.len()
    }

    pub fn colours(&self) -> usize {
        self.circuit.outputs.len() - Monitor::FIRST_COLOUR
    }

    /// The player must satisfy them all. There is at least one.
    pub fn all(parts: &[Monitor]) -> Monitor {
        let ports = parts[0].circuit.inputs;
        let mut builder =
            Builder::new(ports, parts.iter().map(|part| part.circuit.latches()).sum());
        let mut outputs = vec![Wire::FALSE, Wire::TRUE];
        let (mut next, mut losing_cases) = (Vec::new(), Vec::new());
        let mut order = Numbering::default();
        for part in parts {
            let shifted = |leaf: usize| {
                if leaf < ports {
                    leaf
                } else {
                    leaf + next.len()
                }
            };
            let leaves =
                (0..ports + part.circuit.latches()).map(|leaf| Wire::of(1 + shifted(leaf)));
            let step = part.circuit.step(&mut builder, leaves);
            let is_live = part.circuit.live_nodes();
            let read = part
                .order
                .iter()
                .filter(|&&leaf| is_live[1 + leaf as usize]);
            order.extend(read.map(|&leaf| shifted(leaf as usize) as Var));
            let first_colour = (outputs.len() - Monitor::FIRST_COLOUR) as Var;
            let shifted_case = |case: &Cube| {
                case.iter()
                    .map(|&(colour, recurs)| (first_colour + colour, recurs))
                    .collect()
            };
            losing_cases.extend(part.losing_cases.iter().map(shifted_case));
            outputs[Monitor::LOST] =
                builder.or(outputs[Monitor::LOST], step.outputs[Monitor::LOST]);
            outputs[Monitor::SETTLED] =
                builder.and(outputs[Monitor::SETTLED], step.outputs[Monitor::SETTLED]);
            outputs.extend(&step.outputs[Monitor::FIRST_COLOUR..]);
            next.extend(step.next);
        }
        order.extend(0..(ports + next.len()) as Var);
        Monitor {
            circuit: builder.finish(outputs, next),
            losing_cases,
            order: order.into_items(),
            pinned: parts[0].pinned.clone(),
            ..parts[0]
        }
    }

    /// Pins each output that the monitor does not read to its value here.
    pub fn pin_unread_outputs(&mut self, value: impl Fn(usize) -> bool) {
        let is_read = self.circuit.live_nodes().split_off(1 + self.reads());
        for (output, pin) in self.pinned.iter_mut().enumerate() {
            *pin = (!is_read[output]).then(|| Wire::FALSE.negated_if(value(output)));
        }
    }

    /// The circuit with the constants of the pinned outputs.
    pub fn with_pins(&self, mut circuit: Circuit) -> Circuit {
        for (output, pin) in circuit.outputs.iter_mut().zip(&self.pinned) {
            *output = pin.unwrap_or(*output);
        }
        circuit.with_idle_latches(0)
    }

    /// The monitor of circuits that have the same plays as this one.
    pub fn of_behaviour(original: &Circuit, blindness: Blindness) -> Monitor {
        let (reads, writes, latches) =
            (original.inputs, original.outputs.len(), original.latches());
        let mut builder = Builder::new(reads + writes, latches + 1);
        let inputs = (0..reads).map(|input| builder.input(input));
        let leaves = Vec::from_iter(inputs.chain((0..latches).map(|latch| builder.latch(latch))));
        let mut step = original.step(&mut builder, leaves);
        let has_differed = builder.latch(latches);
        let mut differs = has_differed;
        for (output, &value) in step.outputs.iter().enumerate() {
            let here = builder.xor(value, builder.input(reads + output));
            differs = builder.or(differs, here);
        }
        step.next.push(differs);
        Monitor {
            circuit: builder.finish(vec![has_differed, Wire::FALSE], step.next),
            losing_cases: Vec::new(),
            order: (0..=(reads + writes + latches) as Var).rev().collect(),
            pinned: vec![None; writes],
            blindness,
            allows_latches: true,
        }
    }

    /// The monitor of logic that must agree with the original wherever `care` holds. Both have no
    /// latches, and `care` has one output.
    pub fn of_equivalence(original: &Circuit, care: &Circuit, blindness: Blindness) -> Monitor {
        let (reads, writes) = (original.inputs, original.outputs.len());
        let mut builder = Builder::new(reads + writes, writes);
        let inputs = Vec::from_iter((0..reads).map(|input| builder.input(input)));
        let matters = care.step(&mut builder, inputs.clone()).outputs[0];
        let expected = original.step(&mut builder, inputs).outputs;
        // Each output has a latch that records a difference, which keeps their BDDs apart.
        let mut lost = Wire::FALSE;
        let mut differences = Vec::new();
        for (output, &value) in expected.iter().enumerate() {
            let differs = builder.xor(value, builder.input(reads + output));
            differences.push(builder.and(matters, differs));
            lost = builder.or(lost, builder.latch(output));
        }
        let with_latch = |output: usize| [output, output + writes];
        let order = (0..reads)
            .rev()
            .chain((reads..reads + writes).flat_map(with_latch));
        Monitor {
            circuit: builder.finish(vec![lost, Wire::FALSE], differences),
            losing_cases: Vec::new(),
            order: order.map(|leaf| leaf as Var).collect(),
            pinned: vec![None; writes],
            blindness,
            allows_latches: false,
        }
    }
}
