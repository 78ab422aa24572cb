//! The replies of SMT solvers, and the lines of exported SMT-LIB.

use super::faults::{Parsed, expected, fault, span_in};
use super::reply::Reply;
use boundsynth_encodings::constraints::CONJUNCTION;
use boundsynth_encodings::{Inequality, Lit, Model, Sink, Size};
use num_bigint::{BigInt, BigUint};

/// Parentheses carry nothing that the order of the words does not tell.
fn words(text: &str) -> impl Iterator<Item = &str> {
    text.split(|character: char| character.is_whitespace() || "()|".contains(character))
        .filter(|word| !word.is_empty())
}

/// Passes on the assertion in a line of an exported file; `None` if the line is damaged.
pub fn read_line(line: &str, sink: &mut dyn Sink) -> Option<()> {
    if line.starts_with(CONJUNCTION) {
        sink.functions()?.assertion(line);
        return (line.matches('(').count() == line.matches(')').count()).then_some(());
    }
    let Some(assertion) = line.strip_prefix("(assert") else {
        return line.ends_with(')').then_some(());
    };
    // A number is the factor of the variable after it; the one that is left at the end is the
    // bound.
    let mut literals = Vec::new();
    let mut terms = Vec::new();
    let mut number = None::<BigInt>;
    let mut sign = 1;
    for word in words(assertion) {
        match word.split_at_checked(1)? {
            _ if ["or", ">=", "+", "*"].contains(&word) => {}
            _ if ["not", "-"].contains(&word) => sign = -1,
            ("b", variable) => literals.push(Lit(variable
                .parse::<i32>()
                .ok()?
                .checked_mul(std::mem::replace(&mut sign, 1))?)),
            ("n", variable) => {
                terms.push((number.take()?.try_into().ok()?, variable.parse().ok()?));
            }
            _ => number = Some(word.parse::<BigInt>().ok()? * std::mem::replace(&mut sign, 1)),
        }
    }
    match number {
        Some(bound) => sink
            .integers()?
            .inequality(&literals, &Inequality { terms, bound }),
        None => sink.clause(&literals),
    }
    line.ends_with(')').then_some(())
}

/// Reads `sat` with the output of `get-model` or `get-value`, `unsat`, or `unknown`.
pub fn read_reply(text: &str, size: Size) -> Parsed<Reply> {
    let end = text.len()..text.len();
    let first = text
        .lines()
        .map(str::trim)
        .find(|line| !["", "success", "unsupported"].contains(line) && !line.starts_with(';'));
    let values = match first {
        Some("unsat") => return Ok(Reply::Unsatisfiable),
        Some("unknown" | "timeout") => return Ok(Reply::Unknown),
        Some(sat @ "sat") => &text[span_in(text, sat).end..],
        other => {
            return fault(
                other.map_or(end, |line| span_in(text, line)),
                expected("`sat`, `unsat` or `unknown`", other.unwrap_or("")),
            );
        }
    };
    if !values.contains('(') || values.matches('(').count() != values.matches(')').count() {
        return fault(
            end,
            "the answer is truncated: its model is missing or incomplete",
        );
    }
    read_model(text, values, size).map(Reply::Satisfiable)
}

/// In the output of both commands, a variable's value is the next word after its name and sort.
/// `values` is a slice of `text`.
fn read_model(text: &str, values: &str, size: Size) -> Parsed<Model> {
    let mut model = Model {
        booleans: vec![false; size.booleans as usize + 1],
        integers: vec![BigUint::ZERO; size.integers as usize],
    };
    let mut words = words(values).filter(|word| !["Bool", "Int"].contains(word));
    while let Some(name) = words.next() {
        let Some(number) = name
            .strip_prefix(['b', 'n'])
            .and_then(|number| number.parse::<usize>().ok())
        else {
            continue;
        };
        let value = words.next().unwrap_or(name);
        let is_possible = if name.starts_with('b') {
            model
                .booleans
                .get_mut(number)
                .map(|slot| parse_into(slot, value))
        } else {
            model
                .integers
                .get_mut(number)
                .map(|slot| parse_into(slot, value))
        };
        match is_possible {
            Some(true) => {}
            Some(false) => {
                return fault(
                    span_in(text, value),
                    format!("this is no possible value of `{name}`"),
                );
            }
            None => {
                return fault(
                    span_in(text, name),
                    format!("this answer is for another file: ours has no `{name}`"),
                );
            }
        }
    }
    Ok(model)
}

/// Whether the word is a value of that type.
fn parse_into<T: std::str::FromStr>(slot: &mut T, word: &str) -> bool {
    word.parse().map(|value| *slot = value).is_ok()
}
