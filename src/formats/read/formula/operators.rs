//! How operators are spelled.

use crate::formats::names::is_word_part;
use crate::formats::read::scanning::leading;
use boundsynth_data::ltl::{Binary, Unary};

#[derive(Clone, Copy, PartialEq)]
pub enum Infix {
    And,
    Or,
    Binary(Binary),
}

/// A spelling comes before those that start it. Dashes and minus signs are what word processors
/// make of `-`.
const INFIX_SYMBOLS: [(&[&str], Infix); 5] = [
    (
        &[
            "<-->", "<->", "<=>", "<−>", "<–>", "<—>", "↔", "⇔", "⟷", "⟺",
        ],
        Infix::Binary(Binary::Iff),
    ),
    (
        &["-->", "->", "=>", "−>", "–>", "—>", "→", "⇒", "⟶", "⟹"],
        Infix::Binary(Binary::Implies),
    ),
    (&["^", "⊕"], Infix::Binary(Binary::Xor)),
    (&["||", "|", "\\/", "+", "∨", "∪"], Infix::Or),
    (&["&&", "&", "/\\", "*", "∧", "∩"], Infix::And),
];

/// These are never names, unless they are declared.
const INFIX_WORDS: [(&str, Binary); 6] = [
    ("xor", Binary::Xor),
    ("U", Binary::Until),
    ("W", Binary::WeakUntil),
    ("R", Binary::Release),
    ("V", Binary::Release),
    ("M", Binary::StrongRelease),
];

/// These are operators only between two operands.
const PAST_INFIX_WORDS: [(&str, Binary); 2] = [("S", Binary::Since), ("T", Binary::Triggered)];

const PREFIX_SYMBOLS: [(&[&str], Unary); 5] = [
    (&["!", "~", "¬"], Unary::Not),
    (&["[]", "□", "◻", "⬜"], Unary::Always),
    (&["<>", "◇", "◊", "⋄", "♢"], Unary::Eventually),
    (&["()", "○", "◯"], Unary::Next),
    (&["Ⓧ"], Unary::StrongNext),
];

/// The value whose spelling starts the text, with that spelling's length.
fn leading_symbol<T: Copy>(table: &[(&[&str], T)], text: &str) -> Option<(T, usize)> {
    table.iter().find_map(|&(spellings, value)| {
        spellings
            .iter()
            .find(|&spelling| text.starts_with(spelling))
            .map(|spelling| (value, spelling.len()))
    })
}

pub fn prefix_symbol(text: &str) -> Option<(Unary, usize)> {
    leading_symbol(&PREFIX_SYMBOLS, text)
}

pub fn prefix_letter(letter: char) -> Option<Unary> {
    match letter {
        'X' => Some(Unary::Next),
        'F' => Some(Unary::Eventually),
        'G' => Some(Unary::Always),
        'Y' => Some(Unary::Previous),
        'O' => Some(Unary::Once),
        'H' => Some(Unary::Historically),
        _ => None,
    }
}

pub fn is_infix_word(word: &str) -> bool {
    INFIX_WORDS.iter().any(|&(spelling, _)| spelling == word)
}

pub fn is_past_infix_word(word: &str) -> bool {
    PAST_INFIX_WORDS
        .iter()
        .any(|&(spelling, _)| spelling == word)
}

/// The operator that starts a text which follows an operand, with its length. No name can stand
/// there, so as in Spot a letter is an operator also at the head of a word: `(a)Ub`.
pub fn infix(text: &str) -> Option<(Infix, usize)> {
    let word = leading(text, is_word_part);
    let as_future = INFIX_WORDS
        .iter()
        .find(|(spelling, _)| word.starts_with(spelling));
    match as_future.or_else(|| {
        PAST_INFIX_WORDS
            .iter()
            .find(|&&(spelling, _)| spelling == word)
    }) {
        Some(&(spelling, operator)) => Some((Infix::Binary(operator), spelling.len())),
        None => leading_symbol(&INFIX_SYMBOLS, text),
    }
}
