//! Whether each play of a machine is also the play of one with few states.
//!
//! Such a machine shows that every opponent meets a small machine that acts just as it does. There
//! are finitely many small machines, so it is enough that each prefix of a play has one.

use crate::product::Plays;
use boundsynth_data::graph::Numbering;
use boundsynth_data::machine::{MAX_LETTERS, Row};
use boundsynth_data::omega::{Acceptance, Edge};
use boundsynth_data::{Alphabet, Bdd, Labelling, Lasso, Machine, OmegaAutomaton, Var, budget};
use rustc_hash::FxHashMap;

const MAX_STATES: usize = 1_000_000;

/// What the small machines have in common.
#[derive(Clone, Copy)]
pub struct SmallMachines {
    pub states: usize,
    pub labelling: Labelling,
}

/// A play of the output-deterministic machine that all the automata accept, but that no small machine has. Only
/// small machines are tried that treat letters alike where this one and the automata do.
pub fn straying_play(
    machine: &Machine,
    small: SmallMachines,
    automata: &[OmegaAutomaton],
    alphabet: &Alphabet,
) -> Option<Lasso> {
    let role = alphabet.role(machine.player);
    let guards = machine
        .guards()
        .chain(automata.iter().flat_map(OmegaAutomaton::guards));
    let Some(classes) = role.read_classes(guards, MAX_LETTERS) else {
        budget::give_up("the letters are too many to try")
    };
    let rows: Vec<Vec<Row>> = (0..machine.states())
        .map(|state| machine.rows(state, role))
        .collect();
    let mut tables = Tables {
        small,
        letters: rows.iter().flatten().map(|row| row.written).collect(),
        entries: FxHashMap::default(),
        next_var: alphabet.width(),
    };
    let straying = tables.straying(&rows, &classes);
    Plays::of(machine, alphabet).accepted_by(&[&[straying], automata].concat())
}

/// A place in the table of a small machine. `class` is that of the letter read.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Entry {
    Successor { state: usize, class: usize },
    Answer { state: usize, class: usize },
    Label { state: usize },
}

/// Sets of tables as BDDs, in which each entry is a number on variables of its own.
struct Tables {
    small: SmallMachines,
    /// All that the large machine writes.
    letters: Numbering<Bdd>,
    /// The first variable of each entry so far.
    entries: FxHashMap<Entry, Var>,
    next_var: Var,
}

impl Tables {
    /// The tables that have this value in the entry.
    fn holding(&mut self, entry: Entry, value: usize) -> Bdd {
        let options = match entry {
            Entry::Successor { .. } => self.small.states,
            Entry::Answer { .. } | Entry::Label { .. } => self.letters.len(),
        };
        let bits = options.next_power_of_two().ilog2();
        let first = *self.entries.entry(entry).or_insert_with(|| {
            self.next_var += bits;
            self.next_var - bits
        });
        Bdd::cube((0..bits).map(|bit| (first + bit, value >> bit & 1 == 1)))
    }

    /// From the tables that are in each state, those that are so after one more round.
    fn after(&mut self, in_state: &[Bdd], class: usize, written: Bdd) -> Vec<Bdd> {
        let letter = self.letters.number(written);
        let mut next = vec![Bdd::FALSE; in_state.len()];
        for (state, &tables) in in_state
            .iter()
            .enumerate()
            .filter(|(_, tables)| !tables.is_false())
        {
            for (target, arriving) in next.iter_mut().enumerate() {
                let writer = match self.small.labelling {
                    Labelling::Source => Entry::Label { state },
                    Labelling::Edge => Entry::Answer { state, class },
                    Labelling::Target => Entry::Label { state: target },
                };
                let moving = self.holding(Entry::Successor { state, class }, target);
                *arriving |= tables & moving & self.holding(writer, letter);
            }
        }
        next
    }

    /// The plays of the machine that come to a prefix which no table fits.
    fn straying(&mut self, rows: &[Vec<Row>], classes: &[Bdd]) -> OmegaAutomaton {
        let mut at_start = vec![Bdd::FALSE; self.small.states];
        at_start[0] = Bdd::TRUE;
        let edges = Numbering::starting_with(Some((0, at_start))).explore(|known, found| {
            budget::within(
                found.len(),
                MAX_STATES,
                "states to compare with small machines",
            );
            let Some((state, in_state)) = known else {
                return vec![Edge {
                    guard: Bdd::TRUE,
                    target: found.number(None),
                    marks: vec![0],
                }];
            };
            let mut edges = Vec::new();
            for row in &rows[state] {
                for (class, &read) in classes
                    .iter()
                    .enumerate()
                    .filter(|(_, read)| read.meets(row.read))
                {
                    let next = self.after(&in_state, class, row.written);
                    let has_table = next.iter().any(|tables| !tables.is_false());
                    edges.push(Edge {
                        guard: read & row.written,
                        target: found.number(has_table.then_some((row.target, next))),
                        marks: Vec::new(),
                    });
                }
            }
            edges
        });
        OmegaAutomaton::new(edges, 0, Acceptance::Inf(0))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use boundsynth_data::Player;

    #[test]
    fn a_play_strays_once_it_needs_more_states() {
        let alphabet = Alphabet::numbered(1, 1, Player::Environment);
        let [input, output] = [0, 1].map(Bdd::var);
        // The first input chooses between a period of two and one of three.
        let machine = Machine::explore(Player::System, [None], |state| match state {
            None => vec![
                (input & output, Some((1, 2))),
                (!input & output, Some((1, 3))),
            ],
            Some((step, period)) => {
                vec![(
                    Bdd::literal(1, step == 0),
                    Some(((step + 1) % period, period)),
                )]
            }
        });
        let strays = |states| {
            let labelling = Labelling::Source;
            straying_play(
                &machine,
                SmallMachines { states, labelling },
                &[],
                &alphabet,
            )
        };
        assert_eq!(machine.states(), 6);
        assert!(strays(3).is_none());
        assert!(strays(2).unwrap().letters[0].implies(!input));
    }
}
