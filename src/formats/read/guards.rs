//! Reads sets of letters: Boolean formulas over signals, or the names of letters.

use super::faults::{Parsed, fault};
use super::formula::{self, Names};
use crate::model::wording::unknown;
use boundsynth_data::{Alphabet, Bdd, ByPlayer, Ltl, Player, Side, Var};
use rustc_hash::FxHashMap;

/// Reads what one player writes.
pub struct GuardReader<'a> {
    side: &'a Side,
    /// The variables of the other side, if a formula may have them too.
    read_vars: &'a [Var],
    kind: &'static str,
    /// The side's own names come first; the others are known only for a better message.
    names: Names,
    known: FxHashMap<String, Bdd>,
}

impl<'a> GuardReader<'a> {
    pub fn new(alphabet: &'a Alphabet, writer: Player) -> Self {
        let side = alphabet.written_by(writer);
        let names = match side.lettered {
            true => Names {
                declared: side.names.iter().cloned().collect(),
                ..Names::default()
            },
            false => Names::of_signals([side, alphabet.read_by(writer)]),
        };
        GuardReader {
            side,
            read_vars: &[],
            kind: writer.writes(),
            names,
            known: FxHashMap::default(),
        }
    }

    /// For what is written as a function of what is read.
    pub fn of_answers(alphabet: &'a Alphabet, writer: Player) -> Self {
        GuardReader {
            read_vars: &alphabet.read_by(writer).vars,
            ..GuardReader::new(alphabet, writer)
        }
    }

    /// The readers of inputs and of outputs.
    pub fn of_both_sides(alphabet: &'a Alphabet) -> ByPlayer<Self> {
        ByPlayer::new(|writer| GuardReader::new(alphabet, writer))
    }

    /// A letter or `*`; or a satisfiable Boolean formula, where nothing means `true`.
    pub fn read(&mut self, text: &str) -> Parsed<Bdd> {
        if let Some(&known) = self.known.get(text) {
            return Ok(known);
        }
        let guard = match self
            .names
            .declared
            .find(text)
            .filter(|&number| number < self.side.names.len())
        {
            Some(number) if self.side.lettered => self.side.letter(number),
            _ if ["", "*"].contains(&text.trim()) => Bdd::TRUE,
            _ if self.side.lettered => {
                return fault(
                    0..text.len(),
                    unknown(self.kind, text, self.side.names.iter().map(String::as_str)),
                );
            }
            _ => self.formula(text)?,
        };
        self.known.insert(text.to_owned(), guard);
        Ok(guard)
    }

    fn formula(&mut self, text: &str) -> Parsed<Bdd> {
        let refuse = |message: String| fault(0..text.len(), message);
        let formula = formula::parse(text, &mut self.names)?;
        if let Some(&foreign) = formula
            .signals()
            .iter()
            .rfind(|&&number| number as usize >= self.side.vars.len() + self.read_vars.len())
        {
            return refuse(format!(
                "`{}` is not an {}",
                self.names.whole_name(foreign),
                self.kind
            ));
        }
        let var = |number: usize| {
            self.side
                .vars
                .get(number)
                .unwrap_or_else(|| &self.read_vars[number - self.side.vars.len()])
        };
        match formula
            .map_signals(&mut |number| Ltl::signal(*var(number as usize)))
            .to_guard()
        {
            None => refuse("a temporal operator has no meaning here".into()),
            Some(Bdd::FALSE) => refuse(format!("no {} satisfies this", self.kind)),
            // The bits of a typed signal may be named too, and must not tell its greatest value
            // from a spare number.
            Some(guard) => Ok(self.side.reading_spare_numbers(guard)),
        }
    }
}
