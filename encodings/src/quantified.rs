//! A machine against all opponents of a bounded size, as one quantified formula:
//!
//! ```text
//! ∃ table  ∀ the opponent's table, in binary  ∃ an annotation of the product with that
//! ```

use crate::constraints::{Block, Encoder, Model};
use crate::encoding::Encoding;
use crate::explicit::{AnnotatedTable, Explicit};
use boundsynth_automata::Buchi;
use boundsynth_data::{Machine, Var};
use std::borrow::Cow;
use std::ops::Range;

/// The bound is the number of states of the machine.
pub struct AgainstAllOpponents<'a> {
    pub machine: Explicit<'a>,
    /// The lost plays against all opponents. Its guards read the opponent's table from the
    /// `parameters`.
    pub violations: &'a Buchi,
    pub parameters: Range<Var>,
}

impl<'a> Encoding for AgainstAllOpponents<'a> {
    type Variables = AnnotatedTable<'a>;
    type Solution = Machine;

    fn sought(&self, states: usize) -> String {
        self.machine.sought(states)
    }

    fn encode(&self, encoder: &mut Encoder, states: usize) -> Self::Variables {
        let mut annotated = self.machine.encode(encoder, states);
        let bits = encoder.universal(self.parameters.len());
        encoder.name(format_args!("opponent"), &bits);
        annotated
            .transitions
            .set_parameters(self.parameters.clone().zip(bits).collect());
        encoder.in_block(Block::Inner, |encoder| {
            annotated.avoid(encoder, Cow::Borrowed(self.violations));
        });
        annotated
    }

    fn decode(&self, annotated: &Self::Variables, model: &Model) -> Option<Machine> {
        self.machine.decode(annotated, model)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::{on_cases, solve};
    use boundsynth_automata::Goal;
    use boundsynth_games::knowledge::{LetterClasses, OpponentKind, Opponents};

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
                machine: Explicit {
                    requirements: case.requirements(),
                    input_classes: role.reads.letters(2),
                    order: None,
                },
                violations: &Goal::new(&case.property, &case.alphabet)
                    .violations(case.player)
                    .along(&all.machine),
                parameters: all.parameters,
            };
            let found = solve(&encoding, case.states);
            let opponents = case.machines(player, size);
            case.compare(found, |machine| {
                opponents
                    .iter()
                    .all(|opponent| case.beats(machine, opponent))
            })
        });
    }
}
