//! Signals whose values are integers or names. Each is a run of Boolean signals, its *bits*, which
//! spell the number of a value.

use crate::field::Field;
use serde::{Deserialize, Serialize};
use std::ops::Range;

/// The values of a typed signal, numbered from 0.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(untagged)]
pub enum Domain {
    Range {
        least: i64,
        greatest: i64,
    },
    Names(Vec<String>),
    /// An enumeration of TLSF, with the name of each pattern of bits. A formula may read the bits
    /// themselves, so these are only labels.
    Labels {
        labels: Vec<Option<String>>,
    },
}

impl Domain {
    pub fn count(&self) -> usize {
        match self {
            Domain::Range { least, greatest } => {
                greatest.abs_diff(*least).saturating_add(1) as usize
            }
            Domain::Names(names) => names.len(),
            Domain::Labels { labels } => labels.len(),
        }
    }

    /// What number 0 is as an integer. Names go by their numbers.
    pub fn offset(&self) -> i64 {
        match *self {
            Domain::Range { least, .. } => least,
            _ => 0,
        }
    }

    /// Even a single value has a bit, so that its signal has a place.
    pub fn width(&self) -> usize {
        Field::width_for(self.count()).max(1)
    }

    /// Whether its bits are signals in their own right, which files and programs keep to.
    pub fn has_own_bits(&self) -> bool {
        matches!(self, Domain::Labels { .. })
    }

    /// The value with this number, as it is written.
    pub fn text(&self, number: usize) -> Option<String> {
        let number = number.min(self.count() - 1);
        match self {
            Domain::Range { least, .. } => Some((least + number as i64).to_string()),
            Domain::Names(names) => Some(names[number].clone()),
            Domain::Labels { labels } => labels[number].clone(),
        }
    }

    pub fn number_of_integer(&self, value: i64) -> Option<usize> {
        usize::try_from(value.checked_sub(self.offset())?)
            .ok()
            .filter(|&own| own < self.count())
    }

    /// The first number of the value that is written so.
    pub fn number_of(&self, text: &str) -> Option<usize> {
        match self {
            Domain::Range { .. } => self.number_of_integer(text.parse().ok()?),
            Domain::Names(names) => names.iter().position(|name| name == text),
            Domain::Labels { labels } => labels.iter().position(|own| own.as_deref() == Some(text)),
        }
    }

    /// Each name once. A range has none.
    pub fn names(&self) -> Vec<&str> {
        match self {
            Domain::Range { .. } => Vec::new(),
            Domain::Names(names) => names.iter().map(String::as_str).collect(),
            Domain::Labels { labels } => {
                crate::graph::Numbering::from_iter(labels.iter().flatten().map(String::as_str))
                    .into_items()
            }
        }
    }

    /// The names of the bits of such a signal, the most significant one first.
    pub fn bit_names(&self, signal: &str) -> Vec<String> {
        let width = self.width();
        Vec::from_iter((0..width).map(|place| match self.has_own_bits() {
            true => format!("{signal}_{place}"),
            false => format!("{signal}@{}", width - 1 - place),
        }))
    }
}

/// For messages: `0 to 100`, or `OFF, SLOW, FAST`.
impl std::fmt::Display for Domain {
    fn fmt(&self, out: &mut std::fmt::Formatter) -> std::fmt::Result {
        const LISTED: usize = 12;
        match (self, self.names()) {
            (Domain::Range { least, greatest }, _) => write!(out, "{least} to {greatest}"),
            (_, names) if names.len() > LISTED => write!(out, "{}, …", names[..LISTED].join(", ")),
            (_, names) => out.write_str(&names.join(", ")),
        }
    }
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct TypedSignal {
    pub name: String,
    /// Their places among the signals, the most significant one first.
    pub bits: Range<usize>,
    pub domain: Domain,
}

impl TypedSignal {
    /// The number of its value, given the values of all signals of its side.
    pub fn number_in(&self, values: &[bool]) -> usize {
        let bits = values[self.bits.clone()].iter();
        let spelled = bits.fold(0, |number, &bit| number << 1 | usize::from(bit));
        spelled.min(self.domain.count() - 1)
    }

    /// Each of its places, with its value in this number.
    pub fn spelling(&self, number: usize) -> impl Iterator<Item = (usize, bool)> + use<> {
        let places = self.bits.clone().rev().enumerate();
        places.map(move |(bit, place)| (place, number >> bit & 1 == 1))
    }
}

/// People see the enumerations of TLSF by their names, and programs get their bits.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Audience {
    People,
    Programs,
}

/// A signal as its user knows it.
#[derive(Clone, Copy)]
pub enum Signal<'a> {
    /// With its place on the side.
    Boolean(usize),
    Typed(&'a TypedSignal),
}

impl Signal<'_> {
    pub fn places(self) -> Range<usize> {
        match self {
            Signal::Boolean(place) => place..place + 1,
            Signal::Typed(typed) => typed.bits.clone(),
        }
    }
}
