//! A value change dump (IEEE 1364, section 18), as simulators write it. Each time in it is a
//! moment.

use super::lines::Lines;
use super::sampler::{LogPlace, Sampler, Sink};
use super::wires::{Column, Wires};
use crate::formats::read::faults::{expected, span_in};
use crate::formats::write::vcd::wire_names;
use crate::model::Result;
use crate::model::limits::{BUS_WIDTH, DOCUMENT_NESTING, LOG_COLUMNS};
use crate::model::wording::unknown;
use boundsynth_data::typed::Domain;
use rustc_hash::FxHashMap;
use std::cmp::Reverse;

/// The names of a clock that need not be given.
const CLOCKS: [&str; 4] = ["clk", "clock", "clk_i", "i_clk"];
/// Scopes of a design nest deeper than documents do.
const MAX_SCOPES: usize = 32 * DOCUMENT_NESTING;

struct Variable {
    /// The number of its scope.
    scope: usize,
    code: String,
    name: String,
    width: usize,
    /// The indices of its first and its last bit, if it is a vector or a part of one.
    range: Option<(i64, i64)>,
}

#[derive(Default)]
struct Header {
    /// The path of each scope, with dots.
    scopes: Vec<String>,
    open_scopes: Vec<usize>,
    variables: Vec<Variable>,
    /// Whether `run` has written it.
    is_own: bool,
    /// The keyword of the present declaration, and its words so far.
    words: Vec<String>,
    is_whole: bool,
}

impl Header {
    fn take(&mut self, word: &str) -> Result<(), String> {
        if self.words.is_empty() && !word.starts_with('$') {
            return Err(expected("a keyword such as `$var`", word));
        }
        if word != "$end" {
            // The text of a comment may be of any length.
            self.words
                .extend((self.words.len() < 16).then(|| word.into()));
            return Ok(());
        }
        let words = std::mem::take(&mut self.words);
        match &Vec::from_iter(words.iter().map(String::as_str))[..] {
            ["$version", tool, ..] => self.is_own = *tool == "boundsynth",
            ["$scope", ..] if self.open_scopes.len() == MAX_SCOPES => {
                return Err(format!("the nesting passes the limit of {MAX_SCOPES}"));
            }
            ["$scope" | "$var", ..] if self.scopes.len() + self.variables.len() > LOG_COLUMNS => {
                return Err(format!(
                    "the scopes and variables pass the limit of {LOG_COLUMNS}"
                ));
            }
            ["$scope", .., name] => {
                let outer = self
                    .open_scopes
                    .last()
                    .map_or("", |&outer| &self.scopes[outer]);
                self.scopes.push(format!("{outer}.{name}"));
                self.open_scopes.push(self.scopes.len() - 1);
            }
            ["$upscope", ..] => _ = self.open_scopes.pop(),
            ["$var", _, width, code, reference @ ..] if !reference.is_empty() => {
                self.add_variable(width, code, reference)?;
            }
            ["$var", ..] => return Err("a variable has a type, a width, a code and a name".into()),
            ["$enddefinitions", ..] => self.is_whole = true,
            _ => {}
        }
        Ok(())
    }

    fn add_variable(&mut self, width: &str, code: &str, reference: &[&str]) -> Result<(), String> {
        let width: usize = width
            .parse()
            .map_err(|_| expected("the width of a variable", width))?;
        let reference = reference.concat();
        let indexed = reference
            .strip_suffix(']')
            .and_then(|own| own.rsplit_once('['))
            .and_then(|(name, range)| {
                let (first, last) = range.split_once(':').unwrap_or((range, range));
                Some((
                    name,
                    (
                        i64::from(first.parse::<i32>().ok()?),
                        i64::from(last.parse::<i32>().ok()?),
                    ),
                ))
            });
        // An index that does not fit the width selects a word of a memory.
        let indexed =
            indexed.filter(|(_, (first, last))| first.abs_diff(*last) + 1 == width as u64);
        let (name, range) =
            indexed.map_or((&reference[..], None), |(name, range)| (name, Some(range)));
        if self.scopes.is_empty() {
            self.scopes.push(String::new());
        }
        self.variables.push(Variable {
            scope: self.open_scopes.last().copied().unwrap_or(0),
            code: code.into(),
            name: name.trim_start_matches('\\').into(),
            width,
            range: range.or((width > 1).then(|| (width as i64 - 1, 0))),
        });
        Ok(())
    }

