//! Reads a circuit as its file lists it.

use super::lines::Reader;
use crate::formats::read::faults::{Parsed, fault};
use boundsynth_data::circuit::{Builder, Circuit, Wire};
use boundsynth_data::graph::{self, Numbering};

const MAX_VARIABLES: usize = 20_000_000;

/// All are literals: twice a variable, plus one if it is negated.
#[derive(Default)]
pub struct Listing {
    pub inputs: Vec<usize>,
    pub latches: Vec<Latch>,
    pub outputs: Vec<usize>,
    /// The letter of the outputs in the symbol table: `b` if the file lists them as bad states.
    pub output_kind: char,
    /// The bad states that are listed beside outputs, as a design's assertions are.
    pub assertions: usize,
    gates: Vec<Gate>,
}

pub struct Latch {
    literal: usize,
    next: usize,
    /// `None` if it may start with either value.
    pub initial: Option<bool>,
}

/// What an input of the file is wired to.
#[derive(Clone, Copy)]
pub enum Source {
    /// The input with this number, among those that the player reads.
    Read(usize),
    Constant(bool),
}

struct Gate {
    literal: usize,
    operands: [usize; 2],
}

/// The binary form leaves out the literals that are defined, since it defines them in order.
pub fn read_circuit(reader: &mut Reader) -> Parsed<Listing> {
    let header = reader.line();
    let is_binary = header.starts_with("aig");
    let counts = reader.numbers(&header[3..], 5..=9, MAX_VARIABLES)?;
    let [variables, inputs, latches, outputs, gates] = [0, 1, 2, 3, 4].map(|place| counts[place]);
    if inputs + latches + gates > variables {
        return fault(
            reader.span.clone(),
            "the counts do not fit a controller: each input, latch and gate needs a variable",
        );
    }
    if counts.iter().skip(6).any(|&count| count > 0) {
        return fault(
            reader.span.clone(),
            "the counts do not fit a controller: it has no constraints, justice or fairness",
        );
    }
    // ABC writes the outputs as bad states as soon as a latch starts at 1.
    let bad_states = counts.get(5).copied().unwrap_or(0);
    let (output_kind, outputs, assertions) = match outputs {
        0 => ('b', bad_states, 0),
        _ => ('o', outputs, bad_states),
    };
    let mut in_order = (2..).step_by(2);
    let mut circuit = Listing {
        output_kind,
        assertions,
        ..Listing::default()
    };
    for literal in in_order.by_ref().take(inputs) {
        circuit.inputs.push(if is_binary {
            literal
        } else {
            reader.literals(1..=1, variables)?[0]
        });
    }
    for literal in in_order.by_ref().take(latches) {
        let line = if is_binary {
            [vec![literal], reader.literals(1..=2, variables)?].concat()
        } else {
            reader.literals(2..=3, variables)?
        };
        let initial = match line.get(2) {
            None | Some(0) => Some(false),
            Some(1) => Some(true),
            Some(&own) if own == line[0] => None,
            Some(_) => {
                return fault(
                    reader.span.clone(),
                    "the initial value of a latch is 0, 1, or its own literal if it has none",
                );
            }
        };
        circuit.latches.push(Latch {
            literal: line[0],
            next: line[1],
            initial,
        });
    }
    for _ in 0..outputs {
        circuit.outputs.push(reader.literals(1..=1, variables)?[0]);
    }
    for _ in 0..assertions {
        reader.literals(1..=1, variables)?;
    }
    for literal in in_order.take(gates) {
        circuit.gates.push(if is_binary {
            let greater = reader.below(literal)?;
            Gate {
                literal,
                operands: [greater, reader.below(greater)?],
            }
        } else {
            let line = reader.literals(3..=3, variables)?;
            Gate {
                literal: line[0],
                operands: [line[1], line[2]],
            }
        });
    }
    Ok(circuit)
}

impl Listing {
    fn first_gate(&self) -> usize {
        1 + self.inputs.len() + self.latches.len()
    }

