//! A strategy in a GR(1) game, as the sets of states from which its player makes progress.

use crate::bdd::Diagram;
use crate::{Ltl, Player, Var};

/// A state is what the *latches* hold of the step before. Justice conditions go by their places in
/// the formula, and a player who has none has `true` as their only one.
pub struct Ranking {
    pub winner: Player,
    /// A signal or a past formula for each variable that follows those of the signals.
    pub latches: Vec<Ltl>,
    /// An order of all variables in which the sets are small.
    pub order: Vec<Var>,
    /// Its roots are the sets of all layers, stage by stage.
    pub sets: Diagram,
    pub stages: Vec<Stage<()>>,
}

/// The system has one stage for each guarantee, in which it goes down the layers until that holds.
/// The environment's stages come one after the other: in each it keeps one guarantee false for
/// ever, or reaches an earlier stage.
#[derive(Clone)]
pub struct Stage<S> {
    pub guarantee: usize,
    pub layers: Vec<Layer<S>>,
}

#[derive(Clone)]
pub struct Layer<S> {
    /// The system may stay in its layer while this assumption is false. The environment goes down
    /// its layers for one assumption until that holds.
    pub assumption: Option<usize>,
    pub states: S,
}
