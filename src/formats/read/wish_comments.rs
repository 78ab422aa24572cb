//! Wishes in the comments of a specification, such as `// @prefer G (g -> r)`, where other tools ignore them.

use super::faults::{Parsed, Span, fault, span_in};
use super::scanning::{block_comment, leading, opens_string, unquoted};
use crate::model::limits;
use crate::model::wording::nearest;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    Can,
    AlwaysCan,
    Prefer,
    Natural,
}

const WORDS: [(&str, Kind); 4] = [
    ("can", Kind::Can),
    ("always-can", Kind::AlwaysCan),
    ("prefer", Kind::Prefer),
    ("natural", Kind::Natural),
];

/// Each wish with the place of its formula. It is a comment that starts with its word, after `//`, after `#` at the
/// start of a line, or between `/*` and `*/`.
pub fn read(text: &str) -> Parsed<Vec<(Kind, Span)>> {
    let mut wishes = Vec::new();
    let has_mark = text.contains('@');
    for comment in comments(text).take_while(|_| has_mark) {
        let Some(marked) = comment.trim().strip_prefix('@') else {
            continue;
        };
        let word = leading(marked, |letter| {
            letter.is_alphabetic() || "-_".contains(letter)
        });
        let formula = marked[word.len()..].trim_start_matches(':').trim_start();
        match WORDS.iter().find(|(known, _)| *known == word) {
            Some((_, Kind::Natural)) if !formula.is_empty() => {
                return fault(span_in(text, formula), "`@natural` takes no formula");
            }
            Some(_) if wishes.len() == limits::WISHES => {
                return fault(
                    span_in(text, word),
                    format!("the wishes pass the limit of {}", limits::WISHES),
                );
            }
            Some(&(_, kind)) => wishes.push((kind, span_in(text, formula))),
            None => {
                if let Some(meant) = nearest(word, WORDS.map(|(known, _)| known)) {
                    log::warn!("the comment `@{word}` is no wish; did you mean `@{meant}`?");
                }
            }
        }
    }
    Ok(wishes)
}

/// The text of each comment that is in no string, and in no other comment.
fn comments(text: &str) -> impl Iterator<Item = &str> {
    let (mut at, mut starts_line) = (0, true);
    std::iter::from_fn(move || {
        loop {
            let rest = &text[at..];
            let first = rest.chars().next()?;
            let line = || leading(rest, |character| character != '\n');
            if rest.starts_with("//") || first == '#' && starts_line {
                at += line().len();
                return Some(line().trim_start_matches(first));
            }
            if rest.starts_with("/*") {
                // One that is never closed is a fault only in formats that have such comments.
                let block = block_comment(rest)?;
                at += block.len();
                return Some(block[2..block.len() - 2].trim_start_matches('*'));
            }
            starts_line = first == '\n' || starts_line && first.is_whitespace();
            at += match opens_string(rest) {
                true => unquoted(rest)?.1,
                false => first.len_utf8(),
            };
        }
    })
}
