//! Comparisons of typed signals in a formula: `pump = OFF`, `level < 20` or `next(level) <= level +
//! 1`.

use super::scope::Names;
use crate::formats::names::{as_bus_signal, is_word_part};
use crate::formats::read::faults::{Parsed, fault};
use crate::formats::read::scanning::{leading, skip_blank, unquoted};
use crate::formats::read::typed::{Integer, Relation, Value};
use crate::model::{limits, no_value};
use boundsynth_data::typed::{Domain, TypedSignal};
use boundsynth_data::{Ltl, Var};

/// These start like a relation, and are operators of formulas.
const ARROWS: [&str; 4] = ["<=>", "=>", "<->", "<-->"];

struct Reader<'a> {
    text: &'a str,
    /// Where the last token has ended.
    end: usize,
    names: &'a Names,
}

/// The comparison that starts here with a typed signal, and where it ends.
pub fn read(text: &str, at: usize, names: &Names) -> Parsed<Option<(Ltl, usize)>> {
    if names.typed.is_empty() {
        return Ok(None);
    }
    let mut reader = Reader {
        text,
        end: at,
        names,
    };
    let Some((typed, left)) = reader.signal()? else {
        return Ok(None);
    };
    let rest = reader.rest();
    let found = Relation::SYMBOLS
        .iter()
        .find(|(symbol, _)| rest.starts_with(symbol));
    let Some(&(symbol, relation)) =
        found.filter(|_| !ARROWS.iter().any(|arrow| rest.starts_with(arrow)))
    else {
        let (name, first) = (
            &typed.name,
            typed
                .domain
                .names()
                .first()
                .map_or(typed.domain.offset().to_string(), |&own| own.into()),
        );
        return fault(
            at..reader.end,
            format!(
                "`{name}` has the values {}; compare it, as in `{name} = {first}`",
                typed.domain
            ),
        );
    };
    reader.eat(symbol);
    let right = reader.operand(typed, relation)?;
    let formula = left
        .compared(relation, &right)
        .or_else(|cause| fault(at..reader.end, cause))?;
    Ok(Some((formula, reader.end)))
}

impl<'a> Reader<'a> {
    fn start(&self) -> usize {
        skip_blank(self.text, self.end).unwrap_or(self.end)
    }

    fn rest(&self) -> &'a str {
        &self.text[self.start()..]
    }

    fn eat(&mut self, symbol: &str) -> bool {
        let is_here = self.rest().starts_with(symbol);
        if is_here {
            self.end = self.start() + symbol.len();
        }
        is_here
    }

    /// A name with its indices, or a numeral with its sign. A prime is no part of it.
    fn word(&mut self) -> String {
        let rest = self.rest();
        let (word, length) = unquoted(rest).unwrap_or_else(|| {
            let sign = usize::from(rest.starts_with('-'));
            let mut length =
                sign + leading(&rest[sign..], |mark| is_word_part(mark) && mark != '\'').len();
            while let Some(index) = rest[length..]
                .strip_prefix('[')
                .map(|after| leading(after, |mark| mark.is_ascii_digit()))
                && rest[length + 1 + index.len()..].starts_with(']')
            {
                length += index.len() + 2;
            }
            (as_bus_signal(&rest[..length]), length)
        });
        self.end = self.start() + length;
        word
    }

    /// A typed signal now or in the next step, perhaps with a constant added. Otherwise nothing is
    /// passed.
    fn signal(&mut self) -> Parsed<Option<(&'a TypedSignal, Value)>> {
        let before = self.end;
        let mut word = self.word();
        let is_call = word == "next" && self.eat("(");
        if is_call {
            word = self.word();
        }
        let typed = self.names.typed.iter().find(|own| own.name == word);
        let Some(typed) = typed.filter(|_| !is_call || self.eat(")")) else {
            self.end = before;
            return Ok(None);
        };
        let bits = Vec::from_iter(typed.bits.clone().map(|signal| Ltl::signal(signal as Var)));
        let mut value = Value::of_signal(&typed.domain, &bits);
        if is_call || self.eat("'") {
            value = value.next();
        }
        if let Value::Integer(own) = &value
            && let Some(summand) = self.summand()
        {
            value = Value::Integer(
                Integer::sum(&[own.clone(), summand.into()])
                    .or_else(|cause| fault(before..self.end, cause))?,
            );
        }
        Ok(Some((typed, value)))
    }

    fn summand(&mut self) -> Option<i64> {
        let before = self.end;
        let sign = [("+", 1), ("-", -1)]
            .into_iter()
            .find(|(symbol, _)| self.eat(symbol));
        let summand = sign.and_then(|(_, sign)| Some(sign * integer(&self.word())?));
        if summand.is_none() {
            self.end = before;
        }
        summand
    }

    /// What the typed signal is compared with.
    fn operand(&mut self, typed: &TypedSignal, relation: Relation) -> Parsed<Value> {
        let (before, start) = (self.end, self.start());
        let word = self.word();
        let is_equality = matches!(relation, Relation::Equal | Relation::Unequal);
        match (&typed.domain, typed.domain.number_of(&word)) {
            (Domain::Range { .. }, number)
                if let Some(value) =
                    integer(&word).filter(|_| number.is_some() || !is_equality) =>
            {
                Ok(value.into())
            }
            (_, Some(_)) => Ok(Value::of_name(&word)),
            _ => {
                let span = start..std::mem::replace(&mut self.end, before);
                self.signal()?.map_or_else(
                    || fault(span, no_value(typed, &word)),
                    |(_, value)| Ok(value),
                )
            }
        }
    }
}

fn integer(word: &str) -> Option<i64> {
    word.parse()
        .ok()
        .filter(|own: &i64| own.unsigned_abs() <= limits::INTEGER as u64)
}
