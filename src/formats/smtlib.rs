//! SMT-LIB 2 in the logic QF_LIA, and the replies of SMT solvers. Booleans are `b1`, `b2`, … and integers `n0`, `n1`, ….

use super::solver::{Lines, Reply};
use super::{Parsed, fault, span_in};
use boundsynth_encodings::constraints::Size;
use boundsynth_encodings::{Inequality, Lit, Model, Sink};
use num_bigint::{BigInt, BigUint, Sign};
use std::io::Write;

pub struct Writer<W>(Lines<W>);

fn signed(number: &BigInt) -> String {
    if number.sign() == Sign::Minus { format!("(- {})", number.magnitude()) } else { number.to_string() }
}

impl<W: Write> Writer<W> {
    pub fn new(out: W, comments: &[String]) -> Self {
        let mut lines = Lines::new(out);
        comments.iter().for_each(|comment| lines.comment("; ", format_args!("{comment}")));
        lines.end("(set-option :produce-models true)\n(set-logic QF_LIA)");
        Writer(lines)
    }

    fn assert(&mut self, literals: &[Lit], inequality: Option<&Inequality>) {
        let several = literals.len() + usize::from(inequality.is_some()) > 1;
        let lines = self.0.text(if several { "(assert (or" } else { "(assert" });
        for literal in literals {
            let (before, after) = if literal.0 > 0 { (" b", "") } else { (" (not b", ")") };
            lines.text(before).number(literal.variable() as i64).text(after);
        }
        if let Some(Inequality { terms, bound }) = inequality {
            let products: Vec<String> =
                terms.iter().map(|&(factor, number)| format!("(* {} n{number})", signed(&factor.into()))).collect();
            let sum = if products.len() > 1 { format!("(+ {})", products.join(" ")) } else { products.concat() };
            lines.text(&format!(" (>= {sum} {})", signed(bound)));
        }
        lines.end(if several { "))" } else { ")" });
    }

    pub fn finish(mut self) -> std::io::Result<()> {
        self.0.end("(check-sat)\n(get-model)");
        self.0.finish()
    }
}

impl<W: Write> Sink for Writer<W> {
    fn clause(&mut self, literals: &[Lit]) {
        self.assert(literals, None);
    }

    fn has_integers(&self) -> bool {
        true
    }

    fn declare_boolean(&mut self, variable: Lit) {
        self.0.text("(declare-const b").number(variable.0.into()).end(" Bool)");
    }

    fn declare_integer(&mut self, number: u32) {
        self.0.text("(declare-const n").number(number.into()).end(" Int)");
    }

    fn inequality(&mut self, literals: &[Lit], inequality: &Inequality) {
        self.assert(literals, Some(inequality));
    }

    fn comment(&mut self, text: std::fmt::Arguments) {
        self.0.comment("; ", text);
    }
}

fn words(text: &str) -> impl Iterator<Item = &str> {
    text.split(|character: char| character.is_whitespace() || "()|".contains(character)).filter(|word| !word.is_empty())
}

/// Passes on the assertion in a line that [`Writer`] wrote; `None` if the line is not one of its own.
pub fn read_line(line: &str, sink: &mut dyn Sink) -> Option<()> {
    let Some(assertion) = line.strip_prefix("(assert") else { return line.ends_with(')').then_some(()) };
    let (mut literals, mut terms, mut number, mut sign) = (Vec::new(), Vec::new(), None::<BigInt>, 1);
    for word in words(assertion) {
        match word.split_at_checked(1)? {
            _ if ["or", ">=", "+", "*"].contains(&word) => {}
            _ if ["not", "-"].contains(&word) => sign = -1,
            ("b", variable) => {
                literals.push(Lit(variable.parse::<i32>().ok()?.checked_mul(std::mem::replace(&mut sign, 1))?))
            }
            ("n", variable) => terms.push((number.take()?.try_into().ok()?, variable.parse().ok()?)),
            _ => number = Some(word.parse::<BigInt>().ok()? * std::mem::replace(&mut sign, 1)),
        }
    }
    match number {
        Some(bound) => sink.inequality(&literals, &Inequality { terms, bound }),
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
                super::expected("`sat`, `unsat` or `unknown`", other.unwrap_or("")),
            );
        }
    };
    if !values.contains('(') || values.matches('(').count() != values.matches(')').count() {
        return fault(end, "the answer is truncated: its model is missing or incomplete");
    }
    let mut model = Model {
        booleans: vec![false; size.booleans as usize + 1],
        integers: vec![BigUint::ZERO; size.integers as usize],
    };
    let mut words = words(values).filter(|word| !["Bool", "Int"].contains(word));
    while let Some(name) = words.next() {
        let Some(number) = name.strip_prefix(['b', 'n']).and_then(|number| number.parse::<usize>().ok()) else {
            continue;
        };
        let value = words.next().unwrap_or(name);
        let stored = match name.starts_with('b') {
            true => model.booleans.get_mut(number).map(|slot| value.parse().map(|value| *slot = value).is_ok()),
            false => model.integers.get_mut(number).map(|slot| value.parse().map(|value| *slot = value).is_ok()),
        };
        match stored {
            Some(true) => {}
            Some(false) => return fault(span_in(text, value), format!("this is no possible value of `{name}`")),
            None => {
                return fault(span_in(text, name), format!("this answer is for another file: ours has no `{name}`"));
            }
        }
    }
    Ok(Reply::Satisfiable(model))
}
