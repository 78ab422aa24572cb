//! A machine against all opponents of a bounded size, as one quantified formula:
//!
//! ```text
//! ∃ table  ∀ the opponent's table, in binary  ∃ an annotation of the product with that
//! ```

use crate::bounded_synthesis::{AnnotatedTable, BoundedSynthesis};
use crate::constraints::{Encoder, Model};
use crate::encoding::Encoding;
use boundsynth_automata::Buchi;
use boundsynth_data::{Machine, Var};
use std::borrow::Cow;
use std::ops::Range;

/// The bound is the number of states of the machine.
pub struct AgainstAllOpponents<'a> {
    pub machine: BoundedSynthesis<'a>,
    /// The lost plays against all opponents. Its guards read the opponent's table from the `parameters`.
    pub violations: &'a Buchi,
    pub parameters: Range<Var>,
}

impl<'a> Encoding for AgainstAllOpponents<'a> {
    /// With the universal variables. Those before and after them are existential.
    type Variables = (AnnotatedTable<'a>, Range<u32>);
    type Solution = Machine;

    fn sought(&self, states: usize) -> String {
        self.machine.sought(states)
    }

    fn encode(&self, encoder: &mut Encoder, states: usize) -> Self::Variables {
        let mut annotated = self.machine.encode(encoder, states);
        encoder.describe(format_args!("the table of the opponent, in binary"));
        let first = encoder.size.booleans + 1;
        let bits = encoder.booleans(self.parameters.len());
        let universal = first..encoder.size.booleans + 1;
        annotated
            .table
            .set_parameters(self.parameters.clone().zip(bits).collect());
        annotated.avoid(encoder, Cow::Borrowed(self.violations));
        // The innermost block must be existential, also where no play is lost.
        let innermost = encoder.boolean();
        encoder.require(&[], &[innermost]);
        (annotated, universal)
    }

    fn decode(&self, (annotated, _): &Self::Variables, model: &Model) -> Option<Machine> {
        self.machine.decode(annotated, model)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::constraints::Lit;
    use crate::testing::{clauses, model, on_cases};
    use boundsynth_automata::Goal;
    use boundsynth_games::knowledge::{LetterClasses, OpponentKind, Opponents};

    /// One copy of the clauses for each value of the universal variables, with inner variables of its own.
    fn expanded(clauses: &[Vec<Lit>], universal: Range<u32>) -> Vec<Vec<Lit>> {
        let count = clauses
            .iter()
            .flatten()
            .map(|literal| literal.variable())
            .max()
            .unwrap() as i32;
        let copy = |values: i32| {
            let renamed = |&literal: &Lit| match literal.variable() as u32 {
                outer if outer < universal.start => literal,
                bit if bit < universal.end => Lit::constant(
                    (values >> (bit - universal.start) & 1 == 1) == literal.is_positive(),
                ),
                _ => Lit(literal.dimacs() + literal.dimacs().signum() * values * count),
            };
            Vec::from_iter(
                clauses
                    .iter()
                    .map(|clause| clause.iter().map(renamed).collect()),
            )
        };
        (0..1 << universal.len()).flat_map(copy).collect()
    }

    #[test]
    fn a_machine_is_found_exactly_if_one_beats_all_small_opponents() {
        on_cases(100, |case| {
            let size = case.random.usize(1..=2);
            let (role, player) = (case.alphabet.role(case.player), case.player.opponent());
            let kind = OpponentKind {
                player,
                size,
                labelling: case.labelling(player),
            };
            let letters = LetterClasses {
                written: role.reads.letters(2),
                read: role.writes.letters(2),
            };
            let all = Opponents::new(kind, letters, case.alphabet.width());
            let encoding = AgainstAllOpponents {
                machine: BoundedSynthesis {
                    role,
                    labelling: case.labelling(case.player),
                    partial: None,
                    avoided: Vec::new(),
                    input_classes: role.reads.letters(2),
                    fooling_set: &[],
                    avoided_on_request: Vec::new(),
                    possibilities: &[],
                },
                violations: &Goal::new(&case.property, &case.alphabet)
                    .violations(case.player)
                    .along(&all.machine),
                parameters: all.parameters,
            };
            let (variables, clauses) = clauses(|encoder| encoding.encode(encoder, case.states));
            let found = model(&expanded(&clauses, variables.1.clone()))
                .and_then(|model| encoding.decode(&variables, &model));
            let opponents = case.machines(player, size);
            case.compare(found, |machine| {
                opponents
                    .iter()
                    .all(|opponent| case.beats(machine, opponent))
            })
        });
    }
}
