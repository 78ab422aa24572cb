//! What an answer rests on.

use boundsynth_data::Player;
use serde::{Deserialize, Serialize};

/// What the checker has confirmed of a verdict.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Evidence {
    /// A machine of the system, or that of a tree.
    Machine,
    /// A machine of the environment.
    CounterStrategy,
    /// One play, as a stem and a loop.
    Lasso,
    /// A solver's refutation, or an argument by counting.
    Proof,
    /// Nothing: the verdict is the word of an engine or a solver, or it is unknown.
    Trusted,
}

impl Evidence {
    pub(crate) fn of_machine(player: Player) -> Evidence {
        match player {
            Player::System => Evidence::Machine,
            Player::Environment => Evidence::CounterStrategy,
        }
    }
}

/// The word that JSON has for it.
impl std::fmt::Display for Evidence {
    fn fmt(&self, out: &mut std::fmt::Formatter) -> std::fmt::Result {
        out.pad(serde_json::json!(self).as_str().unwrap_or_default())
    }
}

/// No machine has fewer states.
#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
#[non_exhaustive]
pub struct LowerBound {
    /// Each smaller number is refuted.
    pub states: usize,
    /// What the checker has confirmed of that.
    pub evidence: Evidence,
}

/// A reason for "no", and how far the checker has confirmed it.
#[derive(Clone, Debug)]
pub struct Argument {
    pub reason: String,
    pub evidence: Evidence,
}
