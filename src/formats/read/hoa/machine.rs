//! An automaton in HOA as a machine.

use super::parse;
use crate::formats::read::faults::{Parsed, fault};
use crate::formats::read::machine_builder::{Answers, MachineBuilder, MachineFile};
use crate::formats::read::ports::Ports;
use crate::formats::read::signal_map::SignalMap;
use boundsynth_data::graph::Numbering;
use boundsynth_data::omega::Acceptance;
use boundsynth_data::{Alphabet, Bdd, Player};

pub fn ports(text: &str) -> Parsed<Ports> {
    let automaton = parse::parse(text)?;
    let Some(controllable) = &automaton.controllable else {
        return fault(
            0..4,
            "without a specification, the header `controllable-AP` must say what the machine writes",
        );
    };
    let [reads, writes] = [false, true].map(|is_written| {
        let signals = automaton.signals.iter().enumerate();
        let own = signals.filter(|(number, _)| controllable.contains(number) == is_written);
        own.map(|(_, (name, _))| name.clone()).collect()
    });
    Ok(Ports {
        reads,
        writes,
        are_letters: false,
    })
}

pub fn read_machine(text: &str, alphabet: &Alphabet, player: Player) -> Parsed<MachineFile> {
    let automaton = parse::parse(text)?;
    if automaton.acceptance != Acceptance::TRUE {
        return fault(automaton.acceptance_span, "a machine has `Acceptance: 0 t`");
    }
    let (start, start_span) = match &automaton.starts[..] {
        [only] => only,
        [] => return fault(0..4, "a machine needs the header `Start`"),
        [_, (_, second), ..] => {
            return fault(
                second.clone(),
                "the machine is not deterministic: it has several initial states",
            );
        }
    };
    let map = SignalMap::new(alphabet, player);
    let mut variables = Vec::new();
    for (number, (name, span)) in automaton.signals.iter().enumerate() {
        let writer = automaton.controllable.as_ref().map(|controllable| {
            if controllable.contains(&number) {
                player
            } else {
                player.opponent()
            }
        });
        variables.push(map.variable(name, writer, span.clone())?);
    }
    // A state goes by its number, unless its name cannot be taken for that of another.
    let are_names_distinct =
        automaton.names.values().collect::<Numbering<_>>().len() == automaton.names.len();
    let name = |state: usize| match automaton.names.get(&state) {
        Some(name) if are_names_distinct && name.parse::<usize>().is_err() => name.clone(),
        _ => state.to_string(),
    };
    let mut builder = MachineBuilder::new(alphabet, player, name(*start), start_span);
    for edge in &automaton.edges {
        let moves = edge
            .guard
            .compose(|signal| Bdd::var(variables[signal as usize]));
        builder.add(
            [name(edge.from), name(edge.to)],
            moves,
            Answers::Several,
            &edge.span,
        )?;
    }
    Ok(builder.finish())
}
