//! Text in and out: one module for each format.

pub mod aiger;
pub mod diagram;
pub mod dimacs;
pub mod document;
pub mod formula;
pub mod formula_text;
pub mod guards;
pub mod hoa;
pub mod input;
pub mod json_answer;
pub mod json_spec;
pub mod language;
pub mod letter_automaton;
pub mod machine;
pub mod output;
pub mod regex;
pub mod smtlib;
pub mod solver;
pub mod spec;
pub mod text_answer;
pub mod tlsf;
pub mod traces;

use std::ops::Range;

/// A range of bytes in a text.
pub type Span = Range<usize>;

/// An error that does not know its file yet.
#[derive(Debug)]
pub struct Fault {
    pub span: Span,
    pub message: String,
}

pub type Parsed<T> = Result<T, Fault>;

pub fn fault<T>(span: Span, message: impl Into<String>) -> Parsed<T> {
    Err(Fault { span, message: message.into() })
}

impl Fault {
    /// The fault of a text that starts at `offset` in a larger one.
    pub fn shifted(self, offset: usize) -> Fault {
        Fault { span: self.span.start + offset..self.span.end + offset, ..self }
    }
}

/// Where a slice of `whole` lies in it.
pub fn span_in(whole: &str, part: &str) -> Span {
    let start = part.as_ptr() as usize - whole.as_ptr() as usize;
    start..start + part.len()
}

/// Says that `name` is no known `what`, and which one may be meant.
pub fn unknown<'a>(what: &str, name: &str, known: impl IntoIterator<Item = &'a str>) -> String {
    let name: String = name.chars().take(80).collect();
    let distance = |other: &str| strsim::damerau_levenshtein(&name.to_lowercase(), &other.to_lowercase());
    let near = known.into_iter().filter(|other| other.len() < 100).map(|other| (distance(other), other));
    match near.min_by_key(|pair| pair.0).filter(|pair| pair.0 <= name.len().div_ceil(3)) {
        Some((_, other)) => format!("unknown {what} `{name}`; did you mean `{other}`?"),
        None => format!("unknown {what} `{name}`"),
    }
}

/// Says what was expected in place of a token, which is empty at the end of the text.
pub fn expected(what: &str, found: &str) -> String {
    let shown =
        if found.is_empty() { "the end".into() } else { format!("`{}`", found.chars().take(40).collect::<String>()) };
    format!("expected {what}, found {shown}")
}

/// The name in double quotes, on one line.
pub fn quoted(name: &str) -> String {
    format!("\"{}\"", name.replace('\\', "\\\\").replace('"', "\\\"").replace('\n', "\\n").replace('\r', "\\r"))
}

/// Reads what [`quoted`] wrote at the start of `text`; also returns its length.
pub fn unquoted(text: &str) -> Option<(String, usize)> {
    let (mut name, mut characters) = (String::new(), text.strip_prefix('"')?.char_indices());
    loop {
        match characters.next()? {
            (at, '"') => return Some((name, at + 2)),
            (_, '\\') => name.push(match characters.next()?.1 {
                'n' => '\n',
                'r' => '\r',
                other => other,
            }),
            (_, other) => name.push(other),
        }
    }
}

/// The place after the white space and comments at `at`. Block comments nest.
pub fn skip_blank(text: &str, mut at: usize) -> Parsed<usize> {
    loop {
        at = text.len() - text[at..].trim_start().len();
        if text[at..].starts_with("//") {
            at += text[at..].find('\n').unwrap_or(text.len() - at);
        } else if text[at..].starts_with("/*") {
            let (start, mut depth) = (at, 0);
            while depth > 0 || at == start {
                match text.as_bytes().get(at..at + 2) {
                    Some(b"/*") => (depth, at) = (depth + 1, at + 2),
                    Some(b"*/") => (depth, at) = (depth - 1, at + 2),
                    Some(_) => at += 1,
                    None => return fault(start..start + 2, "this comment is never closed"),
                }
            }
        } else {
            return Ok(at);
        }
    }
}

/// The longest start of `text` whose characters all pass the test.
pub fn leading(text: &str, test: impl Fn(char) -> bool) -> &str {
    &text[..text.find(|character| !test(character)).unwrap_or(text.len())]
}

/// "1 state" or "2 states".
pub fn counted(count: usize, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}
