//! A circuit as one player's strategy.

use super::builder::Builder;
use super::graph::{Circuit, Step, Wire};
use crate::{Alphabet, Bdd, Machine, Player, Side, budget, graph};
use serde::{Deserialize, Serialize};

/// Of one state.
const MAX_SUCCESSORS: usize = 1 << 17;

/// The circuit's inputs are the variables that the player reads, and its outputs those that it
/// writes, each in the order of the alphabet.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Controller {
    pub player: Player,
    pub circuit: Circuit,
}

crate::portable!(Controller { ; player, circuit });

impl Controller {
    /// Whether it moves first, and yet an output is wired to an input.
    pub fn may_look_ahead(&self, alphabet: &Alphabet) -> bool {
        let circuit = &self.circuit;
        alphabet.first == self.player && circuit.reacts(circuit.outputs.len(), circuit.inputs)
    }

    /// Whether an output or a latch is wired to an input that the player cannot read.
    pub fn is_wired_to_hidden(&self, alphabet: &Alphabet) -> bool {
        let is_live = self.circuit.live_nodes();
        self.player == Player::System
            && alphabet
                .hidden_places()
                .iter()
                .any(|place| is_live[1 + place])
    }

    /// The circuit with false in place of each such input.
    pub fn cut_off_from_hidden(self, alphabet: &Alphabet) -> Controller {
        if !self.is_wired_to_hidden(alphabet) {
            return self;
        }
        let circuit = &self.circuit;
        let mut builder = Builder::new(circuit.inputs, circuit.latches());
        let mut leaves =
            Vec::from_iter((0..circuit.first_gate() - 1).map(|leaf| builder.input(leaf)));
        for &place in alphabet.hidden_places() {
            leaves[place] = Wire::FALSE;
        }
        let step = circuit.step(&mut builder, leaves);
        Controller {
            player: self.player,
            circuit: builder.finish(step.outputs, step.next),
        }
    }

    /// The circuit with gates by which it reads each spare number of a typed signal like the last
    /// one, and never writes one.
    pub fn within_domains(self, alphabet: &Alphabet) -> Controller {
        let (role, circuit) = (alphabet.role(self.player), &self.circuit);
        if !alphabet.has_spare_values() {
            return self;
        }
        let mut builder = Builder::new(circuit.inputs, circuit.latches());
        let mut leaves =
            Vec::from_iter((0..circuit.first_gate() - 1).map(|leaf| builder.input(leaf)));
        saturate(&mut builder, role.reads, &mut leaves);
        let mut step = circuit.step(&mut builder, leaves);
        saturate(&mut builder, role.writes, &mut step.outputs);
        Controller {
            player: self.player,
            circuit: builder.finish(step.outputs, step.next),
        }
    }

    /// Each reachable valuation of the latches is a state. It gives up past so many edges.
    pub fn machine(&self, alphabet: &Alphabet, most_edges: usize) -> Machine {
        let role = alphabet.role(self.player);
        let mut edges = 0;
        let mut evaluation = Evaluation {
            circuit: &self.circuit,
            values: vec![None; self.circuit.nodes()],
            evaluated: Vec::new(),
        };
        Machine::explore(
            self.player,
            [vec![false; self.circuit.latches()]],
            |latches| {
                let inputs = role.reads.vars.iter().copied().map(Bdd::var);
                let step = evaluation.step(inputs.chain(latches.into_iter().map(Bdd::constant)));
                let written = role.writes.vars.iter().zip(step.outputs);
                let moves = Bdd::all(written.map(|(&var, value)| Bdd::var(var).iff(value)));
                let classes =
                    graph::overlaps_within(Bdd::TRUE, &step.next, most_edges.min(MAX_SUCCESSORS));
                edges += classes.len();
                budget::within(edges, most_edges, "edges to list the circuit's states");
                let edge = |(letters, set): (Bdd, Vec<usize>)| {
                    let is_set = |latch| set.binary_search(&latch).is_ok();
                    (letters & moves, (0..step.next.len()).map(is_set).collect())
                };
                classes.into_iter().map(edge).collect()
            },
        )
    }
}

/// The wires start with those of the side's signals.
fn saturate(builder: &mut Builder, side: &Side, wires: &mut [Wire]) {
    for typed in &side.typed {
        let last = || typed.spelling(typed.domain.count() - 1);
        let is_spare = last().fold(Wire::FALSE, |by_lower_bits, (place, is_set)| match is_set {
            true => builder.and(wires[place], by_lower_bits),
            false => builder.or(wires[place], by_lower_bits),
        });
        for (place, is_set) in last() {
            wires[place] =
                builder.multiplexer(is_spare, wires[place], Wire::FALSE.negated_if(is_set));
        }
    }
}

/// The guards of the wires in one state. Once the latches are constants, most gates have an operand
/// that is false, so the other is never looked at.
struct Evaluation<'a> {
    circuit: &'a Circuit,
    /// By node.
    values: Vec<Option<Bdd>>,
    evaluated: Vec<usize>,
}

impl Evaluation<'_> {
    fn step(&mut self, leaves: impl Iterator<Item = Bdd>) -> Step<Bdd> {
        for gate in self.evaluated.drain(..) {
            self.values[gate] = None;
        }
        for (value, leaf) in self
            .values
            .iter_mut()
            .zip([Bdd::FALSE].into_iter().chain(leaves))
        {
            *value = Some(leaf);
        }
        let circuit = self.circuit;
        Step {
            outputs: circuit
                .outputs
                .iter()
                .map(|&wire| self.value(wire))
                .collect(),
            next: circuit.next.iter().map(|&wire| self.value(wire)).collect(),
        }
    }

    fn value(&mut self, wire: Wire) -> Bdd {
        let node = wire.node();
        let value = self.values[node].unwrap_or_else(|| {
            budget::guard_stack();
            let [left, right] = self.circuit.gates[node - self.circuit.first_gate()];
            let earlier = self.value(left.min(right));
            let value = if earlier.is_false() {
                earlier
            } else {
                earlier & self.value(left.max(right))
            };
            self.values[node] = Some(value);
            self.evaluated.push(node);
            value
        });
        if wire.is_negated() { !value } else { value }
    }
}
