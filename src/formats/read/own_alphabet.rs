//! The signals or letters of a machine that comes without its specification.

use super::document::{self, Value};
use super::faults::{Parsed, fault};
use super::formula::{self, Names};
use super::machine::{after_verdict, circuit_in, unread_format};
use super::ports::Ports;
use super::signals::Signals;
use super::{aiger, declaration, dot, hoa, kiss2};
use crate::formats::names::is_word_part;
use crate::formats::write::declaration::Declaration;
use crate::formats::write::hoa::COUNTER_STRATEGY_HEADER;
use crate::formats::write::json_answer::key_of_machine;
use crate::model::Verdict;
use boundsynth_data::graph::Numbering;
use boundsynth_data::ltl::Syntax;
use boundsynth_data::side::Bus;
use boundsynth_data::typed::{Domain, TypedSignal};
use boundsynth_data::{Alphabet, Player, Side};

/// A machine is the system's unless its file says otherwise.
pub fn player_of(text: &str) -> Player {
    if is_counter_strategy(text) {
        Player::Environment
    } else {
        Player::System
    }
}

fn is_counter_strategy(text: &str) -> bool {
    let has_key = || {
        document::parse(text)
            .is_ok_and(|value| value.get(key_of_machine(Player::Environment)).is_some())
            || matches!(
                circuit_in(text, Player::Environment, |_| Ok(())),
                Ok(Some(()))
            )
    };
    text.trim_start()
        .starts_with(&Verdict::Unrealizable.to_string())
        || text.lines().any(|line| line == COUNTER_STRATEGY_HEADER)
        || declaration::read(text).is_ok_and(|own| own.is_some_and(|own| own.is_counter_strategy))
        || document::is_document(text) && has_key()
}

/// The machine moves second in it, which any machine can.
pub fn read(text: &str, player: Player) -> Parsed<Alphabet> {
    let start = after_verdict(text, player);
    let mut declared = declaration::read(text)?;
    let ports = match start.get(..4) {
        _ if let Some(ports) = circuit_in(text, player, |circuit| {
            declaration::read(circuit).and_then(|own| Ok((aiger::ports(circuit)?, own)))
        })? =>
        {
            declared = ports.1;
            numbered_or(ports.0, &declared, player)
        }
        Some("HOA:") => numbered_or(hoa::ports(text)?, &declared, player),
        _ if kiss2::is_kiss2(text) => numbered_or(kiss2::ports(text, player)?, &declared, player),
        _ if dot::is_dot(text) => of_graph(&dot::cells(text)?, &declared, player),
        // The reader of machines says what is wrong with any other text.
        _ if !document::is_document(text) || unread_format(text).is_some() => {
            return Ok(Alphabet::empty());
        }
        _ => of_document(text, &mut declared, player)?,
    };
    alphabet_of(ports, &declared.unwrap_or_default(), player)
}

/// With each declared bus and typed signal that the signals have in a row. A typed one may also be
/// listed by its own name.
pub fn alphabet_of(ports: Ports, declared: &Declaration, player: Player) -> Parsed<Alphabet> {
    let (inputs, outputs) = match player {
        Player::System => (ports.reads, ports.writes),
        Player::Environment => (ports.writes, ports.reads),
    };
    if ports.are_letters {
        return Ok(Alphabet::of_letters(inputs, outputs, player.opponent()));
    }
    let mut signals = Signals::default();
    for (names, writer) in [(inputs, Player::Environment), (outputs, Player::System)] {
        let bits = |name: String| {
            declared
                .types
                .get(&name)
                .map_or_else(|| vec![name.clone()], |own| own.bit_names(&name))
        };
        for name in Numbering::from_iter(names.into_iter().flat_map(bits)).iter() {
            signals.declare(name, writer, 0..0)?;
        }
    }
    let mut alphabet = signals.alphabet(player.opponent(), |signal| signal);
    let buses = Numbering::from_iter(declared.buses.iter().map(String::as_str));
    for side in [&mut alphabet.inputs, &mut alphabet.outputs] {
        side.buses = buses_on(side, &buses);
        side.typed = typed_on(side, declared);
    }
    Ok(alphabet)
}

fn typed_on(side: &Side, declared: &Declaration) -> Vec<TypedSignal> {
    let places = Numbering::from_iter(&side.names);
    let found = declared.types.iter().filter_map(|(name, domain)| {
        let bits = domain.bit_names(name);
        let start = places.find(&&bits[0])?;
        side.names[start..].starts_with(&bits).then(|| TypedSignal {
            name: name.clone(),
            bits: start..start + bits.len(),
            domain: domain.clone(),
        })
    });
    let mut typed = Vec::from_iter(found);
    typed.sort_by_key(|own| own.bits.start);
    typed
}

fn buses_on(side: &Side, names: &Numbering<&str>) -> Vec<Bus> {
    let bus = |(start, first): (usize, &String)| {
        let name = first
            .strip_suffix("_0")
            .filter(|name| names.find(name).is_some())?;
        let signals = side.names[start..]
            .iter()
            .zip(0..)
            .take_while(|&(own, index)| *own == format!("{name}_{index}"));
        Some(Bus {
            name: name.into(),
            signals: start..start + signals.count(),
        })
    };
    side.names.iter().enumerate().filter_map(bus).collect()
}

/// The declared letters, if the file's signals only number them.
fn numbered_or(ports: Ports, declared: &Option<Declaration>, player: Player) -> Ports {
    match declared {
        Some(own) if own.are_letters => with_declared(own, [Vec::new(), Vec::new()], player),
        _ => ports,
    }
}

