//! What a strategy did on given inputs.

use boundsynth_data::{Alphabet, ByPlayer};
use std::sync::Arc;

/// The values of each player's variables in one step.
pub type Round = ByPlayer<Vec<bool>>;

/// Whole traces, from [`Strategy::run`](crate::Strategy::run).
#[derive(Clone, Debug)]
pub struct Traces {
    pub(crate) alphabet: Arc<Alphabet>,
    pub(crate) traces: Vec<Vec<Round>>,
}
