//! A table that differs from an old machine in few edges. It is a partial machine whose edges are
//! soft constraints:
//!
//! ```text
//! ¬changed(s, i)  ⇒  next(s, i) = s′ ∧ moves(i, out(s, i))          for the old edge s → s′ that
//! reads i Σ letters(i) · changed(s, i)  ≤  edges
//! ```
//!
//! The table starts with the old states. No guard of the old machine may split an input class.

use crate::constraints::{Encoder, Lit};
use crate::machine_table::MachineTable;
use boundsynth_data::{Bdd, Machine};

#[derive(Clone, Copy)]
pub struct Nearness<'a> {
    pub old: &'a Machine,
    /// How many of its edges may change.
    pub edges: u64,
    /// How many targets and written signals may change, counted once for each input class. Where
    /// there is no old edge, each signal that is set counts.
    pub details: Option<u64>,
}

impl Nearness<'_> {
    pub fn require(self, encoder: &mut Encoder, table: &mut MachineTable) {
        let (mut changes, mut details) = (Vec::new(), Vec::new());
        let role = table.role;
        for class in 0..table.input_classes.len() {
            let (letters, sample) = (
                table.input_classes[class].letters,
                table.input_classes[class].sample,
            );
            for state in 0..table.states {
                let old_edge = self
                    .old
                    .edges
                    .get(state)
                    .into_iter()
                    .flatten()
                    .find(|edge| edge.moves.meets(sample));
                let old_answers =
                    old_edge.map_or_else(|| role.writes.code(0), |edge| edge.moves.given(sample));
                if let Some(edge) = old_edge {
                    let stays = table.input_classes[class].transitions[state].next[edge.target];
                    let is_changed = encoder.boolean();
                    encoder.require(&[!is_changed], &[stays]);
                    table
                        .guards(class, state)
                        .require(encoder, !is_changed, old_answers);
                    changes.push((is_changed, role.reads.count_in(letters)));
                    details.push((!stays, 1));
                }
                if self.details.is_some() {
                    let differing = differences(encoder, table, class, state, old_answers);
                    details.extend(differing.into_iter().map(|literal| (literal, 1)));
                }
            }
        }
        encoder.weighted_at_most(&changes, self.edges);
        if let Some(most) = self.details {
            encoder.weighted_at_most(&details, most);
        }
    }
}

/// For each signal that has one value in the old answers, the literal that it is written otherwise.
/// A named letter has one in all.
fn differences(
    encoder: &mut Encoder,
    table: &mut MachineTable,
    class: usize,
    state: usize,
    old_answers: Bdd,
) -> Vec<Lit> {
    let writes = table.role.writes;
    if writes.lettered {
        let differs = encoder.boolean();
        table
            .guards(class, state)
            .require(encoder, !differs, old_answers);
        return vec![differs];
    }
    let written = &table.input_classes[class].transitions[state].written;
    let differs = |(&var, &is_set): (_, &Lit)| match old_answers {
        _ if old_answers.implies(Bdd::var(var)) => Some(!is_set),
        _ => old_answers.implies(!Bdd::var(var)).then_some(is_set),
    };
    writes
        .vars
        .iter()
        .zip(written)
        .filter_map(differs)
        .collect()
}
