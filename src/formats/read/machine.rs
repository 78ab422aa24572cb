//! Reads machines, partial or complete, from any format.

use super::aiger::CircuitFile;
use super::document::{self, Value};
use super::faults::{Parsed, fault};
use super::guards::GuardReader;
use super::machine_builder::{Answers, MachineBuilder, MachineFile};
use super::scanning::skip_blank;
use super::setting::Setting;
use super::{aiger, declaration, dot, hoa, kiss2};
use crate::formats::write::declaration::domains;
use crate::formats::write::guards::GuardPrinter;
use crate::formats::write::json_answer;
use crate::model::limits::LISTED_EDGES;
use crate::model::{GivenEdge, Implementation, Input, Result, Verdict};
use boundsynth_data::recoding::Recoding;
use boundsynth_data::typed::Domain;
use boundsynth_data::{Alphabet, Bdd, ByPlayer, Controller, Player};

/// A machine that may have holes.
pub fn read_partial(input: &Input, setting: Setting) -> Result<MachineFile> {
    read_as(Holes::Allowed, input, setting)
}

/// A machine in which every state answers every letter.
pub fn read_complete(input: &Input, setting: Setting) -> Result<MachineFile> {
    read_as(Holes::Refused, input, setting)
}

/// `None` if the file holds no circuit, or one that must be listed since it numbers its letters
/// otherwise.
pub fn read_circuit(input: &Input, setting: Setting) -> Result<Option<CircuitFile>> {
    require_same_types(input, setting.alphabet)?;
    if other_numbering(input, setting)?.is_some() {
        return Ok(None);
    }
    input.parse(|text| circuit_in(text, setting.player, |text| aiger::read(text, setting)))
}

/// A machine that may have holes, or a circuit as it is, with the notes on how it was read.
pub fn read_strategy(input: &Input, setting: Setting) -> Result<(Implementation, Vec<String>)> {
    match read_circuit(input, setting)? {
        Some(file) => Ok((
            Implementation::Circuit(only_controller(input, &file)?),
            file.notes,
        )),
        None => read_partial(input, setting)
            .map(|file| (Implementation::Machine(file.machine), file.notes)),
    }
}

/// The one strategy of a circuit that was read from this input.
fn only_controller(input: &Input, file: &CircuitFile) -> Result<Controller> {
    input.parse(|_| match file.open_registers.first() {
        None => Ok(file.controller(&[])),
        Some(name) => fault(
            0..3,
            format!("the machine is not deterministic: the register `{name}` has no initial value; only `check` tries each"),
        ),
    })
}

/// The states of a circuit that was read from this input.
pub fn list_states(
    input: &Input,
    controller: &Controller,
    alphabet: &Alphabet,
) -> Result<MachineFile> {
    let machine = controller.machine(alphabet, LISTED_EDGES);
    let header = 0..input.text().find('\n').unwrap_or(0);
    let mut listed = Vec::new();
    for (from, edges) in machine.edges.iter().enumerate() {
        listed.extend(edges.iter().map(|edge| GivenEdge {
            from,
            moves: edge.moves,
            target: edge.target,
            span: header.clone(),
        }));
    }
    let file = MachineFile {
        machine,
        listed,
        spans: Vec::new(),
        notes: Vec::new(),
    };
    input.parse(|_| checked(file, alphabet, Holes::Refused))
}

#[derive(Clone, Copy, PartialEq)]
enum Holes {
    Allowed,
    Refused,
}

/// In a file that has only the bits of a typed signal, those would spell other values.
fn require_same_types(input: &Input, alphabet: &Alphabet) -> Result<()> {
    let (text, expected) = (input.text(), domains(alphabet));
    if expected.is_empty()
        || dot::is_dot(text)
        || document::is_document(text) && !kiss2::is_kiss2(text)
    {
        return Ok(());
    }
    let declared = input.parse(declaration::read)?.unwrap_or_default().types;
    let differs = |(name, own): &(&String, &Domain)| {
        !own.has_own_bits() && expected.get(*name).is_some_and(|other| other != *own)
    };
    declared.iter().find(differs).map_or(Ok(()), |(name, own)| {
        Err(input.error(format!(
            "here `{name}` has the values {own}, but it should have {}",
            expected[name]
        )))
    })
}

