//! The graph, and one step of it in any kind of values.

use crate::bdd::{Region, Space};
use crate::budget;
use serde::{Deserialize, Serialize};

/// A node, perhaps negated. The nodes are the constant, the inputs, the latches and the gates.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord, Serialize, Deserialize)]
pub struct Wire(u32);

impl Wire {
    pub const FALSE: Wire = Wire(0);
    pub const TRUE: Wire = Wire(1);

    #[inline]
    pub fn of(node: usize) -> Wire {
        Wire::from_literal(2 * node)
    }

    /// As in AIGER: twice the node, plus one if it is negated.
    #[inline]
    pub fn from_literal(literal: usize) -> Wire {
        Wire(literal as u32)
    }

    #[inline]
    pub fn literal(self) -> usize {
        self.0 as usize
    }

    #[inline]
    pub fn node(self) -> usize {
        self.literal() / 2
    }

    #[inline]
    pub fn is_negated(self) -> bool {
        self.0 & 1 == 1
    }

    #[inline]
    pub fn negated_if(self, negate: bool) -> Wire {
        Wire(self.0 ^ u32::from(negate))
    }

    /// The wire in another circuit, in which each node has this image.
    #[inline]
    pub fn mapped(self, images: &[Wire]) -> Wire {
        images[self.node()].negated_if(self.is_negated())
    }

    /// All ones if it is negated, to apply that to many values at once.
    #[inline]
    pub fn sign_mask(self) -> u64 {
        u64::from(self.0 & 1).wrapping_neg()
    }
}

impl std::ops::Not for Wire {
    type Output = Wire;

    #[inline]
    fn not(self) -> Wire {
        self.negated_if(true)
    }
}

/// All latches start false.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct Circuit {
    pub inputs: usize,
    /// For each latch, its value in the next step.
    pub next: Vec<Wire>,
    /// Each is the conjunction of two earlier nodes.
    pub gates: Vec<[Wire; 2]>,
    pub outputs: Vec<Wire>,
}

/// Values that a circuit can compute with.
pub trait Logic {
    type Value: Clone;

    fn constant(&mut self, value: bool) -> Self::Value;

    fn not(&mut self, value: &Self::Value) -> Self::Value;

    fn and(&mut self, left: &Self::Value, right: &Self::Value) -> Self::Value;
}

/// What a circuit computes in one step.
pub struct Step<V> {
    pub outputs: Vec<V>,
    pub next: Vec<V>,
}

impl Circuit {
    #[inline]
    pub fn latches(&self) -> usize {
        self.next.len()
    }

    #[inline]
    pub fn first_latch(&self) -> usize {
        1 + self.inputs
    }

    #[inline]
    pub fn first_gate(&self) -> usize {
        self.first_latch() + self.latches()
    }

    #[inline]
    pub fn nodes(&self) -> usize {
        self.first_gate() + self.gates.len()
    }

    /// The outputs, and then the next values of the latches.
    pub fn sinks(&self) -> impl Iterator<Item = Wire> {
        self.outputs.iter().chain(&self.next).copied()
    }

    /// The wires that a gate or a latch reads.
    #[inline]
    pub fn operands(&self, node: usize) -> &[Wire] {
        if let Some(gate) = node.checked_sub(self.first_gate()) {
            &self.gates[gate]
        } else if let Some(latch) = node.checked_sub(self.first_latch()) {
            &self.next[latch..=latch]
        } else {
            &[]
        }
    }

    /// For each node, whether an output depends on it, now or later.
    pub fn live_nodes(&self) -> Vec<bool> {
        let mut is_live = vec![false; self.nodes()];
        let mut todo = self.outputs.clone();
        while let Some(wire) = todo.pop() {
            if !std::mem::replace(&mut is_live[wire.node()], true) {
                todo.extend(self.operands(wire.node()));
            }
        }
        is_live
    }

    /// The live latches and gates together, as the synthesis competition counts.
    pub fn size(&self) -> usize {
        self.live_nodes()[self.first_latch()..]
            .iter()
            .filter(|&&is_live| is_live)
            .count()
    }

    /// For each node, whether the wires read it within the step.
    pub fn cone(&self, wires: &[Wire]) -> Vec<bool> {
        let mut is_read = vec![false; self.nodes()];
        for wire in wires {
            is_read[wire.node()] = true;
        }
        for (gate, operands) in self.gates.iter().enumerate().rev() {
            if is_read[self.first_gate() + gate] {
                for operand in operands {
                    is_read[operand.node()] = true;
                }
            }
        }
        is_read
    }

    /// The inputs and latches that the wire reads within the step, numbered together from 0.
    pub fn support(&self, wire: Wire) -> Vec<usize> {
        budget::spend(budget::Work::nanos(2) * self.nodes());
        let cone = self.cone(&[wire]);
        (0..self.inputs + self.latches())
            .filter(|leaf| cone[1 + leaf])
            .collect()
    }

    /// Whether one of the first `outputs` is wired to one of the first `inputs` within a step.
    pub fn reacts(&self, outputs: usize, inputs: usize) -> bool {
        self.cone(&self.outputs[..outputs])[1..=inputs].contains(&true)
    }

    /// `leaves` are the values of the inputs and then of the latches. A gate's value is dropped
    /// after its last use, since it may be a large BDD.
    pub fn step<L: Logic>(
        &self,
        logic: &mut L,
        leaves: impl IntoIterator<Item = L::Value>,
    ) -> Step<L::Value> {
        let mut uses = vec![0u32; self.nodes()];
        for wire in self.sinks().chain(self.gates.iter().flatten().copied()) {
            uses[wire.node()] += 1;
        }
        let mut values = vec![Some(logic.constant(false))];
        values.extend(leaves.into_iter().map(Some));
        let mut read = |values: &mut Vec<Option<L::Value>>, logic: &mut L, wire: Wire| {
            uses[wire.node()] -= 1;
            let slot = &mut values[wire.node()];
            let value = if uses[wire.node()] == 0 {
                slot.take()
            } else {
                slot.clone()
            };
            let value = value.expect("each use was counted");
            if wire.is_negated() {
                logic.not(&value)
            } else {
                value
            }
        };
        for operands in &self.gates {
            let [left, right] = operands.map(|operand| read(&mut values, logic, operand));
            values.push(Some(logic.and(&left, &right)));
        }
        let mut outputs: Vec<L::Value> = self
            .sinks()
            .map(|sink| read(&mut values, logic, sink))
            .collect();
        let next = outputs.split_off(self.outputs.len());
        Step { outputs, next }
    }
}

impl Logic for Space {
    type Value = Region;

    fn constant(&mut self, value: bool) -> Region {
        Space::constant(self, value)
    }

    fn not(&mut self, value: &Region) -> Region {
        value.complement()
    }

    fn and(&mut self, left: &Region, right: &Region) -> Region {
        left.and(right)
    }
}
