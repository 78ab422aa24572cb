//! The n and m of (n, m)-realizability.

use super::decision::Decision;
use super::verdict::Verdict;
use super::witness::Witness;
use super::wording::counted;
use boundsynth_data::{ByPlayer, Player};

/// The bounds of a synthesis problem, and the order of its two quantifiers.
#[derive(Clone, Copy, Default)]
pub struct Bounds {
    /// The most states that each player may have; `None` for any number.
    pub states: ByPlayer<Option<usize>>,
    /// Each environment may have a system of its own.
    pub weak: bool,
}

impl Bounds {
    /// The player whose one machine is sought; the other is the universal one. By Lemma 3 of the bounded synthesis paper, each environment has
    /// its system exactly if no one environment beats all systems.
    pub fn existential(self) -> Player {
        if self.weak {
            Player::Environment
        } else {
            Player::System
        }
    }

    /// The bounds of the existential and of the universal player.
    pub fn by_quantifier(self) -> (Option<usize>, Option<usize>) {
        let existential = self.existential();
        (
            self.states[existential],
            self.states[existential.opponent()],
        )
    }

    pub fn any_is_finite(self) -> bool {
        self.states.system.or(self.states.environment).is_some()
    }

    /// The verdict for this winner, with a note if it holds only within the bounds.
    pub fn decision(self, winner: Player, witness: Witness) -> Decision {
        let (verdict, word, depends_on_bounds) = match winner {
            Player::System => (
                Verdict::Realizable,
                "realizable",
                self.states.environment.is_some(),
            ),
            Player::Environment => (
                Verdict::Unrealizable,
                "not realizable",
                self.any_is_finite(),
            ),
        };
        let decision = Decision::new(verdict, witness);
        if !depends_on_bounds {
            return decision;
        }
        let ByPlayer {
            system,
            environment,
        } = self.states.map(|states| match states {
            Some(states) => format!("at most {}", counted(states, "state")),
            None => "any size".into(),
        });
        decision.noting(format!(
            "{word} within these bounds: systems of {system}, environments of {environment}"
        ))
    }
}
