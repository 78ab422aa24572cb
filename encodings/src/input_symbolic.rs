//! The input-symbolic encoding of bounded synthesis, in QBF (Faymonville, Finkbeiner, Rabe and Tentrup, *Encodings of
//! bounded synthesis*):
//!
//! ```text
//! ∃ annotation, labels, samples  ∀ i  ∃ next(s), out(s):
//!     ⋀ over s: the annotation is closed under the step from s on i
//!     ⋀ over the samples: taken ∧ read = i  ⇒  the sample's transition is that of its state
//! ```
//!
//! These are the clauses of the explicit encoding for one input class, whose letter is universally quantified.

use crate::annotation::Annotation;
use crate::bounded_synthesis::{Annotated, Requirements};
use crate::constraints::{Block, Encoder, Lit, Model};
use crate::encoding::Encoding;
use crate::machine_table::MachineTable;
use crate::transitions::{Sample, Step, Transitions};
use boundsynth_data::{Bdd, Machine};

/// The only one.
const INPUT_CLASS: usize = 0;

pub struct InputSymbolic<'a>(pub Requirements<'a>);

/// The transition of each state on the letter of the universal variables.
pub struct QuantifiedTable<'a> {
    table: MachineTable<'a>,
    read: Vec<Lit>,
    samples: Vec<Sample>,
}

impl<'a> Encoding for InputSymbolic<'a> {
    type Variables = Annotated<'a, QuantifiedTable<'a>>;
    type Solution = Machine;

    fn sought(&self, states: usize) -> String {
        self.0.sought(states)
    }

    fn encode(&self, encoder: &mut Encoder, states: usize) -> Self::Variables {
        let InputSymbolic(requirements) = self;
        let role = requirements.role;
        let mut table = MachineTable::new(encoder, role, requirements.labelling, states);
        // An order by transitions could differ from letter to letter, so this comes before there are any.
        table.break_symmetry(encoder, requirements.fixed_states());
        let read = encoder.universal(role.reads.vars.len());
        encoder.name(format_args!("read"), &read);
        encoder.in_block(Block::Inner, |encoder| {
            table.add_symbolic_class(encoder, &read);
        });
        let samples = Vec::new();
        requirements.impose(
            encoder,
            QuantifiedTable {
                table,
                read,
                samples,
            },
        )
    }

    /// It needs only the outer block.
    fn decode(&self, annotated: &Self::Variables, model: &Model) -> Option<Machine> {
        annotated.outline().generalize(model).ok()
    }
}

impl QuantifiedTable<'_> {
    fn require_agreement(&self, encoder: &mut Encoder, sample: &Sample) {
        let mut applies = vec![sample.is_taken];
        for (&own, &read) in sample.read.iter().zip(&self.read) {
            let is_same = encoder.boolean();
            encoder.require(&[own, read], &[is_same]);
            encoder.require(&[!own, !read], &[is_same]);
            applies.push(is_same);
        }
        let is_sampled = encoder.boolean();
        encoder.require(&applies, &[is_sampled]);
        let (own, actual) = (
            &sample.transition,
            &self.table.input_classes[INPUT_CLASS].transitions[sample.state],
        );
        for (&own, &actual) in own
            .next
            .iter()
            .zip(&actual.next)
            .chain(own.written.iter().zip(&actual.written))
        {
            encoder.require(&[is_sampled, own], &[actual]);
            encoder.require(&[is_sampled, actual], &[own]);
        }
    }
}

impl<'a> Transitions<'a> for QuantifiedTable<'a> {
    fn table(&self) -> &MachineTable<'a> {
        &self.table
    }

    fn keep_edges(&mut self, encoder: &mut Encoder, partial: &Machine) {
        encoder.in_block(Block::Inner, |encoder| {
            self.table.keep_edges(encoder, partial, INPUT_CLASS);
        });
    }

    fn close(&mut self, encoder: &mut Encoder, annotation: &mut Annotation) {
        encoder.in_block(Block::Inner, |encoder| {
            annotation.constrain(encoder, &mut self.table, INPUT_CLASS);
        });
    }

    fn steps(&mut self, encoder: &mut Encoder, state: usize, guard: Bdd) -> Vec<Step> {
        let sample = Sample::new(encoder, &self.table, state, guard);
        encoder.in_block(Block::Inner, |encoder| {
            self.require_agreement(encoder, &sample);
        });
        let step = sample.step();
        self.samples.push(sample);
        vec![step]
    }

    fn samples(&self) -> &[Sample] {
        &self.samples
    }
}
