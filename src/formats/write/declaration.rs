//! A comment that says what a machine's format cannot: its letters, buses and types, whose it is,
//! and names that the format does not allow.

use crate::model::VERSION;
use boundsynth_data::typed::Domain;
use boundsynth_data::{Alphabet, Player};
use serde::{Deserialize, Serialize};
use std::collections::BTreeMap;

/// One object in JSON follows it.
pub const KEYWORD: &str = "boundsynth-machine ";

#[derive(Default, Serialize, Deserialize)]
#[serde(default)]
pub struct Declaration {
    pub version: u64,
    /// The signals or letters, in their order.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub inputs: Vec<String>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub outputs: Vec<String>,
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    pub are_letters: bool,
    /// The bus `r` has the signals `r_0`, `r_1`, and so on.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub buses: Vec<String>,
    /// The values of the typed signals, whose bits the lists above have.
    #[serde(skip_serializing_if = "BTreeMap::is_empty")]
    pub types: BTreeMap<String, Domain>,
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    pub is_counter_strategy: bool,
    /// The true names of states, by what the file calls them.
    #[serde(skip_serializing_if = "BTreeMap::is_empty")]
    pub states: BTreeMap<String, String>,
}

pub fn bus_names(alphabet: &Alphabet) -> Vec<String> {
    let buses = alphabet.inputs.buses.iter().chain(&alphabet.outputs.buses);
    buses.map(|bus| bus.name.clone()).collect()
}

pub fn domains(alphabet: &Alphabet) -> BTreeMap<String, Domain> {
    let typed = alphabet.inputs.typed.iter().chain(&alphabet.outputs.typed);
    typed
        .map(|own| (own.name.clone(), own.domain.clone()))
        .collect()
}

impl Declaration {
    pub fn of(alphabet: &Alphabet, player: Player) -> Declaration {
        Declaration {
            version: VERSION,
            inputs: alphabet.inputs.names.clone(),
            outputs: alphabet.outputs.names.clone(),
            are_letters: alphabet.inputs.lettered,
            buses: bus_names(alphabet),
            types: domains(alphabet),
            is_counter_strategy: player == Player::Environment,
            states: BTreeMap::new(),
        }
    }

    /// For a format that lists its signals itself. It is `None` if nothing is left to say.
    pub fn beside_signals(alphabet: &Alphabet, player: Player) -> Option<Declaration> {
        let mut declaration = Declaration::of(alphabet, player);
        if !declaration.are_letters {
            (declaration.inputs, declaration.outputs) = (Vec::new(), Vec::new());
        }
        (declaration.are_letters
            || declaration.is_counter_strategy
            || !declaration.buses.is_empty()
            || !declaration.types.is_empty())
        .then_some(declaration)
    }

    pub fn written_by(&self, player: Player) -> &[String] {
        match player {
            Player::System => &self.outputs,
            Player::Environment => &self.inputs,
        }
    }
}

/// On one line, with nothing that could open or end a comment, or that TOML forbids in one.
impl std::fmt::Display for Declaration {
    fn fmt(&self, out: &mut std::fmt::Formatter) -> std::fmt::Result {
        let json = serde_json::to_string(self).map_err(|_| std::fmt::Error)?;
        write!(
            out,
            "{KEYWORD}{}",
            json.replace('*', "\\u002a").replace('\x7f', "\\u007f")
        )
    }
}