/// The alphabet of a file that has its letters as numbers, if those are not the setting's.
fn other_numbering(input: &Input, Setting { alphabet, .. }: Setting) -> Result<Option<Alphabet>> {
    let text = input.text();
    let has_names = dot::is_dot(text) || document::is_document(text) && !kiss2::is_kiss2(text);
    if !alphabet.inputs.lettered || has_names {
        return Ok(None);
    }
    let declared = input
        .parse(declaration::read)?
        .filter(|own| own.are_letters);
    let other = declared
        .filter(|own| own.inputs != alphabet.inputs.names || own.outputs != alphabet.outputs.names);
    Ok(other.map(|own| Alphabet::of_letters(own.inputs, own.outputs, alphabet.first)))
}

fn read_as(holes: Holes, input: &Input, setting: Setting) -> Result<MachineFile> {
    if let Some(own) = other_numbering(input, setting)? {
        let recoding = Recoding::new(&own, setting.alphabet).map_err(|letter| {
            input.error(format!(
                "the machine is over other letters: `{letter}` is unknown"
            ))
        })?;
        let mut file = read_as(
            holes,
            input,
            Setting {
                alphabet: &own,
                ..setting
            },
        )?;
        file.machine = recoding.machine(file.machine);
        file.listed
            .iter_mut()
            .for_each(|edge| edge.moves = recoding.guard(edge.moves));
        return input.parse(|_| checked(file, setting.alphabet, holes));
    }
    let Some(file) = read_circuit(input, setting)? else {
        return input.parse(|text| {
            checked(
                listed_machine(text, setting, holes)?,
                setting.alphabet,
                holes,
            )
        });
    };
    let mut listed = list_states(input, &only_controller(input, &file)?, setting.alphabet)?;
    // A completion keeps just the states that have names.
    listed.machine.names = listed.machine.state_names();
    Ok(MachineFile {
        notes: file.notes,
        ..listed
    })
}

fn missing_from_answer(player: Player) -> &'static str {
    match player {
        Player::System => {
            "this answer has no machine of the system; `check --counter-strategy` takes the environment's"
        }
        Player::Environment => "this answer has no counter-strategy",
    }
}

/// A machine may come after the verdict line of the answer that it was in.
pub(super) fn after_verdict(text: &str, player: Player) -> &str {
    let start = &text[skip_blank(text, 0).unwrap_or(0)..];
    start
        .strip_prefix(&Verdict::if_won_by(player).to_string())
        .map_or(start, str::trim_start)
}

/// Gives `read` the AIGER in the text: the whole of it, or the `circuit` of an answer that lists no
/// states.
pub(super) fn circuit_in<T>(
    text: &str,
    player: Player,
    read: impl Fn(&str) -> Parsed<T>,
) -> Parsed<Option<T>> {
    let start = after_verdict(text, player);
    if matches!(start.get(..4), Some("aag " | "aig " | "aag\t")) {
        return read(start)
            .map(Some)
            .map_err(|fault| fault.shifted(text.len() - start.len()));
    }
    if !(start.starts_with('{') && text.contains("\"circuit\"")) {
        return Ok(None);
    }
    let answer = document::parse(text)?;
    let is_won = |verdict: &Value| {
        let verdict = verdict.text().ok().and_then(Verdict::named);
        // A converted circuit has no verdict, and says itself whose it is.
        let is_environments = answer
            .get("circuit")
            .and_then(|own| own.text().ok())
            .is_some_and(|own| {
                declaration::read(own)
                    .is_ok_and(|own| own.is_some_and(|own| own.is_counter_strategy))
            });
        verdict == Some(Verdict::if_won_by(player))
            || verdict == Some(Verdict::Unknown)
                && is_environments == (player == Player::Environment)
    };
    let has_only_circuit = answer.get("verdict").is_some_and(is_won)
        && answer.get(json_answer::key_of_machine(player)).is_none();
    let circuit = answer.get("circuit").filter(|_| has_only_circuit);
    let read_whole = |circuit: &Value| {
        answer.allow_versioned(&json_answer::KEYS)?;
        circuit.parse(|text| {
            if text.starts_with("aag ") {
                read(text)
            } else {
                fault(0..0, "expected a circuit in AIGER")
            }
        })
    };
    circuit.map(read_whole).transpose()
}