/// The declared signals or letters, and then those that an editor has added.
fn with_declared(
    declared: &Declaration,
    [reads, writes]: [Vec<String>; 2],
    player: Player,
) -> Ports {
    let values = Numbering::from_iter(declared.types.values().flat_map(Domain::names));
    let joined = |writer, mut found: Vec<String>| {
        found.retain(|name| {
            values.find(name.as_str()).is_none() && !declared.types.contains_key(name)
        });
        Numbering::from_iter(declared.written_by(writer).iter().cloned().chain(found)).into_items()
    };
    let mut ports = Ports {
        reads: joined(player.opponent(), reads),
        writes: joined(player, writes),
        are_letters: declared.are_letters,
    };
    ports
        .writes
        .retain(|name| declared.are_letters || !ports.reads.contains(name));
    ports
}

fn of_document(text: &str, declared: &mut Option<Declaration>, player: Player) -> Parsed<Ports> {
    let value = &document::parse(text)?;
    if let Some(listed) = value.get("signals") {
        let buses = listed
            .get("buses")
            .map(Value::list)
            .transpose()?
            .unwrap_or_default();
        declared.get_or_insert_default().buses = buses
            .iter()
            .map(|name| name.text().map(String::from))
            .collect::<Parsed<_>>()?;
        if let Some(types) = listed.get("types") {
            declared.get_or_insert_default().types = declaration::types(text, types.span.clone())?;
        }
        return of_list(listed, player);
    }
    let machine = value.get(key_of_machine(player)).unwrap_or(value);
    let mut cells = [Numbering::default(), Numbering::default()];
    for edge in machine.items("edges")? {
        let [_, read, written, _] = edge.row(["from", "read", "written", "to"])?;
        cells[0].number(read.text()?.to_owned());
        cells[1].number(written.text()?.to_owned());
    }
    let cells = cells.map(Numbering::into_items);
    let signals = SignalsInCells::new(&cells);
    // They are signals if some cell is a formula, such as `!g` or `true`.
    Ok(of_cells(
        &cells,
        signals.has_formula,
        signals,
        declared,
        player,
    ))
}

/// A learning library's letters may look like formulas, as `A & B` or `True` do. So it takes a
/// negation to make them signals.
fn of_graph(cells: &dot::Cells, declared: &Option<Declaration>, player: Player) -> Ports {
    let signals = SignalsInCells::new(&cells.formulas);
    let has_negation = cells
        .formulas
        .iter()
        .flatten()
        .any(|cell| cell.contains(['!', '~', '¬']));
    of_cells(
        &cells.letters,
        has_negation && signals.are_all_formulas,
        signals,
        declared,
        player,
    )
}

fn of_cells(
    cells: &[Vec<String>; 2],
    look_like_signals: bool,
    signals: SignalsInCells,
    declared: &Option<Declaration>,
    player: Player,
) -> Ports {
    let guessed = Declaration {
        are_letters: !look_like_signals,
        ..Declaration::default()
    };
    let declared = declared.as_ref().unwrap_or(&guessed);
    if !declared.are_letters {
        return with_declared(declared, signals.names, player);
    }
    let letters = cells
        .each_ref()
        .map(|own| own.iter().filter(|&cell| cell != "*").cloned().collect());
    let mut ports = with_declared(declared, letters, player);
    for side in [&mut ports.reads, &mut ports.writes] {
        side.extend(side.is_empty().then(|| "any".to_owned()));
    }
    ports
}

fn of_list(listed: &Value, player: Player) -> Parsed<Ports> {
    let are_letters = listed.require("are_letters")?.truth()?;
    let names = |player: Player| {
        let list = listed.require(&format!("{}s", player.writes()))?;
        let names = list
            .list()?
            .iter()
            .map(|name| name.text().map(String::from));
        match names.collect::<Parsed<Numbering<_>>>()?.into_items() {
            none if none.is_empty() && are_letters => {
                fault(list.span.clone(), "at least one letter is needed")
            }
            names => Ok(names),
        }
    };
    Ok(Ports {
        reads: names(player.opponent())?,
        writes: names(player)?,
        are_letters,
    })
}

/// What the read and the written cells are if they are taken for formulas.
struct SignalsInCells {
    names: [Vec<String>; 2],
    /// Some cell is more than a name.
    has_formula: bool,
    are_all_formulas: bool,
}

impl SignalsInCells {
    fn new(cells: &[Vec<String>; 2]) -> SignalsInCells {
        let (mut has_formula, mut are_all_formulas) = (false, true);
        let names = cells.each_ref().map(|cells| {
            let mut names = Names {
                open: true,
                ..Names::default()
            };
            for cell in cells {
                // A whole word is a name, also if it starts like a temporal operator.
                let words = cell.split(|mark: char| !is_word_part(mark));
                let is_name = |word: &&str| {
                    word.starts_with(char::is_alphabetic)
                        && !["true", "false", "xor"].contains(word)
                };
                names.declared.extend(
                    words
                        .filter(|word| is_name(word) && !cell.contains('"'))
                        .map(String::from),
                );
                let formula = formula::parse(cell, &mut names);
                are_all_formulas &= formula.is_ok() || cell == "*";
                has_formula |=
                    formula.is_ok_and(|formula| !matches!(formula.syntax(), Syntax::Signal(_)));
            }
            names.declared.into_items()
        });
        SignalsInCells {
            names,
            has_formula,
            are_all_formulas,
        }
    }
}
