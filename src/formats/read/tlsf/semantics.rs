//! From the sections of a file to one formula, as its semantics and target say.

use super::evaluate::Evaluator;
use super::sections::{self, File};
use super::statements::Statements;
use crate::formats::read::faults::{Parsed, fault};
use crate::formats::read::formula;
use crate::formats::read::signals::{self, Signals};
use crate::model::wording::unknown;
use crate::model::{Clause, Clauses, Edition, Section, Spec, Specification};
use boundsynth_data::ltl::Unary;
use boundsynth_data::{Ltl, Player};

/// The options give values to parameters, and may ask to read the file as if its semantics said
/// `Finite`.
pub fn read(text: &str, options: &Specification) -> Parsed<Spec> {
    let overrides = &options.parameters;
    let mut file = sections::parse(text)?;
    file.finite |= options.finite;
    file.are_ranges_strong = file.finite && options.edition == Edition::First;
    require_known_parameters(&file, overrides)?;
    let mut statements = Statements {
        text,
        clauses: Vec::new(),
    };
    let (signals, sections) = evaluate_sections(&file, overrides, &mut statements)?;
    let mut formula = formula::bounded(Section::combined(sections, file.strict), 0..0)?;
    let clauses = Clauses {
        is_strict: file.strict,
        delays_outputs: file.moore_target && !file.moore_semantics,
        ..signals.clauses(statements.clauses)
    };
    // A Moore machine also serves as a Mealy machine; the other way round, the outputs come one
    // step late.
    if clauses.delays_outputs {
        if file.finite {
            let at = text.find("TARGET").unwrap_or(0);
            return fault(
                at..at + 6,
                "over finite words, Mealy semantics has no Moore target: the last \
                 outputs would come after the end",
            );
        }
        formula = formula.map_signals(&mut |var| match signals.writer(var) {
            Player::System => Ltl::signal(var).unary(Unary::Next),
            Player::Environment => Ltl::signal(var),
        });
    }
    let first = if file.moore_target || file.moore_semantics {
        Player::System
    } else {
        Player::Environment
    };
    let (mut alphabet, mut property) = signals.with_formula(&formula, first);
    if file.finite {
        signals::make_finite(&mut alphabet, &mut property);
    }
    Ok(Spec {
        alphabet,
        property,
        clauses,
        traces: None,
        notes: Vec::new(),
    })
}

fn require_known_parameters(file: &File, overrides: &[(String, i64)]) -> Parsed<()> {
    let parameters = || file.parameters.iter().map(|name| name.text);
    match overrides
        .iter()
        .find(|(name, _)| !parameters().any(|known| known == name))
    {
        Some((name, _)) => {
            let span = file
                .parameters
                .first()
                .map_or(0..0, |name| name.span.clone());
            fault(span, unknown("parameter", name, parameters()))
        }
        None => Ok(()),
    }
}

/// The signals, and the formulas of each [`Section`].
fn evaluate_sections(
    file: &File,
    overrides: &[(String, i64)],
    statements: &mut Statements,
) -> Parsed<(Signals, [Vec<Ltl>; 6])> {
    let mut evaluator = Evaluator::new(file, overrides)?;
    let mut signals = Signals::default();
    let mut sections: [Vec<Ltl>; 6] = Default::default();
    for declaration in &file.signals {
        let Some(is_used_code) = evaluator.declare(declaration, &mut signals)? else {
            continue;
        };
        // The unused codes of an enumeration are excluded in REQUIRE or ASSERT. Unless the
        // semantics is strict, those mean the same as `G` in ASSUME or GUARANTEE, which is the form
        // that exported encodings number the signals by.
        let (section, formula) = match (declaration.writer, file.strict) {
            (Player::Environment, true) => (Section::Require, is_used_code),
            (Player::System, true) => (Section::Assert, is_used_code),
            (Player::Environment, false) => (Section::Assume, is_used_code.unary(Unary::Always)),
            (Player::System, false) => (Section::Guarantee, is_used_code.unary(Unary::Always)),
        };
        let start = declaration
            .enumeration
            .as_ref()
            .unwrap_or(&declaration.name)
            .span
            .start;
        let span = start..declaration.name.span.end;
        statements
            .clauses
            .push(Clause::new(section, formula.clone(), span));
        sections[section as usize].push(formula);
    }
    for (section, expression) in &file.formulas {
        sections[*section as usize].push(statements.evaluate(
            &mut evaluator,
            *section,
            expression,
        )?);
    }
    Ok((signals, sections))
}
