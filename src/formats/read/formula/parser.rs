//! Precedence climbing over the text itself, since what a word is depends on where it stands and
//! what is declared.

use super::negation;
use super::operators::{self, Dialect, Infix};
use super::outline::Outline;
use super::scope::Names;
use super::size::{bounded, too_deep};
use super::window::Window;
use crate::formats::names::{constant, is_word_part};
use crate::formats::read::faults::{HYPER_LTL, Parsed, Span, expected, fault};
use crate::formats::read::scanning::{leading, opens_string, skip_blank, string_at};
use crate::model::wording::unknown;
use crate::model::{Clause, limits};
use boundsynth_data::ltl::{Binary, Unary};
use boundsynth_data::{Ltl, Var, budget};

const FUTURE_LETTERS: [char; 3] = ['F', 'G', 'X'];
/// Brackets that hold a range of steps are shorter than this.
const MAX_WINDOW_TEXT: usize = 64;
const MAX_XOR_WARNINGS: usize = 10;

/// A formula in Spot's syntax. If `names` is open, it gains the signals that the formula brings in.
pub fn parse(text: &str, names: &mut Names) -> Parsed<Ltl> {
    parse_in(Dialect::Spot, text, names)
}

pub fn parse_in(dialect: Dialect, text: &str, names: &mut Names) -> Parsed<Ltl> {
    Parser::new(dialect, text, names).whole_text()
}

/// The formula, and the assumptions and guarantees that it is made of.
pub fn parse_with_clauses(
    dialect: Dialect,
    text: &str,
    names: &mut Names,
) -> Parsed<(Ltl, Vec<Clause>)> {
    let mut parser = Parser::new(dialect, text, names);
    parser.outline = Some(Outline::default());
    let formula = parser.whole_text()?;
    let clauses = parser.outline.map(|outline| outline.clauses(&formula));
    Ok((formula, clauses.unwrap_or_default()))
}

struct Parser<'a> {
    dialect: Dialect,
    text: &'a str,
    /// Always at the start of a token.
    at: usize,
    /// Where the token before it ended.
    end: usize,
    names: &'a mut Names,
    depth: usize,
    /// The latest disjunction, with the place of each disjunct.
    last_disjuncts: Vec<Span>,
    xor_warnings: usize,
    outline: Option<Outline>,
}

/// What stands between the brackets that start the text, and their length. `[]` is an operator of
/// its own.
fn brackets(text: &str) -> Option<(&str, usize)> {
    let inside = text.trim_start().strip_prefix('[')?;
    let (content, _) = inside[..inside.floor_char_boundary(MAX_WINDOW_TEXT)].split_once(']')?;
    (!content.is_empty()).then_some((content, text.len() - inside.len() + content.len() + 1))
}

/// The text on one line, without its middle if it is long.
fn excerpt(text: &str) -> String {
    const ENDS: usize = 25;
    let characters: Vec<char> = text
        .split_whitespace()
        .collect::<Vec<_>>()
        .join(" ")
        .chars()
        .collect();
    match characters
        .len()
        .checked_sub(ENDS)
        .filter(|&tail| tail > ENDS)
    {
        Some(tail) => characters[..ENDS]
            .iter()
            .chain(&['…'])
            .chain(&characters[tail..])
            .collect(),
        None => characters.into_iter().collect(),
    }
}

impl<'a> Parser<'a> {
    fn new(dialect: Dialect, text: &'a str, names: &'a mut Names) -> Self {
        Parser {
            dialect,
            text,
            at: 0,
            end: 0,
            names,
            depth: 0,
            last_disjuncts: Vec::new(),
            xor_warnings: 0,
            outline: None,
        }
    }

    /// One formula, perhaps with a semicolon after it.
    fn whole_text(&mut self) -> Parsed<Ltl> {
        self.advance(0)?;
        let start = self.at;
        let formula = self.expression(0)?;
        self.note_place(&formula, start..self.end);
        if self.rest().starts_with(';') && skip_blank(self.text, self.at + 1)? == self.text.len() {
            return Ok(formula);
        }
        match self.rest() {
            "" => Ok(formula),
            _ if self.starts_line() => {
                self.expected("an operator such as `&`, since all lines make one formula")
            }
            _ => self.expected("an operator"),
        }
    }

    fn note_place(&mut self, formula: &Ltl, span: Span) {
        if let Some(outline) = &mut self.outline {
            outline.add(formula, span);
        }
    }

