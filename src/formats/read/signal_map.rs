//! Matches the signals of a machine's file with those of the specification.

use super::faults::{Parsed, Span, fault};
use super::setting::Setting;
use crate::formats::names::as_bus_signal;
use crate::formats::write::formula_text::variable_names;
use crate::model::wording::unknown;
use boundsynth_data::graph::Numbering;
use boundsynth_data::typed::Audience;
use boundsynth_data::{Player, Var};
use rustc_hash::FxHashMap;

/// ltlfsynt's name for the output that says that a finite play goes on.
const SPOTS_ALIVE: &str = "__SigAlive__";
/// The output that the competition's controllers set in the last step of a finite play.
const LAST_STEP: &str = "__seqdone__";

/// Finds a specification's signals by name.
pub struct SignalMap {
    names: Numbering<String>,
    /// By [`loosely`] spelled name, unless two share it.
    alike: FxHashMap<String, Option<usize>>,
    /// Other tools' names. Yosys names the signal of a bus of one without an index.
    aliases: FxHashMap<String, usize>,
    is_output: Vec<bool>,
    /// Whose machine it is.
    player: Player,
}

/// Other tools write `r[0]` for `r_0`, or lower the case.
pub fn loosely(name: &str) -> String {
    as_bus_signal(name).to_lowercase()
}

impl SignalMap {
    pub fn new(setting: Setting) -> Self {
        let Setting {
            alphabet, player, ..
        } = setting;
        let names = Numbering::from_iter(variable_names(alphabet));
        let mut alike = FxHashMap::default();
        for (var, name) in names.iter().enumerate() {
            alike
                .entry(loosely(name))
                .and_modify(|known| *known = None)
                .or_insert(Some(var));
        }
        let mut aliases = FxHashMap::default();
        for side in [&alphabet.inputs, &alphabet.outputs] {
            for bus in side.buses.iter().filter(|bus| bus.signals.len() == 1) {
                aliases.insert(bus.name.clone(), side.vars[bus.signals.start] as usize);
            }
        }
        // It names the bits of a vector by their indices. They spell the number of a value if that
        // is counted from 0.
        for side in [&alphabet.inputs, &alphabet.outputs] {
            for typed in side
                .typed_for(Audience::Programs)
                .filter(|own| own.domain.offset() == 0)
            {
                let bits = side.field(typed).vars;
                aliases.extend(
                    bits.iter()
                        .rev()
                        .enumerate()
                        .map(|(index, &var)| (format!("{}[{index}]", typed.name), var as usize)),
                );
                aliases.extend((bits.len() == 1).then(|| (typed.name.clone(), bits[0] as usize)));
            }
        }
        aliases.extend(
            setting
                .alive()
                .map(|alive| (SPOTS_ALIVE.to_owned(), alive as usize)),
        );
        if player == Player::System {
            aliases.extend(
                setting
                    .alive()
                    .map(|alive| (LAST_STEP.to_owned(), alive as usize)),
            );
        }
        SignalMap {
            names,
            alike,
            aliases,
            is_output: alphabet.output_mask(),
            player,
        }
    }

    pub fn find(&self, name: &str) -> Option<usize> {
        self.names
            .find(name)
            .or_else(|| *self.alike.get(&loosely(name))?)
            .or_else(|| self.aliases.get(name).copied())
    }

    /// Whether the signal is set in the last step, so that it is not `alive` itself.
    pub fn marks_last_step(&self, name: &str) -> bool {
        name == LAST_STEP && self.names.find(name).is_none()
    }

    /// `writer` is who writes the signal by the machine's file, if that says so.
    pub fn variable(&self, name: &str, writer: Option<Player>, span: Span) -> Parsed<Var> {
        let Some(var) = self.find(name) else {
            let suggestion = if [SPOTS_ALIVE, LAST_STEP].contains(&name) {
                format!("`{name}` ends a finite play; is --finite missing?")
            } else {
                unknown("signal", name, self.names.iter().map(String::as_str))
            };
            return fault(
                span,
                format!("the machine is over other signals: {suggestion}"),
            );
        };
        let Some(writer) =
            writer.filter(|&writer| (writer == Player::System) != self.is_output[var])
        else {
            return Ok(var as Var);
        };
        let verb = if writer == self.player {
            "writes"
        } else {
            "reads"
        };
        let kind = writer.opponent().writes();
        fault(
            span,
            format!("the machine {verb} `{name}`, which is an {kind}"),
        )
    }
}
