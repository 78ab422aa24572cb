//! The inputs and outputs of a program.

use super::identifiers::in_comment;
use boundsynth_data::Side;
use boundsynth_data::typed::{Audience, Signal, TypedSignal};

/// A signal, a bus, or the number of a named letter.
pub struct Port {
    pub name: String,
    /// The place on its side of each bit, from index 0 up.
    pub bits: Vec<usize>,
    pub is_vector: bool,
    /// What its values stand for, if they are letters.
    pub letters: Vec<String>,
    /// Then it holds an integer, or the number of a name.
    pub typed: Option<TypedSignal>,
}

pub fn ports(side: &Side, lettered_name: &str) -> Vec<Port> {
    let port = |name: &str, bits: Vec<usize>, is_vector| Port {
        name: name.into(),
        bits,
        is_vector,
        letters: Vec::new(),
        typed: None,
    };
    if side.lettered {
        let number = port(lettered_name, (0..side.vars.len()).rev().collect(), true);
        return Vec::from_iter((!side.vars.is_empty()).then(|| Port {
            letters: side.names.clone(),
            ..number
        }));
    }
    let (mut buses, mut ports, mut end) = (side.buses.iter().peekable(), Vec::new(), 0);
    for signal in side.signals(Audience::Programs) {
        let own = match signal {
            Signal::Boolean(place) if place < end => continue,
            Signal::Boolean(place) => match buses.next_if(|bus| bus.signals.start == place) {
                Some(bus) => port(&bus.name, bus.signals.clone().collect(), true),
                None => port(&side.names[place], vec![place], false),
            },
            Signal::Typed(typed) => Port {
                typed: Some(typed.clone()),
                ..port(&typed.name, typed.bits.clone().rev().collect(), false)
            },
        };
        end += own.bits.len();
        ports.push(own);
    }
    ports
}

/// What a comment says of a port: its name if the code has another, and its letters.
pub fn remark(port: &Port, identifier: &str) -> Option<String> {
    if let Some(typed) = port
        .typed
        .as_ref()
        .filter(|own| own.domain.names().is_empty() && identifier == port.name)
    {
        return Some(typed.domain.to_string());
    }
    if port.letters.is_empty() {
        return (identifier != port.name).then(|| in_comment(&port.name));
    }
    let letters = port
        .letters
        .iter()
        .enumerate()
        .map(|(number, letter)| format!("{number} is {}", in_comment(letter)));
    Some(format!(
        "in binary, with index 0 lowest: {}",
        Vec::from_iter(letters).join(", ")
    ))
}