    /// Renumbers the variables that are read as the constant, the inputs, the latches and the
    /// gates, in that order.
    pub fn renumber(&mut self) -> Result<(), String> {
        let latches = self.latches.iter().map(|latch| latch.literal);
        let gates = self.gates.iter().map(|gate| gate.literal);
        let mut variables = Numbering::starting_with(0);
        for (literal, place) in self
            .inputs
            .iter()
            .copied()
            .chain(latches)
            .chain(gates)
            .zip(1..)
        {
            if literal % 2 == 1 || variables.number(literal) != place {
                return Err(format!(
                    "the literal {literal} cannot be defined here: it is negated, \
                     constant or defined before"
                ));
            }
        }
        let operands = self.gates.iter_mut().flat_map(|gate| &mut gate.operands);
        let next_values = self.latches.iter_mut().map(|latch| &mut latch.next);
        for literal in operands.chain(next_values).chain(&mut self.outputs) {
            let variable = variables
                .find(&(*literal & !1))
                .ok_or_else(|| format!("the literal {literal} is never defined"))?;
            *literal = 2 * variable + *literal % 2;
        }
        Ok(())
    }

    /// The gates, each after its operands. This and the methods below need the variables
    /// renumbered.
    pub fn evaluation_order(&self) -> Result<Vec<usize>, String> {
        let operands = |gate: usize| {
            self.gates[gate]
                .operands
                .into_iter()
                .filter_map(|literal| (literal / 2).checked_sub(self.first_gate()))
        };
        let order = graph::members(&graph::components(self.gates.len(), operands));
        let is_cycle = |gates: &Vec<usize>| {
            gates.len() > 1 || operands(gates[0]).any(|operand| operand == gates[0])
        };
        if order.iter().any(is_cycle) {
            Err("the gates form a cycle".into())
        } else {
            Ok(order.concat())
        }
    }

    /// For each input, whether no gate, latch or output reads it.
    pub fn unread_inputs(&self) -> Vec<bool> {
        let mut is_unread = vec![true; self.inputs.len()];
        let operands = self.gates.iter().flat_map(|gate| &gate.operands);
        for literal in operands
            .chain(self.latches.iter().map(|latch| &latch.next))
            .chain(&self.outputs)
        {
            if let Some(input) = (literal / 2)
                .checked_sub(1)
                .filter(|&input| input < self.inputs.len())
            {
                is_unread[input] = false;
            }
        }
        is_unread
    }

    /// The latches after one step in three-valued logic, where `None` is an unknown value.
    pub fn ternary_step(
        &self,
        order: &[usize],
        inputs: &[Option<bool>],
        latches: &[Option<bool>],
    ) -> Vec<Option<bool>> {
        let mut values = [&[Some(false)], inputs, latches].concat();
        values.resize(self.first_gate() + self.gates.len(), None);
        let value = |literal: usize, values: &[Option<bool>]| {
            Some(values[literal / 2]? != (literal % 2 == 1))
        };
        for &gate in order {
            values[self.first_gate() + gate] = match self.gates[gate]
                .operands
                .map(|operand| value(operand, &values))
            {
                [Some(false), _] | [_, Some(false)] => Some(false),
                [left, right] => left.and(right),
            };
        }
        self.latches
            .iter()
            .map(|latch| value(latch.next, &values))
            .collect()
    }

    /// The circuit over so many inputs, with a source for each of its own, and an initial value for
    /// each latch.
    pub fn graph(
        &self,
        order: &[usize],
        sources: &[Source],
        count: usize,
        initial: &[bool],
    ) -> Circuit {
        let mut builder = Builder::new(count, self.latches.len());
        let mut images = vec![Wire::FALSE];
        images.extend(sources.iter().map(|&source| match source {
            Source::Read(input) => builder.input(input),
            Source::Constant(value) => Wire::FALSE.negated_if(value),
        }));
        // A latch that starts true is stored negated.
        images.extend(
            initial
                .iter()
                .enumerate()
                .map(|(latch, &value)| builder.latch(latch).negated_if(value)),
        );
        images.resize(self.first_gate() + self.gates.len(), Wire::FALSE);
        let image = |literal: usize, images: &[Wire]| Wire::from_literal(literal).mapped(images);
        for &gate in order {
            let [left, right] = self.gates[gate]
                .operands
                .map(|operand| image(operand, &images));
            images[self.first_gate() + gate] = builder.and(left, right);
        }
        let next = self.latches.iter().zip(initial);
        builder.finish_whole(
            self.outputs
                .iter()
                .map(|&output| image(output, &images))
                .collect(),
            next.map(|(latch, &value)| image(latch.next, &images).negated_if(value))
                .collect(),
        )
    }
}
