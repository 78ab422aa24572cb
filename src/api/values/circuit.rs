//! A circuit as a list of latches and AND gates.

use crate::formats::write::formula_text::variable_names;
use crate::model::{Answer, Error, Implementation, Options, Result, Strategy};
use crate::search::optimizer::plainly_encoded;
use boundsynth_data::circuit::{self, Controller};
use boundsynth_data::{Alphabet, Side};

/// An and-inverter graph, as in AIGER. All latches start false. Named letters are numbered in binary
/// on the signals `input.0`, `input.1`, … and `output.0`, …, highest bit first.
///
/// ```
/// use boundsynth::{Options, Specification, Synthesis, WitnessForm};
///
/// let delay = Synthesis::new(Specification::formula("!o & G(X o <-> i)").inputs(["i"]));
/// let mut options = Options::default();
/// options.form = WitnessForm::Circuit;
/// let circuit = delay.solve(&options)?.circuit()?.unwrap();
/// let mut latches = vec![false; circuit.latches().len()];
/// assert_eq!(circuit.step(&mut latches, &[true])?, [false]);
/// assert_eq!(circuit.step(&mut latches, &[false])?, [true]);
/// # Ok::<(), boundsynth::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Circuit {
    inputs: Vec<String>,
    latches: Vec<Wire>,
    gates: Vec<[Wire; 2]>,
    outputs: Vec<(String, Wire)>,
}

/// The value of a node, or its negation.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct Wire {
    /// Where it comes from.
    pub node: Node,
    /// Whether it is inverted on the way.
    pub is_negated: bool,
}

/// A part of a [`Circuit`], by its place in its own list.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Node {
    /// The constant.
    False,
    /// What is read in this step.
    Input(usize),
    /// What was stored in the step before.
    Latch(usize),
    /// The conjunction of two wires.
    Gate(usize),
}

impl Circuit {
    /// The signals that it reads.
    pub fn inputs(&self) -> &[String] {
        &self.inputs
    }

    /// For each latch, its value in the next step.
    pub fn latches(&self) -> &[Wire] {
        &self.latches
    }

    /// The operands of each gate, which is after the gates that it reads.
    pub fn gates(&self) -> &[[Wire; 2]] {
        &self.gates
    }

    /// The signals that it writes.
    pub fn outputs(&self) -> &[(String, Wire)] {
        &self.outputs
    }

    /// Gives the value of each output, and moves the latches on.
    pub fn step(&self, latches: &mut [bool], inputs: &[bool]) -> Result<Vec<bool>> {
        if (latches.len(), inputs.len()) != (self.latches.len(), self.inputs.len()) {
            return Err(Error::usage(format!(
                "a step takes {} values of latches and {} of inputs",
                self.latches.len(),
                self.inputs.len()
            )));
        }
        let stored = latches.to_vec();
        let value = |gates: &[bool], wire: Wire| {
            wire.is_negated
                != match wire.node {
                    Node::False => false,
                    Node::Input(place) => inputs[place],
                    Node::Latch(place) => stored[place],
                    Node::Gate(place) => gates[place],
                }
        };
        let mut gates = Vec::with_capacity(self.gates.len());
        for &[left, right] in &self.gates {
            gates.push(value(&gates, left) && value(&gates, right));
        }
        for (latch, &next) in latches.iter_mut().zip(&self.latches) {
            *latch = value(&gates, next);
        }
        Ok(self
            .outputs
            .iter()
            .map(|&(_, wire)| value(&gates, wire))
            .collect())
    }

    fn of(Controller { player, circuit }: &Controller, alphabet: &Alphabet) -> Circuit {
        let names = variable_names(alphabet);
        let signals =
            |side: &Side| Vec::from_iter(side.vars.iter().map(|&var| names[var as usize].clone()));
        let wire = |wire: circuit::Wire| Wire {
            node: match wire.node() {
                0 => Node::False,
                node if node < circuit.first_latch() => Node::Input(node - 1),
                node if node < circuit.first_gate() => Node::Latch(node - circuit.first_latch()),
                node => Node::Gate(node - circuit.first_gate()),
            },
            is_negated: wire.is_negated(),
        };
        let outputs = circuit.outputs.iter().copied().map(wire);
        Circuit {
            inputs: signals(alphabet.read_by(*player)),
            latches: circuit.next.iter().copied().map(wire).collect(),
            gates: circuit
                .gates
                .iter()
                .map(|operands| operands.map(wire))
                .collect(),
            outputs: signals(alphabet.written_by(*player))
                .into_iter()
                .zip(outputs)
                .collect(),
        }
    }
}

impl Answer {
    /// The gates of its [strategy](Self::strategy), if it has exactly one.
    pub fn circuit(&self) -> Result<Option<Circuit>> {
        let listed = |strategy: Strategy| strategy.circuit(&Options::default());
        self.strategy()?.map(listed).transpose()
    }
}

impl Strategy {
    /// The circuit that AIGER would have. It is small only if
    /// [`WitnessForm::Circuit`](crate::WitnessForm::Circuit) was asked for; otherwise it holds the
    /// machine's state in binary.
    pub fn circuit(&self, options: &Options) -> Result<Circuit> {
        self.require_no_holes()?;
        let strategy = self.clone();
        options.within_limits(move || {
            let alphabet = &strategy.alphabet;
            let controller = match (&strategy.answer.controller, strategy.implementation()) {
                (_, Implementation::Circuit(controller)) => controller,
                (Some(controller), _) => controller.clone(),
                (None, Implementation::Machine(machine)) => plainly_encoded(&machine, alphabet),
            };
            Ok(Circuit::of(&controller, alphabet))
        })
    }
}
