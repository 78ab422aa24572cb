//! The JSON specifications of BoSy and SynthLearn.

use super::document::Value;
use super::spec::{Signals, Spec};
use super::traces::TraceReader;
use super::{Parsed, formula};
use boundsynth_automata::{Ltl, Player};

const SIDES: [([&str; 2], Player); 2] = [
    (["inputs", "input_atomic_propositions"], Player::Environment),
    (["outputs", "output_atomic_propositions"], Player::System),
];

pub fn read(value: &Value, text: &str) -> Parsed<Spec> {
    let remarks = ["comment", "target", "name", "title", "description", "type"];
    value.allow_versioned(
        &[&SIDES[0].0[..], &SIDES[1].0, &["semantics", "assumptions", "guarantees", "traces"], &remarks].concat(),
    )?;
    let mut signals = Signals::default();
    for ([key, long_key], writer) in SIDES {
        if let (Some(_), Some(second)) = (value.get(key), value.get(long_key)) {
            return second.fault(format!("`{key}` already says this"));
        }
        for name in value.get(long_key).map_or_else(|| value.require(key), Ok)?.list()? {
            signals.declare(name.text()?, writer, name.span.clone())?;
        }
    }
    let mut conjunction = |items: &[Value]| {
        let parts = items.iter().map(|item| item.parse(|text| formula::parse(text, &mut signals.names)));
        parts.collect::<Parsed<Vec<_>>>().map(Ltl::all)
    };
    let formula =
        conjunction(value.items("assumptions")?)?.implying(conjunction(value.require("guarantees")?.list()?)?);
    let first = match value.get("semantics") {
        Some(semantics) if semantics.text()?.trim().eq_ignore_ascii_case("moore") => Player::System,
        Some(semantics) if !semantics.text()?.trim().eq_ignore_ascii_case("mealy") => {
            return semantics.fault("expected \"mealy\" or \"moore\"");
        }
        _ => Player::Environment,
    };
    let mut spec = signals.into_spec(&formula::bounded(formula, 0..0)?, first);
    let (mut reader, mut line, mut counted_to) = (TraceReader::new(&spec.alphabet), 1, 0);
    for trace in value.items("traces")? {
        line += text[counted_to..trace.span.start].matches('\n').count();
        counted_to = trace.span.start;
        spec.traces.push(trace.parse(|text| reader.dotted(text, line))?);
    }
    Ok(spec)
}
