//! Formulas in prefix notation. `$ n` opens a *buffer* of n formulas, whose last is its value, and
//! `? i` recalls one of them.

use super::scope::Scope;
use crate::formats::read::faults::{Parsed, Span, expected, fault, nested_past, span_in};
use crate::formats::read::typed::{Value, gates};
use crate::model::limits;
use boundsynth_data::{Ltl, budget};
use std::str::SplitWhitespace;

struct Reader<'s, 'a> {
    scope: &'s mut Scope<'a>,
    words: SplitWhitespace<'a>,
    line: Span,
    /// The formulas of the innermost buffer so far.
    buffer: Vec<Ltl>,
}

pub fn read<'a>(scope: &mut Scope<'a>, line: &'a str) -> Parsed<Ltl> {
    let mut reader = Reader {
        line: span_in(scope.text, line),
        words: line.split_whitespace(),
        scope,
        buffer: Vec::new(),
    };
    let formula = reader.formula(0)?;
    match reader.word() {
        ("", _) => Ok(formula),
        (word, span) => fault(
            span,
            expected("the end of a formula in prefix notation", word),
        ),
    }
}

impl<'a> Reader<'_, 'a> {
    /// It is empty at the end of the line.
    fn word(&mut self) -> (&'a str, Span) {
        let word = self.words.next();
        word.map_or(("", self.line.end..self.line.end), |word| {
            (word, span_in(self.scope.text, word))
        })
    }

    fn number(&mut self, is_fit: impl Fn(&usize) -> bool, what: &str) -> Parsed<usize> {
        let (word, span) = self.word();
        word.parse()
            .ok()
            .filter(is_fit)
            .map_or_else(|| fault(span, expected(what, word)), Ok)
    }

    fn formula(&mut self, depth: usize) -> Parsed<Ltl> {
        let (word, span) = self.word();
        if depth > limits::NESTING {
            return nested_past(span, limits::NESTING);
        }
        budget::guard_stack();
        let formula = match word {
            "" => return fault(span, expected("an operand", word)),
            "0" | "1" => Ltl::constant(word == "1"),
            "!" => gates::not(&self.formula(depth + 1)?),
            "&" => gates::and(&self.formula(depth + 1)?, &self.formula(depth + 1)?),
            "|" => gates::or(&self.formula(depth + 1)?, &self.formula(depth + 1)?),
            "^" => gates::xor(&self.formula(depth + 1)?, &self.formula(depth + 1)?),
            "$" => {
                let length = self.number(|&own| own > 0, "the length of a buffer")?;
                let outer = std::mem::take(&mut self.buffer);
                while self.buffer.len() < length {
                    let entry = self.formula(depth + 1)?;
                    self.buffer.push(entry);
                }
                std::mem::replace(&mut self.buffer, outer).swap_remove(length - 1)
            }
            "?" => {
                let length = self.buffer.len();
                let place = self.number(
                    |&own| own < length,
                    "the place of an earlier formula in the buffer",
                )?;
                self.buffer[place].clone()
            }
            _ => self
                .scope
                .variable(word, span.clone())?
                .truth()
                .or_else(|cause| fault(span.clone(), cause))?,
        };
        self.scope
            .draft
            .checked(Ok(Value::Truth(formula.clone())), &span)
            .map(|_| formula)
    }
}
