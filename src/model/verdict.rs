//! Yes, no and unknown, in the words of each question.

use boundsynth_data::Player;
use serde::{Deserialize, Serialize};

/// The first line of an answer.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "UPPERCASE")]
#[non_exhaustive]
pub enum Verdict {
    /// A machine exists.
    Realizable,
    /// No machine exists within the bounds.
    Unrealizable,
    /// A tree covers the language.
    Coverable,
    /// No tree covers the language.
    Uncoverable,
    /// The machine passes the check.
    Holds,
    /// The machine fails the check.
    Violated,
    /// Time or memory ran out, or the method cannot decide.
    Unknown,
    /// Two machines do the same.
    Same,
    /// They answer some inputs differently.
    Different,
}

impl Verdict {
    /// Yes, no, or neither.
    pub fn truth(self) -> Option<bool> {
        (self != Verdict::Unknown).then_some(matches!(
            self,
            Verdict::Realizable | Verdict::Coverable | Verdict::Holds | Verdict::Same
        ))
    }

    /// The verdict of synthesis if this player wins.
    pub(crate) fn if_won_by(winner: Player) -> Verdict {
        match winner {
            Player::System => Verdict::Realizable,
            Player::Environment => Verdict::Unrealizable,
        }
    }

    pub(crate) fn named(word: &str) -> Option<Verdict> {
        serde_json::from_value(word.to_uppercase().into()).ok()
    }
}

impl std::fmt::Display for Verdict {
    fn fmt(&self, out: &mut std::fmt::Formatter) -> std::fmt::Result {
        out.pad(&format!("{self:?}").to_uppercase())
    }
}
