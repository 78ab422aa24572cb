//! The steps of a circuit as clauses (Tseitin), one frame for each step, as in bounded model
//! checking.

use crate::constraints::{Encoder, Lit};
use boundsynth_data::circuit::{Circuit, Wire};
use rustc_hash::FxHashMap;

/// Equal gates share a variable, also across frames.
pub struct Unrolling<'a> {
    circuit: &'a Circuit,
    gates: FxHashMap<[Lit; 2], Lit>,
    /// The latches before the first frame, and before the next.
    pub start: Vec<Lit>,
    latches: Vec<Lit>,
    /// Those of each frame.
    pub inputs: Vec<Vec<Lit>>,
}

/// The literals of one step.
pub struct Frame {
    pub outputs: Vec<Lit>,
    /// Each node that was replaced, with the literal that it has another value than its
    /// replacement.
    pub mismatches: Vec<(usize, Lit)>,
}

impl<'a> Unrolling<'a> {
    pub fn from_initial_state(circuit: &'a Circuit) -> Self {
        Unrolling::starting_with(circuit, vec![Lit::FALSE; circuit.latches()])
    }

    pub fn from_any_state(encoder: &mut Encoder, circuit: &'a Circuit) -> Self {
        Unrolling::starting_with(circuit, encoder.booleans(circuit.latches()))
    }

    fn starting_with(circuit: &'a Circuit, start: Vec<Lit>) -> Self {
        Unrolling {
            circuit,
            gates: FxHashMap::default(),
            latches: start.clone(),
            start,
            inputs: Vec::new(),
        }
    }

    /// Adds a step. Whatever reads a node reads its `replacement`, which is the node itself or an
    /// earlier wire.
    pub fn add_frame(
        &mut self,
        encoder: &mut Encoder,
        replacement: impl Fn(usize) -> Wire,
    ) -> Frame {
        let circuit = self.circuit;
        let inputs = encoder.booleans(circuit.inputs);
        let mut nodes = [&[Lit::FALSE], &inputs[..], &self.latches].concat();
        let of_wire = |nodes: &[Lit], wire: Wire| {
            if wire.is_negated() {
                !nodes[wire.node()]
            } else {
                nodes[wire.node()]
            }
        };
        let mut mismatches = Vec::new();
        for node in 1..circuit.nodes() {
            if let Some(gate) = node.checked_sub(circuit.first_gate()) {
                let [left, right] = circuit.gates[gate].map(|operand| of_wire(&nodes, operand));
                nodes.push(self.and(encoder, left, right));
            }
            let (own, other) = (nodes[node], of_wire(&nodes, replacement(node)));
            if own != other {
                let [only_own, only_other] = [[own, !other], [!own, other]]
                    .map(|[left, right]| self.and(encoder, left, right));
                mismatches.push((node, !self.and(encoder, !only_own, !only_other)));
                nodes[node] = other;
            }
        }
        self.inputs.push(inputs);
        self.latches = circuit
            .next
            .iter()
            .map(|&wire| of_wire(&nodes, wire))
            .collect();
        Frame {
            outputs: circuit
                .outputs
                .iter()
                .map(|&wire| of_wire(&nodes, wire))
                .collect(),
            mismatches,
        }
    }

    fn and(&mut self, encoder: &mut Encoder, left: Lit, right: Lit) -> Lit {
        match (left, right) {
            _ if left == Lit::FALSE || right == Lit::FALSE || left == !right => Lit::FALSE,
            _ if left == Lit::TRUE || left == right => right,
            _ if right == Lit::TRUE => left,
            _ => {
                let operands = if left.0 < right.0 {
                    [left, right]
                } else {
                    [right, left]
                };
                *self.gates.entry(operands).or_insert_with(|| {
                    let gate = encoder.boolean();
                    encoder.require(&[gate], &[left]);
                    encoder.require(&[gate], &[right]);
                    encoder.require(&operands, &[gate]);
                    gate
                })
            }
        }
    }
}
