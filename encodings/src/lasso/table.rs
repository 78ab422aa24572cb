//! A table that beats a known opponent.
//!
//! ```text
//! at(i, s) ∧ letter(i) is read by input class c
//!     ⇒  letter(i) writes out(s, c) ∧ at(i + 1, next(s, c))
//! ```

use super::play::{Play, require_same};
use crate::constraints::Encoder;
use crate::machine_table::MachineTable;
use boundsynth_automata::FlatFormula;
use boundsynth_data::{Bdd, Machine};

/// The play of the table with the output-deterministic opponent satisfies the formula. Each letter
/// that the opponent writes must have an input class.
pub fn require_win(
    encoder: &mut Encoder,
    table: &MachineTable,
    opponent: &Machine,
    formula: &FlatFormula,
) {
    let mut play = Play::new(
        encoder,
        opponent,
        table.role,
        opponent.states() * table.states,
    );
    play.satisfy(encoder, formula);
    let run = play.run(encoder, table.states);
    let written_by_opponent = table.role.domain(Bdd::any(opponent.guards()));
    for input_class in table
        .input_classes
        .iter()
        .filter(|input_class| input_class.letters.meets(written_by_opponent))
    {
        for step in 0..play.length() {
            let is_read = encoder.boolean();
            let reading = play.conditions(encoder, step, input_class.letters);
            encoder.require(&reading, &[is_read]);
            // A spare number is written as the last letter, so the table may as well write that.
            let written = play.bits(step, table.role.writes);
            for (transition, &is_there) in input_class.transitions.iter().zip(&run[step]) {
                require_same(encoder, &[is_read, is_there], &written, &transition.written);
                for (&goes_there, &is_next) in transition.next.iter().zip(&run[step + 1]) {
                    encoder.require(&[is_read, is_there, goes_there], &[is_next]);
                }
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::{clauses, model, on_cases};
    use boundsynth_automata::Goal;

    #[test]
    fn a_table_is_found_exactly_if_one_beats_the_opponent() {
        on_cases(400, |case| {
            let opponent = case.opponent();
            let formula = Goal::new(&case.property, &case.alphabet)
                .flattened(case.player)
                .unwrap();
            let role = case.alphabet.role(case.player);
            let (table, clauses) = clauses(|encoder| {
                let mut table =
                    MachineTable::new(encoder, role, case.labelling(case.player), case.states);
                for letter in role.reads.letters(2) {
                    table.add_input_class(encoder, letter);
                }
                require_win(encoder, &table, &opponent, &formula);
                table
            });
            let found = model(&clauses).map(|model| table.decode(&model));
            case.compare(found, |machine| case.beats(machine, &opponent))
        });
    }
}
