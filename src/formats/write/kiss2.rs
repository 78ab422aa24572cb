//! Writes a machine in KISS2, the table of cubes that SIS and its benchmarks have.

use super::declaration::Declaration;
use super::formula_text::variable_names;
use super::rows::{Row, rows};
use crate::model::limits::TRANSITIONS;
use boundsynth_data::bdd::Cube;
use boundsynth_data::{Alphabet, Bdd, Machine, Side, budget};
use rustc_hash::FxHashSet;

/// As a present state it stands for all, and as a next one for any.
pub const ANY_STATE: &str = "*";

/// Words of the table for these names, all different.
fn words(names: &[String]) -> Vec<String> {
    let is_plain = |mark: char| !mark.is_whitespace() && !mark.is_control() && mark != '#';
    let is_word = |name: &str| {
        !["", ANY_STATE, "-", "ANY"].contains(&name)
            && !name.starts_with('.')
            && name.chars().all(is_plain)
    };
    let mut taken = FxHashSet::from_iter(names.iter().filter(|name| is_word(name)).cloned());
    let word = |name: &String| {
        if is_word(name) {
            return name.clone();
        }
        let mut word = name.replace(|mark| !is_plain(mark) || mark == '.', "_");
        while !is_word(&word) || !taken.insert(word.clone()) {
            word.push('_');
        }
        word
    };
    names.iter().map(word).collect()
}

/// With a blank after it, unless the side has no variable.
fn field(cube: &Cube, side: &Side) -> String {
    let digit = |var: &u32| match cube.iter().find(|(own, _)| own == var) {
        Some(&(_, value)) => {
            if value {
                '1'
            } else {
                '0'
            }
        }
        None => '-',
    };
    let digits = String::from_iter(side.vars.iter().map(digit));
    if digits.is_empty() {
        digits
    } else {
        digits + " "
    }
}

/// Where the machine leaves a choice of outputs that is no cube, the table has a part of it.
pub fn write(machine: &Machine, alphabet: &Alphabet) -> String {
    let role = alphabet.role(machine.player);
    let names = machine.state_names();
    let mut states = words(&names);
    let is_open =
        |state: usize| state > 0 && names[state] == ANY_STATE && machine.edges[state].is_empty();
    let open = (0..names.len()).find(|&state| is_open(state));
    open.inspect(|&state| states[state] = ANY_STATE.into());

    let mut lines = Vec::new();
    for (state, edges) in machine.edges.iter().enumerate() {
        for edge in edges {
            for Row { read, written } in rows(edge.moves, role) {
                let answers = if written == Bdd::TRUE {
                    written
                } else {
                    written & role.writes.proper()
                };
                let outputs = field(&answers.path(false), role.writes);
                let cubes = read
                    .cover(read, TRANSITIONS)
                    .unwrap_or_else(|| budget::give_up("an edge has too many cubes for KISS2"));
                for cube in cubes {
                    let line = format!(
                        "{}{} {} {outputs}",
                        field(&cube, role.reads),
                        states[state],
                        states[edge.target]
                    );
                    lines.push(format!("{}\n", line.trim_end()));
                }
                budget::within(lines.len(), TRANSITIONS, "rows in KISS2");
            }
        }
    }
    let mut declaration = Declaration::of(alphabet, machine.player);
    declaration.states = states
        .iter()
        .cloned()
        .zip(names)
        .filter(|(word, name)| word != name)
        .collect();
    let signals = words(&variable_names(alphabet));
    let labels = |side: &Side| {
        String::from_iter(
            side.vars
                .iter()
                .map(|&var| format!(" {}", signals[var as usize])),
        )
    };
    format!(
        "# {declaration}\n.i {}\n.o {}\n.ilb{}\n.ob{}\n.p {}\n.s {}\n.r {}\n{}.e\n",
        role.reads.vars.len(),
        role.writes.vars.len(),
        labels(role.reads),
        labels(role.writes),
        lines.len(),
        states.len() - open.iter().len(),
        states[0],
        lines.concat()
    )
}
