//! An edge as the rows of a table.

use boundsynth_data::machine::MAX_LETTERS;
use boundsynth_data::{Bdd, Role, budget};

/// On each of some read letters, any of some written ones.
#[derive(Clone, Copy)]
pub struct Row {
    pub read: Bdd,
    pub written: Bdd,
}

/// Whether the moves have several answers to some letter.
pub fn leave_a_choice(moves: Bdd, role: Role) -> bool {
    let proper = moves & role.writes.proper();
    role.least_answers(proper) != proper
}

/// The rows of one edge read different letters.
pub fn rows(moves: Bdd, role: Role) -> Vec<Row> {
    if !leave_a_choice(moves, role) {
        let answers = role
            .writes
            .occurring(moves.exists(role.read_vars), MAX_LETTERS);
        return answers
            .into_iter()
            .map(|written| Row {
                read: moves.given(written),
                written,
            })
            .collect();
    }
    let mut rows = Vec::new();
    let mut rest = role.domain(moves) & role.reads.proper();
    while !rest.is_false() {
        budget::within(rows.len(), MAX_LETTERS, "rows for one edge");
        let letter = role.reads.pick(rest);
        let read = role.alike(moves, letter);
        rows.push(Row {
            read,
            written: moves.given(letter),
        });
        rest &= !read;
    }
    rows
}
