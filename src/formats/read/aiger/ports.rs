//! Matches the inputs and outputs of a circuit with the signals of a specification.

use super::circuit::Listing;
use super::symbols::Symbol;
use crate::formats::read::faults::{Parsed, fault};
use crate::formats::read::setting::Setting;
use crate::formats::read::signal_map::SignalMap;
use crate::formats::write::formula_text;
use boundsynth_data::graph::Numbering;
use boundsynth_data::{Player, Var};
use rustc_hash::FxHashSet;

/// The names that tools give to a reset, if it is active when high and when low.
const HIGH_RESETS: [&str; 2] = ["rst", "reset"];
const LOW_RESETS: [&str; 6] = ["rst_n", "rstn", "nrst", "reset_n", "resetn", "nreset"];

/// What an input of the circuit is for.
#[derive(Clone, Copy, PartialEq)]
pub enum Input {
    /// The signal with this place among those that the player reads.
    Signal(usize),
    /// Yosys leaves the clock so.
    Unread,
    Reset {
        active: bool,
    },
    /// Yosys adds one for each register that has no initial value.
    InitialValue,
}

/// If the name is that of a reset, the value at which it is active.
pub fn reset_level(name: &str) -> Option<bool> {
    let name = name.trim_end_matches('_');
    HIGH_RESETS
        .contains(&name)
        .then_some(true)
        .or(LOW_RESETS.contains(&name).then_some(false))
}

impl Input {
    /// What it is if the specification has no signal of its name.
    fn spare(symbol: Option<&Symbol>, is_unread: bool) -> Option<Input> {
        let name = symbol.map_or("", |symbol| symbol.name.trim_end_matches('_'));
        match name {
            _ if let Some(active) = reset_level(name) => Some(Input::Reset { active }),
            _ if is_unread => Some(Input::Unread),
            _ => name.starts_with("init:").then_some(Input::InitialValue),
        }
    }

    pub fn note(self, name: &str) -> Option<String> {
        let treatment = match self {
            Input::Signal(_) | Input::InitialValue => return None,
            Input::Unread => "nothing reads it, so it was left out",
            Input::Reset { active: true } => "it is taken for a reset, and held low",
            Input::Reset { active: false } => "it is taken for a reset, and held high",
        };
        Some(format!(
            "the circuit's input `{name}` is not in the specification; {treatment}"
        ))
    }
}

pub fn inputs(
    circuit: &Listing,
    symbols: &[Option<Symbol>],
    setting: Setting,
    map: &SignalMap,
) -> Parsed<Vec<Input>> {
    let unread = symbols.iter().zip(circuit.unread_inputs());
    let spare =
        Vec::from_iter(unread.map(|(symbol, is_unread)| Input::spare(symbol.as_ref(), is_unread)));
    let variables = variables(
        symbols,
        |place| spare[place].is_some(),
        setting,
        map,
        setting.player.opponent(),
    )?;
    let read: Numbering<Var> = setting.role().reads.vars.iter().copied().collect();
    let input =
        |(var, spare): (Option<Var>, Option<Input>)| match var.and_then(|var| read.find(&var)) {
            Some(place) => Input::Signal(place),
            None => spare.unwrap_or(Input::Unread),
        };
    Ok(variables.into_iter().zip(spare).map(input).collect())
}

/// For each signal that the player writes, its place among the circuit's outputs. ltlsynt leaves
/// out those that the formula does not mention.
pub fn outputs(
    symbols: &[Option<Symbol>],
    setting: Setting,
    map: &SignalMap,
) -> Parsed<Vec<Option<usize>>> {
    let variables = variables(symbols, |_| false, setting, map, setting.player)?;
    let written: Numbering<Var> = variables.into_iter().flatten().collect();
    let wanted = &setting.role().writes.vars;
    if written.len() < wanted.len() {
        let is_mentioned = setting.mentioned();
        let is_missing = |var: &&Var| written.find(*var).is_none() && is_mentioned[**var as usize];
        if let Some(&missing) = wanted.iter().find(is_missing) {
            let name = &formula_text::variable_names(setting.alphabet)[missing as usize];
            return fault(
                0..3,
                format!("the machine is over other signals: it does not write `{name}`"),
            );
        }
    }
    Ok(wanted.iter().map(|var| written.find(var)).collect())
}

/// The variable of each input or output: by its name, or in order if none has one. A spare one
/// may have none.
fn variables(
    symbols: &[Option<Symbol>],
    is_spare: impl Fn(usize) -> bool,
    setting: Setting,
    map: &SignalMap,
    writer: Player,
) -> Parsed<Vec<Option<Var>>> {
    let side = setting.alphabet.written_by(writer);
    let has_names = symbols.iter().any(Option::is_some);
    if symbols.len() == side.vars.len() && !has_names {
        return Ok(side.vars.iter().copied().map(Some).collect());
    }
    let mut taken = FxHashSet::default();
    let variable = |(place, symbol): (usize, &Option<Symbol>)| {
        let nameless = || fault(0..3, "each input and output needs a name of its own");
        let Some(Symbol { name, span }) = symbol else {
            return if is_spare(place) && has_names {
                Ok(None)
            } else {
                nameless()
            };
        };
        if is_spare(place) && map.find(name).is_none() {
            return Ok(None);
        }
        let var = map.variable(name, Some(writer), span.clone())?;
        if taken.insert(var) {
            Ok(Some(var))
        } else {
            nameless()
        }
    };
    symbols.iter().enumerate().map(variable).collect()
}
