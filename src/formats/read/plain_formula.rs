//! A specification that is one formula, with its signals and its dialect given beside it.

use super::formula::{self, Grammar, ParsedFormula, Reading};
use super::partition::Partition;
use super::signals::Signals;
use super::{hidden, slips};
use crate::model::{Clauses, Dialect, Edition, Error, Result, Semantics, Spec, Specification};
use boundsynth_data::Player;

/// Whether a flag, the dialect or the extension says that the formula is over finite words.
pub fn is_finite(source: &Specification) -> bool {
    source.finite
        || source
            .dialect
            .is_some_and(|dialect| dialect != Dialect::Spot)
        || source.edition != Edition::First && source.input.extension() == "ltlf"
}

/// The options or a `.part` file divide the signals between the players.
pub fn read(source: &Specification) -> Result<Spec> {
    let partition = partition(source)?;
    let mut dialect = source.dialect;
    let (mut signals, mut parsed) = parse(source, &partition, dialect)?;
    if dialect.is_none() && parsed.likely_dialect.is_some() && is_finite(source) {
        dialect = parsed.likely_dialect;
        (signals, parsed) = parse(source, &partition, dialect)?;
    }
    let ParsedFormula {
        formula, clauses, ..
    } = parsed.with_logged_warnings();
    let listed = signals.writers.len();
    if partition.given_sides() == 0 && !signals.names.declared.is_empty() {
        return Err(Error::usage(format!(
            "{} is read as a formula: name its inputs with --ins or its outputs with --outs",
            source.input.name()
        )));
    }
    partition.assign_the_rest(&mut signals)?;
    if partition.given_sides() == 1 {
        slips::warn_of_slips(&signals.names.declared, listed, &formula);
    }
    let clauses = Clauses {
        dialect,
        ..signals.clauses(clauses)
    };
    let dialect = dialect.unwrap_or(Dialect::Spot);
    let is_assumed = source.dialect.is_none() && is_finite(source);
    let (alphabet, property) = signals.with_formula(&formula, dialect.first_mover());
    Ok(Spec {
        alphabet: hidden::hide(alphabet, &partition.unobservables)?,
        property,
        clauses,
        traces: None,
        notes: Vec::from_iter(is_assumed.then(|| assumption(dialect, source.semantics))),
    })
}

fn parse(
    source: &Specification,
    partition: &Partition,
    dialect: Option<Dialect>,
) -> Result<(Signals, ParsedFormula)> {
    let reading = Reading {
        grammar: dialect.map_or(Grammar::Own, Grammar::Of),
        borrows_words: source.edition != Edition::First,
        is_finite: is_finite(source),
        patterns: &partition.patterns()?,
    };
    let mut signals = partition.declared()?;
    let parse = |text: &str| formula::parse_specification(reading, text, &mut signals.names);
    let parsed = source.input.parse(parse)?;
    Ok((signals, parsed))
}

/// The note for a dialect that the user has not chosen.
fn assumption(dialect: Dialect, semantics: Option<Semantics>) -> String {
    let first: Player = semantics.map_or(dialect.first_mover(), Semantics::first_mover);
    format!(
        "read over finite words as {} does: `X` is {}, and the {} moves first; --dialect chooses another tool",
        dialect.tool(),
        if dialect.has_strong_next() {
            "strong"
        } else {
            "weak"
        },
        first.name()
    )
}

/// The lists that the user gave, with those of the `.part` file added.
fn partition(source: &Specification) -> Result<Partition> {
    let mut partition = source
        .part_file
        .as_ref()
        .map(|file| file.parse(Partition::read))
        .transpose()?
        .unwrap_or_default();
    for (all, listed) in [
        (&mut partition.inputs, &source.inputs),
        (&mut partition.outputs, &source.outputs),
    ] {
        if let Some(listed) = listed {
            all.get_or_insert_default().extend_from_slice(listed);
        }
    }
    partition
        .unobservables
        .extend_from_slice(&source.unobservable_inputs);
    partition.list_unobservables();
    Ok(partition)
}
