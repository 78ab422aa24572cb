//! The tokens of TLSF.

use crate::formats::names::is_name_part;
use crate::formats::read::faults::{Parsed, Span, fault};
use crate::formats::read::scanning::{Tokens, leading, opens_string, skip_blank, string_at};

/// Longer symbols come first.
const SYMBOLS: [&str; 38] = [
    "<->", "(+)", "(*)", "(-)", "(\\)", "->", "<-", "&&", "||", "==", "!=", "/=", "<=", ">=", "..",
    "{", "}", "(", ")", "[", "]", ";", ":", ",", "=", "<", ">", "!", "+", "-", "*", "/", "%", "|",
    "~", "\\", "&", "^",
];

/// Word operators and the symbols that they stand for.
const SYNONYMS: [(&str, &str); 28] = [
    ("NOT", "!"),
    ("AND", "&&"),
    ("FORALL", "&&"),
    ("OR", "||"),
    ("EXISTS", "||"),
    ("IMPLIES", "->"),
    ("EQUIV", "<->"),
    ("PLUS", "+"),
    ("SUM", "+"),
    ("MINUS", "-"),
    ("MUL", "*"),
    ("PROD", "*"),
    ("DIV", "/"),
    ("MOD", "%"),
    ("EQ", "=="),
    ("NEQ", "!="),
    ("/=", "!="),
    ("LE", "<"),
    ("LEQ", "<="),
    ("GE", ">"),
    ("GEQ", ">="),
    ("ELEM", "IN"),
    ("<-", "IN"),
    ("CUP", "(+)"),
    ("CAP", "(*)"),
    ("SETMINUS", "(-)"),
    ("(\\)", "(-)"),
    ("\\", "(-)"),
];

/// The signs of print, as they come in pasted text, and the symbols that they stand for. Word
/// processors turn `-` into a dash or a minus sign.
const SIGNS: [(&[&str], &str); 22] = [
    (&["<−>", "<–>", "<—>", "↔", "⇔", "⟷", "⟺"], "<->"),
    (&["−>", "–>", "—>", "→", "⇒", "⟶", "⟹"], "->"),
    (&["¬"], "!"),
    (&["∧", "⋀", "∀"], "&&"),
    (&["∨", "⋁", "∃"], "||"),
    (&["□", "◻"], "G"),
    (&["◇", "◊", "⋄"], "F"),
    (&["○", "◯"], "X"),
    (&["⊤"], "true"),
    (&["⊥"], "false"),
    (&["≤", "⩽"], "<="),
    (&["≥", "⩾"], ">="),
    (&["≠"], "!="),
    (&["−", "–"], "-"),
    (&["×", "⋅", "∏"], "*"),
    (&["÷"], "/"),
    (&["∑"], "+"),
    (&["∈"], "IN"),
    (&["∪", "⋃"], "(+)"),
    (&["∩", "⋂"], "(*)"),
    (&["∖"], "(-)"),
    (&["…"], ".."),
];

/// The sign that starts the text, and its symbol.
fn leading_sign(text: &str) -> Option<(&'static str, &'static str)> {
    if text.as_bytes().iter().take(2).all(u8::is_ascii) {
        return None;
    }
    SIGNS.iter().find_map(|&(signs, symbol)| {
        Some((*signs.iter().find(|&sign| text.starts_with(sign))?, symbol))
    })
}

#[derive(Clone, Debug)]
pub struct Token<'a> {
    /// As written; empty at the end of the file.
    pub text: &'a str,
    pub span: Span,
}

impl<'a> Token<'a> {
    pub fn is_name(&self) -> bool {
        self.text
            .starts_with(|first: char| first.is_alphabetic() || first == '_' || first == '@')
    }

    /// The usual spelling of an operator.
    pub fn symbol(&self) -> &'a str {
        let synonym = SYNONYMS.into_iter().find(|&(word, _)| word == self.text);
        synonym
            .or_else(|| leading_sign(self.text))
            .map_or(self.text, |(_, symbol)| symbol)
    }
}

/// It reads one token ahead. A clone looks further.
#[derive(Clone)]
pub struct Lexer<'a> {
    text: &'a str,
    pub next: Token<'a>,
    /// Where the last token ended.
    pub end: usize,
}

impl<'a> Lexer<'a> {
    pub fn new(text: &'a str) -> Parsed<Self> {
        Lexer::starting_at(text, 0)
    }

    pub fn starting_at(text: &'a str, start: usize) -> Parsed<Self> {
        let mut lexer = Lexer {
            text,
            next: Token {
                text: "",
                span: start..start,
            },
            end: 0,
        };
        lexer.take()?;
        Ok(lexer)
    }

    pub fn take(&mut self) -> Parsed<Token<'a>> {
        self.end = self.next.span.end;
        let at = skip_blank(self.text, self.end)?;
        let rest = &self.text[at..];
        let length = match rest.chars().next() {
            None => 0,
            Some(_) if let Some((sign, _)) = leading_sign(rest) => sign.len(),
            Some(_) if opens_string(rest) => string_at(self.text, at)?.1,
            Some('0'..='9') => leading(rest, |digit| digit.is_ascii_digit()).len(),
            Some(first) if first.is_alphabetic() || "_@".contains(first) => {
                leading(rest, |next| is_name_part(next) || "@'".contains(next)).len()
            }
            Some(other) => match SYMBOLS.iter().find(|&symbol| rest.starts_with(symbol)) {
                Some(symbol) => symbol.len(),
                None => {
                    return fault(
                        at..at + 1,
                        format!("the character {other:?} has no meaning in TLSF"),
                    );
                }
            },
        };
        Ok(std::mem::replace(
            &mut self.next,
            Token {
                text: &rest[..length],
                span: at..at + length,
            },
        ))
    }

    /// The token after the next.
    pub fn second(&self) -> Parsed<Token<'a>> {
        let mut ahead = self.clone();
        ahead.take()?;
        Ok(ahead.next)
    }

    pub fn is_on_same_line(&self) -> bool {
        !self.text[self.end..self.next.span.start].contains('\n')
    }

    /// Takes a run of `0`, `1` and `*`.
    pub fn bits(&mut self) -> Parsed<Token<'a>> {
        let bits = leading(&self.text[self.next.span.start..], |bit| {
            "01*".contains(bit)
        });
        if bits.is_empty() {
            return self.expected("bits such as `01*`");
        }
        self.next = Token {
            text: bits,
            span: self.next.span.start..self.next.span.start + bits.len(),
        };
        self.take()
    }

    pub fn name(&mut self) -> Parsed<Token<'a>> {
        if self.next.is_name() {
            self.take()
        } else {
            self.expected("a name")
        }
    }
}

impl Tokens for Lexer<'_> {
    fn peek(&self) -> (&str, Span) {
        (self.next.text, self.next.span.clone())
    }

    fn eat(&mut self, symbol: &str) -> Parsed<bool> {
        if self.next.symbol() == symbol {
            self.take().map(|_| true)
        } else {
            Ok(false)
        }
    }
}
