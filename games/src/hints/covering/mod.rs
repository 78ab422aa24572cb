//! A machine that covers a language, from a game on the arena and no search over machines.
//!
//! The machine spends one input sequence on each word, and follows the winning strategy on all others.
//! In the game, an adversary spells a word, and the system answers each letter with an input and an
//! output. Successors of one state of the language need different inputs. This is a weight-ranking
//! in which every group is one node, so a loss proves nothing: a word may need several.

mod matching;
mod rules;
mod walk;

use crate::hints::winning_region::WinningRegion;
use crate::solve::strategy::Wanted;
use crate::solve::zielonka::{self, Extent};
use boundsynth_data::cover::OutputLanguage;
use boundsynth_data::{Machine, Player};
use rules::CoveringGame;

impl WinningRegion<'_> {
    /// A permissive machine that wins and produces every word, if one path for each word is enough.
    pub fn covering(&self, cover: &OutputLanguage) -> Option<Machine> {
        let mut game = CoveringGame::new(self, cover)?;
        // Inputs are seldom scarce, so only the sets of successors that ran short get a constraint.
        loop {
            let victory =
                zielonka::solve_by(&self.arena, &game, Extent::InitialState, Wanted::Strategy);
            if victory.winner == Player::Environment {
                return None;
            }
            match walk::covering_states(&game, &victory.strategy) {
                Ok(states) => return Some(self.completed(&states)),
                Err(crowded) => game.keep_apart(crowded),
            }
        }
    }
}
