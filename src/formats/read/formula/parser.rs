//! Precedence climbing over the text itself, since what a word is depends on where it stands and
//! what is declared.

use super::borrowed::{self, Constant, PRIMES, Prefix};
use super::comparison;
use super::grammar::{Grammar, Grouping};
use super::negation;
use super::operators::{self, Infix};
use super::outline::Outline;
use super::reading::{ParsedFormula, Reading};
use super::scope::Names;
use super::size::{bounded, too_deep};
use super::warnings::{self, Operand, Warnings};
use super::window::Window;
use crate::formats::names::{as_bus_signal, constant, is_word_part};
use crate::formats::read::faults::{HYPER_LTL, Parsed, Span, expected, fault};
use crate::formats::read::scanning::{leading, opens_string, skip_blank, string_at};
use crate::model::wording::unknown;
use crate::model::{Dialect, limits};
use boundsynth_data::ltl::{Binary, Unary};
use boundsynth_data::{Ltl, Var, budget};

const FUTURE_LETTERS: [char; 3] = ['F', 'G', 'X'];
/// Brackets that hold a range of steps are shorter than this.
const MAX_WINDOW_TEXT: usize = 64;

/// A guard or label. If `names` is open, it gains the signals that the formula brings in.
pub fn parse(text: &str, names: &mut Names) -> Parsed<Ltl> {
    let mut parser = Parser::new(Reading::default(), text, names);
    let formula = parser.whole_text()?;
    Ok(parser.finish(formula).with_logged_warnings().formula)
}

/// The same for a specification, or a part of one.
pub fn parse_specification(
    reading: Reading,
    text: &str,
    names: &mut Names,
) -> Parsed<ParsedFormula> {
    let mut parser = Parser::new(reading, text, names);
    parser.outline = Some(Outline::default());
    let formula = parser.whole_text()?;
    Ok(parser.finish(formula))
}

struct Parser<'a> {
    reading: Reading<'a>,
    text: &'a str,
    /// Always at the start of a token.
    at: usize,
    /// Where the token before it ended.
    end: usize,
    names: &'a mut Names,
    depth: usize,
    /// The latest disjunction, with the place of each disjunct.
    last_disjuncts: Vec<Span>,
    warnings: Warnings,
    /// The new names that are constants in other tools.
    doubtful_names: Vec<(String, Constant)>,
    /// The tool whose weak next was seen, and whether Spot's strong one was.
    weak_next_of: Option<Dialect>,
    has_marked_next: bool,
    outline: Option<Outline>,
}

/// What stands between the brackets that start the text, and their length. `[]` is an operator of
/// its own.
fn brackets(text: &str) -> Option<(&str, usize)> {
    let inside = text.trim_start().strip_prefix('[')?;
    let (content, _) = inside[..inside.floor_char_boundary(MAX_WINDOW_TEXT)].split_once(']')?;
    (!content.is_empty()).then_some((content, text.len() - inside.len() + content.len() + 1))
}

impl<'a> Parser<'a> {
    fn new(reading: Reading<'a>, text: &'a str, names: &'a mut Names) -> Self {
        Parser {
            reading,
            text,
            at: 0,
            end: 0,
            names,
            depth: 0,
            last_disjuncts: Vec::new(),
            warnings: Warnings::default(),
            doubtful_names: Vec::new(),
            weak_next_of: None,
            has_marked_next: false,
            outline: None,
        }
    }

