//! Reads LTL as Spot, SyFCo and Strix spell it.

use super::{Parsed, Span, fault, is_name_part, leading, skip_blank, string_at, unknown};
use crate::limits;
use boundsynth_automata::graph::Numbering;
use boundsynth_automata::ltl::{Binary, Unary};
use boundsynth_automata::{Ltl, Var, budget};

/// The signals that a formula may use. Each stands for the variable of its place.
#[derive(Default)]
pub struct Names {
    pub declared: Numbering<String>,
    /// Whether using a name declares it.
    pub open: bool,
}

impl Names {
    /// Declares a new name.
    pub fn add(&mut self, name: &str, span: Span) -> Parsed<Var> {
        if self.declared.len() == limits::SIGNALS {
            return fault(span, format!("the signals pass the limit of {}", limits::SIGNALS));
        }
        Ok(self.declared.number(name.to_owned()) as Var)
    }
}

#[derive(Clone, Copy, PartialEq)]
enum Infix {
    Junction(bool),
    Binary(Binary),
}

/// Each spelling with its level; higher levels bind tighter. Longer spellings come first.
const INFIXES: [(&str, u8, Infix); 27] = {
    use {Binary::*, Infix::Binary as B, Infix::Junction};
    [
        ("<-->", 0, B(Iff)),
        ("<->", 0, B(Iff)),
        ("<=>", 0, B(Iff)),
        ("-->", 0, B(Implies)),
        ("->", 0, B(Implies)),
        ("=>", 0, B(Implies)),
        ("↔", 0, B(Iff)),
        ("⇔", 0, B(Iff)),
        ("→", 0, B(Implies)),
        ("⇒", 0, B(Implies)),
        ("⊕", 1, B(Xor)),
        ("∨", 2, Junction(false)),
        ("∧", 3, Junction(true)),
        ("xor", 1, B(Xor)),
        ("^", 1, B(Xor)),
        ("||", 2, Junction(false)),
        ("|", 2, Junction(false)),
        ("\\/", 2, Junction(false)),
        ("+", 2, Junction(false)),
        ("&&", 3, Junction(true)),
        ("&", 3, Junction(true)),
        ("/\\", 3, Junction(true)),
        ("U", 4, B(Until)),
        ("W", 4, B(WeakUntil)),
        ("R", 4, B(Release)),
        ("V", 4, B(Release)),
        ("M", 4, B(StrongRelease)),
    ]
};

const PREFIXES: [(&str, Unary); 10] = {
    use Unary::*;
    [
        ("!", Not),
        ("~", Not),
        ("¬", Not),
        ("[]", Always),
        ("□", Always),
        ("<>", Eventually),
        ("◇", Eventually),
        ("◊", Eventually),
        ("○", Next),
        ("◯", Next),
    ]
};

pub fn is_word_part(character: char) -> bool {
    is_name_part(character) || matches!(character, '.' | '\'' | '@')
}

pub fn constant(word: &str) -> Option<bool> {
    [("true", true), ("1", true), ("false", false), ("0", false)]
        .iter()
        .find(|pair| pair.0.eq_ignore_ascii_case(word))
        .map(|pair| pair.1)
}

/// Refuses a formula that passes a limit.
pub fn bounded(formula: Ltl, span: Span) -> Parsed<Ltl> {
    if formula.depth() > limits::NESTING {
        return too_deep(span);
    }
    if formula.size() > limits::FORMULA_SIZE {
        return fault(span, format!("the formula passes the limit of {} operators and atoms", limits::FORMULA_SIZE));
    }
    Ok(formula)
}

pub fn too_deep<T>(span: Span) -> Parsed<T> {
    super::too_deep(span, limits::NESTING)
}

/// `X[first]`, or `F` or `G` over the steps from `first` to `last`.
pub fn over_steps(operator: Unary, first: usize, last: usize, body: Ltl, span: Span) -> Parsed<Ltl> {
    if first.max(last) > limits::NESTING {
        return too_deep(span);
    }
    if first > last {
        return fault(span, "the first step comes after the last");
    }
    let window = (first..last).fold(body.clone(), |rest, _| {
        Ltl::junction(operator == Unary::Always, [body.clone(), rest.unary(Unary::Next)])
    });
    bounded((0..first).fold(window, |rest, _| rest.unary(Unary::Next)), span)
}

