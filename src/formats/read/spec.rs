//! Reads a specification of any kind.

use super::faults::Parsed;
use super::partition::Partition;
use super::scanning::{leading, skip_blank};
use super::{document, formula, hoa, json_spec, letter_automaton, signals, slips, tlsf};
use crate::model::{Error, Result, Semantics, Spec, Specification};
use boundsynth_data::Player;
use boundsynth_data::ltl::Words;

#[derive(Clone, Copy, PartialEq)]
enum Kind {
    Tlsf,
    Hoa,
    Document,
    Formula,
}

/// Clear content decides; otherwise the extension picks the reader, and so the error message.
fn kind(source: &Specification) -> Kind {
    let text = source.input.text();
    let start = &text[skip_blank(text, 0).unwrap_or(0)..];
    let word = leading(start, char::is_alphanumeric);
    let after = &start[skip_blank(start, word.len()).unwrap_or(0)..];
    match source.input.extension().as_str() {
        _ if source.is_formula => Kind::Formula,
        _ if word == "INFO" && after.starts_with('{') => Kind::Tlsf,
        _ if word == "HOA" && after.starts_with(':') => Kind::Hoa,
        "ltl" if start.starts_with('#') => Kind::Formula,
        _ if document::is_document(text) => Kind::Document,
        "tlsf" => Kind::Tlsf,
        "hoa" | "ehoa" => Kind::Hoa,
        "json" | "bosy" | "toml" => Kind::Document,
        _ => Kind::Formula,
    }
}

pub fn is_formula(source: &Specification) -> bool {
    kind(source) == Kind::Formula
}

/// The specification, with what the options change in it.
pub fn read(source: &Specification) -> Result<Spec> {
    let input = &source.input;
    let kind = kind(source);
    require_fitting_options(source, kind)?;
    let mut spec = match kind {
        Kind::Tlsf => input.parse(|text| tlsf::read(text, source))?,
        Kind::Hoa => input.parse(hoa::read_spec)?,
        Kind::Formula => read_formula(source)?,
        Kind::Document => input.parse(read_document)?,
    };
    if source.finite && spec.property.words == Words::Infinite {
        let has_traces = spec
            .traces
            .as_ref()
            .is_some_and(|traces| !traces.is_empty());
        if has_traces || !spec.property.automata.is_empty() {
            return Err(Error::usage(format!(
                "--finite is for a formula alone, but {} has an automaton or traces",
                input.name()
            )));
        }
        signals::make_finite(&mut spec.alphabet, &mut spec.property);
    }
    match source.semantics {
        Some(Semantics::Moore) => spec.alphabet.first = Player::System,
        Some(Semantics::Mealy) => spec.alphabet.first = Player::Environment,
        None => {}
    }
    Ok(spec)
}

fn require_fitting_options(source: &Specification, kind: Kind) -> Result<()> {
    let name = source.input.name();
    if kind != Kind::Tlsf && !source.parameters.is_empty() {
        return Err(Error::usage(format!(
            "{name} has no parameters: only TLSF files do"
        )));
    }
    let lists_signals =
        source.inputs.is_some() || source.outputs.is_some() || source.part_file.is_some();
    if kind != Kind::Formula && lists_signals {
        return Err(Error::usage(format!(
            "{name} declares its own signals, so --ins, --outs and --part-file have no meaning"
        )));
    }
    Ok(())
}

/// TOML or JSON. Any key of an automaton tells one, so that a slip in another is reported as such.
fn read_document(text: &str) -> Parsed<Spec> {
    let value = document::parse(text)?;
    let is_automaton = ["edges", "initial", "accepting"]
        .iter()
        .any(|key| value.get(key).is_some());
    if is_automaton {
        letter_automaton::read(&value)
    } else {
        json_spec::read(&value, text)
    }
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
    Ok(partition)
}

/// A plain formula, whose signals the options or a `.part` file divide between the players.
fn read_formula(source: &Specification) -> Result<Spec> {
    let partition = partition(source)?;
    let mut signals = partition.declared()?;
    let listed = signals.writers.len();
    let (formula, clauses) = source.input.parse(|text| {
        formula::parse_with_clauses(formula::Dialect::Spot, text, &mut signals.names)
    })?;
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
    let clauses = signals.clauses(clauses);
    let (alphabet, property) = signals.with_formula(&formula, Player::Environment);
    Ok(Spec {
        alphabet,
        property,
        clauses,
        traces: None,
    })
}
