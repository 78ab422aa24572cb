//! The tokens of a file. No word is reserved here, since the language has gained keywords that
//! older files use as names.

use crate::formats::read::faults::{Parsed, Span, fault, nested_past};
use crate::formats::read::scanning::{Tokens, leading};
use crate::model::limits;
use boundsynth_data::budget;

/// A spelling comes before those that start it.
const SYMBOLS: [&str; 8] = ["<->", "|=>", "->", ":=", "..", "<=", ">=", "!="];

#[derive(Clone)]
pub struct Token<'a> {
    /// It is empty at the end of the file.
    pub text: &'a str,
    pub span: Span,
}

impl Token<'_> {
    pub fn is_word(&self) -> bool {
        self.text
            .starts_with(|first: char| first.is_alphabetic() || first == '_')
    }

    pub fn is_numeral(&self) -> bool {
        self.text.starts_with(|first: char| first.is_ascii_digit())
    }
}

/// It reads a token only when it is asked for, so the start of a file can be read whatever follows.
#[derive(Clone)]
pub struct Lexer<'a> {
    text: &'a str,
    /// What is added to each place, since several files share one range of them.
    offset: usize,
    pub next: Token<'a>,
    /// Where the last token has ended.
    pub end: usize,
    depth: usize,
}

impl<'a> Lexer<'a> {
    pub fn new(text: &'a str, offset: usize) -> Parsed<Self> {
        let mut lexer = Lexer {
            text,
            offset,
            next: Token {
                text: "",
                span: offset..offset,
            },
            end: offset,
            depth: 0,
        };
        lexer.advance().map(|_| lexer)
    }

    /// Block comments do not nest.
    fn after_blanks(&self, mut at: usize) -> Parsed<usize> {
        loop {
            let rest = self.text[at..].trim_start();
            at = self.text.len() - rest.len();
            at += match rest.get(..2) {
                Some("//" | "--") => rest.find('\n').unwrap_or(rest.len()),
                Some("/*") if let Some(length) = rest[2..].find("*/") => length + 4,
                Some("/*") => {
                    return fault(
                        self.offset + at..self.offset + at + 2,
                        "this comment is never closed",
                    );
                }
                _ => return Ok(at),
            };
        }
    }

    /// Passes the next token, and returns it.
    pub fn advance(&mut self) -> Parsed<Token<'a>> {
        budget::spend(budget::Work::nanos(50));
        self.end = self.next.span.end;
        let mut at = self.after_blanks(self.end - self.offset)?;
        // Xtext takes a keyword for a name if `^` stands before it.
        at += usize::from(
            self.text[at..]
                .strip_prefix('^')
                .is_some_and(|rest| rest.starts_with(char::is_alphabetic)),
        );
        let rest = &self.text[at..];
        let length = match rest.chars().next() {
            None => 0,
            Some(quote @ ('"' | '\'')) => match rest[1..]
                .find([quote, '\n'])
                .filter(|&length| rest[1 + length..].starts_with(quote))
            {
                Some(length) => length + 2,
                None => {
                    return fault(
                        self.offset + at..self.offset + at + 1,
                        "this quote is never closed; a next value is written `next(x)`",
                    );
                }
            },
            Some(first) if first.is_ascii_digit() => {
                leading(rest, |mark| mark.is_ascii_digit()).len()
            }
            Some(first) if first.is_alphabetic() || first == '_' => {
                leading(rest, |mark| mark.is_alphanumeric() || mark == '_').len()
            }
            Some(first) => SYMBOLS
                .iter()
                .find(|&own| rest.starts_with(own))
                .map_or(first.len_utf8(), |own| own.len()),
        };
        let token = Token {
            text: &rest[..length],
            span: self.offset + at..self.offset + at + length,
        };
        Ok(std::mem::replace(&mut self.next, token))
    }

    /// The token after the next one.
    pub fn second(&self) -> Parsed<Token<'a>> {
        let mut ahead = self.clone();
        ahead.advance().map(|_| ahead.next)
    }

    pub fn is_at(&self, spellings: &[&str]) -> bool {
        spellings.contains(&self.next.text)
    }

    pub fn name(&mut self) -> Parsed<Token<'a>> {
        if self.next.is_word() {
            self.advance()
        } else {
            self.expected("a name")
        }
    }

    /// Items with commas between them, up to the closing bracket.
    pub fn list<T>(
        &mut self,
        closing: &str,
        mut item: impl FnMut(&mut Self) -> Parsed<T>,
    ) -> Parsed<Vec<T>> {
        let mut items = Vec::new();
        while !self.eat(closing)? {
            if !items.is_empty() && !self.eat(",")? {
                return self.expected(&format!("`,` or `{closing}`"));
            }
            items.push(item(self)?);
        }
        Ok(items)
    }

    /// Parses one level deeper, within the limit on nesting.
    pub fn nested<T>(&mut self, parse: impl FnOnce(&mut Self) -> Parsed<T>) -> Parsed<T> {
        budget::guard_stack();
        self.depth += 1;
        if self.depth > limits::TYPED_NESTING {
            return nested_past(self.next.span.clone(), limits::TYPED_NESTING);
        }
        parse(self).inspect(|_| self.depth -= 1)
    }
}

impl Tokens for Lexer<'_> {
    fn peek(&self) -> (&str, Span) {
        (self.next.text, self.next.span.clone())
    }

    fn eat(&mut self, symbol: &str) -> Parsed<bool> {
        if self.next.text == symbol {
            self.advance().map(|_| true)
        } else {
            Ok(false)
        }
    }
}
