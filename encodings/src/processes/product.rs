//! The product of the processes as one table, whose transitions follow from theirs. Each
//! requirement on a machine can so be put on it.

use super::tables::{Configuration, ProcessTables};
use crate::bounded_synthesis::Requirements;
use crate::constraints::{Encoder, Lit, Model};
use crate::encoding::Encoding;
use crate::machine_table::{MachineTable, Transition};
use boundsynth_data::machine::MAX_LETTERS;
use boundsynth_data::process::late_vars;
use boundsynth_data::{Labelling, Machine, Player, Process, budget};

const MAX_TRANSITIONS: usize = 8_000_000;

/// Its bound is the number of states of each process.
pub struct Product<'a> {
    pub processes: &'a [Process],
    /// On the whole system.
    pub requirements: Requirements<'a>,
}

impl<'a> Encoding for Product<'a> {
    type Variables = ProcessTables<'a>;
    type Solution = Vec<Machine>;

    fn sought(&self, states: usize) -> String {
        format!(
            "{} processes of at most {states} states each that win together",
            self.processes.len()
        )
    }

    fn encode(&self, encoder: &mut Encoder, each: usize) -> ProcessTables<'a> {
        let role = self.requirements.role;
        // A state has that of each process, and the last values of the signals that are read late.
        let [digits, bits] =
            [self.processes.len(), late_vars(self.processes).len()].map(|count| count as u32);
        let states = each
            .saturating_pow(digits)
            .saturating_mul(2usize.saturating_pow(bits));
        let transitions = states.saturating_pow(2).saturating_mul(role.reads.count());
        budget::within(
            transitions,
            MAX_TRANSITIONS,
            "transitions in the product of the processes",
        );
        let first = if role.first {
            Player::System
        } else {
            Player::Environment
        };
        let tables = ProcessTables::new(encoder, self.processes, first, each);

        let configuration = |state: usize| {
            let own = (0..digits)
                .rev()
                .map(|digit| (state >> bits) / each.pow(digit) % each);
            tables.configuration(own, state % (1 << bits))
        };
        let mut product = MachineTable::new(encoder, role, Labelling::Edge, states);
        for letter in role.reads.letters(MAX_LETTERS) {
            let transition = |state| {
                let step = tables.step(encoder, &configuration(state), role.reads.pick(letter));
                Transition {
                    next: one_hot(encoder, &step.next),
                    written: role
                        .writes
                        .vars
                        .iter()
                        .map(|var| step.outputs[var])
                        .collect(),
                }
            };
            product.add_given_class(letter, (0..states).map(transition).collect());
        }
        self.requirements.impose(encoder, product);
        tables
    }

    fn decode(&self, tables: &ProcessTables, model: &Model) -> Option<Vec<Machine>> {
        Some(tables.decode(model))
    }
}

/// For each state of the product, a literal that says whether the configuration is that one. The
/// first process gives the most significant digit of its number.
fn one_hot(encoder: &mut Encoder, configuration: &Configuration) -> Vec<Lit> {
    let bits = configuration.late.iter().map(|&bit| vec![!bit, bit]);
    let digits = configuration.states.iter().cloned().chain(bits);
    digits.fold(vec![Lit::TRUE], |prefixes, digit| {
        let both = |(&prefix, &value): (&Lit, &Lit)| match (prefix, value) {
            (Lit::TRUE, only) | (only, Lit::TRUE) => only,
            _ => {
                let holds = encoder.boolean();
                encoder.require(&[prefix, value], &[holds]);
                encoder.require(&[holds], &[prefix]);
                encoder.require(&[holds], &[value]);
                holds
            }
        };
        boundsynth_data::graph::pairs(&prefixes, &digit)
            .map(both)
            .collect()
    })
}
