//! What the parsers share: quotes, comments, names and tokens.

use super::faults::{Parsed, Span, expected, fault};

/// The quotes that a word processor puts in place of `"`. Which of them opens depends on its
/// language.
pub const CURLY_QUOTES: [char; 3] = ['“', '”', '„'];

fn is_quote(character: char) -> bool {
    character == '"' || CURLY_QUOTES.contains(&character)
}

pub fn opens_string(text: &str) -> bool {
    text.starts_with(is_quote)
}

/// Reads what [`quoted`](crate::formats::names::quoted) wrote at the start of `text`, or the same
/// in curly quotes; also returns its length.
pub fn unquoted(text: &str) -> Option<(String, usize)> {
    let mut characters = text.char_indices();
    let (_, opening) = characters.next().filter(|&(_, first)| is_quote(first))?;
    let mut name = String::new();
    loop {
        match characters.next()? {
            (at, closing) if closing == '"' || opening != '"' && is_quote(closing) => {
                return Some((name, at + closing.len_utf8()));
            }
            (_, '\\') => name.push(match characters.next()?.1 {
                'n' => '\n',
                'r' => '\r',
                other => other,
            }),
            (_, other) => name.push(other),
        }
    }
}

/// The string that opens at `at`, with its length in the text.
pub fn string_at(text: &str, at: usize) -> Parsed<(String, usize)> {
    unquoted(&text[at..]).map_or_else(|| fault(at..at + 1, "this quote is never closed"), Ok)
}

/// The place after the white space and comments at `at`. Block comments nest.
pub fn skip_blank(text: &str, mut at: usize) -> Parsed<usize> {
    loop {
        at = text.len() - text[at..].trim_start().len();
        if text[at..].starts_with("//") {
            at += text[at..].find('\n').unwrap_or(text.len() - at);
        } else if text[at..].starts_with("/*") {
            match block_comment(&text[at..]) {
                Some(comment) => at += comment.len(),
                None => return fault(at..at + 2, "this comment is never closed"),
            }
        } else {
            return Ok(at);
        }
    }
}

/// The comment that starts the text, with those that are nested in it.
pub fn block_comment(text: &str) -> Option<&str> {
    let (mut depth, mut at) = (0, 0);
    while depth > 0 || at == 0 {
        (depth, at) = match text.as_bytes().get(at..at + 2)? {
            b"/*" => (depth + 1, at + 2),
            b"*/" => (depth - 1, at + 2),
            _ => (depth, at + 1),
        };
    }
    Some(&text[..at])
}

/// The longest start of `text` whose characters all pass the test.
pub fn leading(text: &str, test: impl Fn(char) -> bool) -> &str {
    &text[..text
        .find(|character| !test(character))
        .unwrap_or(text.len())]
}

/// The place of the first of these characters that is outside quotes.
pub fn find_unquoted(text: &str, wanted: &[char]) -> Option<usize> {
    let mut at = 0;
    loop {
        at += text[at..].find(|character| is_quote(character) || wanted.contains(&character))?;
        if !opens_string(&text[at..]) {
            return Some(at);
        }
        at += unquoted(&text[at..])?.1;
    }
}

/// The trimmed parts between the separators that are outside quotes.
pub fn split_unquoted<'a>(text: &'a str, separators: &'a [char]) -> impl Iterator<Item = &'a str> {
    let mut rest = Some(text);
    std::iter::from_fn(move || {
        let text = rest?;
        let end = find_unquoted(rest?, separators);
        rest = end.map(|end| &text[text.ceil_char_boundary(end + 1)..]);
        Some(text[..end.unwrap_or(text.len())].trim())
    })
}

/// A source of tokens that shows the next one.
pub trait Tokens {
    /// As written, with its place; empty at the end of the text.
    fn peek(&self) -> (&str, Span);

    /// Passes the next token if it spells this symbol.
    fn eat(&mut self, symbol: &str) -> Parsed<bool>;

    fn expect(&mut self, symbol: &str) -> Parsed<()> {
        if self.eat(symbol)? {
            Ok(())
        } else {
            self.expected(&format!("`{symbol}`"))
        }
    }

    fn expected<T>(&self, what: &str) -> Parsed<T> {
        let (found, span) = self.peek();
        fault(span, expected(what, found))
    }
}
