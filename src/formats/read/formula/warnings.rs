//! Says where a formula may not be read as it was meant.

use crate::formats::read::faults::Span;

/// More would bury the first.
const MAX_WARNINGS: usize = 10;

/// Each once.
#[derive(Default)]
pub struct Warnings(pub Vec<String>);

impl Warnings {
    pub fn add(&mut self, warning: impl FnOnce() -> String) {
        let Warnings(all) = self;
        if all.len() < MAX_WARNINGS {
            let warning = warning();
            if !all.contains(&warning) {
                all.push(warning);
            }
        }
    }
}

/// An operand of `xor`.
pub struct Operand {
    pub span: Span,
    /// If it is a disjunction without parentheses, the disjunct next to the operator.
    pub nearest_disjunct: Option<Span>,
}

/// Spot gives `xor` only the disjuncts next to it.
pub fn of_xor(text: &str, left: &Operand, right: &Operand) -> String {
    let part = |span: Span| excerpt(&text[span]);
    let [our_left, our_right] = [left, right].map(|operand| match operand.nearest_disjunct {
        Some(_) => format!("({})", part(operand.span.clone())),
        None => part(operand.span.clone()),
    });
    let nearest = |operand: &Operand| {
        operand
            .nearest_disjunct
            .clone()
            .unwrap_or(operand.span.clone())
    };
    let (whole, near) = (
        left.span.start..right.span.end,
        nearest(left).start..nearest(right).end,
    );
    let spots = format!(
        "{} ({}) {}",
        part(whole.start..near.start),
        part(near.clone()),
        part(near.end..whole.end)
    );
    format!(
        "`{}` is read as `{our_left} xor {our_right}`, but Spot reads `{}`; write the parentheses that you mean",
        part(whole),
        spots.trim()
    )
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

pub fn of_prime(operand: &str) -> String {
    let operand = excerpt(operand);
    format!(
        "`{operand}'` is read as `X {operand}`; to make it one name, list it or put it in quotes"
    )
}
