//! The inputs that a system cannot read.

use super::decoding::composed;
use super::partition::as_pattern;
use crate::formats::names::as_bus_signal;
use crate::model::wording::unknown;
use crate::model::{Error, Input, Result};
use boundsynth_data::typed::Audience;
use boundsynth_data::{Alphabet, Machine, Side};
use regex_lite::Regex;
use std::ops::Range;

/// Each name that stands for some places of the side: a signal, with all its bits, or a bus.
pub fn named_places(side: &Side) -> Vec<(&str, Range<usize>)> {
    let signals = [Audience::People, Audience::Programs].map(|audience| side.signals(audience));
    let signals = signals
        .into_iter()
        .flatten()
        .map(|signal| (side.name_of(signal), signal.places()));
    let buses = side
        .buses
        .iter()
        .map(|bus| (bus.name.as_str(), bus.signals.clone()));
    signals.chain(buses).collect()
}

/// The places that a name or a `/regex/` stands for. The error is the cause.
pub fn places_of(side: &Side, entry: &str) -> Result<Vec<usize>, String> {
    let entry = composed(entry.to_owned());
    let pattern = as_pattern(&entry).map(Regex::new).transpose();
    let pattern =
        pattern.map_err(|cause| format!("`{entry}` is no regular expression: {cause}"))?;
    let is_meant = |name: &str| match &pattern {
        Some(pattern) => pattern.is_match(name),
        None => as_bus_signal(name) == as_bus_signal(&entry),
    };
    let meant = named_places(side)
        .into_iter()
        .filter(|(name, _)| is_meant(name));
    Ok(meant.flat_map(|(_, places)| places).collect())
}

pub fn hide(alphabet: Alphabet, entries: &[String]) -> Result<Alphabet> {
    let refusal = |cause: String| Error::usage(format!("--unobservable-ins: {cause}"));
    let mut hidden = Vec::new();
    for entry in entries {
        if alphabet.inputs.lettered {
            return Err(refusal(
                "the specification has letters, and no signals to hide".into(),
            ));
        }
        let places = places_of(&alphabet.inputs, entry).map_err(refusal)?;
        if places.is_empty() {
            let names = named_places(&alphabet.inputs)
                .into_iter()
                .map(|(name, _)| name);
            return Err(refusal(match as_pattern(entry) {
                Some(_) => format!("no input matches `{entry}`"),
                None if places_of(&alphabet.outputs, entry) != Ok(Vec::new()) => {
                    format!("`{entry}` is an output")
                }
                None => unknown("input", entry, names),
            }));
        }
        hidden.extend(places);
    }
    Ok(alphabet.hiding(hidden))
}

/// For a machine whose edges the result is to keep.
pub fn require_unread(machine: &Machine, alphabet: &Alphabet, file: &Input) -> Result<()> {
    for (edges, state) in machine.edges.iter().zip(machine.state_names()) {
        if let Some(input) = edges.iter().find_map(|edge| alphabet.hidden_in(edge.moves)) {
            return Err(file.error(format!(
                "state `{state}` reads `{input}`, which is unobservable"
            )));
        }
    }
    Ok(())
}
