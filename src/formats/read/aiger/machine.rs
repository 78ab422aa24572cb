//! Matches the inputs and outputs of a circuit with the signals of a specification.

use super::circuit::{Listing, read_circuit};
use super::lines::Reader;
use crate::formats::read::faults::{Parsed, Span, fault};
use crate::formats::read::ports::Ports;
use crate::formats::read::scanning::unquoted;
use crate::formats::read::signal_map::SignalMap;
use crate::formats::write::formula_text;
use boundsynth_data::graph::Numbering;
use boundsynth_data::{Alphabet, Controller, Player, Var};

/// The names that tools give to a reset that is active when high.
const RESETS: [&str; 2] = ["rst", "reset"];

/// A circuit as a file gives it.
pub struct CircuitFile {
    pub controller: Controller,
    /// What the user should know about how it was read.
    pub notes: Vec<String>,
}

/// A name in the symbol table, and its line.
#[derive(Clone)]
struct Symbol {
    name: String,
    span: Span,
}

/// The symbols of the inputs and of the outputs.
fn read_symbols(reader: &mut Reader, circuit: &Listing) -> Parsed<[Vec<Option<Symbol>>; 2]> {
    let mut inputs = vec![None; circuit.inputs.len()];
    let mut outputs = vec![None; circuit.outputs.len()];
    loop {
        let line = reader.line();
        let (position, name) = line.split_once([' ', '\t']).unwrap_or((line, ""));
        let place = position
            .get(1..)
            .and_then(|place| place.parse::<usize>().ok());
        let slot = match position.chars().next() {
            None | Some('c' | '\0') => return Ok([inputs, outputs]),
            Some('l') => continue,
            Some('i') => place.and_then(|place| inputs.get_mut(place)),
            Some('o') => place.and_then(|place| outputs.get_mut(place)),
            Some(_) => None,
        };
        let Some(slot) = slot else {
            return fault(
                reader.span.clone(),
                "expected the name of an input, latch or output, or `c`",
            );
        };
        // A binary file is held as one character for each byte.
        let name = if reader.whole.starts_with("aig") {
            String::from_utf8_lossy(&name.chars().map(|byte| byte as u8).collect::<Vec<_>>()).into()
        } else {
            name.to_owned()
        };
        let name = unquoted(&name)
            .filter(|_| name.starts_with('"'))
            .map_or(name.trim().to_owned(), |(name, _)| name);
        *slot = Some(Symbol {
            name,
            span: reader.span.clone(),
        });
    }
}

/// The variable of each input or output: by its name, or in order if none has one. A `spare` one
/// may have none.
fn match_signals(
    symbols: &[Option<Symbol>],
    spare: &[bool],
    alphabet: &Alphabet,
    map: &SignalMap,
    writer: Player,
) -> Parsed<Vec<Option<Var>>> {
    let side = alphabet.written_by(writer);
    if symbols.len() == side.vars.len() && symbols.iter().all(Option::is_none) {
        return Ok(side.vars.iter().copied().map(Some).collect());
    }

    let mut taken = rustc_hash::FxHashSet::default();
    let variable = |(place, symbol): (usize, &Option<Symbol>)| {
        let is_spare = spare.get(place) == Some(&true);
        let nameless = || fault(0..3, "each input and output needs a name of its own");
        let Some(Symbol { name, span }) = symbol else {
            return if is_spare && symbols.iter().any(Option::is_some) {
                Ok(None)
            } else {
                nameless()
            };
        };
        if is_spare && map.find(name).is_none() {
            return Ok(None);
        }
        let var = map.variable(name, Some(writer), span.clone())?;
        if taken.insert(var) {
            Ok(Some(var))
        } else {
            nameless()
        }
    };
    symbols.iter().enumerate().map(variable).collect()
}

/// By the symbol table, or else `i0`, `i1`, … and `o0`, `o1`, ….
pub fn ports(text: &str) -> Parsed<Ports> {
    let mut reader = Reader {
        whole: text,
        rest: text,
        span: 0..0,
    };
    let circuit = read_circuit(&mut reader)?;
    let [inputs, outputs] = read_symbols(&mut reader, &circuit)?;
    let [reads, writes] = [(inputs, 'i'), (outputs, 'o')].map(|(symbols, prefix)| {
        let name = |(place, symbol): (usize, Option<Symbol>)| {
            symbol.map_or_else(|| format!("{prefix}{place}"), |symbol| symbol.name)
        };
        symbols.into_iter().enumerate().map(name).collect()
    });
    Ok(Ports {
        reads,
        writes,
        are_letters: false,
    })
}

/// An input that nothing reads need not be a signal of the specification: Yosys leaves the clock
/// so. Neither need a reset, which then stays low.
pub fn read(text: &str, alphabet: &Alphabet, player: Player) -> Parsed<CircuitFile> {
    let mut reader = Reader {
        whole: text,
        rest: text,
        span: 0..0,
    };
    let mut circuit = read_circuit(&mut reader)?;
    let order = circuit
        .renumber()
        .and_then(|()| circuit.evaluation_order())
        .or_else(|message| fault(0..3, message))?;
    let [input_symbols, output_symbols] = read_symbols(&mut reader, &circuit)?;
    let map = SignalMap::new(alphabet, player);
    let is_reset = |name: &str| RESETS.contains(&name.trim_end_matches('_'));
    let mut is_spare = circuit.unread_inputs();
    for (is_spare, symbol) in is_spare.iter_mut().zip(&input_symbols) {
        *is_spare |= symbol.as_ref().is_some_and(|symbol| is_reset(&symbol.name));
    }
    let inputs = match_signals(&input_symbols, &is_spare, alphabet, &map, player.opponent())?;
    let outputs: Vec<Var> = match_signals(&output_symbols, &[], alphabet, &map, player)?
        .into_iter()
        .flatten()
        .collect();
    let ignored = input_symbols
        .iter()
        .zip(&inputs)
        .filter_map(|(symbol, var)| symbol.as_ref().filter(|_| var.is_none()));
    let notes = ignored.map(|Symbol { name, .. }| {
        let treatment = if is_reset(name) {
            "it is taken for a reset, and held low"
        } else {
            "nothing reads it, so it was left out"
        };
        format!("the circuit's input `{name}` is not in the specification; {treatment}")
    });
    let notes = notes.collect();
    let written: Numbering<Var> = outputs.iter().copied().collect();
    if let Some(missing) = alphabet
        .written_by(player)
        .vars
        .iter()
        .find(|var| written.find(var).is_none())
    {
        let name = &formula_text::variable_names(alphabet)[*missing as usize];
        return fault(
            0..3,
            format!("the machine is over other signals: it does not write `{name}`"),
        );
    }
    let read: Numbering<Var> = alphabet.read_by(player).vars.iter().copied().collect();
    let places = Vec::from_iter(inputs.iter().map(|var| read.find(var.as_ref()?)));
    let mut circuit = circuit.graph(&order, &places, read.len());
    let in_order = alphabet
        .written_by(player)
        .vars
        .iter()
        .filter_map(|var| written.find(var));
    circuit.outputs = in_order.map(|place| circuit.outputs[place]).collect();
    Ok(CircuitFile {
        controller: Controller { player, circuit },
        notes,
    })
}