    fn finish(mut self, formula: Ltl) -> ParsedFormula {
        let is_finite = self.reading.is_finite;
        for (name, constant) in self.doubtful_names {
            // `start` and `end` are common names, so they are doubted only in the logics that have
            // them.
            let is_in_logic = match constant {
                Constant::FirstStep => is_finite || formula.past_depth() > 0,
                Constant::PastTheEnd => is_finite,
                Constant::LastStep | Constant::Truth(_) => true,
            };
            if is_in_logic {
                let meaning = constant.meaning();
                self.warnings.add(|| {
                    format!("`{name}` is read as a signal, but other tools read it as {meaning}; if it is a signal, list it")
                });
            }
        }
        if self.weak_next_of.is_some() && !is_finite {
            self.warnings.add(|| {
                "the formula has a weak next, but is read over infinite words; give --finite if it is LTLf".into()
            });
        }
        ParsedFormula {
            clauses: self
                .outline
                .map_or(Vec::new(), |outline| outline.clauses(&formula)),
            formula,
            warnings: self.warnings.0,
            likely_dialect: self.weak_next_of.filter(|_| !self.has_marked_next),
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
    fn expression(&mut self, least: usize) -> Parsed<Ltl> {
        let start = self.at;
        let mut left = self.nested(Self::operand)?;
        while let Some((infix, length)) = self
            .infix()
            .filter(|&(infix, _)| self.reading.grammar.level(infix) >= least)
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
        let infix = Infix::Binary(operator);
        let grouping = self.reading.grammar.grouping(infix);
        let level = self.reading.grammar.level(infix) + usize::from(grouping != Grouping::Right);
        let right = self.nested(|this| this.expression(level))?;
        let right_span = right_start..self.end;
        if grouping == Grouping::Neither && self.infix().is_some_and(|(next, _)| next == infix) {
            return self.expected("parentheses, since in this dialect a run of `<->` says that all its operands are equal");
        }
        if operator == Binary::Implies {
            self.note_place(&left, left_span);
            self.note_place(&right, right_span);
        } else if operator == Binary::Xor && !matches!(self.reading.grammar, Grammar::Of(_)) {
            let first_on_right = self.bare_disjuncts(&right_span).first().cloned();
            let [left, right] = [(left_span, last_on_left), (right_span, first_on_right)].map(
                |(span, nearest_disjunct)| Operand {
                    span,
                    nearest_disjunct,
                },
            );
            if left.nearest_disjunct.is_some() || right.nearest_disjunct.is_some() {
                self.warnings
                    .add(|| warnings::of_xor(self.text, &left, &right));
            }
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
            parts.push(self.expression(self.reading.grammar.level(infix) + 1)?);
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
            return self.under(operator);
        }
        let word = self.word();
        if !self.is_followed_by_operand(word)
            && let Some((formula, end)) = comparison::read(self.text, self.at, self.names)?
        {
            return self.advance(end - self.at).map(|()| formula);
        }
        if self.is_hyper_quantifier(word) {
            return fault(self.at..self.at + word.len(), HYPER_LTL);
        }
        if let Some((prefix, length)) = self.borrowed_prefix(word) {
            if let Prefix::WeakNext(dialect) = prefix {
                self.weak_next_of = Some(dialect);
            }
            self.advance(length)?;
            return Ok(prefix.over(self.nested(Self::operand)?));
        }
        let start = self.at;
        let mut formula = match self.leading_operator(word) {
            Some(operator) => return self.temporal(operator),
            None => self.atom(word)?,
        };
        loop {
            let length;
            if let Some(prime) = self.prime() {
                let primed = &self.text[start..self.end];
                self.warnings.add(|| warnings::of_prime(primed));
                (formula, length) = (
                    formula.unary(self.as_written(Unary::Next)),
                    prime.len_utf8(),
                );
            } else if let Some((value, sign)) = negation::postfix(self.rest()) {
                (formula, length) = (formula.with_value(value), sign);
            } else {
                return Ok(formula);
            }
            formula = bounded(formula, self.at..self.at + length)?;
            self.advance(length)?;
        }
    }

    /// The operand here, under an operator that was just passed.
    fn under(&mut self, operator: Unary) -> Parsed<Ltl> {
        self.has_marked_next |= operator == Unary::StrongNext;
        Ok(self.nested(Self::operand)?.unary(self.as_written(operator)))
    }

    /// The operator that the dialect means by the spelling of this one.
    fn as_written(&self, operator: Unary) -> Unary {
        match operator {
            Unary::Next if self.reading.grammar.has_strong_next() => Unary::StrongNext,
            other => other,
        }
    }

    /// The prime that touches the operand before it.
    fn prime(&self) -> Option<char> {
        let next = self.rest().chars().next()?;
        (self.reading.borrows_words && self.at == self.end && PRIMES.contains(&next))
            .then_some(next)
    }

    /// Whether the word may be another tool's operator, since the user has not made it a name.
    fn may_be_borrowed(&self, word: &str) -> bool {
        self.reading.borrows_words && !self.names.has(word)
    }

    fn borrowed_prefix(&self, word: &str) -> Option<(Prefix, usize)> {
        borrowed::prefix(word)
            .filter(|_| self.may_be_borrowed(word) && self.is_followed_by_operand(word))
    }

    /// What the word stands for, if it is another tool's constant and can hardly be meant as a
    /// name.
    fn borrowed_constant(&mut self, word: &str) -> Option<Ltl> {
        let constant = Constant::spelled(word).filter(|_| self.may_be_borrowed(word))?;
        let Reading {
            grammar,
            is_finite,
            patterns,
            ..
        } = self.reading;
        if patterns.iter().any(|pattern| pattern.is_match(word)) {
            return None;
        }
        if matches!(grammar, Grammar::Of(dialect) if constant.is_known_to(dialect)) {
            return Some(constant.formula());
        }
        if constant == Constant::LastStep && is_finite {
            self.warnings.add(|| format!("`{word}` is read as the last step; to make it a signal, list it or put it in quotes"));
            return Some(constant.formula());
        }
        self.doubtful_names.push((word.to_owned(), constant));
        None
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
        if let Some(formula) = self.borrowed_constant(word) {
            return self.advance(word.len()).map(|()| formula);
        }
        if let Some(name) = borrowed::after_glued_operator(word)
            && self.reading.borrows_words
            && self.names.has(name)
        {
            let operator = &word[..word.len() - name.len()];
            self.warnings.add(|| format!("`{word}` is read as one name; the operator needs a blank, as in `{operator} {name}`"));
        }
        self.signal(word, word.len())
    }

    fn is_declared_word(&self, word: &str) -> bool {
        self.names.has(word) && !["", "0", "1"].contains(&word)
    }

    /// The word here, with an index like `[2]` unless that belongs to an operator.
    fn word(&self) -> &'a str {
        let rest = self.rest();
        let mut word = leading(rest, is_word_part);
        while self.may_be_borrowed(word)
            && !word.starts_with(PRIMES)
            && let Some(unprimed) = word.strip_suffix(PRIMES)
        {
            word = unprimed;
        }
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
        let mut letters = word;
        while let Some(letter) = letters.chars().next() {
            let own = operators::prefix_letter(letter).map(|_| 1);
            let borrowed = borrowed::prefix(letters).filter(|_| self.may_be_borrowed(word));
            let Some(length) = own.or(borrowed.map(|(_, length)| length)) else {
                return false;
            };
            letters = &letters[length..];
        }
        self.starts_operand(after)
    }

    /// The operator that the word's first letter stands for, if the word is not a name.
    fn leading_operator(&mut self, word: &str) -> Option<Unary> {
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
                self.warnings.add(|| {
                    let letter = &word[..1];
                    format!("`{word}` is read as `{letter} {tail}`; to make it one name, list it or put it in quotes")
                });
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
        if letters == 0 || is_numbered && self.reading.grammar != Grammar::Bosy {
            return false;
        }
        let ends_in_declared_name = (1..=letters).any(|skipped| self.names.has(&word[skipped..]));
        tail.is_empty() || self.names.open || constant(tail).is_some() || ends_in_declared_name
    }

    /// The operator of one letter here, with its range of steps if it has one, and its operand.
    fn temporal(&mut self, operator: Unary) -> Parsed<Ltl> {
        let Some((range, length)) = brackets(&self.rest()[1..]) else {
            self.advance(1)?;
            return self.under(operator);
        };
        let span = self.at..self.at + 1 + length;
        let Some(mut window) = Window::parse(operator, range) else {
            return fault(
                span,
                "expected steps as in `X[2]`, `X[!]`, `F[1:3]` or `G[2..]`",
            );
        };
        self.has_marked_next |= window.is_strong;
        window.is_strong |= self.reading.grammar.has_strong_next();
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
            None if let Some(number) = declared.find(&as_bus_signal(name)) => number as Var,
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