    /// What the variable gives values to. A name may have its scopes before it.
    fn targets_of(&self, variable: &Variable, wires: &Wires) -> Vec<Target> {
        let path = format!("{}.{}", self.scopes[variable.scope], variable.name);
        let names = || {
            path.match_indices('.')
                .map(|(at, _)| &path[at + 1..])
                .filter(|name| name.len() >= variable.name.len())
        };
        if let Some(Column::Typed(place)) = names().find_map(|name| wires.find(name))
            && !wires.typed[place].domain.has_own_bits()
        {
            return vec![Target::Typed {
                place,
                width: variable.width,
            }];
        }
        let wire = |index: &str| {
            names().find_map(|name| match wires.find(&format!("{name}{index}"))? {
                Column::Wire(wire) => Some(wire),
                Column::Bus(bits) if bits.len() == 1 => Some(bits.start),
                Column::Typed(place) => Some(wires.typed[place].bits.start)
                    .filter(|_| wires.typed[place].bits.len() == 1),
                _ => None,
            })
        };
        let bit = |place: usize| match variable.range {
            Some((first, last)) => wire(&format!(
                "[{}]",
                last + (first - last).signum() * place as i64
            ))
            .or_else(|| wire("").filter(|_| first == last && first == 0)),
            None => wire(""),
        };
        (0..variable.width.min(BUS_WIDTH))
            .filter_map(|place| {
                Some(Target::Bit {
                    place,
                    wire: bit(place)?,
                })
            })
            .collect()
    }

    /// For each code, the wires that its bits drive. A signal is often in several scopes. It is
    /// taken from the one that has the most signals, and among those from the outermost.
    fn drivers(&self, wires: &mut Wires) -> Result<Drivers, String> {
        let mut found = Vec::from_iter(
            self.variables
                .iter()
                .map(|variable| (variable, self.targets_of(variable, wires))),
        );
        let mut counts = vec![0; self.scopes.len()];
        found
            .iter()
            .for_each(|(variable, bits)| counts[variable.scope] += bits.len());
        found.sort_by_key(|(variable, _)| {
            (
                Reverse(counts[variable.scope]),
                self.scopes[variable.scope].matches('.').count(),
            )
        });

        let own_names = wire_names(wires.alphabet()).split_off(wires.clock());
        if self.is_own {
            // There the levels change with the rising edge.
            (wires.clock_name, wires.clock_level) = (Some(own_names[0].clone()), false);
        }
        let mut drivers = Drivers::default();
        for (variable, mut bits) in found {
            let path = format!("{}.{}", self.scopes[variable.scope], variable.name);
            let is_clock = match &wires.clock_name {
                Some(name) => path.ends_with(&format!(".{name}")),
                None => bits.is_empty() && CLOCKS.contains(&variable.name.to_lowercase().as_str()),
            };
            match variable.width {
                1 if is_clock => bits.push(Target::Bit {
                    place: 0,
                    wire: wires.clock(),
                }),
                1 if self.is_own && variable.name == own_names[1] => bits.push(Target::Bit {
                    place: 0,
                    wire: wires.start(),
                }),
                1 if counts[variable.scope] > 0
                    && !self.is_own
                    && wires.takes_as_reset(&variable.name) =>
                {
                    bits.push(Target::Bit {
                        place: 0,
                        wire: wires.reset_wire(),
                    });
                }
                _ if bits.is_empty() => wires.unknown.push(variable.name.clone()),
                _ => {}
            }
            bits.retain(|target| {
                let own = match *target {
                    Target::Bit { wire, .. } => wire..wire + 1,
                    Target::Typed { place, .. } => wires.typed[place].bits.clone(),
                };
                let is_new = !wires.is_present[own.start];
                wires.is_present[own].fill(true);
                is_new
            });
            drivers
                .entry(variable.code.clone())
                .or_default()
                .extend(bits);
        }
        match (&wires.clock_name, wires.is_present[wires.clock()]) {
            _ if !wires.is_present[..wires.clock()].contains(&true) => Err("no variable of the dump has the name of a signal".into()),
            (_, true) => Ok(drivers),
            (Some(name), false) => Err(unknown("clock", name, self.variables.iter().map(|own| own.name.as_str()))),
            (None, false) => Err("the dump has no `clk` or `clock`; name the signal whose edges end the steps, with --clock".into()),
        }
    }
}

/// What a variable gives values to.
#[derive(Clone, Copy)]
enum Target {
    /// With the place of its bit from the right.
    Bit { place: usize, wire: usize },
    /// With its place among the typed signals, and the width of the variable.
    Typed { place: usize, width: usize },
}

/// By the code of the variable.
type Drivers = FxHashMap<String, Vec<Target>>;

/// What the next word is, if it is no change or keyword.
enum Pending {
    Nothing,
    /// The code of the variable that gets these digits.
    Code(String),
    /// Likewise for a real number or a string.
    OtherCode(String),
    Comment,
}

struct Changes<'s, 'a> {
    drivers: Drivers,
    sampler: Sampler<'s, 'a>,
    pending: Pending,
    /// That of the present time.
    place: LogPlace,
}

