//! What an answer rests on.

use boundsynth_data::{Bdd, Player};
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

/// The word that JSON has for it.
impl std::fmt::Display for Evidence {
    fn fmt(&self, out: &mut std::fmt::Formatter) -> std::fmt::Result {
        self.serialize(out)
    }
}

/// The result of a check. Only this crate can make one, but for [`Confirmation::TRUSTED`]:
///
/// ```compile_fail
/// use boundsynth_checker::{Confirmation, Evidence};
///
/// let forged = Confirmation(Evidence::Proof);
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Confirmation(pub(crate) Evidence);

impl Confirmation {
    /// Nothing was checked.
    pub const TRUSTED: Confirmation = Confirmation(Evidence::Trusted);

    pub(crate) fn of_strategy(player: Player) -> Confirmation {
        Confirmation(match player {
            Player::System => Evidence::Machine,
            Player::Environment => Evidence::CounterStrategy,
        })
    }

    /// Several verdicts are proved together if each is confirmed.
    pub fn of_all(parts: &[Confirmation]) -> Confirmation {
        if parts.is_empty() || parts.contains(&Confirmation::TRUSTED) {
            Confirmation::TRUSTED
        } else {
            Confirmation(Evidence::Proof)
        }
    }

    pub fn evidence(self) -> Evidence {
        self.0
    }
}

/// Whether two strategies do the same.
#[derive(Clone)]
pub enum Comparison {
    Same(Confirmation),
    /// On these read letters.
    Different(Vec<Bdd>),
}

boundsynth_data::portable!(enum Comparison { Same(; confirmation), Different(letters) });
