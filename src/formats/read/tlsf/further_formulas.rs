//! Formulas that stand outside a file, and use its signals, parameters and definitions.

use super::evaluate::Evaluator;
use super::expression::{Expression, Parser};
use super::lexer::Lexer;
use super::{past_letters, sections};
use crate::formats::read::faults::{Fault, Parsed};
use crate::formats::read::formula;
use crate::formats::read::scanning::Tokens;
use crate::formats::read::signals::Signals;
use boundsynth_data::Ltl;

/// Each is over the signals in the order of their declaration, or has a fault in its own text. The outer fault is
/// one of the file.
pub fn further_formulas(
    text: &str,
    overrides: &[(String, i64)],
    formulas: &[&str],
) -> Parsed<Vec<Parsed<Ltl>>> {
    let file = sections::parse(text)?;
    let plain_letters = past_letters::used_as_names(text)?;
    // Behind the file, their places cannot be taken for places in a definition.
    let mut whole = text.to_owned();
    let spans = Vec::from_iter(formulas.iter().map(|formula| {
        whole += formula;
        whole.len() - formula.len()..whole.len()
    }));
    let parse = |span: &std::ops::Range<usize>| -> Parsed<Expression> {
        let mut parser = Parser {
            lexer: Lexer::starting_at(&whole[..span.end], span.start)?,
            signals: file.signals.iter().map(|signal| signal.name.text).collect(),
            plain_letters: plain_letters.clone(),
            depth: 0,
        };
        let expression = parser.expression(0)?;
        parser.lexer.eat(";")?;
        match parser.lexer.next.text {
            "" => Ok(expression),
            _ => parser.lexer.expected("an operator"),
        }
    };
    let expressions = Vec::from_iter(spans.iter().map(parse));
    let mut evaluator = Evaluator::new(&file, overrides)?;
    let mut signals = Signals::default();
    for declaration in &file.signals {
        evaluator.declare(declaration, &mut signals)?;
    }
    let mut results = Vec::new();
    for (expression, own) in expressions.iter().zip(spans) {
        let evaluated = expression
            .as_ref()
            .map_err(Fault::clone)
            .and_then(|expression| formula::bounded(evaluator.formula(expression)?, own.clone()));
        results.push(evaluated.map_err(|Fault { span, message }| {
            let span = if span.start < own.start {
                own.clone()
            } else {
                span
            };
            Fault {
                span: span.start - own.start..span.end - own.start,
                message,
            }
        }));
    }
    Ok(results)
}
