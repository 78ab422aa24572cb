//! The unknown transition function of a machine. The encodings of bounded synthesis differ only in how they state it.

use crate::annotation::Annotation;
use crate::constraints::{Encoder, GuardLiterals, Lit};
use crate::machine_table::{MachineTable, Transition};
use boundsynth_data::{Bdd, Machine};
use serde::{Deserialize, Serialize};

pub trait Transitions<'a> {
    /// It has the role, the number of states and their labels.
    fn table(&self) -> &MachineTable<'a>;

    /// The machine has the edges of the partial one.
    fn keep_edges(&mut self, encoder: &mut Encoder, partial: &Machine);

    /// The annotation is closed under each step of the machine.
    fn close(&mut self, encoder: &mut Encoder, annotation: &mut Annotation);

    /// Steps from the state on letters of the guard. If the machine has any such step, then one of these can be it.
    fn steps(&mut self, encoder: &mut Encoder, state: usize, guard: Bdd) -> Vec<Step>;

    /// The steps that a model gives though it does not give the whole function.
    fn samples(&self) -> &[Sample] {
        &[]
    }
}

/// If it is taken, the machine has it, and it leads to the one state whose literal in `next` holds.
pub struct Step {
    pub is_taken: Lit,
    pub next: Vec<Lit>,
}

/// The transition of one state on a read letter that the solver picks.
#[derive(Clone, Serialize, Deserialize)]
pub struct Sample {
    pub state: usize,
    pub is_taken: Lit,
    pub read: Vec<Lit>,
    pub transition: Transition,
}

impl Sample {
    /// If it is taken, it meets the guard. The caller ties it to the transition function.
    pub fn new(encoder: &mut Encoder, table: &MachineTable, state: usize, guard: Bdd) -> Sample {
        let (reads, writes) = (table.role.reads, table.role.writes);
        let sample = Sample {
            state,
            is_taken: encoder.boolean(),
            read: encoder.booleans(reads.vars.len()),
            transition: Transition {
                next: encoder.choice(table.states),
                written: encoder.booleans(writes.vars.len()),
            },
        };
        let signals = reads.vars.iter().chain(&writes.vars).copied();
        let bits = sample.read.iter().chain(&sample.transition.written);
        // Two samples with different numbers for one letter could otherwise disagree.
        GuardLiterals::new(signals.zip(bits.copied())).require(
            encoder,
            sample.is_taken,
            guard & reads.proper(),
        );
        sample
    }

    pub fn step(&self) -> Step {
        Step {
            is_taken: self.is_taken,
            next: self.transition.next.clone(),
        }
    }
}
