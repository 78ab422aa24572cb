//! The operator `~`, which takes a formula apart.

use super::expression::{Expression, Form};
use super::operators::{BINARY, UNARY};
use super::value::Value;
use crate::formats::read::faults::{Parsed, fault};
use boundsynth_data::Ltl;
use boundsynth_data::ltl::{Syntax, Unary};

/// `TRUE` and `FALSE` are no keywords, but stand for the constants in a file that gives them no
/// other meaning.
pub fn capital_constant(name: &str) -> Option<bool> {
    matches!(name, "TRUE" | "FALSE").then_some(name == "TRUE")
}

/// The parts of a formula that the names of a pattern stand for.
pub type Bindings<'a> = Vec<(&'a str, Value<'a>)>;

/// Whether the formula has the shape of the pattern. Each name in the pattern is bound to the part
/// in its place. `number` evaluates the steps of `X[n]`.
pub fn matches<'a>(
    formula: &Ltl,
    pattern: &'a Expression<'a>,
    bound: &mut Bindings<'a>,
    number: &mut dyn FnMut(&'a Expression<'a>) -> Parsed<i64>,
) -> Parsed<bool> {
    match &pattern.form {
        Form::Name(name) if let Some(value) = capital_constant(name) => {
            Ok(*formula == Ltl::constant(value))
        }
        Form::Name(name) => {
            bound.push((name, Value::Formula(formula.clone())));
            Ok(true)
        }
        Form::Apply(symbol, patterns) if is_operator(symbol) => {
            let parts = operands(formula, patterns.len());
            let mut fits = has_operator(formula, symbol) && parts.len() == patterns.len();
            for (part, pattern) in parts.iter().zip(patterns) {
                fits = fits && matches(part, pattern, bound, number)?;
            }
            Ok(fits)
        }
        Form::Steps(steps) if let [count] = &steps.bounds[..] => {
            let is_strong = steps.is_strong && steps.operator == Unary::Next;
            let step = if is_strong {
                Unary::StrongNext
            } else {
                steps.operator
            };
            let mut rest = formula;
            for _ in 0..number(count)? {
                match rest.syntax() {
                    Syntax::Unary(operator, inner) if *operator == step => rest = inner,
                    _ => return Ok(false),
                }
            }
            matches(rest, &steps.body, bound, number)
        }
        _ => fault(
            pattern.span.clone(),
            "a pattern is made of names, the operators of formulas and `X[n]`",
        ),
    }
}

fn is_operator(symbol: &str) -> bool {
    ["true", "false", "&&", "||"].contains(&symbol)
        || UNARY.iter().any(|&(own, _)| own == symbol)
        || BINARY.iter().any(|&(own, _)| own == symbol)
}

fn has_operator(formula: &Ltl, symbol: &str) -> bool {
    match *formula.syntax() {
        Syntax::Constant(value) => symbol == value.to_string(),
        Syntax::Signal(_) => false,
        Syntax::Unary(operator, _) => UNARY.contains(&(symbol, operator)),
        Syntax::Binary(operator, ..) => BINARY.contains(&(symbol, operator)),
        Syntax::And(_) => symbol == "&&",
        Syntax::Or(_) => symbol == "||",
    }
}

/// Junctions group to the left, so where one has more operands than are wanted, the first ones stay
/// together.
fn operands(formula: &Ltl, wanted: usize) -> Vec<Ltl> {
    let (Syntax::And(parts) | Syntax::Or(parts)) = formula.syntax() else {
        return formula.operands().cloned().collect();
    };
    let (head, rest) = parts.split_at(parts.len().saturating_sub(wanted.max(1)) + 1);
    let is_conjunction = matches!(formula.syntax(), Syntax::And(_));
    [&[Ltl::junction(is_conjunction, head.to_vec())], rest].concat()
}
