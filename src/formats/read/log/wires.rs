//! Matches the names in a log with the signals or letters of a specification. Each signal or letter
//! is one *wire*, and so are the clock, the reset and the mark of a first step.

use crate::formats::read::aiger::reset_level;
use crate::formats::read::formula::Names;
use crate::formats::read::setting::Setting;
use crate::formats::read::signal_map::loosely;
use crate::formats::write::vcd::{vector_name, wire_names};
use crate::model::wording::nearest;
use boundsynth_data::typed::{Audience, TypedSignal};
use boundsynth_data::{Alphabet, Player};
use rustc_hash::FxHashMap;
use std::ops::Range;

/// A message lists at most so many names.
const LISTED: usize = 8;

/// What a name in a log stands for.
#[derive(Clone, PartialEq)]
pub enum Column {
    Wire(usize),
    /// A number, with its lowest bit on the first of these wires.
    Bus(Range<usize>),
    /// The value of the typed signal with this place among [`Wires::typed`].
    Typed(usize),
    /// The name of what this player writes.
    Letter(Player),
}

/// The sides for which a missing signal gets a warning.
#[derive(Clone, Copy, PartialEq)]
pub enum Need {
    BothSides,
    /// Only what the machine reads.
    Read,
}

pub struct Wires<'a> {
    pub setting: Setting<'a>,
    /// Their bits are wires.
    pub typed: Vec<TypedSignal>,
    exact: FxHashMap<String, Column>,
    /// By [`loosely`] spelled name, unless two share it.
    alike: FxHashMap<String, Option<Column>>,
    /// The name that the user has given to the clock, and its level after an edge that ends a step.
    pub clock_name: Option<String>,
    pub clock_level: bool,
    /// The name of the reset that was found, and the level at which it is active.
    pub reset: Option<(String, bool)>,
    /// By wire, whether the log has it.
    pub is_present: Vec<bool>,
    /// The names in the log that stand for nothing.
    pub unknown: Vec<String>,
}

impl<'a> Wires<'a> {
    pub fn new(setting: Setting<'a>, clock: Option<&str>) -> Self {
        let mut wires = Wires {
            setting,
            typed: Names::of_signals([&setting.alphabet.inputs, &setting.alphabet.outputs]).typed,
            exact: FxHashMap::default(),
            alike: FxHashMap::default(),
            clock_name: clock.map(|name| name.trim_start_matches('!').into()),
            clock_level: !clock.is_some_and(|name| name.starts_with('!')),
            reset: None,
            is_present: Vec::new(),
            unknown: Vec::new(),
        };
        wires.is_present = vec![false; wires.out_of_range(wires.typed.len())];
        let spellings = wire_names(setting.alphabet);
        let mut names = Vec::new();
        for (place, typed) in wires.typed.iter().enumerate() {
            names.extend(
                [typed.name.clone(), vector_name(typed)].map(|name| (name, Column::Typed(place))),
            );
        }
        for writer in [Player::Environment, Player::System] {
            let (side, own) = (setting.alphabet.written_by(writer), wires.of(writer));
            names.extend(
                own.clone()
                    .map(|wire| (spellings[wire].clone(), Column::Wire(wire))),
            );
            names.extend(
                side.names
                    .iter()
                    .cloned()
                    .zip(own.clone().map(Column::Wire)),
            );
            for bus in side
                .buses
                .iter()
                .filter(|bus| side.typed.iter().all(|own| own.name != bus.name))
            {
                names.push((
                    bus.name.clone(),
                    Column::Bus(own.start + bus.signals.start..own.start + bus.signals.end),
                ));
            }
            if side.lettered {
                let kind = writer.writes();
                names.extend(
                    [kind, &format!("{kind}s"), &kind[..kind.len() - 3]]
                        .map(|name| (name.into(), Column::Letter(writer))),
                );
            }
        }
        for (name, column) in names {
            let known = wires
                .alike
                .entry(loosely(&name))
                .or_insert_with(|| Some(column.clone()));
            known.take_if(|known| *known != column);
            wires.exact.entry(name).or_insert(column);
        }
        wires
    }

