//! Reads a specification of any kind.

use super::faults::Parsed;
use super::formula::Reading;
use super::scanning::{leading, skip_blank};
use super::{
    document, hidden, hoa, json_spec, letter_automaton, plain_formula, signals, slips, slugs,
    spectra, tlsf,
};
use crate::model::{Edition, Error, Result, Spec, Specification};
use boundsynth_data::ltl::Words;

#[derive(Clone, Copy, PartialEq)]
enum Kind {
    Tlsf,
    Hoa,
    Document,
    Formula,
    Spectra,
    Slugs,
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
        _ if spectra::is_spectra(text) => Kind::Spectra,
        _ if slugs::is_slugs(text) => Kind::Slugs,
        "spectra" => Kind::Spectra,
        "slugsin" | "structuredslugs" => Kind::Slugs,
        "ltl" | "ltlf" if start.starts_with('#') => Kind::Formula,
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

pub fn is_tlsf(source: &Specification) -> bool {
    kind(source) == Kind::Tlsf
}

/// The specification, with what the options change in it.
pub fn read(source: &Specification) -> Result<Spec> {
    let input = &source.input;
    let kind = kind(source);
    require_fitting_options(source, kind)?;
    let mut spec = match kind {
        Kind::Tlsf => input.parse(|text| tlsf::read(text, source))?,
        Kind::Hoa => input.parse(hoa::read_spec)?,
        Kind::Spectra => spectra::read(input)?,
        Kind::Slugs => input.parse(|text| slugs::read(text, input.extension() != "slugsin"))?,
        Kind::Formula => plain_formula::read(source)?,
        Kind::Document => input.parse(|text| read_document(text, source))?,
    };
    if kind != Kind::Formula {
        spec.alphabet = hidden::hide(spec.alphabet, &source.unobservable_inputs)?;
    }
    slips::warn_of_past_at_first_step(&spec.clauses, input);
    let is_finite = source.finite || kind == Kind::Formula && plain_formula::is_finite(source);
    if is_finite && spec.property.words == Words::Infinite {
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
    if let Some(semantics) = source.semantics {
        spec.alphabet.first = semantics.first_mover();
    }
    Ok(spec)
}

fn require_fitting_options(source: &Specification, kind: Kind) -> Result<()> {
    let name = source.input.name();
    if source.finite && matches!(kind, Kind::Spectra | Kind::Slugs) {
        return Err(Error::usage(format!(
            "{name} is about plays that never end, so --finite has no meaning"
        )));
    }
    if kind != Kind::Tlsf && !source.parameters.is_empty() {
        return Err(Error::usage(format!(
            "{name} has no parameters: only TLSF files do"
        )));
    }
    if kind != Kind::Formula && source.dialect.is_some() {
        return Err(Error::usage(format!(
            "{name} has a syntax of its own, so --dialect has no meaning"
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
fn read_document(text: &str, source: &Specification) -> Parsed<Spec> {
    let value = document::parse(text)?;
    let is_automaton = ["edges", "initial", "accepting"]
        .iter()
        .any(|key| value.get(key).is_some());
    if is_automaton {
        letter_automaton::read(&value)
    } else {
        let reading = Reading {
            borrows_words: source.edition != Edition::First,
            is_finite: source.finite,
            ..Reading::default()
        };
        json_spec::read(&value, text, reading)
    }
}
