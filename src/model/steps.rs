//! What one player writes in a step, as a list of names: the Boolean signals that are set and
//! `level = 50` for each typed one, or the one letter.

use super::error::{Error, Result};
use super::wording::unknown;
use boundsynth_data::Side;
use boundsynth_data::typed::{Audience, Domain, Signal, TypedSignal};

/// The values of a signal that is not Boolean.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum SignalType {
    /// The integers in this range.
    Integer(std::ops::RangeInclusive<i64>),
    /// These names.
    Enumeration(Vec<String>),
}

impl SignalType {
    pub(crate) fn of(domain: &Domain) -> SignalType {
        match *domain {
            Domain::Range { least, greatest } => SignalType::Integer(least..=greatest),
            _ => SignalType::Enumeration(domain.names().into_iter().map(String::from).collect()),
        }
    }
}

/// The signals or letters of the side, as programs know them.
pub fn signal_names(side: &Side) -> Vec<String> {
    if side.lettered {
        return side.names.clone();
    }
    let signals = side.signals(Audience::Programs).into_iter();
    signals.map(|own| side.name_of(own).to_owned()).collect()
}

/// Why a text is no value of the signal.
pub fn no_value(typed: &TypedSignal, text: &str) -> String {
    let text = String::from_iter(text.chars().take(80));
    format!(
        "`{}` has no value `{text}`; its values are {}",
        typed.name, typed.domain
    )
}

/// The signal and the value of `level = 50`.
pub fn assignment(item: &str) -> Option<(&str, &str)> {
    item.split_once('=')
        .map(|(name, value)| (name.trim(), value.trim()))
}

/// The values of the side's variables for these names. What is left out is false, or has its first
/// value.
pub fn bits_of(side: &Side, kind: &str, names: &[&str]) -> Result<Vec<bool>> {
    let (mut bits, mut letters) = (vec![false; side.vars.len()], Vec::new());
    for &item in names {
        let (name, value) = assignment(item).unwrap_or((item, ""));
        match side.names.iter().position(|known| known == item) {
            Some(letter) if side.lettered => letters.push(letter),
            Some(place) => bits[place] = true,
            None if let Some(typed) = side.typed.iter().find(|own| own.name == name) => {
                let number = typed
                    .domain
                    .number_of(value)
                    .ok_or_else(|| Error::usage(no_value(typed, value)))?;
                typed
                    .spelling(number)
                    .for_each(|(place, is_set)| bits[place] = is_set);
            }
            None => {
                return Err(Error::usage(unknown(
                    kind,
                    item,
                    signal_names(side).iter().map(String::as_str),
                )));
            }
        }
    }
    match letters[..] {
        _ if !side.lettered => Ok(bits),
        [letter] => Ok((0..bits.len())
            .rev()
            .map(|bit| letter >> bit & 1 == 1)
            .collect()),
        _ => Err(Error::usage(format!(
            "a step has exactly one {kind} letter"
        ))),
    }
}

/// The places of the names that these values of the side's variables stand for.
pub fn places_in(side: &Side, bits: &[bool]) -> impl Iterator<Item = usize> + use<> {
    if side.lettered {
        let code = bits
            .iter()
            .fold(0, |code, &bit| code << 1 | usize::from(bit));
        vec![code.min(side.count() - 1)].into_iter()
    } else {
        Vec::from_iter((0..bits.len()).filter(|&place| bits[place])).into_iter()
    }
}

/// The list for these values of the side's variables.
pub fn names_in(side: &Side, bits: &[bool]) -> Vec<String> {
    if side.lettered {
        return places_in(side, bits)
            .map(|place| side.names[place].clone())
            .collect();
    }
    let item = |signal| match signal {
        Signal::Boolean(place) => bits[place].then(|| side.names[place].clone()),
        Signal::Typed(typed) => Some(format!(
            "{} = {}",
            typed.name,
            typed.domain.text(typed.number_in(bits))?
        )),
    };
    side.signals(Audience::Programs)
        .into_iter()
        .filter_map(item)
        .collect()
}
