//! The symbol table of a circuit.

use super::circuit::Listing;
use super::lines::Reader;
use crate::formats::read::faults::{Parsed, Span, fault};
use crate::formats::read::scanning::unquoted;

/// A name in the symbol table, and its line.
#[derive(Clone)]
pub struct Symbol {
    pub name: String,
    pub span: Span,
}

pub struct Symbols {
    pub inputs: Vec<Option<Symbol>>,
    pub latches: Vec<Option<Symbol>>,
    pub outputs: Vec<Option<Symbol>>,
}

pub fn read_symbols(reader: &mut Reader, circuit: &Listing) -> Parsed<Symbols> {
    let mut symbols = Symbols {
        inputs: vec![None; circuit.inputs.len()],
        latches: vec![None; circuit.latches.len()],
        outputs: vec![None; circuit.outputs.len()],
    };
    loop {
        let line = reader.line();
        let (position, name) = line.split_once([' ', '\t']).unwrap_or((line, ""));
        let place = position
            .get(1..)
            .and_then(|place| place.parse::<usize>().ok());
        let slot = match position.chars().next() {
            None | Some('c' | '\0') => return Ok(symbols),
            Some('i') => place.and_then(|place| symbols.inputs.get_mut(place)),
            Some('l')
                if let Some(slot) = place.and_then(|place| symbols.latches.get_mut(place)) =>
            {
                Some(slot)
            }
            Some(kind) if kind == circuit.output_kind => {
                place.and_then(|place| symbols.outputs.get_mut(place))
            }
            Some('l' | 'b') => continue,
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

/// The name of each, or else this letter with its place.
pub fn names(symbols: &[Option<Symbol>], letter: char) -> Vec<String> {
    let name = |(place, symbol): (usize, &Option<Symbol>)| {
        symbol
            .as_ref()
            .map_or_else(|| format!("{letter}{place}"), |symbol| symbol.name.clone())
    };
    symbols.iter().enumerate().map(name).collect()
}