/// VHDL has further values.
fn level(digit: u8) -> Result<Option<bool>, String> {
    match digit.to_ascii_lowercase() {
        b'0' | b'l' => Ok(Some(false)),
        b'1' | b'h' => Ok(Some(true)),
        b'x' | b'z' | b'u' | b'w' | b'-' => Ok(None),
        _ => Err("a value has only the digits 0, 1, x and z".into()),
    }
}

/// The number of the value that a vector of this width holds. It is in two's complement if the
/// signal may be negative.
fn number_of(bits: &[bool], width: usize, domain: &Domain) -> Option<usize> {
    let is_negative = domain.offset() < 0 && bits.len() == width && bits[0];
    let value = bits
        .iter()
        .try_fold(-i64::from(is_negative), |value, &bit| {
            value.checked_mul(2)?.checked_add(bit.into())
        });
    domain.number_of_integer(value?)
}

impl Changes<'_, '_> {
    fn take(&mut self, word: &str, line: usize, wires: &Wires) -> Result<(), String> {
        let (first, rest) = word.split_at(word.ceil_char_boundary(1));
        match (
            std::mem::replace(&mut self.pending, Pending::Nothing),
            first,
        ) {
            (Pending::Code(digits), _) => self.change(word, &digits, wires)?,
            (Pending::OtherCode(text), _) => {
                for target in self.drivers.get(word).into_iter().flatten() {
                    let &Target::Typed { place, .. } = target else {
                        return Err("a signal has bits, and no real number or string".into());
                    };
                    let number = wires.typed[place].domain.number_of(&text).ok_or(());
                    wires.set_typed(&mut self.sampler.levels, place, Some(number));
                }
            }
            (Pending::Comment, _) if word == "$end" => {}
            (Pending::Comment, _) => self.pending = Pending::Comment,
            (_, "$") if word == "$end" || word.starts_with("$dump") => {}
            (_, "$") => self.pending = Pending::Comment,
            (_, "#") => {
                let time = Some(rest.parse::<u64>().map_err(|_| expected("a time", word))?);
                if time < self.place.time {
                    return Err("the time goes back".into());
                }
                if time > self.place.time {
                    self.sampler.end_moment(wires, self.place)?;
                    self.place = LogPlace { line, time };
                }
            }
            (_, "b" | "B") if !rest.is_empty() => self.pending = Pending::Code(rest.into()),
            (_, "r" | "R" | "s" | "S") => self.pending = Pending::OtherCode(rest.into()),
            _ if level(word.as_bytes()[0]).is_err() => {
                return Err(expected("a time or a value", word));
            }
            _ if rest.is_empty() => self.pending = Pending::Code(first.into()),
            _ => self.change(rest, first, wires)?,
        }
        Ok(())
    }

    /// Digits that are left out in front are zeros, or open if the first one is.
    fn change(&mut self, code: &str, digits: &str, wires: &Wires) -> Result<(), String> {
        let targets = self
            .drivers
            .get(code)
            .ok_or_else(|| format!("no variable has the code `{code}`"))?;
        let digits = digits.as_bytes();
        for &target in targets {
            match target {
                Target::Bit { place, wire } => {
                    self.sampler.levels[wire] = match digits.len().checked_sub(place + 1) {
                        Some(at) => level(digits[at])?,
                        None => level(digits[0])?.map(|_| false),
                    };
                }
                Target::Typed { place, width } => {
                    let bits = digits
                        .iter()
                        .map(|&digit| level(digit))
                        .collect::<Result<Option<Vec<_>>, _>>()?;
                    let number = bits
                        .map(|bits| number_of(&bits, width, &wires.typed[place].domain).ok_or(()));
                    wires.set_typed(&mut self.sampler.levels, place, number);
                }
            }
        }
        Ok(())
    }
}

/// Returns the number of steps.
pub fn read(lines: &mut Lines, wires: &mut Wires, sink: &mut Sink) -> Result<usize> {
    let mut header = Header::default();
    let sampler = Sampler::new(wires, sink);
    let mut changes = Changes {
        drivers: Drivers::default(),
        sampler,
        pending: Pending::Nothing,
        place: LogPlace::default(),
    };
    while lines.advance()? {
        for word in lines.line().split_whitespace() {
            let taken = match header.is_whole {
                true => changes.take(word, lines.number, wires),
                false => header.take(word).and_then(|()| match header.is_whole {
                    true => header
                        .drivers(wires)
                        .map(|drivers| changes.drivers = drivers),
                    false => Ok(()),
                }),
            };
            taken.map_err(|message| lines.error(span_in(lines.line(), word), message))?;
        }
    }
    if !header.is_whole {
        return Err(lines.error(0..0, "the dump ends before `$enddefinitions`"));
    }
    changes
        .sampler
        .end_moment(wires, changes.place)
        .map_err(|message| lines.error(0..0, message))?;
    Ok(changes.sampler.steps)
}
