//! The tools whose formulas look alike, and mean different things.

use boundsynth_data::Player;
use serde::{Deserialize, Serialize};

/// The tool for which a formula was written. It decides how tightly the operators bind, whether
/// `X` needs a next step, and who moves first. All but Spot read only formulas over finite words.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Dialect {
    /// ltlsynt and ltlfsynt: `X` is weak, and the environment moves first.
    Spot,
    /// Spot's syntax, but the system moves first.
    Lisa,
    /// `X` is weak, `U` is looser than `|`, and the system moves first.
    Lydia,
    /// `X` is strong, `N` is weak, and the system moves first.
    Syft,
    /// LTLf2DFA and flloat: `X` is strong and `WX` is weak. They have no players, so the environment
    /// moves first as elsewhere.
    Ltlf2dfa,
}

impl Dialect {
    pub(crate) fn tool(self) -> &'static str {
        match self {
            Dialect::Spot => "Spot",
            Dialect::Lisa => "Lisa",
            Dialect::Lydia => "Lydia",
            Dialect::Syft => "Syft",
            Dialect::Ltlf2dfa => "LTLf2DFA",
        }
    }

    /// Whether a plain `X` fails at the last step.
    pub(crate) fn has_strong_next(self) -> bool {
        matches!(self, Dialect::Syft | Dialect::Ltlf2dfa)
    }

    pub(crate) fn first_mover(self) -> Player {
        match self {
            Dialect::Spot | Dialect::Ltlf2dfa => Player::Environment,
            Dialect::Lisa | Dialect::Lydia | Dialect::Syft => Player::System,
        }
    }
}
