//! The comments of an exported file that say what the numbers in the names of its variables stand
//! for. `docs/formats.md` describes them.

use crate::formats::write::guards::GuardPrinter;
use boundsynth_data::cover::Language;
use boundsynth_data::{Alphabet, Process, Role, Wish};
use boundsynth_encodings::machine_table::MachineTable;

fn numbered<T: std::fmt::Display>(kind: &str, items: impl IntoIterator<Item = T>) -> Vec<String> {
    let lines = items.into_iter().enumerate();
    lines
        .map(|(number, item)| format!("{kind} {number} {item}"))
        .collect()
}

pub fn signals(role: Role) -> Vec<String> {
    let of_side = [("read", role.reads), ("written", role.writes)].map(|(verb, side)| {
        let noun = if side.lettered { "letter" } else { "signal" };
        numbered(&format!("{verb}-{noun}"), &side.names)
    });
    of_side.concat()
}

pub fn input_classes(alphabet: &Alphabet, table: &MachineTable) -> Vec<String> {
    let printer = GuardPrinter::new(alphabet);
    let classes = table.input_classes.iter();
    numbered(
        "class",
        classes.map(|class| printer.letters(table.role.reads, class.letters)),
    )
}

/// The signals and the classes of each, after its name.
pub fn processes(processes: &[Process], tables: &[MachineTable]) -> Vec<String> {
    let of_process = |(process, table): (&Process, &MachineTable)| {
        let lines = [signals(table.role), input_classes(&process.alphabet, table)].concat();
        Vec::from_iter(
            lines
                .into_iter()
                .map(|line| format!("{}.{line}", process.name)),
        )
    };
    processes.iter().zip(tables).flat_map(of_process).collect()
}

pub fn preferences(preferences: &[Wish]) -> Vec<String> {
    numbered("preference", preferences.iter().map(|wish| &wish.text))
}

pub fn language_states(language: &Language) -> Vec<String> {
    numbered("language-state", &language.names)
}
