//! An automaton in HOA as a machine.

use super::parse;
use super::rounds::join_rounds;
use crate::formats::read::faults::{Parsed, fault};
use crate::formats::read::machine_builder::{Answers, MachineBuilder, MachineFile};
use crate::formats::read::ports::Ports;
use crate::formats::read::setting::Setting;
use crate::formats::read::signal_map::SignalMap;
use boundsynth_data::graph::Numbering;
use boundsynth_data::omega::Acceptance;
use boundsynth_data::{Bdd, Player};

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

/// How a machine that has no output `alive` ends a finite play.
#[derive(Clone, Copy, PartialEq)]
enum Ending {
    /// It sets a signal in the last step, which was read into the variable of `alive`.
    Marked,
    /// The first edge that stays in its state is the last, as in ltlfsynt's machines.
    AtSelfLoop,
}

/// A machine that `is_complete` must also say where a finite play ends.
pub fn read_machine(text: &str, setting: Setting, is_complete: bool) -> Parsed<MachineFile> {
    let Setting {
        alphabet, player, ..
    } = setting;
    let mut automaton = parse::parse(text)?;
    join_rounds(&mut automaton)?;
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
    let map = SignalMap::new(setting);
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
    let mut states = automaton
        .edges
        .iter()
        .flat_map(|edge| [edge.from, edge.to])
        .chain([*start]);
    let are_all_named = states.all(|state| automaton.names.contains_key(&state));
    let name = |state: usize| match automaton.names.get(&state) {
        Some(name) if are_names_distinct && (are_all_named || name.parse::<usize>().is_err()) => {
            name.clone()
        }
        _ => state.to_string(),
    };
    let mut builder = MachineBuilder::new(alphabet, player, name(*start), start_span);
    let ending = setting
        .alive()
        .filter(|_| player == Player::System)
        .and_then(|alive| {
            let is_marked = automaton
                .signals
                .iter()
                .any(|(name, _)| map.marks_last_step(name));
            let is_implied = is_complete && !variables.contains(&alive);
            let ending = is_marked
                .then_some(Ending::Marked)
                .or(is_implied.then_some(Ending::AtSelfLoop));
            Some((ending?, Bdd::var(alive)))
        });
    let mut ended = "ended".to_owned();
    while automaton.names.values().any(|name| *name == ended) {
        ended.push('_');
    }
    for edge in &automaton.edges {
        let moves = edge
            .guard
            .compose(|signal| Bdd::var(variables[signal as usize]));
        let (onward, last) = match ending {
            None => (Some(moves), None),
            Some((Ending::AtSelfLoop, alive)) if edge.from == edge.to => {
                (None, Some(moves & alive))
            }
            Some((Ending::AtSelfLoop, alive)) => (Some(moves & alive), None),
            Some((Ending::Marked, alive)) => {
                let [onward, last] = [!alive, alive].map(|mark| moves.given(mark) & alive);
                [onward, last]
                    .map(|moves| Some(moves).filter(|moves| !moves.is_false()))
                    .into()
            }
        };
        for (moves, target) in [(onward, name(edge.to)), (last, ended.clone())] {
            if let Some(moves) = moves {
                builder.add(
                    [name(edge.from), target],
                    moves,
                    Answers::Several,
                    &edge.span,
                )?;
            }
        }
    }
    if ending.is_some() {
        let silent = alphabet.outputs.code(0);
        builder.add([ended.clone(), ended], silent, Answers::One, start_span)?;
    }
    let mut file = builder.finish();
    if let Some((Ending::AtSelfLoop, _)) = ending {
        let note = "the machine has no output `alive`, so it ends the play with its first self-loop, as ltlfsynt's do";
        file.notes.push(note.into());
    }
    Ok(file)
}