pub fn parse(text: &str, names: &mut Names) -> Parsed<Ltl> {
    let mut parser = Parser { text, at: 0, names, depth: 0 };
    parser.advance(0)?;
    let formula = parser.expression(0)?;
    let starts_line = text[..parser.at].trim_end_matches([' ', '\t']).ends_with('\n');
    match parser.rest() {
        "" => Ok(formula),
        _ if starts_line => parser.expected("an operator such as `&`, since all lines make one formula"),
        _ => parser.expected("an operator"),
    }
}

struct Parser<'a> {
    text: &'a str,
    /// Always at the start of a token.
    at: usize,
    names: &'a mut Names,
    depth: usize,
}

impl<'a> Parser<'a> {
    fn rest(&self) -> &'a str {
        &self.text[self.at..]
    }

    fn advance(&mut self, length: usize) -> Parsed<()> {
        self.at = skip_blank(self.text, self.at + length)?;
        Ok(())
    }

    fn expected<T>(&self, what: &str) -> Parsed<T> {
        let found = match leading(self.rest(), is_word_part) {
            "" => &self.rest()[..self.rest().chars().next().map_or(0, char::len_utf8)],
            word => word,
        };
        fault(self.at..self.at + found.len(), super::expected(what, found))
    }

    fn is_declared(&self, name: &str) -> bool {
        self.names.declared.find(name).is_some()
    }

    fn infix_at(&self, text: &str) -> Option<(&'static str, u8, Infix)> {
        let word = leading(text, is_word_part);
        INFIXES
            .into_iter()
            .find(|(spelling, ..)| if word.is_empty() { text.starts_with(spelling) } else { word == *spelling })
    }

    fn expression(&mut self, least: u8) -> Parsed<Ltl> {
        let start = self.at;
        let mut left = self.nested(Self::operand)?;
        while let Some((spelling, level, infix)) = self.infix_at(self.rest()).filter(|infix| infix.1 >= least) {
            left = match infix {
                Infix::Binary(operator) => {
                    self.advance(spelling.len())?;
                    left.binary(
                        operator,
                        self.nested(|this| this.expression(level + u8::from(operator == Binary::Xor)))?,
                    )
                }
                Infix::Junction(and) => {
                    let mut parts = vec![left];
                    while let Some((spelling, ..)) = self.infix_at(self.rest()).filter(|next| next.2 == infix) {
                        budget::checkpoint();
                        self.advance(spelling.len())?;
                        parts.push(self.expression(level + 1)?);
                    }
                    Ltl::junction(and, parts)
                }
            };
            left = bounded(left, start..self.at)?;
        }
        Ok(left)
    }

    fn nested(&mut self, parse: impl FnOnce(&mut Self) -> Parsed<Ltl>) -> Parsed<Ltl> {
        self.depth += 1;
        budget::guard_stack();
        let formula = if self.depth > limits::NESTING { too_deep(self.at..self.at + 1) } else { parse(self) };
        self.depth -= 1;
        formula
    }

    fn operand(&mut self) -> Parsed<Ltl> {
        let rest = self.rest();
        if let Some((spelling, operator)) = PREFIXES.into_iter().find(|symbol| rest.starts_with(symbol.0)) {
            self.advance(spelling.len())?;
            return Ok(self.nested(Self::operand)?.unary(operator));
        }
        if rest.starts_with('(') {
            self.advance(1)?;
            let inner = self.expression(0)?;
            return if self.rest().starts_with(')') {
                self.advance(1).map(|()| inner)
            } else {
                self.expected("`)` or an operator")
            };
        }
        if rest.starts_with('"') {
            let (name, length) = string_at(self.text, self.at)?;
            return self.signal(&name, length);
        }
        let word = self.word();
        if self.is_declared(word) && !["", "0", "1"].contains(&word) && !self.must_be_operator(word) {
            self.signal(word, word.len())
        } else if let Some(value) = constant(word) {
            self.advance(word.len()).map(|()| Ltl::constant(value))
        } else if self.starts_with_operator(word) {
            let tail = &word[1..];
            if tail.len() > 2
                && tail.chars().all(char::is_lowercase)
                && !self.is_declared(tail)
                && constant(tail).is_none()
            {
                log::warn!(
                    "`{word}` is read as `{} {tail}`; to make it one name, list it or put it in quotes",
                    &word[..1]
                );
            }
            self.temporal()
        } else if word.is_empty()
            || word.starts_with(|first: char| first.is_ascii_digit())
            || self.infix_at(word).is_some()
        {
            self.expected("a signal, a constant or `(`")
        } else {
            self.signal(word, word.len())
        }
    }

    /// The word here, with an index like `[2]` unless that belongs to an operator.
    fn word(&self) -> &'a str {
        let (rest, word) = (self.rest(), leading(self.rest(), is_word_part));
        let digits =
            rest[word.len()..].strip_prefix('[').map_or("", |after| leading(after, |digit| digit.is_ascii_digit()));
        let indexed = rest
            .get(..word.len() + digits.len() + 2)
            .filter(|indexed| !word.is_empty() && !digits.is_empty() && indexed.ends_with(']'));
        indexed
            .filter(|indexed| self.is_declared(indexed) || !word.trim_matches(['F', 'G', 'X']).is_empty())
            .unwrap_or(word)
    }

    /// Even a declared `G` is an operator where an operand follows it.
    fn must_be_operator(&self, word: &str) -> bool {
        let after = self.rest()[word.len()..].trim_start();
        let operand_follows = (after.starts_with(|next| is_word_part(next) || "(\"".contains(next))
            || PREFIXES.iter().any(|prefix| after.starts_with(prefix.0)))
            && self.infix_at(after).is_none();
        word.trim_matches(['F', 'G', 'X']).is_empty() && operand_follows
    }

    fn starts_with_operator(&self, word: &str) -> bool {
        let operators = leading(word, |letter| "FGX".contains(letter)).len();
        let tail = &word[operators..];
        let fresh = self.names.open && !(operators == 1 && tail.starts_with(|first: char| first.is_ascii_digit()));
        operators > 0
            && (tail.is_empty()
                || fresh
                || constant(tail).is_some()
                || (1..=operators).any(|skipped| self.is_declared(&word[skipped..])))
    }

    fn temporal(&mut self) -> Parsed<Ltl> {
        let (start, rest) = (self.at, self.rest());
        let operator = if rest.starts_with('X') {
            Unary::Next
        } else if rest.starts_with('F') {
            Unary::Eventually
        } else {
            Unary::Always
        };
        let range = rest[1..].strip_prefix('[').filter(|after| after.starts_with(|first: char| first.is_ascii_digit()));
        let Some((range, _)) = range.and_then(|after| after.split_once(']')) else {
            self.advance(1)?;
            return Ok(self.nested(Self::operand)?.unary(operator));
        };
        let span = start..start + range.len() + 3;
        let (first, last) = range
            .split_once(':')
            .or(range.split_once(".."))
            .filter(|_| operator != Unary::Next)
            .unwrap_or((range, range));
        let (Ok(first), Ok(last)) = (first.trim().parse(), last.trim().parse()) else {
            return fault(span, "expected steps as in `X[2]` or `F[1:3]`");
        };
        self.advance(span.len())?;
        over_steps(operator, first, last, self.nested(Self::operand)?, span)
    }

    fn signal(&mut self, name: &str, length: usize) -> Parsed<Ltl> {
        let (declared, span) = (&self.names.declared, self.at..self.at + length);
        let var = match declared.find(name) {
            Some(number) => number as Var,
            None if self.names.open => self.names.add(name, span)?,
            None => return fault(span, unknown("signal", name, declared.iter().map(String::as_str))),
        };
        self.advance(length).map(|()| Ltl::signal(var))
    }
}
