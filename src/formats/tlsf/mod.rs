//! TLSF 1.1, read as SyFCo reads it.

mod evaluate;
mod expression;
mod lexer;
mod operators;
mod sections;

use super::spec::{Signals, Spec};
use super::{Parsed, fault, formula, unknown};
use boundsynth_automata::ltl::{Binary, Unary};
use boundsynth_automata::{Ltl, Player};
use evaluate::Evaluator;
use sections::Section;

pub fn read(text: &str, overrides: &[(String, i64)]) -> Parsed<Spec> {
    let file = sections::parse(text)?;
    let parameters = || file.parameters.iter().map(|name| name.text);
    if let Some((name, _)) = overrides.iter().find(|(name, _)| !parameters().any(|known| known == name)) {
        return fault(
            file.parameters.first().map_or(0..0, |name| name.span.clone()),
            unknown("parameter", name, parameters()),
        );
    }
    let (mut evaluator, mut signals) = (Evaluator::new(&file, overrides)?, Signals::default());
    let mut parts: [Vec<Ltl>; 6] = Default::default();
    for declaration in &file.signals {
        let section = if declaration.writer == Player::System { Section::Guarantee } else { Section::Assume };
        parts[section as usize]
            .extend(evaluator.declare(declaration, &mut signals)?.map(|used| used.unary(Unary::Always)));
    }
    for (section, expression) in &file.formulas {
        parts[*section as usize].push(evaluator.formula(expression)?);
    }
    let [initially, preset, require, assert, assume, guarantee] = parts.map(Ltl::all);
    let always = |formula: &Ltl| {
        if *formula == Ltl::constant(true) { formula.clone() } else { formula.clone().unary(Unary::Always) }
    };
    let assumed = Ltl::all([always(&require), assume]);
    let promised = match file.strict {
        true => Ltl::all([assert.binary(Binary::WeakUntil, require.negated()), assumed.implying(guarantee)]),
        false => assumed.implying(Ltl::all([always(&assert), guarantee])),
    };
    let mut formula = formula::bounded(initially.implying(Ltl::all([preset, promised])), 0..0)?;
    // A Moore machine also serves as a Mealy machine; the other way round, the outputs come one step late.
    if file.moore_target && !file.moore_semantics {
        let delayed = |var| {
            if signals.writer(var) == Player::System { Ltl::signal(var).unary(Unary::Next) } else { Ltl::signal(var) }
        };
        formula = formula.map_signals(&mut { delayed });
    }
    let first = if file.moore_target || file.moore_semantics { Player::System } else { Player::Environment };
    Ok(signals.into_spec(&formula, first))
}