/// The name of a format of machines that is not read, by the word that starts its files.
pub fn unread_format(text: &str) -> Option<&'static str> {
    let start = &text[skip_blank(text, 0).unwrap_or(0)..];
    let mut words = start.split(|mark: char| mark.is_whitespace() || mark == '{');
    match words.next()? {
        "#include" | "#ifndef" => Some("C"),
        _ if document::is_document(start) => None,
        "<svg" | "<!DOCTYPE" => Some("a picture"),
        ".model" => Some("BLIF"),
        "module" => Some("Verilog, which Yosys turns into AIGER"),
        "MODULE" => Some("SMV"),
        _ => None,
    }
}

/// The content tells the format.
fn listed_machine(text: &str, setting: Setting, holes: Holes) -> Parsed<MachineFile> {
    let Setting {
        alphabet, player, ..
    } = setting;
    let other = Verdict::if_won_by(player.opponent()).to_string();
    let start = after_verdict(text, player);
    let is_table = start.starts_with("machine with ") || start.starts_with("environment with ");
    match start.get(..4) {
        _ if start.starts_with(&other) => fault(0..other.len(), missing_from_answer(player)),
        Some("HOA:") => hoa::read_machine(text, setting, holes == Holes::Refused),
        _ if dot::is_dot(text) => dot::read_machine(text, setting),
        _ if kiss2::is_kiss2(text) => kiss2::read_machine(text, setting),
        _ if let Some(format) = unread_format(start) => {
            let at = text.len() - start.len();
            fault(
                at..at + 1,
                format!(
                    "this is {format}; a machine is read from TOML, JSON, HOA, AIGER, DOT or KISS2"
                ),
            )
        }
        _ if is_table => fault(
            0..0,
            "this table is for people to read; write the machine with --format json, hoa or aiger",
        ),
        _ => from_document(&document::parse(text)?, alphabet, player),
    }
}

/// Refuses a first mover that looks at what it reads, and holes where they are not allowed.
fn checked(file: MachineFile, alphabet: &Alphabet, holes: Holes) -> Parsed<MachineFile> {
    let MachineFile { machine, spans, .. } = &file;
    let role = alphabet.role(machine.player);
    let (read, written) = (role.player.opponent().writes(), role.player.writes());
    for (state, name) in machine.state_names().iter().enumerate() {
        let moves = machine.moves(state);
        let span = spans.get(state).cloned().unwrap_or_default();
        let unread = !role.domain(moves);
        if !role.can_force(moves | unread) {
            return fault(
                span,
                format!(
                    "the {written} of state `{name}` depends on the {read}, but the {} moves first",
                    role.player.name()
                ),
            );
        }
        if holes == Holes::Refused && unread.meets(role.reads.proper()) {
            let letters =
                GuardPrinter::new(alphabet).letters(role.reads, unread & role.reads.proper());
            return fault(
                span,
                format!(
                    "the machine is incomplete: state `{name}` has no edge for the {read} \
                     `{letters}`"
                ),
            );
        }
    }
    Ok(file)
}

/// The two ends and the guard of an edge in TOML or JSON.
pub fn edge_row<'v>(
    edge: &'v Value,
    readers: &mut ByPlayer<GuardReader>,
    player: Player,
) -> Parsed<([&'v str; 2], Bdd)> {
    let opponent = player.opponent();
    let [from, read, written, to] = edge.row(["from", opponent.writes(), player.writes(), "to"])?;
    let guard = read.parse(|text| readers[opponent].read(text))?
        & written.parse(|text| readers[player].read(text))?;
    Ok(([from.text()?, to.text()?], guard))
}

/// A machine in TOML or JSON, alone or inside an answer.
fn from_document(mut value: &Value, alphabet: &Alphabet, player: Player) -> Parsed<MachineFile> {
    if value.get("verdict").is_some() {
        let answer = value.allow_versioned(&json_answer::KEYS)?;
        value = answer
            .get(json_answer::key_of_machine(player))
            .map_or_else(|| fault(0..1, missing_from_answer(player)), Ok)?;
    }
    if let Some(root) = value.get("root") {
        return root.fault(
            "this is a tree, whose root has a label before any input; a machine has no `root`",
        );
    }
    value.allow_versioned(&["initial", "edges", "learned", "forced"])?;
    let initial = value.require("initial")?;
    let mut readers = GuardReader::of_both_sides(alphabet);
    let mut builder =
        MachineBuilder::new(alphabet, player, initial.text()?.to_owned(), &initial.span);
    for edge in value.require("edges")?.list()? {
        let (ends, moves) = edge_row(edge, &mut readers, player)?;
        builder.add(ends.map(String::from), moves, Answers::One, &edge.span)?;
    }
    Ok(builder.finish())
}