    pub fn alphabet(&self) -> &'a Alphabet {
        self.setting.alphabet
    }

    /// The wires that the player writes.
    pub fn of(&self, writer: Player) -> Range<usize> {
        let inputs = self.alphabet().inputs.names.len();
        if writer == Player::Environment {
            0..inputs
        } else {
            inputs..self.clock()
        }
    }

    pub fn clock(&self) -> usize {
        self.alphabet().inputs.names.len() + self.alphabet().outputs.names.len()
    }

    pub fn reset_wire(&self) -> usize {
        self.clock() + 1
    }

    pub fn start(&self) -> usize {
        self.clock() + 2
    }

    /// It is set while the typed signal has no value of its own, which is a fault only if a step
    /// ends then.
    pub fn out_of_range(&self, typed: usize) -> usize {
        self.start() + 1 + typed
    }

    /// Sets the levels for the value with this number. `Err` is a value that is out of range, and
    /// `None` is open.
    pub fn set_typed(
        &self,
        levels: &mut [Option<bool>],
        place: usize,
        number: Option<Result<usize, ()>>,
    ) {
        let typed = &self.typed[place];
        levels[typed.bits.clone()].fill(None);
        levels[self.out_of_range(place)] = number.map(|own| own.is_err());
        for (wire, is_set) in number
            .into_iter()
            .flatten()
            .flat_map(|own| typed.spelling(own))
        {
            levels[wire] = Some(is_set);
        }
    }

    pub fn find(&self, name: &str) -> Option<Column> {
        self.exact
            .get(name)
            .or_else(|| self.alike.get(&loosely(name))?.as_ref())
            .cloned()
    }

    /// Takes the name for that of the reset, if it is a usual one that the specification lacks.
    pub fn takes_as_reset(&mut self, name: &str) -> bool {
        let level = reset_level(&name.to_lowercase())
            .filter(|_| self.reset.is_none() && self.find(name).is_none());
        level
            .map(|level| self.reset = Some((name.into(), level)))
            .is_some()
    }

    /// Warns of the signals that the log lacks, and returns the notes on what else was assumed.
    pub fn report(&self, file: &str, need: Need) -> Vec<String> {
        let mut missing = Vec::new();
        for writer in [Player::Environment, Player::System] {
            let (side, is_present) = (
                self.alphabet().written_by(writer),
                &self.is_present[self.of(writer)],
            );
            if need == Need::Read && writer == self.setting.player {
                continue;
            }
            if side.lettered {
                missing.extend((!is_present.contains(&true)).then_some(writer.writes()));
                continue;
            }
            let is_missing =
                |place: usize| !is_present[place] && self.setting.alive() != Some(side.vars[place]);
            let signals = side.signals(Audience::Programs).into_iter();
            missing.extend(
                signals
                    .filter(|own| own.places().any(is_missing))
                    .map(|own| side.name_of(own)),
            );
        }
        if !missing.is_empty() {
            let slip = missing.iter().take(LISTED).find_map(|name| {
                Some((
                    name,
                    nearest(name, self.unknown.iter().map(String::as_str))?,
                ))
            });
            let hint = slip.map_or(String::new(), |(name, found)| {
                format!("; is its `{found}` meant for `{name}`?")
            });
            let more = if missing.len() > LISTED { ", …" } else { "" };
            missing.truncate(LISTED);
            log::warn!(
                "{file} has no `{}`{more}, which is left open in each step{hint}",
                missing.join("`, `")
            );
        }
        let note = |(name, _): &(String, bool)| {
            format!(
                "`{name}` in {file} is taken for a reset: its steps are left out, and a new trace starts after them"
            )
        };
        self.reset.iter().map(note).collect()
    }
}
