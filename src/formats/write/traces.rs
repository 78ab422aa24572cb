//! Steps and whole traces, as examples have them.

use super::formula_text::{self, Reader};
use crate::formats::names::{is_name_part, quoted};
use crate::model::{Round, Traces, places_in};
use boundsynth_data::typed::{Audience, Signal};
use boundsynth_data::{Bdd, Side};

/// A signal or letter as a trace names it.
pub fn name_in_trace(side: &Side, name: &str) -> String {
    if !side.lettered {
        formula_text::name(name, Reader::Boundsynth)
    } else if name.chars().all(is_name_part) {
        name.to_owned()
    } else {
        quoted(name)
    }
}

/// What these values of the side's variables say of one signal: `g`, `!g` or `level = 50`.
pub fn assignments(side: &Side, signal: Signal, bits: &[bool]) -> Vec<String> {
    let literal = |place: usize| {
        let sign = if bits[place] { "" } else { "!" };
        format!("{sign}{}", name_in_trace(side, &side.names[place]))
    };
    let value = match signal {
        // Where several patterns share a name, that stands for the first.
        Signal::Typed(typed) => Some(typed.number_in(bits))
            .filter(|&number| {
                typed
                    .domain
                    .text(number)
                    .and_then(|own| typed.domain.number_of(&own))
                    == Some(number)
            })
            .and_then(|number| formula_text::compared(typed, "=", number)),
        Signal::Boolean(_) => None,
    };
    value.map_or_else(
        || signal.places().map(literal).collect(),
        |value| vec![value],
    )
}

/// One player's part of a step, with its braces.
pub fn braces(side: &Side, bits: &[bool]) -> String {
    let parts: Vec<String> = if side.lettered {
        places_in(side, bits)
            .map(|place| name_in_trace(side, &side.names[place]))
            .collect()
    } else {
        let signals = side.signals(Audience::People).into_iter();
        signals
            .flat_map(|own| assignments(side, own, bits))
            .collect()
    };
    format!("{{{}}}", parts.join(", "))
}

/// The same without the Boolean signals that are false, for those that are wanted.
pub fn settings(side: &Side, bits: &[bool], is_wanted: impl Fn(Signal) -> bool) -> Vec<String> {
    let setting = |signal| match signal {
        Signal::Boolean(place) => Vec::from_iter(bits[place].then(|| side.names[place].clone())),
        Signal::Typed(_) => assignments(side, signal, bits),
    };
    let signals = side.signals(Audience::People).into_iter();
    signals
        .filter(|&own| is_wanted(own))
        .flat_map(setting)
        .collect()
}

/// The same for a full valuation of the side.
pub fn valuation_in_braces(side: &Side, valuation: Bdd) -> String {
    braces(
        side,
        &Vec::from_iter(side.vars.iter().map(|&var| valuation.meets(Bdd::var(var)))),
    )
}

/// In the format of `--examples`.
pub fn examples(Traces { alphabet, traces }: &Traces) -> String {
    let step = |round: &Round| {
        braces(&alphabet.inputs, &round.environment) + &braces(&alphabet.outputs, &round.system)
    };
    let line = |trace: &Vec<Round>| Vec::from_iter(trace.iter().map(step)).join(" # ") + "\n";
    traces.iter().map(line).collect()
}