    fn rest(&self) -> &'a str {
        &self.text[self.at..]
    }

    fn starts_line(&self) -> bool {
        self.text[self.end..self.at].contains('\n')
    }

    /// Passes a token of this length, and the blanks and comments after it.
    fn advance(&mut self, length: usize) -> Parsed<()> {
        self.end = self.at + length;
        self.at = skip_blank(self.text, self.end)?;
        Ok(())
    }

    fn expected<T>(&self, what: &str) -> Parsed<T> {
        let found = match leading(self.rest(), is_word_part) {
            "" => &self.rest()[..self.rest().chars().next().map_or(0, char::len_utf8)],
            word => word,
        };
        fault(self.at..self.at + found.len(), expected(what, found))
    }

    /// The operator here. A word that only starts with one must touch the operand before it, or
    /// else be no name: `G a` and `Ready` on two lines lack an operator.
    fn infix(&self) -> Option<(Infix, usize)> {
        let (infix, length) = operators::infix(self.rest())?;
        let word = leading(self.rest(), is_word_part);
        let tail = word
            .get(length..)
            .unwrap_or("")
            .trim_start_matches(FUTURE_LETTERS);
        let is_clear = self.at == self.end || tail.chars().count() <= 1 || self.names.has(tail);
        (word.len() <= length || is_clear && !self.names.has(word)).then_some((infix, length))
    }

    /// The longest expression whose operators have at least this level.
    fn expression(&mut self, least: u8) -> Parsed<Ltl> {
        let start = self.at;
        let mut left = self.nested(Self::operand)?;
        while let Some((infix, length)) = self
            .infix()
            .filter(|&(infix, _)| self.dialect.level(infix) >= least)
        {
            left = match infix {
                Infix::Binary(operator) => self.binary(left, start, operator, length)?,
                Infix::And | Infix::Or => self.junction(left, start, infix)?,
            };
            left = bounded(left, start..self.at)?;
        }
        Ok(left)
    }

    /// The operator here, which has this length, and its right operand. The left one began at
    /// `start`.
    fn binary(&mut self, left: Ltl, start: usize, operator: Binary, length: usize) -> Parsed<Ltl> {
        let left_span = start..self.end;
        let last_on_left = self.bare_disjuncts(&left_span).last().cloned();
        self.advance(length)?;
        let right_start = self.at;
        let level = self.dialect.level(Infix::Binary(operator))
            + u8::from(self.dialect.groups_to_the_left(operator));
        let right = self.nested(|this| this.expression(level))?;
        if operator == Binary::Implies {
            self.note_place(&left, left_span);
            self.note_place(&right, right_start..self.end);
        } else if operator == Binary::Xor {
            self.warn_of_bare_disjunction(left_span, last_on_left, right_start..self.end);
        }
        Ok(left.binary(operator, right))
    }

    /// A whole run of `&` or of `|` becomes one node, so a long list nests no deeper than a short
    /// one.
    fn junction(&mut self, first: Ltl, start: usize, infix: Infix) -> Parsed<Ltl> {
        let mut parts = vec![first];
        let mut spans = Vec::from_iter(std::iter::once(start..self.end));
        while let Some((_, length)) = self.infix().filter(|&(next, _)| next == infix) {
            budget::checkpoint();
            self.advance(length)?;
            let start = self.at;
            parts.push(self.expression(self.dialect.level(infix) + 1)?);
            spans.push(start..self.end);
        }
        if infix == Infix::Or {
            self.last_disjuncts = spans;
        } else {
            for (part, span) in parts.iter().zip(spans) {
                self.note_place(part, span);
            }
        }
        Ok(Ltl::junction(infix == Infix::And, parts))
    }

    /// The disjuncts with which the expression just read at this place ends, if no parentheses
    /// enclose them.
    fn bare_disjuncts(&self, span: &Span) -> &[Span] {
        if self
            .last_disjuncts
            .last()
            .is_some_and(|last| last.end == span.end)
        {
            &self.last_disjuncts
        } else {
            &[]
        }
    }

    /// Spot gives `xor` only the disjuncts next to it.
    fn warn_of_bare_disjunction(&mut self, left: Span, last_on_left: Option<Span>, right: Span) {
        let first_on_right = self.bare_disjuncts(&right).first().cloned();
        if last_on_left.is_none() && first_on_right.is_none()
            || self.xor_warnings == MAX_XOR_WARNINGS
        {
            return;
        }
        self.xor_warnings += 1;
        let part = |span: Span| excerpt(&self.text[span]);
        let grouped = |span: &Span, is_bare: bool| {
            if is_bare {
                format!("({})", part(span.clone()))
            } else {
                part(span.clone())
            }
        };
        let ours = format!(
            "{} xor {}",
            grouped(&left, last_on_left.is_some()),
            grouped(&right, first_on_right.is_some())
        );
        let near =
            last_on_left.unwrap_or(left.clone()).start..first_on_right.unwrap_or(right.clone()).end;
        let spots = format!(
            "{} ({}) {}",
            part(left.start..near.start),
            part(near.clone()),
            part(near.end..right.end)
        );
        log::warn!(
            "`{}` is read as `{ours}`, but Spot reads `{}`; write the parentheses that you mean",
            part(left.start..right.end),
            spots.trim()
        );
    }

    /// Parses one level deeper, within the limits on nesting.
    fn nested(&mut self, parse: impl FnOnce(&mut Self) -> Parsed<Ltl>) -> Parsed<Ltl> {
        self.depth += 1;
        budget::guard_stack();
        let formula = if self.depth > limits::NESTING {
            too_deep(self.at..self.at + 1)
        } else {
            parse(self)
        };
        self.depth -= 1;
        formula
    }

    /// An atom with the operators before and the signs after it.
    fn operand(&mut self) -> Parsed<Ltl> {
        if let Some((operator, length)) = operators::prefix_symbol(self.rest()) {
            self.advance(length)?;
            return Ok(self.nested(Self::operand)?.unary(operator));
        }
        let word = self.word();
        if self.is_hyper_quantifier(word) {
            return fault(self.at..self.at + word.len(), HYPER_LTL);
        }
        let mut formula = match self.leading_operator(word) {
            Some(operator) => return self.temporal(operator),
            None => self.atom(word)?,
        };
        while let Some((value, length)) = negation::postfix(self.rest()) {
            formula = bounded(formula.with_value(value), self.at..self.at + length)?;
            self.advance(length)?;
        }
        Ok(formula)
    }

    fn is_hyper_quantifier(&self, word: &str) -> bool {
        self.rest().starts_with(['∀', '∃'])
            || ["forall", "exists"].contains(&word)
                && self.starts_operand(&self.rest()[word.len()..])
    }

    /// A formula in parentheses, a name or a constant. `word` is the word here, if any.
    fn atom(&mut self, word: &str) -> Parsed<Ltl> {
        if self.rest().starts_with('(') {
            self.advance(1)?;
            let inner = self.expression(0)?;
            if !self.rest().starts_with(')') {
                return self.expected("`)` or an operator");
            }
            return self.advance(1).map(|()| inner);
        }
        if opens_string(self.rest()) {
            let (name, length) = string_at(self.text, self.at)?;
            return self.signal(&name, length);
        }
        if self.is_declared_word(word) {
            return self.signal(word, word.len());
        }
        if let Some(barred) = negation::barred(word) {
            return Ok(self.signal(&barred.name, barred.length)?.negated());
        }
        // A digit is a constant even where an operator touches it, as in `1Ua`.
        let glued = word
            .get(..1)
            .filter(|digit| constant(digit).is_some() && operators::infix(&word[1..]).is_some());
        let symbols = [("⊤", true), ("⊥", false)]
            .into_iter()
            .find(|(symbol, _)| self.rest().starts_with(symbol));
        let spelled = [Some(word), glued]
            .into_iter()
            .flatten()
            .find_map(|word| Some((word, constant(word)?)));
        if let Some((spelling, value)) = spelled.or(symbols) {
            return self.advance(spelling.len()).map(|()| Ltl::constant(value));
        }
        if word.is_empty()
            || word.starts_with(|first: char| first.is_ascii_digit())
            || operators::is_infix_word(word)
        {
            return self.expected("a signal, a constant or `(`");
        }
        self.signal(word, word.len())
    }

    fn is_declared_word(&self, word: &str) -> bool {
        self.names.has(word) && !["", "0", "1"].contains(&word)
    }

    /// The word here, with an index like `[2]` unless that belongs to an operator.
    fn word(&self) -> &'a str {
        let rest = self.rest();
        let word = leading(self.rest(), is_word_part);
        let index = rest[word.len()..]
            .strip_prefix('[')
            .map_or("", |after| leading(after, |digit| digit.is_ascii_digit()));
        let indexed = rest.get(..word.len() + index.len() + 2);
        let indexed = indexed
            .filter(|indexed| !word.is_empty() && !index.is_empty() && indexed.ends_with(']'));
        let is_name = |indexed: &&str| {
            self.names.has(indexed)
                || !word.trim_matches(FUTURE_LETTERS).is_empty()
                    && !self.is_followed_by_operand(word)
        };
        indexed.filter(is_name).unwrap_or(word)
    }

    /// Whether an operand, and not an infix operator, starts the text.
    fn starts_operand(&self, text: &str) -> bool {
        let text = text.trim_start();
        let word = leading(text, is_word_part);
        if operators::is_past_infix_word(word) {
            // It is a name unless it has an operand on its right too.
            let after = text[word.len()..].trim_start();
            return !operators::is_past_infix_word(leading(after, is_word_part))
                && !self.starts_operand(after);
        }
        let starts_symbol =
            text.starts_with(['(', '⊤', '⊥']) || operators::prefix_symbol(text).is_some();
        starts_symbol || opens_string(text) || !word.is_empty() && !operators::is_infix_word(word)
    }

    /// Whether the word here is made of operators' letters, and an operand follows it or its
    /// brackets.
    fn is_followed_by_operand(&self, word: &str) -> bool {
        let after = &self.rest()[word.len()..];
        let after = brackets(after).map_or(after, |(_, length)| &after[length..]);
        word.chars()
            .all(|letter| operators::prefix_letter(letter).is_some())
            && self.starts_operand(after)
    }

    /// The operator that the word's first letter stands for, if the word is not a name.
    fn leading_operator(&self, word: &str) -> Option<Unary> {
        let operator = operators::prefix_letter(word.chars().next()?)?;
        // Even a declared `G` is an operator where an operand follows it, and `Y`, `H` and `O` are
        // only there.
        if self.is_followed_by_operand(word) {
            return Some(operator);
        }
        let name = negation::barred(word).map_or(word.to_owned(), |barred| barred.name);
        let is_barred_letter = name != word && name.len() == 1;
        if self.names.has(word)
            || self.names.has(&name)
            || is_barred_letter
            || constant(word).is_some()
        {
            return None;
        }
        self.starts_with_future_operator(&name).then(|| {
            let tail = &name[1..];
            if tail.len() > 2
                && tail.chars().all(char::is_lowercase)
                && !self.names.has(tail)
                && constant(tail).is_none()
            {
                log::warn!(
                    "`{word}` is read as `{} {tail}`; to make it one name, list it or put \
                     it in quotes",
                    &word[..1]
                );
            }
            operator
        })
    }

    /// Whether an undeclared word is operators in front of something shorter, as `GFa` is. In Spot,
    /// `G0` is a name.
    fn starts_with_future_operator(&self, word: &str) -> bool {
        let tail = word.trim_start_matches(FUTURE_LETTERS);
        let letters = word.len() - tail.len();
        let is_numbered = letters == 1 && tail.starts_with(|first: char| first.is_ascii_digit());
        if letters == 0 || is_numbered && self.dialect == Dialect::Spot {
            return false;
        }
        let ends_in_declared_name = (1..=letters).any(|skipped| self.names.has(&word[skipped..]));
        tail.is_empty() || self.names.open || constant(tail).is_some() || ends_in_declared_name
    }

    /// The operator of one letter here, with its range of steps if it has one, and its operand.
    fn temporal(&mut self, operator: Unary) -> Parsed<Ltl> {
        let Some((range, length)) = brackets(&self.rest()[1..]) else {
            self.advance(1)?;
            return Ok(self.nested(Self::operand)?.unary(operator));
        };
        let span = self.at..self.at + 1 + length;
        let Some(window) = Window::parse(operator, range) else {
            return fault(
                span,
                "expected steps as in `X[2]`, `X[!]`, `F[1:3]` or `G[2..]`",
            );
        };
        self.advance(span.len())?;
        window.over(self.nested(Self::operand)?, span)
    }

    /// The signal of this name, which is written here with this length.
    fn signal(&mut self, name: &str, length: usize) -> Parsed<Ltl> {
        let declared = &self.names.declared;
        let span = self.at..self.at + length;
        let var = match declared.find(name) {
            Some(number) => number as Var,
            None if self.names.open => self.names.add(name, span)?,
            None => {
                return fault(
                    span,
                    unknown("signal", name, declared.iter().map(String::as_str)),
                );
            }
        };
        self.advance(length).map(|()| Ltl::signal(var))
    }
}
